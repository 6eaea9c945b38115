"""The quantity that is to meet a target: its number for each value of the unknown, and its equations if it has any."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy

from symtherm.model import Network, Structure, contents_of, names_in, structure_of, with_values
from symtherm.numeric import stationary_state
from symtherm.numeric.drive import by_name
from symtherm.quantities import ModelError, fresh, listing, to_number, warn
from symtherm.quantities.types import Inputs, Numbers
from symtherm.studies.formula_sweep import columns_of
from symtherm.studies.questions.answer import Answer
from symtherm.symbolic import Function, barely_there, faults, is_linear, linear
from symtherm.symbolic.algebra import GIVEN, Label, Shorthand, Term, TooLarge, is_long, term_of
from symtherm.symbolic.circuit import temperature
from symtherm.symbolic.results import Result
from symtherm.symbolic.working import Condition, balance_of_only_node, equations_for, label_of, terms_at_rest

Number = Callable[[Term], complex]
#: How many samples a search takes for each power of ten: of a formula, of a state at rest, and of a run.
OF_FORMULA, OF_REST, OF_RUN = 24, 6, 2
#: With more nodes a working would be too long to read, and a search is quicker.
_MOST_NODES = 40
_LONGEST_FORMULA = 400


class Quantity(NamedTuple):
    """Its ``label`` has its name, its unit and its meaning."""

    label: Label
    #: Gives its number for some values, in which only the unknown is an array if ``per_decade`` is ``OF_FORMULA``.
    number: Callable[[dict[str, Any]], Numbers]
    per_decade: int
    #: The symbols that need a value.
    names: Iterable[str] = ()
    #: Yields the equations to solve, given a way to estimate terms.
    conditions: Callable[[Number], Iterable[Condition]] = lambda number: ()
    working: Term | None = None
    #: False for a measure or a formula, which may be about anything.
    is_at_rest: bool = True
    #: What a message calls it, if not by its symbol.
    title: str = ""
    #: The inputs that its run takes from a table.
    fed: Sequence[str] = ()


def quantity_of(net: Network, key: object, unknown: str, typical: Number) -> Quantity:
    """Return an output at rest, a formula, or a measure."""
    if isinstance(key, Result):
        raise ModelError("Pick one formula of this result, as in eigen(net).time_constants[0].")
    if isinstance(key, sympy.Expr) and not key.is_Symbol:
        return _formula(net, key)
    if callable(key) and not isinstance(key, sympy.Basic):
        return measured(net, key, lambda values: with_values(net, {unknown: values[unknown]}))
    return _at_rest(net, key, unknown, typical)


@lru_cache(maxsize=32)
def of_working(working: Term) -> Quantity:
    """Return the quantity that a group gives, whose one equation is that group read backwards."""
    names = Shorthand()
    function = names.function([names.adopt(working)])
    condition = (working.parts[0], temperature(working.head.stem))
    label = working.head._replace(role=GIVEN)
    return Quantity(
        label,
        lambda values: function.with_limits(values)[0],
        OF_FORMULA,
        function.names,
        lambda _: [condition],
        working,
    )


def measured(net: Network, measure: Any, subject: Callable[[dict[str, Any]], object]) -> Quantity:
    """Return one of ``measures``, or a user's function. ``subject`` gives what it takes, for some values."""
    title = getattr(measure, "name", None) or getattr(measure, "__name__", "<lambda>").replace(
        "<lambda>", "the measure"
    )
    kind, *points = getattr(measure, "told", None) or ["function"]
    unit = getattr(measure, "unit", "")
    if unit is None:
        unit = structure_of(net).output(measure.output).unit

    def number(values: dict[str, Any]) -> float:
        result = measure(subject(values))
        if hasattr(result, "items"):
            raise ModelError(f"The measure gives several numbers: {listing(result)}. Let it return one.")
        is_number = isinstance(result, float | Answer)
        return float(result) if is_number else to_number(result, None, "The result of the measure")

    label = Label(
        fresh("y", set(structure_of(net).units)).name, unit, f"measure {kind}", tuple(map(str, points)), GIVEN
    )
    return Quantity(
        label, number, OF_RUN, is_at_rest=False, title=title, fed=_fed_by(net, getattr(measure, "inputs", None))
    )


def _fed_by(net: Network, inputs: Inputs) -> list[str]:
    """Return the inputs that a table gives. If it cannot be matched, the run will say why."""
    try:
        return list(by_name(net, inputs, quiet=True)) if inputs is not None else []
    except ModelError:
        return []


