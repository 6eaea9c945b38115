"""The course of an output from any start under constant inputs, and the time until it reaches a value."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cached_property, partial

import numpy as np
import pandas as pd
import sympy

from symtherm.model import (
    DAY,
    ONE,
    Network,
    Structure,
    check_above_zero,
    contents_of,
    require,
    structure_of,
    with_values,
)
from symtherm.numeric import System, parts_of
from symtherm.numeric.drive import read_initial
from symtherm.numeric.linear import resting
from symtherm.quantities import ModelError, Symbol, fresh, number_array, plain, seconds, to_number, with_unit
from symtherm.quantities.types import Duration, Numbers, Quantity, Series, Values
from symtherm.studies.questions.answer import Answer, Solution, found, given, in_own_symbols
from symtherm.studies.questions.modal_course import Mode, course_at, modes_of, telling_times
from symtherm.studies.questions.numbered_course import NumberedCourse
from symtherm.studies.questions.quantity import check_unscheduled
from symtherm.studies.questions.root_search import Search
from symtherm.symbolic import linear
from symtherm.symbolic.algebra import UNKNOWN, Equation, Estimator, Label, Namer, Shorthand, Term, TooLarge, atom, group
from symtherm.symbolic.circuit import NoSuchForm
from symtherm.symbolic.results import Column, Derived, Question
from symtherm.symbolic.working import FreeCourse, cost_of, final_value, name_at, written_steps

#: With more nodes than this, or more symbols, numbers stand for the formulas.
_MOST_NODES = 40
_LONGEST_WORKING = 300
_LONGEST_FINAL = 25
#: The slowest term's formula is shown while it errs by less than this.
_CLOSE = 0.05


class Response(Derived):
    """The course of ``output`` in °C or W: ``expr`` in the time ``t``, which counts in s from the start."""

    def __init__(
        self,
        net: Network,
        structure: Structure,
        output: str,
        start: Mapping[str, float],
        named: Collection[str],
        fixed: Mapping[str, float],
    ) -> None:
        """``start`` has the temperature of each mass, of which the user has ``named`` some.

        The ``fixed`` values enter ``expr`` as numbers.
        """
        super().__init__(net, structure, Shorthand())
        self.output, self._unit, _ = structure.output(output)
        self._start = dict(start)
        self._fixed = fixed
        self._taken = {*structure.units, *structure.link_names}
        self.t = fresh("t", self._taken)
        self._starts = {node: fresh(self._name_of_start(node), self._taken) for node in start}
        self._givens = [
            given(self._starts[node].name, T, "°C", "start" if node in named else "start at rest", node)
            for node, T in start.items()
        ]
        self._net_values = net.values | {self._starts[node].name: T for node, T in start.items()}
        self._missing = [name for name in (*structure.parameters, *structure.inputs) if name not in net.values]
        if self._free_course is None:
            require(self._missing, ())

    @cached_property
    def expr(self) -> sympy.Expr:
        """The course for t ≥ 0."""
        if self._free_course is None:
            return self._numbered.in_numbers()
        return in_own_symbols(self._free_course.formula(atom(self.t)), self._givens, self._fixed)

    def evaluate(self, t: Duration | Series) -> Numbers:
        """Return the output at a time in s, or at several."""
        times = number_array(t, "s", "The time")
        if (times < 0).any():
            raise ModelError("The course begins at t = 0, so a time cannot be negative.")
        return plain(course_at(self._modes, times))

    def at(self, time: Duration) -> Answer:
        """Return the output after a time, as an answer like that of ``solve``: with its ``value`` and its working."""
        elapsed = seconds(time, "The time")
        givens = [*self._givens, given(self.t.name, elapsed, "s", "elapsed")]
        question = Question("at time", (self.output,), self.t.name, self.output)
        label = Label(self.output, self._unit, "at time", role=UNKNOWN)
        value = None if self._missing else float(self.evaluate(elapsed))
        course = self._free_course
        if course is not None:
            formula = course.formula(atom(self.t))
            steps = partial(written_steps, results=[*course.premises, group(formula, label)])
            expr = partial(in_own_symbols, formula, givens, self._fixed)
            return Answer(self._net, self._structure, Solution(question, givens, steps, value, expr, self._missing))

        def numbered_steps(namer: Namer) -> list[Equation]:
            *numbers, last = self._numbered.equations(namer)
            return [*numbers, last._replace(label=label)]

        solution = Solution(question, givens, numbered_steps, value, partial(sympy.Float, value))
        return Answer(self._net, self._structure, solution)

    def until(self, temperature: Quantity) -> Answer:
        """Return the time in s at which the output first reaches a temperature, or a heat flow its value in W.

        For one mass that is a logarithm. For more it is the exact root, beside which stands the formula of the
        slowest term where that is within 5 %.
        """
        target = to_number(temperature, self._unit or None, f"The value that '{self.output}' is to reach")
        symbol = fresh(name_at(self.output, self._unit, "end"), set(self._taken))
        givens = [*self._givens, given(symbol.name, target, self._unit, "end", self.output)]
        question = Question("until", (self.t.name,), symbol.name, self.output)
        course = self._free_course
        has_formula = course is not None and len(course.modes) < 2
        time = None if has_formula and self._missing else self._first_time_at(target)
        if course is not None and has_formula and time != 0:
            formula = course.time_until(atom(symbol), self._estimator({symbol.name: target}))
            result = group(formula, Label(self.t.name, "s", "time by formula", role=UNKNOWN))
            steps = partial(written_steps, results=[*self._course_terms(course), result])
            expr = partial(in_own_symbols, formula, givens, self._fixed)
            return Answer(self._net, self._structure, Solution(question, givens, steps, time, expr, self._missing))
        assert time is not None
        return Answer(self._net, self._structure, self._from_numbers(question, givens, symbol, target, time))

    def _name_of_start(self, node: str) -> str:
        is_plain = list(self._start) == [self.output]
        return name_at(node, "°C", "0") if is_plain else f"{node}_0"

    def _estimator(self, more: Mapping[str, float]) -> Estimator:
        return Estimator(self._net_values | dict(more))

    @cached_property
    def _without_idle_sources(self) -> Structure:
        """A source that is 0 would only lengthen the formulas."""
        structure, values = self._structure, self._net.values
        idle = [name for name in structure.source_symbols if name in structure.inputs and values.get(name) == 0]
        return structure.rewritten({Symbol(name): sympy.S.Zero for name in idle if structure.units[name] != "°C"})

    @cached_property
    def _free_course(self) -> FreeCourse | None:
        """The closed form, which one or two masses have."""
        masses = [node for node, capacity in self._structure.capacities.items() if capacity != 0]
        if masses != list(self._start) or len(masses) > 2 or len(self._structure.nodes) > _MOST_NODES:
            return None
        try:
            course = FreeCourse(self._without_idle_sources, self.output, self._starts, self._estimator({}))
        except (NoSuchForm, TooLarge):
            return None
        if cost_of(self._course_terms(course)) > _LONGEST_WORKING:
            return None
        # Values may leave a formula without meaning: a conductance of 0 makes its time constant endless.
        halfway = self._estimator({self.t.name: 1.0})(course.formula(atom(self.t)))
        return course if self._missing or np.isfinite(halfway) else None

    def _course_terms(self, course: FreeCourse) -> list[Term]:
        label = Label(self.output, self._unit, "course", role=UNKNOWN)
        return [*course.premises, group(course.formula(atom(self.t)), label)]

    @cached_property
    def _modes(self) -> list[Mode]:
        require(self._missing, ())
        values = self._net.values | {ONE: 1.0}
        system = System(self._net, self._structure, [self.output], self._net.values)
        inputs = np.array([values[name] for name in system.inputs])
        start = np.array([self._start[node] for node in system.states])
        return modes_of(parts_of(system).model, inputs, start)

    @cached_property
    def _numbered(self) -> NumberedCourse:
        final = None
        if len(self._structure.nodes) <= _MOST_NODES:
            with suppress(ModelError):
                final = final_value(self._without_idle_sources, self.output, self._estimator({}))
        is_short = final is not None and cost_of([final]) <= _LONGEST_FINAL and np.isfinite(self._estimator({})(final))
        return NumberedCourse(self._modes, self.output, self._unit, self.t, final if is_short else None, self._taken)

    def _first_time_at(self, target: float) -> float:
        search = Search(partial(course_at, self._modes), target, is_formula=True)
        roots = search.roots(telling_times(self._modes))
        if math.isclose(search.values[0.0], target, rel_tol=1e-12, abs_tol=1e-12):
            return 0.0
        if not roots:
            raise self._never(target, list(search.values.values()))
        if self._unit == "°C":
            check_above_zero({self.output: target})
        return min(root.x for root in roots)

    def _never(self, target: float, course: list[float]) -> ModelError:
        def shown(value: float) -> str:
            return with_unit(value, self._unit, 4)

        first, last = course[0], course[-1]
        nearest = min(course, key=lambda value: abs(value - target))
        if any(mode.rate.real > 0 or (mode.power and not mode.rate) for mode in self._modes):
            ending = "rises without end" if last > first else "falls without end"
        else:
            ending = f"settles at {shown(last)}"
        turn = "" if shown(nearest) in (shown(first), shown(last)) else f", turns at {shown(nearest)}"
        return ModelError(
            f"'{self.output}' never reaches {shown(target)}. It starts at {shown(first)}{turn} and {ending}."
        )

    def _from_numbers(
        self, question: Question, givens: list[Equation], symbol: Symbol, target: float, time: float
    ) -> Solution:
        course = self._numbered
        estimate = course.time_by_slowest(target)
        error = estimate / time - 1 if time else math.inf
        name = fresh(f"{self.t}'", set(self._taken))

        if course.is_one_decay and math.isfinite(error):

            def exact_steps(namer: Namer) -> list[Equation]:
                return [*course.equations(namer), course.slowest_formula(namer, self.t, symbol, "time by formula")]

            return Solution(question, givens, exact_steps, time, partial(sympy.Float, time))

        def steps(namer: Namer) -> list[Equation]:
            lines = course.equations(namer)
            if abs(error) <= _CLOSE:
                lines.append(course.slowest_formula(namer, name, symbol, "slowest term"))
            return [*lines, found(self.t.name, time, "s", "time by search")]

        return Solution(question, givens, steps, time, estimates={name.name: ("slowest term", error)})

    def _written(self, namer: Namer) -> list[Equation]:
        namer.taken.update(self._taken)
        if self._free_course is None:
            return [*self._givens, *self._numbered.equations(namer)]
        return [*self._givens, *written_steps(namer, self._course_terms(self._free_course))]

    def _question(self) -> Question:
        return Question("course", (), "", self.output)

    def _columns(self, values: Mapping[str, Numbers]) -> list[Column]:
        raise ModelError(
            "A course holds for one case. Sweep a function, as in lambda net: st.response(net, …).until(16).value."
        )


def course_of(result: Response) -> pd.DataFrame:
    """Return a course as the table of a run, through four of its slowest time constants or else through a day."""
    decays = [abs(mode.rate.real) for mode in result._modes if mode.rate.real]
    span = 4 / min(decays) if decays else DAY
    # Closer at first, where the fast modes act.
    times = span * np.linspace(0, 1, 401) ** 2
    table = pd.DataFrame({result.output: result.evaluate(times)}, index=pd.Index(times, name="t"))
    table.attrs = {"title": result._net.title, "units": {result.output: result._unit}}
    return table


def response(
    net: Network, initial: Quantity | Values, output: str | None = None, *, values: Values | None = None
) -> Response:
    """Return the course from a start under constant inputs, in time constants and their shares.

    It has ``expr`` in the time ``t`` (s), ``equations``, and ``evaluate(t)``. ``at(time)`` and
    ``until(temperature)`` are answers like that of ``solve``. One or two masses get formulas, and more get numbers.
    A source that is 0 is left out.

    initial
        A temperature for all masses, or {node: temperature}; a mass that is not named is at rest with the others.
        "stationary" is the state at rest under the network's own values.
    output
        A node or a heat flow. By default it is the one node that ``initial`` names, or else the first heated mass.
    values
        What holds from the start on, in place of the defaults. They enter ``expr`` as numbers.

    >>> import symtherm as st
    >>> cooling = response(st.examples.one_mass(), 20, values={"Q_h": 0})
    >>> cooling.expr
    T_u + (20 - T_u)*exp(-L*t/C)
    >>> round(cooling.until(16).value / 3600, 2)
    2.23
    """
    before = with_values(net)
    after = with_values(net, values)
    structure = linear(structure_of(after))
    check_unscheduled(after, (*structure.parameters, *structure.inputs))
    masses = _masses(after, structure)
    named = read_initial(after, initial, masses)
    if isinstance(named, str):
        raise ModelError("Constant inputs have no periodic state. Start from temperatures, or from 'stationary'.")
    if output is None:
        heated = [node for node in masses if node in structure.wiring.heated]
        output = next(iter(named)) if len(named) == 1 else [*heated, *masses][0]
    start = _whole_start(before, after, masses, named)
    return Response(after, structure, output, start, named, contents_of(after).in_si(values or {}))


def _masses(net: Network, structure: Structure) -> list[str]:
    """Return the nodes that store heat. A capacity whose value is 0 does not."""
    numbers = {Symbol(name): value for name, value in net.values.items() if value == 0}
    masses = [
        node for node, capacity in structure.capacities.items() if not sympy.S(capacity.xreplace(numbers)).is_zero
    ]
    if not masses:
        raise ModelError("No node has a capacity, so the network follows its inputs at once. Use stationary.")
    return masses


def _whole_start(before: Network, after: Network, masses: list[str], named: Mapping[str, float]) -> dict[str, float]:
    """Return each mass's temperature at the start. Those that are not ``named`` were at rest before it."""
    if set(masses) <= named.keys():
        return {node: named[node] for node in masses}
    structure = linear(structure_of(after))
    values = after.values | before.values | {ONE: 1.0}
    require((*structure.parameters, *structure.inputs), values)
    system = System(before, structure, None, values)
    state = resting(parts_of(system).model, np.array([values[name] for name in system.inputs]), named)
    at_rest = dict(zip(system.states, state.tolist(), strict=True))
    if lacking := [node for node in masses if node not in at_rest]:
        raise ModelError(f"'{lacking[0]}' has no capacity before the start. Give its temperature in initial.")
    return {node: at_rest[node] for node in masses}
