"""From the status of a compiled loop to a message that names the cause."""

from collections.abc import Mapping

import numpy as np

from symtherm.model import Slot, Structure, crossed, names_in
from symtherm.numeric.drive import check_unheated
from symtherm.numeric.switched.implicit.equations import HOLD, Equations, on_off_name
from symtherm.numeric.switched.implicit.records import CANNOT_HOLD, CHATTER, CROSSED, FLOATING, NOT_REAL, System
from symtherm.numeric.switched.implicit.sparse import row_value
from symtherm.quantities import ModelError, spell
from symtherm.quantities.types import Numbers
from symtherm.symbolic import Vector, floating

# In W/K: what the error of a run may take a conductance below zero.
_NEARLY_ZERO = -1e-6


def fault_of(status: int, culprit: int, equations: Equations, system: System, z: np.ndarray) -> ModelError | None:
    """Return the error for a status that has one cause, whether in a run or at rest."""
    if status == FLOATING:
        return floating([equations.nodes[culprit]])
    if status == NOT_REAL:
        return ModelError(
            "A heat flow that depends on the temperatures has no real value here. Is a difference that may be "
            "negative raised to a power? Write abs(T_a - T_b)**0.3."
        )
    if status == CANNOT_HOLD:
        return ModelError(
            f"No power can hold '{equations.channels[culprit].controller.node}' exactly: it would have to pass another "
            "mass first. Give a hysteresis, use controller(), or make one of the nodes massless."
        )
    if status == CROSSED:
        halves = (culprit, system.channels[culprit].twin)
        excess = sum(row_value(system.rows, equations.channel_row(half, HOLD), z) for half in halves)
        return crossed(equations.channels[culprit].controller.node, excess)
    return _chatter(equations, culprit) if status == CHATTER else None


def _chatter(equations: Equations, number: int) -> ModelError:
    rule = equations.rules[number]
    for channel in equations.channels:
        if on_off_name(channel) == rule.name:
            return ModelError(
                f"The control of '{channel.controller.node}' chatters: it switches every second or two, or faster. "
                "Widen the hysteresis, lower the power, give the node a capacity, or use an ideal thermostat."
            )

    # The user's own words, and not those with the outputs written out.
    written = equations.original.rules[number]
    start = f"The rule of '{rule.name}' chatters: each switch soon calls for the next."
    if written.off is not None:
        return ModelError(f"{start} Widen the band between on= and off=, or give what they compare a capacity.")
    original = equations.original
    found = {*original.nodes, *original.powers, *original.compared_outputs}
    for left, relation, right in (comparison for clause in written.on for comparison in clause):
        if found.intersection(names_in([left, right])):
            back = f"< {spell(right - 1)}" if relation in (">", ">=") else f"> {spell(right + 1)}"
            return ModelError(f'{start} Give it a band, with a second condition such as off="{spell(left)} {back}".')
    return ModelError(f"{start} It undoes its own condition, directly or through other switches.")


def check_stopped_flows(equations: Equations, z: np.ndarray) -> None:
    """Refuse a state in which heat has gone into a massless node whose flow stands still."""
    structure = equations.structure
    on_a_path = {node for flow in structure.flows for node in flow.path}
    places = [place for place, node in enumerate(equations.nodes) if node in on_a_path]
    places = [place for place in places if structure.capacities[equations.nodes[place]] == 0]
    check_unheated([equations.nodes[place] for place in places], z[None, places])


def moving_coefficients(structure: Structure) -> list[Slot]:
    """Return the conductances and rates that depend on the state, and must not fall below zero."""
    slots = [slot for slot in structure.coefficients if not slot.signed]
    return [slot for slot in slots if not structure.variables.isdisjoint(names_in([slot.expr]))]


def check_signs(slots: list[Slot], values: Mapping[str, Numbers], shape: tuple[int, ...]) -> None:
    """Refuse values, some of them arrays of this shape, at which one of those coefficients is negative."""
    coefficients = Vector([slot.expr for slot in slots]).stack(values, shape)
    for slot, numbers in zip(slots, coefficients, strict=True):
        if (lowest := numbers.min()) < _NEARLY_ZERO:
            raise ModelError(f"{slot.what} is {slot.expr}, which turns negative ({lowest:.3g} {slot.unit}).")
