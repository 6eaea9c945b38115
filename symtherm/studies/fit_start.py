"""The temperatures from which a fitted run starts: a first guess, and whether an estimate can be believed."""

from collections.abc import Mapping

import pandas as pd

from symtherm.model import Network, structure_of

# In K: how far a mass may start outside all the temperatures that belong to its run.
_MARGIN = 10


def states_of(net: Network) -> list[str]:
    """Return the nodes that have mass at the network's values."""
    rule = {net.symbol(name): value for name, value in net.values.items() if value == 0}
    return [node for node, C in structure_of(net).capacities.items() if C.xreplace(rule) != 0]


def first_readings(temperatures: pd.DataFrame) -> dict[str, float]:
    """Return the first reading of each column that has one."""
    return {str(name): float(column.dropna().iloc[0]) for name, column in temperatures.items() if column.notna().any()}


def held_nodes(net: Network) -> list[str]:
    """Return the nodes that an ideal thermostat holds. Of an operative temperature, that is the air."""
    structure = structure_of(net)
    return [structure.sensed_nodes(controller)[0] for controller in structure.controllers if controller.is_ideal]


def unlikely_starts(starts: Mapping[str, float], seen: pd.DataFrame, from_rest: pd.DataFrame) -> list[str]:
    """Return the nodes whose estimated start is far from all that was ``seen``, and from their own run from rest.

    A search can use a hidden mass as a free source of heat or cold, to make up for what the model lacks.
    """
    unlikely = []
    for node, start in starts.items():
        usual = seen.assign(own=from_rest[node].to_numpy())
        coldest, warmest = usual.min(axis=None), usual.max(axis=None)
        if not coldest - _MARGIN <= start <= warmest + _MARGIN:
            unlikely.append(node)
    return unlikely
