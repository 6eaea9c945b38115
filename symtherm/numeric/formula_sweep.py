"""A closed form over all cases of a study at once."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from ..model.errors import ModelError
from ..model.network import Network
from ..model.units import DIMENSIONS
from ..symbolic.checks import faults
from ..symbolic.eigen import Eigen
from ..symbolic.functions import Function
from ..symbolic.result import Result
from ..symbolic.sensitivity import Sensitivity
from ..symbolic.sine import Sine
from ..symbolic.stationary import Stationary
from ..symbolic.step import StepResponse
from ..symbolic.transfer import TransferFunction
from .cases import Cases

#: Name, unit and numbers.
Column = tuple[str, str, Any]


def own_names(formula: Any, net: Network) -> set[str]:
    """Return the symbols of a formula that are not the network's, such as the time."""
    if isinstance(formula, sympy.Expr):
        return {symbol.name for symbol in formula.free_symbols} - net._structure.units.keys()
    return {each.name for key in ("t", "omega") if (each := getattr(formula, key, None)) is not None}


def impossible(net: Network, cases: Cases, values: dict[str, Any]) -> Iterator[tuple[Any, str]]:
    """Yield which cases have an impossible value, and why."""
    for name, axis in cases.axes.items():
        if name in net._structure.units:
            if not np.isfinite(axis).all():
                yield ~np.isfinite(axis), f"The value of '{name}' is not a finite number."
            # Only values that are too low are ever refused.
            for low in np.unique(axis[np.isfinite(axis) & (axis < 0)]).tolist():
                try:
                    net._given({name: low})
                    break
                except ModelError as error:
                    yield axis == low, str(error)
    yield from faults(net._structure, values)


def columns_of(net: Network, formula: Any, label: str | None, values: dict[str, Any]) -> list[Column]:
    """Return what a formula gives for values that may be arrays."""
    if isinstance(formula, TransferFunction):
        formula, label = formula.gain, label or "gain"
    if isinstance(formula, sympy.Expr) and not formula.is_Matrix:
        return [(label or "value", _unit_of(net, formula), _lambdified(formula)(values)[0])]
    units = net.units
    if isinstance(formula, Stationary | Sensitivity):
        prefix = "" if isinstance(formula, Stationary) else "elasticity "
        numbers = formula._numbers(list(formula._short.values()), values)
        names = zip(formula._short, numbers, strict=True)
        found = [(prefix + name, "" if prefix else units.get(name, ""), each) for name, each in names]
    elif isinstance(formula, Eigen):
        times = formula._numbers([mode.time_constant for mode in formula._modes], values, complex)
        with np.errstate(all="ignore"):
            ranked = -np.sort(-np.where(np.isinf(times), np.inf, 1 / (1 / np.array(times)).real), axis=0)
        found = [(f"time constant {k}", "s", each) for k, each in enumerate(ranked, 1)]
    elif isinstance(formula, Sine):
        found = list(zip(("amplitude", "phase", "lag"), ("", "", "s"), formula._response(values, "24 h"), strict=True))
    elif isinstance(formula, StepResponse):
        found = [(formula.output, "", formula._response(values))]
    else:
        raise ModelError("A matrix cannot be a measure. Pick one of its entries, as in state_space(net).A[0, 0].")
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
