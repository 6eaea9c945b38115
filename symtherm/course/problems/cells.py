"""A value as a sheet prints it: with all its digits, and in the unit that the lecturer wrote."""

import re
from typing import NamedTuple

from symtherm.course.problems.choices import Printed, rounded_for_print
from symtherm.present.math import number, unit
from symtherm.quantities import DIMENSIONS, SUPERSCRIPTS, handy_unit, upright

_SPELT = {"degC": "°C", "degF": "°F", "℃": "°C", "℉": "°F", "**": "^", "*": " ", "·": " ", "⋅": " "}
#: The power of a unit, as in m², m^2, m2 and K-1.
_POWER = re.compile(r"([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+|\^ ?-?\d+(?:\.\d+)?|(?<=[a-zA-Z])-?\d)")
_ALL_DIGITS = 10


def unit_latex(text: str) -> str:
    r"""Return a unit as upright mathematics.

    >>> unit_latex("W/m2K")
    '\\mathrm{W/m}^{2}\\mathrm{K}'
    """
    if text in DIMENSIONS:
        return unit(text)
    for written, plain in _SPELT.items():
        text = text.replace(written, plain)
    # In print, 350 l looks like 3501.
    text = re.sub(r"^l\b", "L", text)
    pieces = _POWER.split(" ".join(text.split()))
    pieces[::2] = [upright(letters) if letters else "" for letters in pieces[::2]]
    pieces[1::2] = [f"^{{{power.translate(SUPERSCRIPTS).lstrip('^ ')}}}" for power in pieces[1::2]]
    return "".join(pieces)


class Cell(NamedTuple):
    """A number as LaTeX, and its unit as text."""

    number: str
    unit_text: str

    @property
    def unit(self) -> str:
        return unit_latex(self.unit_text)

    @property
    def joined(self) -> str:
        return rf"{self.number}\,{self.unit}" if self.unit_text else self.number


def cell_of(value: Printed, si_unit: str | None, comma: bool) -> Cell:
    """Return a value for print. A bare number gets a handier unit if it is as short in that: 10 h, but 1000 s."""
    size, name = value
    if not name:
        worth, name = handy_unit(size, si_unit or "")
        in_that = rounded_for_print(size / worth)
        is_exact = abs(in_that * worth - size) <= 1e-12 * abs(size)
        size, name = (in_that, name) if is_exact else (size, si_unit or "")
    return Cell(number(size, _ALL_DIGITS, comma), name)
