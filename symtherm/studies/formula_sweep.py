"""A closed form over all cases of a study at once."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

import numpy as np
import sympy

from symtherm.model import Network, contents_of, structure_of
from symtherm.quantities import DIMENSIONS, ModelError
from symtherm.quantities.types import Numbers
from symtherm.studies.cases import Cases
from symtherm.symbolic import Function, barely_there, faults
from symtherm.symbolic.results import Column, Result, TransferFunction, working_of


def own_names(formula: Result | sympy.Expr, net: Network) -> set[str]:
    """Return the symbols of a formula that are not the network's, such as the time."""
    if isinstance(formula, sympy.Expr):
        return {symbol.name for symbol in formula.free_symbols} - structure_of(net).units.keys()
    return {each.name for key in ("t", "omega") if (each := getattr(formula, key, None)) is not None}


def impossible(net: Network, cases: Cases, values: Mapping[str, Numbers]) -> Iterator[tuple[np.ndarray, str]]:
    """Yield which cases have an impossible value, and why."""
    for name, axis in cases.axes.items():
        if name in structure_of(net).units:
            if not np.isfinite(axis).all():
                yield ~np.isfinite(axis), f"The value of '{name}' is not a finite number."
            # Only values that are too low are ever refused.
            for low in np.unique(axis[np.isfinite(axis) & (axis < 0)]).tolist():
                try:
                    contents_of(net).in_si({name: low})
                    break
                except ModelError as error:
                    yield axis == low, str(error)
    yield from faults(structure_of(net), values)


def columns_of(
    net: Network, formula: Result | sympy.Expr, label: str | None, values: Mapping[str, Numbers]
) -> list[Column]:
    """Return what a formula gives for values that may be arrays."""
    values = barely_there(structure_of(net), values)
    if isinstance(formula, TransferFunction):
        formula, label = formula.gain, label or "gain"
    if isinstance(formula, sympy.Expr) and not formula.is_Matrix:
        return [(label or "value", _unit_of(net, formula), _lambdified(formula)(values)[0])]
    if not isinstance(formula, Result):
        raise ModelError("A matrix cannot be a measure. Pick one of its entries, as in state_space(net).A[0, 0].")
    found = working_of(formula).columns(values)
    if label is None:
        return found
    return [(label if len(found) == 1 else f"{label} {name}", unit, each) for name, unit, each in found]


def is_formula(measure: object) -> bool:
    """Tell a closed form from a function of a network."""
    return isinstance(measure, sympy.Expr | sympy.MatrixBase | Result)


@lru_cache(maxsize=32)
def _lambdified(formula: sympy.Expr) -> Function:
    steps, (short,) = sympy.cse([formula], symbols=sympy.numbered_symbols(cls=sympy.Dummy), order="none")
    return Function([short], steps)


def _unit_of(net: Network, formula: sympy.Expr) -> str:
    """Return a formula's unit, from how it scales with each base unit; nothing where that cannot be told."""
    function, units = _lambdified(formula), net.units
    # Any larger number may have a unit of its own.
    if not all(units.get(name) in DIMENSIONS for name in function.names) or _has_numbers(formula):
        return ""
    point = {name: 1 + 1 / (k + 2) for k, name in enumerate(function.names)}
    scaled = {name: value * 2.0 ** np.array([0, *DIMENSIONS[units[name]]]) for name, value in point.items()}
    y = function(scaled)[0] * np.ones(5)
    with np.errstate(all="ignore"):
        dimension = tuple(np.round(np.log2(y[1:] / y[0]), 6))
    unit = next((name for name, known in DIMENSIONS.items() if known == dimension), "")
    warmer = function({name: value + (units[name] == "°C") for name, value in point.items()})[0]
    return "°C" if unit == "K" and np.isclose(warmer - y[0], 1) else unit


@lru_cache(maxsize=32)
def _has_numbers(formula: sympy.Expr) -> bool:
    return any(
        not (number.is_Rational and 4 % number.p == 4 % number.q == 0)
        for number in formula.atoms(sympy.Number)
        if number
    )
