"""Whether a network's elements are physical at given values: finite, not negative, and no air lost."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from symtherm.model import Slot, Structure, names_in
from symtherm.quantities import ModelError, listing
from symtherm.quantities.types import Numbers
from symtherm.symbolic.assembly import open_air, unbalanced_air
from symtherm.symbolic.lambdified import Function


def check_elements(structure: Structure, values: Mapping[str, Numbers]) -> None:
    """Refuse values that give an element an impossible value. Elements that lack a value are passed over."""
    for _, message in faults(structure, values):
        raise ModelError(message)


def barely_there(structure: Structure, values: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the values with a nanometre for each layer of no thickness, which would conduct without limit."""
    gone = [name for name, unit in structure.declared if unit == "m" and not np.all(values.get(name, 1))]
    return {**values, **{name: values[name] + 1e-9 * (values[name] == 0) for name in gone}} if gone else values


def faults(structure: Structure, values: Mapping[str, Numbers]) -> Iterator[tuple[np.ndarray, str]]:
    """Yield where among some arrays of values an element is impossible, and why."""
    slots, air, function = _checks(structure, frozenset(structure.parameters).intersection(values))
    if function is None:
        return
    results = function(barely_there(structure, values))
    for slot, result in zip(slots, results, strict=False):
        low, high = (result, result) if np.ndim(result) == 0 else (result.min(initial=1), result.max(initial=1))
        if 0 < low <= high < np.inf:
            continue
        shown = text if len(text := str(slot.expr)) < 80 else f"a formula of {listing(names_in([slot.expr]))}"
        if not -np.inf < low <= high < np.inf:
            yield ~np.isfinite(result), f"{slot.what} is {shown}, which is not a finite number with these values."
        if not slot.signed and np.any(result < 0):
            number = f" = {low:g} {slot.unit}" if np.ndim(result) == 0 else ""
            yield result < 0, f"{slot.what} is {shown}{number}, but it cannot be negative."
        if slot.unit == "K/W" and np.any(result == 0):
            yield result == 0, f"{slot.what} is zero. Give it a value above zero, or make the two nodes one."
    rates = results[len(slots) :]
    for node, *pair in zip(air, rates[::2], rates[1::2], strict=True):
        entering, leaving = np.broadcast_arrays(*pair)
        if (unequal := ~np.isclose(entering, leaving, rtol=1e-9, atol=0)).any():
            yield unequal, str(unbalanced_air(node, float(entering[unequal][0]), float(leaving[unequal][0])))


@lru_cache(maxsize=64)
def _checks(structure: Structure, known: frozenset[str]) -> tuple[list[Slot], list[str], Function | None]:
    # A lone coefficient is checked as it gets its value, and the terms of a wall's cells differ only by a factor.
    distinct: dict[object, Slot] = {}
    for slot in structure.coefficients + structure.settings:
        is_checked = slot.expr.is_Symbol and slot.unit in ("J/K", "W/K", "°C")
        if not is_checked and known.issuperset(names_in([slot.expr])):
            factor, rest = slot.expr.as_coeff_Mul()
            if not (slot.expr.is_Rational and factor > 0):
                distinct.setdefault((rest, factor.is_negative, factor == 0, slot.unit, slot.signed), slot)
    slots = [slot for slot in distinct.values() if slot.expr != 0 or slot.unit == "K/W"]
    air = {node: rates for node, rates in open_air(structure).items() if known.issuperset(names_in(rates))}
    expressions = [*(slot.expr for slot in slots), *(rate for rates in air.values() for rate in rates)]
    return slots, list(air), Function(expressions) if expressions else None
