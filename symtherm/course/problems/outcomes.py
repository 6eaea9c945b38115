"""What a part's function returns, as a number in SI with its unit and its working."""

import math
import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import sympy

from symtherm.course.problems.choices import printed
from symtherm.model import Network, names_in, require, structure_of
from symtherm.present.handout.answers import Part, part_of
from symtherm.present.handout.subject import with_means
from symtherm.quantities import ZERO_CELSIUS, ModelError, fresh, has_unit, listing, measure
from symtherm.studies.formula_sweep import columns_of
from symtherm.studies.questions import Answer
from symtherm.symbolic import Function
from symtherm.symbolic.algebra import KEPT, Equation, Label, Namer, is_long, values_of
from symtherm.symbolic.results import Question, Result, Stationary

#: What rounding leaves of a temperature or a power that is zero.
_NOISE = 1e-9
#: In symbols and operations. A longer formula would not fit a line with its numbers.
_LONGEST_FORMULA = 40
#: What a formula is called in a solution, by its unit.
_LETTERS = {"s": "τ", "°C": "T", "W": "Q", "W/K": "H", "K/W": "R", "J/K": "C"}


class NoAnswer(Exception):
    """With these values a part has no answer. Others may do."""


class Working(NamedTuple):
    """A part of a handout, with its equations written."""

    part: Part
    equations: list[Equation]


class Outcome(NamedTuple):
    """The answer to one part."""

    value: float
    #: Its SI unit, or None where that cannot be told.
    unit: str | None
    workings: tuple[Working, ...] = ()
    #: True if the last working ends with this very answer.
    is_worked: bool = False
    #: The unit that the function has written it in.
    written_in: str = ""


def working_of(part: Part, letter: str) -> Working:
    """Return a part whose equations are written once. ``letter`` is that of a conductance."""
    equations = part.write(Namer(part.structure, letter))
    return Working(part._replace(write=lambda namer: equations), equations)


def outcome_of_part(part: Part, letter: str, value: float | None = None) -> Outcome:
    """Return the answer that a working ends with."""
    working = working_of(part, letter)
    (sought,) = part.question.sought
    if value is None:
        known = with_means(part.net).values
        values = values_of(working.equations, known)
        if sought not in values:
            defined = [equation.left.name for equation in working.equations]
            require(names_in(equation.right for equation in working.equations), [*known, *defined])
        value = values.get(sought, math.nan)
    label = next(label for left, _, label in reversed(working.equations) if left.name == sought)
    # Any other label without a unit may just not know it.
    unit = "" if label.meaning == "temperature factor" else label.unit or None
    return _checked(Outcome(value, unit, (working,), is_worked=True))


def outcome_of(returned: Any, subject: object, values: Mapping[str, float], letter: str) -> Outcome:
    """Return the answer in what a function has returned. In a list that is the last, and the others lead to it."""
    if isinstance(returned, list | tuple) and returned and all(isinstance(each, Result) for each in returned[:-1]):
        before = tuple(working_of(part_of(result), letter) for result in returned[:-1])
        last = outcome_of(returned[-1], subject, values, letter)
        return last._replace(workings=before + last.workings)
    if isinstance(returned, Answer):
        return outcome_of_part(part_of(returned), letter, returned.value)
    if isinstance(returned, Stationary) and len(returned) == 1:
        (value,) = returned.evaluate().values()
        return outcome_of_part(part_of(returned), letter, float(value))
    if isinstance(returned, Mapping):
        raise ModelError(f"Its function returns several numbers: {listing(returned)}. Ask for one, with outputs=.")
    if isinstance(returned, Result):
        raise ModelError(
            "Its function returns formulas, and no one number. Pick one, as in st.response(net, 20).at('2 h') "
            "or st.eigen(net).time_constants[0]."
        )
    if isinstance(returned, sympy.Expr) and returned.free_symbols:
        if isinstance(subject, Network):
            ((_, unit, value),) = columns_of(subject, returned, None, values)
            return _checked(Outcome(float(value), unit or None, _working_of_formula(returned, unit, subject)))
        return _checked(Outcome(float(Function([returned])(values)[0]), None))
    return _of_number(returned)


def with_unit_of_measure(outcome: Outcome, function: Any, subject: Any) -> Outcome:
    """Return an answer with the unit of the function that gave it, if that is one of the ``measures``."""
    if not hasattr(function, "told"):
        return outcome
    unit = structure_of(subject).output(function.output).unit if function.unit is None else function.unit
    if unit == "h":
        # A count of hours is the one result that is not in SI.
        return Outcome(3600 * outcome.value, "s", written_in="h")
    return outcome._replace(unit=unit or None)


def _working_of_formula(formula: sympy.Expr, unit: str, net: Network) -> tuple[Working, ...]:
    """Return the one line that puts a student's values into a formula, unless nobody could follow it."""
    structure = structure_of(net)
    has_values = set(names_in([formula])) <= set(net.values).difference(net.nodes)
    if formula.is_Symbol or not has_values or is_long(formula, _LONGEST_FORMULA):
        return ()
    symbol = fresh(_LETTERS.get(unit, "y"), {*structure.units, *structure.link_names})
    equations = [Equation(symbol, formula, Label(symbol.name, unit, "own formula", role=KEPT))]
    return (Working(Part(net, Question(), structure, lambda namer: equations), equations),)


def _of_number(returned: Any) -> Outcome:
    if returned is None:
        raise NoAnswer("Its function returns None.")
    if isinstance(returned, numbers.Complex) and (returned.imag or not math.isfinite(returned.real)):
        raise NoAnswer(f"Its function returns {returned}.")
    if isinstance(returned, str) and returned.lstrip("-").startswith(("nan", "inf")):
        raise NoAnswer(f"Its function returns '{returned}'.")
    amount = measure(returned, "What its function returns")
    written_in = printed(returned, "It").unit if has_unit(returned) else ""
    if amount.is_absolute_kelvin:
        return Outcome(amount.to("°C", "It"), "°C", written_in=written_in)
    return _checked(Outcome(amount.number, amount.si_unit if amount.dimension else None, written_in=written_in))


def _checked(outcome: Outcome) -> Outcome:
    value = outcome.value
    if not math.isfinite(value):
        raise NoAnswer("Its formula divides by zero.")
    if outcome.unit == "°C" and value < -ZERO_CELSIUS:
        raise NoAnswer(f"It comes out at {value:.0f} °C, which is below absolute zero.")
    is_noise = abs(value) < _NOISE and outcome.unit in ("°C", "K", "W")
    return outcome._replace(value=0.0) if is_noise else outcome
