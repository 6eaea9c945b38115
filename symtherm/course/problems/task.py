"""The inner interface of a problem: its parts, and the values and the answers that a seed leads to."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from string import ascii_lowercase
from typing import Any, NamedTuple

from symtherm.course.problems.choices import Printed, choices_of
from symtherm.course.problems.conditions import Comparison, comparisons_in
from symtherm.course.problems.outcomes import NoAnswer, Outcome, outcome_of, outcome_of_part, with_unit_of_measure
from symtherm.course.problems.parts import Ask, PartKey, StudentFunction
from symtherm.course.problems.seeds import Seed, pick, seed_key
from symtherm.course.problems.subjects import subject_of
from symtherm.course.problems.texts import Template, Words, checked_words
from symtherm.model import in_language
from symtherm.present.math import Writing
from symtherm.present.typed import name_meant
from symtherm.quantities import ModelError, checked_name, listing, measure, suggestion, to_number

#: A seed is given up after so many draws, or after so many that had to be worked out before they failed.
MOST_DRAWS = 20_000
MOST_WORKED = 200
#: Once some values have done, the problem is known to be sound, and the search goes on this much longer.
_PATIENCE = 10

_TEMPERATURE = re.compile(r"(?:T|θ|ϑ|theta)(?:_|\d)")

Condition = str | Callable[..., object]
_Draw = tuple[int, ...]


class Variant(NamedTuple):
    """One student's problem."""

    #: All values, as they are printed and in SI.
    printed: dict[str, Printed]
    numbers: dict[str, float]
    outcomes: list[Outcome]
    keys: list[PartKey]


class _Rejection(NamedTuple):
    """Why a draw will not do."""

    #: How many tests it has passed before.
    stage: int
    reason: str
    was_worked: bool


