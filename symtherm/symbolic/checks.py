"""Whether a network's elements are physical at given values: finite, not negative, and no air lost."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ..model.elements import Slot
from ..model.errors import ModelError
from ..model.structure import Structure, names_in
from .assembly import open_air, unbalanced_air
from .functions import Function


def check_elements(structure: Structure, values: Mapping[str, Any]) -> None:
    """Refuse values that give an element an impossible value. Elements that lack a value are passed over."""
    slots, air, function = _checks(structure, frozenset(structure.parameters).intersection(values))
    if function is None:
        return
    results = function(values)
    for slot, result in zip(slots, results, strict=False):
        low, high = (result, result) if np.ndim(result) == 0 else (result.min(initial=1), result.max(initial=1))
        if not -np.inf < low <= high < np.inf:
            raise ModelError(f"{slot.what} is {slot.expr}, which is not a finite number with these values.")
        if low < 0 and not slot.signed:
            raise ModelError(f"{slot.what} is {slot.expr} = {low:g} {slot.unit}, but it cannot be negative.")
        if low == 0 and slot.unit == "K/W":
            raise ModelError(f"{slot.what} is zero. Give it a value above zero, or make the two nodes one.")
    rates = results[len(slots) :]
    for node, entering, leaving in zip(air, rates[::2], rates[1::2], strict=True):
        entering, leaving = (each.ravel() for each in np.broadcast_arrays(entering, leaving))
        for k in np.flatnonzero(~np.isclose(entering, leaving, rtol=1e-9, atol=0))[:1]:
            raise unbalanced_air(node, float(entering[k]), float(leaving[k]))


@lru_cache(maxsize=64)
def _checks(structure: Structure, known: frozenset[str]) -> tuple[list[Slot], list[str], Function | None]:
    # A lone symbol is checked as it gets its value, and the terms of a wall's cells differ only by a factor.
    distinct: dict[object, Slot] = {}
    for slot in structure.coefficients + structure.settings:
        if (slot.unit == "K/W" or not slot.expr.is_Symbol) and known.issuperset(names_in([slot.expr])):
            factor, rest = slot.expr.as_coeff_Mul()
            if not (slot.expr.is_Rational and factor > 0):
                distinct.setdefault((rest, factor.is_negative, factor == 0, slot.unit, slot.signed), slot)
    slots = [slot for slot in distinct.values() if slot.expr != 0 or slot.unit == "K/W"]
    air = {node: rates for node, rates in open_air(structure).items() if known.issuperset(names_in(rates))}
    expressions = [*(slot.expr for slot in slots), *(rate for rates in air.values() for rate in rates)]
    return slots, list(air), Function(expressions) if expressions else None
