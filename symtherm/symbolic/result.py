"""What all closed forms share: named parts, numbers on request, and a way to show themselves."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy

from ..model.errors import ModelError, listing
from ..model.expressions import exact
from ..model.network import Network, checked_network
from ..model.structure import ONE, Structure
from ..model.symbols import Symbol, find_name
from ..model.units import has_unit, to_number
from .assembly import linear
from .checks import check_elements
from .functions import Function
from .shorthand import Shorthand, too_large

MAX_LINKS = 1500

#: A left side and a right side: an expression or a matrix.
Equation = tuple[sympy.Symbol, sympy.Basic]
Values = Mapping[Any, Any] | None


def prepared(net: Network, values: Values) -> Structure:
    """Return the linear network to derive formulas from, with the parameters in ``values`` as exact numbers."""
    structure = checked_network(net)._structure
    if len(structure.links) > MAX_LINKS:
        raise too_large(f"With more than {MAX_LINKS} links, a closed form")
    if values is not None:
        numbers = net._merged(values)
        names = [structure.known_name(name) for name in values]
        if variables := [name for name in names if name in structure.variables]:
            raise ModelError(f"{listing(variables)} stays a symbol in a formula. Give its number to evaluate().")
        structure = structure.rewritten({Symbol(name): exact(numbers[name]) for name in names})
        check_elements(structure, numbers)
    return linear(structure)


def symbol(name: str) -> sympy.Expr:
    """Return the symbol of a temperature or input."""
    return sympy.S.One if name == ONE else Symbol(name)


def broadcast_values(net: Network, given: Mapping[Any, Any]) -> dict[str, Any]:
    """Return a network's defaults with ``given`` in their place: numbers, or arrays whose shapes fit together."""
    arrays = {}
    for key, value in given.items():
        if np.ndim(value) > 0:
            name = net._structure.known_name(key)
            arrays[name] = number_array(value, net._structure.units[name], f"A value of '{name}'")
    numbers: dict[str, Any] = net._merged({key: value for key, value in given.items() if np.ndim(value) == 0})
    for name, array in arrays.items():
        if array.size:
            net._merged({name: array.min()})
            net._merged({name: array.max()})
    try:
        np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"'{name}' {array.shape}" for name, array in arrays.items())
        raise ModelError(f"The arrays do not fit together: {shapes}. Use sweep for all combinations.") from None
    return numbers | arrays


def number_array(value: Any, unit: str | None, what: str) -> np.ndarray:
    """Return a number, or many, as floats in SI."""
    if has_unit(value) and not isinstance(value, str):
        zero, one = (to_number(type(value)(number, value.units), unit, what) for number in (0.0, 1.0))
        return zero + (one - zero) * np.asarray(value.magnitude, dtype=float)
    if isinstance(value, list | tuple) and value and any(map(has_unit, (value[0], value[-1]))):
        return np.array([to_number(item, unit, what) for item in value])
    array = np.asarray(value)
    if array.dtype.kind in "iufb":
        return array.astype(float, copy=False)
    items = array if array.dtype.kind == "m" else np.asarray(value, dtype=object)
    return np.array([to_number(item, unit, what) for item in items.ravel()]).reshape(array.shape)


def plain(array: Any) -> Any:
    """Return an array as it is, but a single number as a Python number."""
    return np.asarray(array).item() if np.ndim(array) == 0 else array


class Formulas(list[sympy.Expr]):
    """A list of formulas that a notebook shows as mathematics, by default numbered under one letter."""

    def __init__(self, formulas: Iterable[sympy.Expr], letter: str = "", lines: Sequence[Equation] = ()) -> None:
        super().__init__(formulas)
        self._lines = lines or [(Symbol(f"{letter}_{k}"), each) for k, each in enumerate(self, 1)]

    def _repr_latex_(self) -> str | None:
        from ..present.typeset import display

        taken = {each.name for _, right in self._lines for each in right.free_symbols}
        return display(self._lines, taken) if self else None


class Result:
    """A closed form of a network."""

    def __init__(self, net: Network, structure: Structure, names: Shorthand) -> None:
        self._net = net.copy()
        self._structure = structure
        self._names = names
        self._functions: dict[tuple[sympy.Expr, ...], Function] = {}

    def _equations(self) -> list[Equation]:
        """Return the lines that show the result, in terms of the named parts."""
        raise NotImplementedError

    def _lines(self, chosen: list[Equation] | None = None) -> list[Equation]:
        """Return the definitions of the named parts, then the equations."""
        definitions, equations = self._names.written(chosen or self._equations(), set(self._structure.units), {}, "L")
        return definitions + equations

    def _values(self, given: Mapping[Any, Any], *own: sympy.Symbol) -> dict[str, Any]:
        """Return the checked values of the network's symbols, and as they came those of the result's ``own``."""
        names = {key: find_name(key, [each.name for each in own]) for key in given}
        values = broadcast_values(self._net, {key: value for key, value in given.items() if not names[key]})
        check_elements(self._structure, values)
        return values | {name: given[key] for key, name in names.items() if name}

    def _numbers(self, parts: Sequence[sympy.Basic], values: Mapping[str, Any], dtype: type = float) -> list[Any]:
        """Return each expression or matrix as an array. The axes of array values come first."""
        flat = tuple(sympy.S(entry) for part in parts for entry in (part if part.is_Matrix else [part]))
        if flat not in self._functions:
            self._functions[flat] = self._names.function(flat)
        shape = np.broadcast_shapes(*map(np.shape, values.values()))
        entries = iter(self._functions[flat](values, dtype))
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

    def _repr_latex_(self) -> str:
        from ..present.typeset import display

        return display(self._lines(), set(self._structure.units))

    def __repr__(self) -> str:
        return "\n".join(f"{left} = {right}" for left, right in self._lines())
