"""A fan or a pump that stands still.

A massless node that only the flow reaches then has no heat balance. It gets the temperature that it tends to as the
flow dies away: a trickle of 1e-8 W/K is left, which moves no other node by a measurable amount.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import sympy

from symtherm.model import Structure, adrift, influences, names_in
from symtherm.quantities import ModelError, Symbol, listing
from symtherm.quantities.types import Numbers
from symtherm.symbolic import Vector

_TRICKLE = 1e-8
# In °C. Only heat that is forced into a trickle gets a node there.
_ABSURD = 5000


def with_trickles(structure: Structure, values: dict[str, Numbers]) -> tuple[dict[str, Numbers], list[str]]:
    """Return new values for the symbols whose zeros cut massless nodes off, and those nodes."""
    stopping = frozenset(name for name in _in_rates(structure) if not np.all(values[name]))
    if not stopping:
        return {}, []
    cut_off, rates = _cut_off(structure, stopping)
    if not cut_off:
        return {}, []
    probe = {name: float(np.max(value)) for name, value in values.items()} | dict.fromkeys(stopping, _TRICKLE)
    largest = rates(dict.fromkeys(structure.variables, 0.0) | probe).max()
    small = _TRICKLE**2 / largest if largest > 0 else _TRICKLE
    return {name: values[name] + small * np.equal(values[name], 0) for name in stopping}, cut_off


def check_unheated(nodes: list[str], temperatures: np.ndarray) -> None:
    """Refuse a run in which heat went into nodes that were cut off."""
    if hot := [node for node, T in zip(nodes, abs(temperatures).max(axis=0), strict=True) if T > _ABSURD]:
        raise ModelError(
            f"{listing(hot[:1])} gets heat while its flow stands still, and has no capacity to hold it. "
            "Give it a capacity, or switch the heat off with the flow."
        )


@lru_cache(maxsize=64)
def _in_rates(structure: Structure) -> list[str]:
    return [name for name in names_in(flow.rate for flow in structure.flows) if name in structure.parameters]


@lru_cache(maxsize=32)
def _cut_off(structure: Structure, stopping: frozenset[str]) -> tuple[list[str], Vector]:
    """Return the massless nodes that are cut off while these symbols are zero, and the rates of the flows that stop."""
    zero = {Symbol(name): sympy.S.Zero for name in stopping}
    stopped = [flow for flow in structure.flows if flow.rate.xreplace(zero) in (0, sympy.nan)]
    still = replace(structure, flows=tuple(flow for flow in structure.flows if flow not in stopped))
    massless = [node for node, C in structure.capacities.items() if C == 0]
    anchors = structure.temperatures.difference(massless)
    return adrift(massless, influences(still), anchors), Vector([flow.rate for flow in stopped])
