"""What all closed forms share: named parts, numbers on request, and a way to show themselves."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import sympy

from symtherm.model import Network, Structure, checked_network, contents_of, structure_of
from symtherm.quantities import ModelError, Symbol, exact, find_name, listing
from symtherm.quantities.types import Numbers, Quantity, Series, Values
from symtherm.symbolic.algebra import Equation, Estimator, Namer, Shorthand, Term, abridged, too_large, values_of
from symtherm.symbolic.assembly import linear
from symtherm.symbolic.element_checks import check_elements
from symtherm.symbolic.lambdified import Function
from symtherm.symbolic.results.showing import EquationList, Formulas, Shown

MAX_LINKS = 1500

#: A name, a unit, and a number for each case.
Column = tuple[str, str, Numbers]


class Question(NamedTuple):
    """What a result answers, for a handout to open and to end with."""

    #: The key of a phrase, or "" for a closed form that answers no question of its own.
    kind: str = ""
    #: The left sides of the equations that are the answer, and of the target that it meets.
    sought: tuple[str, ...] = ()
    target: str = ""
    #: What the question is about, if that is neither.
    about: str = ""
    #: The inputs that a run takes from a table, so that their defaults play no part.
    fed: tuple[str, ...] = ()
    #: The key of a title, for a network that stands for something else.
    subject: str = ""

    @property
    def is_at_rest(self) -> bool:
        """True if it is about a state at rest, in which capacities play no part."""
        return self.kind in ("at rest", "solve")


def prepared(net: Network, values: Values | None) -> Structure:
    """Return the linear network to derive formulas from, with the parameters in ``values`` as exact numbers."""
    structure = structure_of(checked_network(net))
    if len(structure.links) > MAX_LINKS:
        raise too_large(f"With more than {MAX_LINKS} links, a closed form")
    if values is not None:
        numbers = contents_of(net).merged(values)
        names = [structure.known_name(name) for name in values]
        if variables := [name for name in names if name in structure.variables]:
            raise ModelError(f"{listing(variables)} stays a symbol in a formula. Give its number to evaluate().")
        structure = structure.rewritten({Symbol(name): exact(numbers[name]) for name in names})
        check_elements(structure, numbers)
    return linear(structure)


def broadcast_values(net: Network, given: Mapping[str, Quantity | Series]) -> dict[str, Any]:
    """Return a network's defaults with ``given`` in their place: numbers, or arrays whose shapes fit together."""
    arrays = {}
    for key, value in given.items():
        if np.ndim(value) > 0:
            name = structure_of(net).known_name(key)
            arrays[name] = contents_of(net).array_in_si(name, value)
    numbers: dict[str, Any] = contents_of(net).merged(
        {key: value for key, value in given.items() if np.ndim(value) == 0}
    )
    for name, array in arrays.items():
        if array.size:
            contents_of(net).merged({name: array.min()})
            contents_of(net).merged({name: array.max()})
    try:
        np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"'{name}' {array.shape}" for name, array in arrays.items())
        raise ModelError(f"The arrays do not fit together: {shapes}. Use sweep for all combinations.") from None
    return numbers | arrays


