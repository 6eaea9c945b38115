"""The value of one parameter that meets one condition.

Each way of writing the condition is solved for the unknown, and the shortest formula is kept. Whether or not there is
one, a search looks for all roots, so that a second answer is never passed over in silence.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import sympy

from symtherm.model import Network, contents_of, names_in, require, structure_of, with_values
from symtherm.physics import Wall
from symtherm.quantities import (
    DIMENSIONS,
    ZERO_CELSIUS,
    Measure,
    ModelError,
    Symbol,
    exact,
    has_unit,
    quantity,
    to_number,
)
from symtherm.quantities import measure as read_measure
from symtherm.quantities.types import Quantity as Amount
from symtherm.quantities.types import Values
from symtherm.studies.questions.answer import Answer, Solution, found, given, in_own_symbols
from symtherm.studies.questions.only_root import is_same, only_root
from symtherm.studies.questions.quantity import Quantity, check_unscheduled, quantity_of
from symtherm.studies.questions.unknown import Unknown, unknown_of
from symtherm.studies.questions.wall_question import WallQuestion
from symtherm.symbolic import Function
from symtherm.symbolic.algebra import GROUP, UNKNOWN, Equation, Estimator, Label, Term, atom, group, isolated
from symtherm.symbolic.results import Question
from symtherm.symbolic.working import cost_of, written_steps

#: In symbols. A longer working is of no use to a reader, so the root stands for it.
_LONGEST_WORKING = 500
#: A way that is harder to follow than the one before it must be shorter by this share.
_HARDER = 0.25


def solve(
    subject: Network | Wall,
    unknown: str,
    where: Mapping[Any, Amount],
    *,
    between: Sequence[Amount] | None = None,
    values: Values | None = None,
) -> Answer:
    """Return the value of a parameter or an input that meets one condition.

    The answer has ``value`` in SI and °C, its ``equations``, and its formula ``expr``, which is None if a search found
    it. ``derive`` shows its working. If no value meets the condition, or several do, the error says so and gives them.

    subject
        A network or a ``Wall``. The layers of a wall have the names d_1, λ_1, d_2, … where they have none of yours.
    where
        {quantity: target}. The quantity is an output at rest as in ``stationary``, a wall's "U" or
        "temperature_factor", or a measure as in ``sweep``.
    between
        The lowest and the highest value to take. By default a size is positive, and a power may have either sign.
    values
        In place of the defaults.

    >>> import symtherm as st
    >>> wall = st.Wall([st.Layer("36.5 cm", 0.8), st.Layer("d", 0.035)])
    >>> round(solve(wall, "d", {"U": 0.2}).value, 3)
    0.153
    >>> room = st.examples.one_mass()
    >>> solve(room, "L", {"T_r": 25}).expr
    Q_h/(25 - T_u)
    >>> coldest = st.measures.lowest("T_r", {"T_u": [0, -10, -10, 0]}, dt="6 h")
    >>> round(solve(room, "Q_h", {coldest: 18}).value)
    2499
    """
    key, target = _the_condition(where)
    if isinstance(subject, Wall):
        wall = WallQuestion(subject, key, values)
        sought = unknown_of(wall.net, unknown, between)
        measure = wall.quantity(sought.name, Estimator(wall.net.values))
        return _Problem(
            wall.net, sought, measure, target, wall.givens(sought.name), {}, Question("solve", subject=wall.kind)
        ).answer()
    if not isinstance(subject, Network):
        raise ModelError(f"solve takes a Network or a Wall, not a {type(subject).__name__}. A Room has network().")
    if key in ("U", "temperature_factor") and key not in structure_of(subject).link_names:
        raise ModelError(f"'{key}' is a target for a Wall. For a network, try 'conductance a->b' or a temperature.")
    net = with_values(subject, values)
    sought = unknown_of(net, unknown, between)
    measure = quantity_of(net, key, sought.name, Estimator(net.values))
    fixed = contents_of(net).in_si(values or {})
    return _Problem(net, sought, measure, target, [], fixed, Question("solve")).answer()


def _with_unit_of(target: Amount, measure: Quantity) -> Quantity:
    """Return a measure with the unit of its target, if it has none of its own, as a user's function has not."""
    if measure.label.unit or measure.is_at_rest or not has_unit(target):
        return measure
    unit = read_measure(target, "The target").si_unit
    return measure._replace(label=measure.label._replace(unit=unit if unit in DIMENSIONS else ""))


def _the_condition(where: object) -> tuple[Any, Amount]:
    if not isinstance(where, Mapping) or len(where) != 1:
        raise ModelError(f"One unknown needs one condition, as in {{'T_r': 20}} or {{'U': 0.2}}; not {where!r}.")
    return next(iter(where.items()))


class _Formula(NamedTuple):
    term: Term
    value: complex
    #: How many formulas its equation has.
    alternatives: int
    #: How hard it is to read, in symbols.
    cost: float


