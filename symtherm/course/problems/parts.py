"""One part of a problem: what is asked, and the key against which an answer to it is held."""

import dis
import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from symtherm.course.check import TEMPERATURE_SCALE
from symtherm.course.problems.outcomes import Outcome
from symtherm.course.problems.texts import Template
from symtherm.present.typed import name_meant
from symtherm.quantities import DIMENSIONS, Dimension, Measure, ModelError, measure, suggestion


class StudentFunction:
    """A lecturer's function of one student's subject. Its further parameters get the values of their names."""

    def __init__(self, function: Callable[..., Any], names: Collection[str], what: str) -> None:
        self.function = function
        self._what = what
        try:
            parameters = list(inspect.signature(function).parameters.values())
        except (TypeError, ValueError):
            parameters = [inspect.Parameter("subject", inspect.Parameter.POSITIONAL_ONLY)]
        if not parameters:
            raise ModelError(f"{what} must take the student's network or wall, as in lambda net: ….")
        #: For each further parameter, the name of its value.
        self.arguments: dict[str, str] = {}
        for parameter in parameters[1:]:
            is_plain = parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
            if is_plain and parameter.default is parameter.empty:
                name = name_meant(parameter.name, names)
                if name is None:
                    advice = suggestion(parameter.name, names)
                    raise ModelError(f"{what} takes '{parameter.name}', which has no value. {advice}")
                self.arguments[parameter.name] = name

    def check_does_not_bypass(self, subject: object) -> None:
        """Refuse lambda net: st.solve(pipe, …), which would give every student the answer for the lecturer's pipe."""
        if not inspect.isfunction(self.function) or not self.function.__code__.co_argcount:
            return
        code = self.function.__code__
        own = code.co_varnames[0]
        # Newer Pythons load two variables in one instruction.
        loaded = [each.argval for each in dis.get_instructions(code) if each.opname.startswith("LOAD_FAST")]
        if own in code.co_cellvars or any(own == name or (isinstance(name, tuple) and own in name) for name in loaded):
            return
        outer = inspect.getclosurevars(self.function)
        for name, value in {**outer.globals, **outer.nonlocals}.items():
            if value is subject:
                raise ModelError(
                    f"{self._what} uses '{name}', which has the same values for every student. "
                    f"Write '{own}' in its place: that is the student's own."
                )

    def __call__(self, subject: object, numbers: Mapping[str, float]) -> Any:
        return self.function(subject, **{parameter: numbers[name] for parameter, name in self.arguments.items()})


class PartKey(NamedTuple):
    """The right answer to a part, for one student."""

    value: float
    #: Its SI unit, or None if any will do.
    unit: str | None
    tolerance: float
    #: The unit that the sheet asks for, or "" if the student chooses.
    asked_in: str

    @property
    def for_check(self) -> dict[str, Any]:
        """The arguments of ``check``."""
        if self.unit is None or self.unit in DIMENSIONS:
            return {"expected": self.value, "unit": self.unit, "tolerance": self.tolerance}
        return {"expected": f"{self.value!r} {self.unit}", "tolerance": self.tolerance}

    @property
    def dimension(self) -> Dimension | None:
        return None if self.unit is None else _dimension_of(self.unit)

    def in_unit(self, unit: str) -> tuple[float, float]:
        """Return the value in a unit, and by how much it may be off there."""
        zero, one = (self._in_si(f"{number} {unit}") for number in (0, 1)) if unit else (0.0, 1.0)
        allowed = self.tolerance * (TEMPERATURE_SCALE if self.unit == "°C" else abs(self.value))
        return (self.value - zero) / (one - zero), allowed / (one - zero)

    def _in_si(self, text: str) -> float:
        return measure(text, "The unit").to(self.unit if self.unit in DIMENSIONS else None, "The unit")


class Ask(NamedTuple):
    letter: str
    text: Template
    #: The name of an output, or a function.
    answer: str | StudentFunction
    points: float
    unit: str
    #: A share, or an amount with its unit.
    tolerance: Measure

    def key(self, outcome: Outcome) -> PartKey:
        """Return the key, refusing a unit that does not fit the answer."""
        unit = self._si_unit(outcome)
        return PartKey(outcome.value, unit, self._share(outcome.value, unit), self.unit or outcome.written_in)

    def _si_unit(self, outcome: Outcome) -> str | None:
        if not self.unit:
            return outcome.unit
        asked = measure(f"1 {self.unit}", "Its unit")
        if outcome.unit is not None:
            if _dimension_of(outcome.unit) != asked.dimension:
                raise ModelError(f"It asks for '{self.unit}', but its answer is in {outcome.unit or 'no unit'}.")
            return outcome.unit
        if not outcome.is_worked and asked.number != 1:
            raise ModelError(
                f"Its function returns a bare number, which may be in SI or in {self.unit}. "
                f"Return it with its unit, as in f'{{x}} {self.unit}'."
            )
        return asked.si_unit

    def _share(self, value: float, unit: str | None) -> float:
        """Return the tolerance as ``check`` takes it."""
        allowed = self.tolerance
        if not any(allowed.dimension or ()):
            return allowed.number
        if unit is None or _dimension_of(unit) != allowed.dimension:
            raise ModelError(f"Its tolerance is '{allowed.text}', but its answer is in {unit or 'no known unit'}.")
        amount = allowed.to("K" if unit == "°C" else unit if unit in DIMENSIONS else None, "Its tolerance")
        return amount / (TEMPERATURE_SCALE if unit == "°C" else abs(value) or 1.0)


def _dimension_of(unit: str) -> Dimension | None:
    return DIMENSIONS.get(unit) or measure(f"1 {unit}", "The unit").dimension