def question_direct_heat(structure: Structure, output: object) -> None:
    """Warn where "a->b" means the links that join two boundaries, though there are other paths too."""
    between = structure.between(output)
    if between is None or between.kind or between.end is None or structure.is_total(between):
        return
    a, b = between.start, between.end
    wiring = structure.wiring
    has_links = any({link.start, link.end} == {a, b} for link in wiring.links)
    has_air = any({start, end} == {a, b} for start, end, _ in wiring.hops)
    if {a, b} <= set(structure.boundaries) and (wiring.nodes_between(a, b) or (has_links and has_air)):
        warn(
            f"'{a}->{b}' is only the heat that passes directly between the two. For all paths, write 'total {a}->{b}'."
        )


def check_unscheduled(net: Network, names: Iterable[str]) -> None:
    """Refuse symbols that follow the clock, where a question needs one value."""
    if scheduled := [name for name in names if name in contents_of(net).schedules]:
        raise ModelError(
            f"{listing(scheduled)} follows a schedule, but this question needs one value. "
            f"Give it, as in values={{'{scheduled[0]}': …}}."
        )


def sampler(
    net: Network, quantity: Quantity, unknown: str, failures: list[Exception]
) -> Callable[[np.ndarray], np.ndarray]:
    """Return the quantity as a function of the unknown. It is nan where the network is impossible, or has no result."""
    structure, values = structure_of(net), net.values

    def of_formula(x: np.ndarray) -> np.ndarray:
        numbers = barely_there(structure, {**values, unknown: x})
        y = np.broadcast_to(quantity.number(dict(numbers)), x.shape).astype(float)
        for is_impossible, message in faults(structure, numbers):
            y[np.broadcast_to(is_impossible, x.shape)] = np.nan
            failures.append(ModelError(message))
        return y

    def one_by_one(x: np.ndarray) -> np.ndarray:
        y = np.full(len(x), np.nan)
        for k, value in enumerate(x.tolist()):
            try:
                # Far from the answer, a search tries values that would be worth a warning.
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    y[k] = quantity.number({**values, unknown: value})
            except (ValueError, ArithmeticError) as error:
                failures.append(error)
        return y

    return of_formula if quantity.per_decade == OF_FORMULA else one_by_one


def _formula(net: Network, formula: sympy.Expr) -> Quantity:
    structure, names = structure_of(net), names_in([formula])
    if foreign := [name for name in names if name not in (*structure.parameters, *structure.inputs)]:
        raise ModelError(f"The formula holds {listing(foreign)}, which is no parameter and no input of the network.")
    unit = columns_of(net, formula, None, dict.fromkeys(names, 1.0))[0][1]
    label = Label(fresh("y", set(structure.units)).name, unit, "measure formula", role=GIVEN)

    def conditions(_: Number) -> list[Condition]:
        return [] if is_long(formula, _LONGEST_FORMULA) else [(term_of(formula), temperature(label.stem))]

    return Quantity(
        label,
        lambda values: columns_of(net, formula, None, values)[0][2],
        OF_FORMULA,
        names,
        conditions,
        is_at_rest=False,
    )


def _at_rest(net: Network, output: Any, unknown: str, typical: Number) -> Quantity:
    structure = structure_of(net)
    question_direct_heat(structure, output)
    between = structure.between(output)
    is_conductance = between is not None and between.kind == "conductance"
    if is_linear(structure) and (is_conductance or len(structure.nodes) <= _MOST_NODES):
        try:
            return _linear_at_rest(linear(structure), output, unknown, typical)
        except TooLarge:
            if is_conductance:
                raise
    return _numeric_at_rest(net, output, unknown)


def _linear_at_rest(structure: Structure, output: Any, unknown: str, typical: Number) -> Quantity:
    ((name, working),) = terms_at_rest(structure, None, [output], typical).items()
    _check_is_result(structure, name)
    label = label_of(structure, name, working.head.unit)._replace(role=GIVEN)

    def conditions(number: Number) -> Iterable[Condition]:
        return equations_for(structure, unknown, name, working, number)

    return of_working(working)._replace(label=label, conditions=conditions)


def _numeric_at_rest(net: Network, output: object, unknown: str) -> Quantity:
    structure = structure_of(net)
    name, unit, expr = structure.output(output)
    _check_is_result(structure, name)
    reading = Function([expr])

    def number(values: dict[str, Any]) -> float:
        # A node's own default is for a problem in which it is given.
        state = stationary_state(net, None, {key: values[key] for key in (*structure.parameters, *structure.inputs)})
        return float(reading(barely_there(structure, state))[0])

    def conditions(typical: Number) -> list[Condition]:
        is_alone = structure.nodes == (name,) and not structure.controllers and not structure.rules
        return [balance_of_only_node(structure, unknown, typical)] if is_alone else []

    label = label_of(structure, name, unit)._replace(role=GIVEN)
    return Quantity(label, number, OF_REST, (*structure.parameters, *structure.inputs), conditions)


def _check_is_result(structure: Structure, name: str) -> None:
    if name in structure.inputs:
        raise ModelError(f"'{name}' is an input, so it cannot be a target. Give it its value with values=.")