class _Problem:
    def __init__(
        self,
        net: Network,
        unknown: Unknown,
        measure: Quantity,
        target: Amount,
        givens: Sequence[Equation],
        fixed: Mapping[str, float],
        question: Question,
    ) -> None:
        """``givens`` state values that the user has no symbols for. The ``fixed`` ones enter the formula as numbers."""
        self._net = net
        self._unknown = unknown
        self._measure = measure = _with_unit_of(target, measure)
        self._fixed = fixed
        self._target = self._read(target)
        name, unit, meaning, points, _ = measure.label
        self._givens = list(givens)
        if self._target != Symbol(name):
            self._givens.append(given(name, self._target, unit, meaning or "target", *points))
        self._question = question._replace(sought=(unknown.name,), target=name, fed=tuple(measure.fed))
        if not measure.is_at_rest:
            self._question = self._question._replace(kind="solve measure")

    def answer(self) -> Answer:
        needed = [name for name in (*self._measure.names, *names_in([self._target])) if name != self._unknown.name]
        check_unscheduled(self._net, needed)
        if missing := [name for name in needed if name not in self._net.values]:
            return self._without_numbers(missing)
        target = float(Function([self._target])(self._net.values)[0])
        formulas = self._formulas(Estimator(self._net.values | {self._measure.label.stem: target}))
        root, side = only_root(self._net, self._unknown, self._measure, target, [each.value for each in formulas])
        fitting = [each for each in formulas if is_same(each.value, root)] if not side else []
        if fitting:
            return self._by_formula(_easiest(fitting), root, ())
        return self._by_search(root, side)

    def _read(self, target: Amount) -> sympy.Expr:
        name, unit = self._measure.title or self._measure.label.stem, self._measure.label.unit
        what = f"The target of '{name}'"
        if unit == "h":
            # A count of hours is the one result that is not in SI.
            return exact(to_number(target, "s", what) / 3600) if has_unit(target) else quantity(target, "", what)
        expr = quantity(target, unit or None, what)
        if unit == "°C" and expr.is_number and expr < -ZERO_CELSIUS:
            raise ModelError(f"{what} is {float(expr):g} °C, which is below absolute zero.")
        structure = structure_of(self._net)
        if expr.is_Symbol and expr.name not in (*structure.units, *structure.link_names):
            # A symbol of its own asks for the general formula.
            return expr
        for symbol in structure.known_names(names_in([expr])):
            if symbol == self._unknown.name or symbol not in (*structure.parameters, *structure.inputs):
                raise ModelError(
                    f"The target holds '{symbol}', which is not known yet. Move it to the other side, "
                    f"as in {{'{name} - {symbol}': 0}}."
                )
        return expr

    def _formulas(self, number: Estimator) -> list[_Formula]:
        x = atom(Symbol(self._unknown.name))
        label = Label(self._unknown.name, self._unknown.unit, "by formula", role=UNKNOWN)
        formulas = []
        for rank, (term, value) in enumerate(self._measure.conditions(number)):
            solutions = isolated(x, term, value, number)
            for solution in solutions:
                result = group(solution.parts[0] if solution.kind == GROUP else solution, label)
                cost = cost_of([result])
                if cost <= _LONGEST_WORKING:
                    formulas.append(_Formula(result, number(result), len(solutions), cost * (1 + _HARDER * rank)))
        return formulas

    def _without_numbers(self, missing: Sequence[str]) -> Answer:
        """Return the formula alone, if there is just one. Without numbers, nothing could choose between two."""
        single = [each for each in self._formulas(Estimator(self._net.values)) if each.alternatives == 1]
        if not single:
            require(missing, ())
        return self._by_formula(_easiest(single), None, missing)

    def _by_formula(self, result: Term, value: float | None, missing: Sequence[str]) -> Answer:
        formula = partial(in_own_symbols, result, self._givens, self._fixed)
        steps = partial(written_steps, results=[result])
        return self._answered(Solution(self._question, self._givens, steps, value, formula, missing))

    def _by_search(self, root: float, side: str) -> Answer:
        unknown, working = self._unknown, self._measure.working
        # The warnings that the search kept quiet about count at its result.
        self._measure.number(self._net.values | {unknown.name: root})
        line = found(unknown.name, root, unknown.unit, f"{side} by search".strip())
        check = None
        if working is not None and cost_of([working]) <= _LONGEST_WORKING:
            check = partial(written_steps, results=[working])
        return self._answered(Solution(self._question, self._givens, lambda _: [line], root, check=check))

    def _answered(self, solution: Solution) -> Answer:
        """Return the answer, on a network in which the unknown has its new value."""
        net, name = self._net.copy(), self._unknown.name
        defaults = contents_of(net).defaults
        before = defaults.pop(name, Measure(0))
        for fed in self._measure.fed:
            defaults.pop(fed, None)
        if solution.value is not None:
            defaults[name] = before._replace(number=solution.value, text="")
        return Answer(net, structure_of(net), solution)


def _easiest(formulas: Sequence[_Formula]) -> Term:
    return min(formulas, key=lambda formula: formula.cost).term