class Result(Shown):
    """A closed form of a network."""

    def __init__(self, net: Network, structure: Structure, names: Shorthand) -> None:
        self._net = net.copy()
        self._structure = structure
        self._names = names
        self._functions: dict[tuple[sympy.Expr, ...], Function] = {}

    def _written(self, namer: Namer) -> list[Equation]:
        """Return the equations that show the result. They start with the names that the ``namer`` has not given yet."""
        raise NotImplementedError

    def _worked(self, namer: Namer) -> list[Equation]:
        """Return the equations as a handout works them out, step by step."""
        return self._written(namer)

    def _question(self) -> Question:
        return Question()

    @cached_property
    def _lines(self) -> list[Equation]:
        return self._written(Namer(self._structure))

    def _listed(self) -> EquationList:
        return EquationList(self._lines, self._net, self._structure, self._remarks(self._lines))

    def _remarks(self, equations: Sequence[Equation]) -> Mapping[str, tuple[str, float]]:
        """Return, for the left sides that are approximate, the key of the method and the error."""
        return {}

    @cached_property
    def _typical(self) -> Estimator:
        """Gives a term's value at the network's values."""
        values = self._net.values
        return Estimator(values | values_of([Equation(*each) for each in abridged(self._structure)[1].items()], values))

    def _in_full(self, term: Term) -> sympy.Expr:
        """Return a term in the network's own symbols."""
        return self._names.full(self._names.adopt(term))

    def _columns(self, values: Mapping[str, Numbers]) -> list[Column]:
        """Return what a sweep records of the result."""
        raise ModelError("A matrix cannot be a measure. Pick one of its entries, as in state_space(net).A[0, 0].")

    def _ends(self) -> tuple[str | None, str | None]:
        """Return the input and the output, if the result has one of each."""
        return None, None

    def _values(self, given: Mapping[str, Quantity | Series], *own: sympy.Symbol) -> dict[str, Any]:
        """Return the checked values of the network's symbols, and as they came those of the result's ``own``."""
        names = {key: find_name(key, [each.name for each in own]) for key in given}
        values = broadcast_values(self._net, {key: value for key, value in given.items() if not names[key]})
        check_elements(self._structure, values)
        return values | {name: given[key] for key, name in names.items() if name}

    def _numbers(self, parts: Sequence[sympy.Basic], values: Mapping[str, Numbers], dtype: type = float) -> list[Any]:
        """Return each expression or matrix as an array. The axes of array values come first."""
        flat = tuple(sympy.S(entry) for part in parts for entry in (part if part.is_Matrix else [part]))
        if flat not in self._functions:
            self._functions[flat] = self._names.function(flat)
        shape = np.broadcast_shapes(*map(np.shape, values.values()))
        entries = iter(self._functions[flat].with_limits(values, dtype))
        results = []
        for part in parts:
            if part.is_Matrix:
                cells = [np.broadcast_to(next(entries), shape) for _ in range(len(part))]
                stacked = np.stack(cells, axis=-1) if cells else np.empty((*shape, 0))
                results.append(stacked.reshape(shape + part.shape).astype(np.result_type(stacked, dtype)))
            else:
                entry = next(entries)
                fits = isinstance(entry, np.ndarray) and entry.shape == shape
                results.append(entry if fits else np.full(shape, entry, np.result_type(entry, dtype))[()])
        return results

    def _finite(self, arrays: list[Any]) -> list[Any]:
        """Return arrays that are all finite; a formula that divides by zero must not pass as a result."""
        if not all(np.isfinite(array).all() for array in arrays):
            raise ModelError("With these values the formula divides by zero. Is a conductance or a capacity zero?")
        return arrays


class Derived(Result):
    """A result that is a chain of equations."""

    @cached_property
    def equations(self) -> list[sympy.Eq]:
        """The equations in the order shown. Each needs only the network's symbols and those defined before it."""
        return Formulas((sympy.Eq(left, right, evaluate=False) for left, right, _ in self._lines), self._listed)


class Working(NamedTuple):
    """The inner interface of a result: what it was derived from, and the methods that the other parts need."""

    net: Network
    structure: Structure
    written: Callable[[Namer], list[Equation]]
    remarks: Callable[[Sequence[Equation]], Mapping[str, tuple[str, float]]]
    columns: Callable[[Mapping[str, Numbers]], list[Column]]
    input: str | None
    output: str | None
    worked: Callable[[Namer], list[Equation]]
    question: Question


def working_of(result: Result) -> Working:
    """Return the inner interface of a result."""
    methods = (result._written, result._remarks, result._columns)
    return Working(result._net, result._structure, *methods, *result._ends(), result._worked, result._question())
