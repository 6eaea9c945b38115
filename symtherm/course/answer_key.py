"""What an answer is held against: the expected formula, its values and its unit; and an answer read in its terms."""

import datetime
from collections.abc import Collection, Mapping

import numpy as np
import sympy

from symtherm.course.key_dimension import possible_dimensions
from symtherm.course.temperature_scale import Kind, on_one_scale
from symtherm.model import names_in
from symtherm.present.typed import comma_question, readings, same_name
from symtherm.quantities import (
    DIMENSIONS,
    PI_NAMES,
    Dimension,
    Measure,
    ModelError,
    Symbol,
    has_unit,
    listing,
    measure,
    one_of,
    quantity,
    unit_name,
    unquestioned,
)
from symtherm.quantities.types import Values
from symtherm.symbolic.results import Result

_KEY = "The expected answer"
_ANSWER = "Your answer"
_CONSTANTS = {"e": sympy.E} | dict.fromkeys(PI_NAMES, sympy.pi)


class Key:
    """The right answer. ``known`` has the numbers of its symbols, and ``open_names`` are those without one."""

    def __init__(self, expected: object, values: Values | None, unit: str | None) -> None:
        expected = _unambiguous(expected, _KEY)
        self._written = written_unit(expected, _KEY)
        if unit is None and self._written.celsius:
            unit = "°C"
        elif unit is None and self._written.dimension in DIMENSIONS.values():
            unit = unit_name(self._written.dimension or DIMENSIONS[""])
        if unit is not None:
            one_of("unit", unit, DIMENSIONS)
        self.unit = unit

        formula = _formula(expected, unit, _KEY)
        self._values = _measures(values, names_in([formula]))
        self.formula = _with_constants(formula, [*self._values, *_emissivity_in(formula)])
        self.open_names = [name for name in names_in([self.formula]) if name not in self._values]
        self.known, self.kind = on_one_scale(self.formula, self._values, unit)
        has_kelvin = any(amount.is_absolute_kelvin for amount in self._values.values())
        if unit is None and has_kelvin and self.kind is Kind.TEMPERATURE and not self.open_names:
            self.unit = "°C"

    def unit_for(self, written: Measure) -> str | None:
        """Return the unit in which to read an answer. Degrees depend on whether the key is a temperature."""
        if self.unit is not None or written.dimension != DIMENSIONS["K"]:
            return self.unit
        if self.kind is Kind.TEMPERATURE and written.is_absolute_kelvin:
            return "°C"
        return "K" if self.kind is Kind.DIFFERENCE else None

    def read(self, answer: object, unit: str | None) -> sympy.Expr:
        """Return an answer in the key's own names, refusing one whose unit cannot be right."""
        self._check_dimension(written_unit(answer, _ANSWER))
        formula = _formula(answer, unit, _ANSWER)
        own = [*self.open_names, *self.known]
        formula = formula.xreplace({Symbol(name): Symbol(same_name(name, own)) for name in names_in([formula])})
        return _with_constants(formula, own)

    def dimensions(self) -> list[Dimension]:
        """Return those that an answer's unit may have, where ``unit`` does not say it; none if any will do."""
        if self._written.dimension is not None:
            return [self._written.dimension]
        if self.unit is None and not self.open_names and not self.formula.is_number:
            return possible_dimensions(self.formula, self._values)
        return []

    def _check_dimension(self, written: Measure) -> None:
        possible = [] if written.dimension is None else self.dimensions()
        if not possible or written.dimension in possible:
            return
        name = unit_name(possible[0])
        wanted = f"a unit like {name}" if name else "no unit"
        bare = [name for name in names_in([self.formula]) if self._values[name].dimension is None]
        if bare:
            raise ModelError(f"With the usual meaning of {listing(bare)}, your answer needs {wanted}.")
        raise ModelError(f"Your answer needs {wanted}.")


def written_unit(given: object, what: str) -> Measure:
    """Return a number with the unit that it was given in. A formula or a bare number has no dimension."""
    is_span = isinstance(given, datetime.timedelta | np.timedelta64)
    return measure(given, what) if has_unit(given) or is_span else Measure(0)


def _unambiguous(given: object, what: str) -> object:
    """Return a part of a key as the parser takes it. Nothing in a key is guessed."""
    if not isinstance(given, str):
        return given
    reading = readings(given)[0]
    if reading.doubtful:
        raise ModelError(f"{what}: {comma_question(reading.doubtful)}")
    return reading.text


def _measures(values: Values | None, names: Collection[str]) -> dict[str, Measure]:
    if values is not None and not hasattr(values, "items"):
        raise ModelError(f"Values must be a mapping such as {{'L_1': 100}}, not a {type(values).__name__}.")
    found = {}
    for name, value in () if values is None else values.items():
        what = f"The value of '{name}'"
        found[same_name(str(name), names)] = measure(_unambiguous(value, what), what)
    return found


def _with_constants(formula: sympy.Expr, taken: Collection[str]) -> sympy.Expr:
    """Return a formula with the numbers π and e in place of their names, unless those are ``taken``."""
    return formula.xreplace({Symbol(name): value for name, value in _CONSTANTS.items() if name not in taken})


def _emissivity_in(key: sympy.Expr) -> list[str]:
    """Return ["e"] if a key's e is an emissivity. It is none if it only ever stands below a variable power."""
    e = Symbol("e")
    exponentials = {power: sympy.S.One for power in key.atoms(sympy.Pow) if power.base == e and not power.exp.is_number}
    return ["e"] if e in key.xreplace(exponentials).free_symbols else []


def _formula(given: object, unit: str | None, what: str) -> sympy.Expr:
    if isinstance(given, Result):
        if not hasattr(given, "expr"):
            raise ModelError(f"{what} holds several formulas. Pick one, as in result['T_r'] or .time_constants[0].")
        given = given.expr
    elif isinstance(given, Mapping):
        raise ModelError(f"{what} holds several numbers. Pick one, as in result[{next(iter(given), 'T_r')!r}].")
    elif isinstance(given, tuple) and len(given) == 2:
        raise ModelError(f"{what} holds two things. Python reads 0,5 so: write 0.5, or put it in quotes.")
    # The verdict names a slip of the scale itself.
    with unquestioned():
        return quantity(given, unit, what)
