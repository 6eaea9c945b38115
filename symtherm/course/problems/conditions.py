"""What a student's values must meet: comparisons such as "r_2 > 2*r_1" or "T_s < 30 °C", or a function."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from itertools import pairwise
from typing import NamedTuple

import sympy

from symtherm.model import names_in
from symtherm.present.typed import name_meant
from symtherm.quantities import DIMENSIONS, PI_NAMES, ModelError, Symbol, has_unit, quantity
from symtherm.symbolic import Function

#: The > of an arrow, as in "T_w->T_s", compares nothing.
_SIGN = re.compile(r"(<=|>=|==|!=|<|(?<!-)>|=)")
_PLAIN_SIGNS = str.maketrans({"≤": "<=", "≥": ">=", "≠": "!=", "→": "->"})
#: For each sign, where the left side may lie: below the right one, on it, or above it.
_ALLOWED = {"<": (-1,), "<=": (-1, 0), "=": (0,), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}
#: Sides that differ by less than this share are equal, so that 0.3 > 3*0.1 fails on every machine.
_SAME = 1e-9


class Comparison(NamedTuple):
    """One condition as a row of sides, with a sign between each two."""

    text: str
    sides: Function
    signs: list[str]
    #: The names in it that are outputs at rest, and no values.
    outputs: list[str]

    def holds(self, numbers: Mapping[str, float]) -> bool:
        sides = [float(side) for side in self.sides(numbers)]
        if not all(map(math.isfinite, sides)):
            return False
        pairs = zip(pairwise(sides), self.signs, strict=True)
        return all(_order(left, right) in _ALLOWED[sign] for (left, right), sign in pairs)


def comparisons_in(
    text: str, values: Collection[str], units: Mapping[str, str | None], check_output: Callable[[str], None]
) -> list[Comparison]:
    """Return the conditions in a text, which "and" may join. ``check_output`` refuses a name that is no output."""
    if re.search(r"\s(or|not)\s", text):
        raise ModelError(f"The condition '{text}' has 'or' or 'not'. Write it as a function of the network or wall.")
    return [_comparison(part.strip(), values, units, check_output) for part in re.split(r"\sand\s", text)]


def _comparison(
    text: str, values: Collection[str], units: Mapping[str, str | None], check_output: Callable[[str], None]
) -> Comparison:
    what = f"The condition '{text}'"
    pieces = [piece.strip() for piece in _SIGN.split(text.translate(_PLAIN_SIGNS))]
    texts, signs = pieces[::2], pieces[1::2]
    if not signs:
        raise ModelError(f"{what} compares nothing. Write it as in 'r_2 > 2*r_1'.")
    # A number with a unit is read in the unit of a name that stands alone on another side.
    unit = next((units[side] for side in texts if units.get(side) in DIMENSIONS), None)

    sides, outputs = [], []
    for side in texts:
        formula = Symbol(side) if "->" in side else quantity(side, unit if has_unit(side) else None, what)
        rule: dict[Symbol, sympy.Expr] = {}
        for name in names_in([formula]):
            if known := name_meant(name, values):
                rule[Symbol(name)] = Symbol(known)
            elif name in PI_NAMES:
                rule[Symbol(name)] = sympy.pi
            else:
                try:
                    check_output(name)
                except ModelError as error:
                    raise ModelError(f"{what} holds '{name}', which is no value and no output. {error}") from None
                outputs.append(name)
        sides.append(formula.xreplace(rule))
    return Comparison(text, Function(sides), signs, outputs)


def _order(left: float, right: float) -> int:
    if math.isclose(left, right, rel_tol=_SAME, abs_tol=1e-12):
        return 0
    return -1 if left < right else 1
