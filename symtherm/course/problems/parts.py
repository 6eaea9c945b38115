"""One part of a problem: what is asked, and the key against which an answer to it is held."""

import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from symtherm.course.problems.outcomes import Outcome
from symtherm.course.problems.texts import Template
from symtherm.present.typed import same_name
from symtherm.quantities import DIMENSIONS, ModelError, find_name, measure, suggestion


class StudentFunction:
    """A lecturer's function of one student's subject. Its further parameters get the values of their names."""

    def __init__(self, function: Callable[..., Any], names: Collection[str], what: str) -> None:
        self.function = function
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
                name = find_name(same_name(parameter.name, names), names)
                if name is None:
                    advice = suggestion(parameter.name, names)
                    raise ModelError(f"{what} takes '{parameter.name}', which has no value. {advice}")
                self.arguments[parameter.name] = name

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

    def in_unit(self, unit: str) -> tuple[float, float]:
        """Return the value in a unit, and by how much it may be off there."""
        zero, one = (self._in_si(f"{number} {unit}") for number in (0, 1)) if unit else (0.0, 1.0)
        # As in ``check``, a temperature may be off by the tolerance's share of 10 K.
        allowed = self.tolerance * (10 if self.unit == "°C" else abs(self.value))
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
    tolerance: float

    def key(self, outcome: Outcome) -> PartKey:
        """Return the key, refusing a unit that does not fit the answer."""
        if not self.unit:
            return PartKey(outcome.value, outcome.unit, self.tolerance, outcome.written_in)
        asked = measure(f"1 {self.unit}", "Its unit")
        if outcome.unit is not None:
            if measure(f"1 {outcome.unit}", "Its answer").dimension != asked.dimension:
                raise ModelError(f"It asks for '{self.unit}', but its answer is in {outcome.unit}.")
            return PartKey(outcome.value, outcome.unit, self.tolerance, self.unit)
        if not outcome.is_worked and asked.number != 1:
            raise ModelError(
                f"Its function returns a bare number, which may be in SI or in {self.unit}. "
                f"Return it with its unit, as in f'{{x}} {self.unit}'."
            )
        return PartKey(outcome.value, asked.si_unit, self.tolerance, self.unit)