class Task:
    def __init__(
        self,
        subject: object,
        title: Words,
        text: Words,
        vary: Mapping[str, object],
        require: Condition | Iterable[Condition] | None,
        writing: Writing,
    ) -> None:
        self.subject = subject_of(subject)
        self._as_given = subject
        self.title = checked_words(title, "The title")
        self.writing = writing
        self.asks: list[Ask] = []
        self.choices = self._read_choices(vary)
        #: The names that vary though the subject lacks them, such as a target. A part's function takes them.
        self.extras = [name for name in self.choices if name not in self.subject.names.units]
        self._numbers = {name: [self._in_si(name, value) for value in self.choices[name]] for name in self.choices}
        self.units = self.subject.units_with(self.sample()) | {name: self._unit_of_extra(name) for name in self.extras}
        self._fixed = {name: value for name, value in self.subject.names.fixed.items() if name not in self.choices}
        self._fixed_numbers = {name: self.subject.names.numbers[name] for name in self._fixed}
        #: The names that have a value.
        self.names = [name for name in self.units if name in self._fixed or name in self.choices]
        self.text = Template(text, self.names, "The problem's text")
        self._conditions = self._read_conditions(require)
        self._tried: dict[_Draw, Variant | _Rejection] = {}
        self._is_sound = False

    def add(self, text: Words, answer: object, points: object, unit: object, tolerance: object) -> None:
        """Add a part."""
        if len(self.asks) == len(ascii_lowercase):
            raise ModelError(f"A problem has up to {len(ascii_lowercase)} parts. Split it.")
        letter = ascii_lowercase[len(self.asks)]
        template = Template(text, self.names, f"The text of part ({letter})")
        if isinstance(answer, str):
            self.subject.check_output(answer)
        elif callable(answer):
            answer = StudentFunction(answer, self.names, f"The function of part ({letter})")
            answer.check_does_not_bypass(self._as_given)
        else:
            raise ModelError(
                "An answer is an output's name, or a function of the student's network or wall, as in "
                "lambda net: st.solve(net, …). Anything else would be the same for every student."
            )
        worth = to_number(points, "", "The number of points")
        if worth < 0:
            raise ModelError(f"A part cannot have {worth:g} points. Give it 0 or more.")
        allowed = measure(tolerance, "The tolerance")
        is_share = not any(allowed.dimension or ())
        if allowed.number <= 0 or (is_share and allowed.number >= 1):
            raise ModelError("The tolerance is a share between 0 and 1, or an amount such as '0.5 K'.")
        if unit and not (isinstance(unit, str) and measure(f"1 {unit}", f"The unit of part ({letter})").dimension):
            raise ModelError(f"The unit of part ({letter}) must be one such as 'cm' or 'kWh', not {unit!r}.")
        self.asks.append(Ask(letter, template, answer, worth, str(unit or "").strip(), allowed))
        self._tried.clear()
        self._is_sound = False

    def variant(self, seed: Seed) -> Variant:
        """Return the first of a seed's draws that meets all conditions, and has an answer to each part."""
        self._check_effects()
        key = seed_key(seed)
        counts = {name: len(choices) for name, choices in self.choices.items()}
        patience = _PATIENCE if self._is_sound else 1
        rejected: dict[_Draw, _Rejection] = {}
        worked = 0
        for attempt in range(patience * MOST_DRAWS):
            draw = tuple(pick(key, name, attempt, count) for name, count in counts.items())
            if draw in rejected:
                continue
            if draw not in self._tried:
                self._tried[draw] = self._work_out(draw)
            found = self._tried[draw]
            if isinstance(found, Variant):
                self._is_sound = True
                return found
            rejected[draw] = found
            worked += found.was_worked
            if worked >= patience * MOST_WORKED or len(rejected) == math.prod(counts.values()):
                break
        raise self._nothing_found(list(rejected.values()))

    def sample(self) -> dict[str, Printed]:
        """Return a value for each symbol of the subject that varies. No seed has a say in it."""
        own = [name for name in self.choices if name not in self.extras]
        return {name: self.choices[name][len(self.choices[name]) // 2] for name in own}

    @property
    def name(self) -> str:
        """What a message calls it."""
        return f"'{in_language(self.title, 'en')}'"

    def _read_choices(self, vary: Mapping[str, object]) -> dict[str, list[Printed]]:
        if not isinstance(vary, Mapping):
            raise ModelError(f"vary is a mapping such as {{'l': ('6 m', '14 m', '1 m')}}, not {vary!r}.")
        known = self.subject.names.units
        choices = {}
        for key, given in vary.items():
            name = name_meant(checked_name(key), known) or checked_name(key)
            if name in choices:
                raise ModelError(f"'{name}' stands twice in vary. Keep one.")
            choices[name] = choices_of(name, given)
        return choices

    def _unit_of_extra(self, name: str) -> str | None:
        amounts = [measure(value.as_value, name) for value in self.choices[name] if value.unit]
        units = {"°C" if amount.is_absolute_kelvin else amount.si_unit for amount in amounts}
        if len(units) > 1:
            raise ModelError(f"The choices for '{name}' measure different things: {listing(sorted(units))}.")
        if not units:
            return "°C" if _TEMPERATURE.match(name) else None
        # Air changes count by the hour, as everywhere.
        return units.pop().replace("1/s", "1/h")

    def _in_si(self, name: str, value: Printed) -> float:
        if name not in self.extras:
            return self.subject.in_si(name, value)
        amount = measure(value.as_value, f"A value of '{name}'")
        if amount.si_unit == "1/s":
            return amount.to("1/h", name)
        return amount.to("°C", name) if amount.is_absolute_kelvin else amount.number

    def _read_conditions(self, require: Condition | Iterable[Condition] | None) -> list[Comparison | StudentFunction]:
        is_several = isinstance(require, Iterable) and not isinstance(require, str)
        listed: list[Any] = [] if require is None else list(require) if is_several else [require]  # type: ignore[arg-type]
        conditions: list[Comparison | StudentFunction] = []
        for condition in listed:
            if isinstance(condition, str):
                conditions += comparisons_in(condition, self.names, self.units, self.subject.check_output)
            elif callable(condition):
                function = StudentFunction(condition, self.names, "A function in require")
                if not function.arguments:
                    function.check_does_not_bypass(self._as_given)
                conditions.append(function)
            else:
                raise ModelError(f"A condition is a text such as 'r_2 > 2*r_1', or a function; not {condition!r}.")
        return conditions

    def _check_effects(self) -> None:
        """Refuse a name that varies to no effect. It is most likely misspelt."""
        functions = [ask.answer for ask in self.asks if isinstance(ask.answer, StudentFunction)]
        taken = {name for function in functions for name in function.arguments.values()}
        for name in self.subject.results:
            if name in self.choices and self.asks and not functions:
                raise ModelError(f"'{name}' is a node, whose temperature is a result. Vary a boundary or a parameter.")
        for name in self.extras:
            if name not in taken:
                advice = suggestion(name, self.subject.names.units)
                raise ModelError(
                    f"'{name}' in vary is no symbol of the network or wall. {advice} "
                    f"If it is a value of a question, let that part's function take it: lambda net, {name}: …."
                )

    def _work_out(self, draw: _Draw) -> Variant | _Rejection:
        places = dict(zip(self.choices, draw, strict=True))
        drawn = {name: self.choices[name][place] for name, place in places.items()}
        numbers = self._fixed_numbers | {name: self._numbers[name][place] for name, place in places.items()}
        quick = [each for each in self._conditions if isinstance(each, Comparison) and not each.outputs]
        for stage, comparison in enumerate(quick):
            if not comparison.holds(numbers):
                return _Rejection(stage, f"meet the condition '{comparison.text}'.", was_worked=False)

        own = {name: value for name, value in drawn.items() if name not in self.extras}
        stage = len(quick)
        try:
            subject = self.subject.with_values(own, numbers)
        except ModelError as error:
            return _Rejection(stage, f"are possible: {error}", was_worked=False)
        for place, condition in enumerate(self._conditions, 1):
            stage += 1
            if condition not in quick and (failure := self._failure_of(condition, place, subject, numbers)):
                return _Rejection(stage, failure, was_worked=True)

        outcomes, keys = [], []
        for ask in self.asks:
            stage += 1
            try:
                outcome = self._outcome(ask.answer, subject, numbers)
                keys.append(ask.key(outcome))
            except NoAnswer as error:
                return _Rejection(stage, f"give part ({ask.letter}) an answer: {error}", was_worked=True)
            except ModelError as error:
                raise ModelError(f"Part ({ask.letter}) of {self.name}: {error}") from None
            outcomes.append(outcome)
        return Variant(self._fixed | drawn, numbers, outcomes, keys)

    def _failure_of(
        self, condition: Comparison | StudentFunction, place: int, subject: Any, numbers: Mapping[str, float]
    ) -> str:
        """Return how a condition fails that needs the subject to be solved; "" if it holds."""
        if isinstance(condition, Comparison):
            failure = f"meet the condition '{condition.text}'"
        else:
            name = getattr(condition.function, "__name__", "<lambda>")
            failure = f"meet condition {place}, the function {name.replace('<lambda>', 'in require')}"
        try:
            if isinstance(condition, Comparison):
                outputs = {name: self._outcome(name, subject, numbers).value for name in condition.outputs}
                holds = condition.holds({**numbers, **outputs})
            else:
                holds = bool(self._call(condition, subject, numbers))
        except NoAnswer as error:
            return f"{failure}: {error}"
        return "" if holds else f"{failure}."

    def _outcome(self, answer: str | StudentFunction, subject: Any, numbers: Mapping[str, float]) -> Outcome:
        letter = self.writing.conductance_letter
        if isinstance(answer, str):
            try:
                part = self.subject.output(subject, answer)
            except ModelError as error:
                raise NoAnswer(error) from None
            return outcome_of_part(part, letter)
        outcome = outcome_of(self._call(answer, subject, numbers), subject, numbers, letter)
        return with_unit_of_measure(outcome, answer.function, subject)

    def _call(self, function: StudentFunction, subject: Any, numbers: Mapping[str, float]) -> Any:
        try:
            # A function may change what it gets, and that must not reach the next.
            return function(self.subject.copy_of(subject), numbers)
        except (ValueError, ArithmeticError) as error:
            raise NoAnswer(error) from None

    def _nothing_found(self, rejections: list[_Rejection]) -> ModelError:
        """Return the error that names the test at which the best draws have failed."""
        best = max(reversed(rejections), key=lambda rejection: rejection.stage)
        count = sum(rejection.stage == best.stage for rejection in rejections)
        among = " that pass the conditions before" if count < len(rejections) else ""
        tried = "1 draw was tried" if len(rejections) == 1 else f"{len(rejections)} draws were tried"
        return ModelError(f"In {self.name}, no values{among} {best.reason} ({tried}.)")
