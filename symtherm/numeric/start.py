"""The state in which a run starts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..model.errors import ModelError, listing, one_of
from ..model.graph import adrift
from ..model.network import Network
from ..model.units import has_unit, to_number
from ..symbolic.partition import no_path
from .balance import Dynamics

ISLAND_ADVICE = "Give the start temperature, as in initial=20."


def read_initial(net: Network, initial: Any, states: Sequence[str]) -> dict[str, float] | str:
    """Return "periodic", or the start temperatures that are given: none for "stationary"."""
    if isinstance(initial, str) and not has_unit(initial):
        one_of("initial", initial, ["stationary", "periodic"])
        return initial if initial == "periodic" else {}
    if not hasattr(initial, "items"):
        if np.ndim(initial) > 0:
            raise ModelError("Give the initial temperatures by name, as in {'T_r': 20}, or as one number.")
        return dict.fromkeys(states, net._given({net.nodes[0]: to_number(initial, "°C", "initial")})[net.nodes[0]])
    structure, given = net._structure, {}
    for key, value in initial.items():
        # A row of an earlier result may hold powers and flows too.
        if str(key) not in (*structure.powers, *structure.link_names):
            if (name := structure.known_name(key)) not in structure.capacities:
                raise ModelError(f"'{name}' is not a node, so it has no initial temperature. Give it as an input.")
            given[name] = value
    if given and states and not given.keys() & states:
        raise ModelError(f"{listing(given)} has no mass and follows the other nodes at once. Start {listing(states)}.")
    return {name: value for name, value in net._given(given).items() if name in states}


def resting(model: Dynamics, u: np.ndarray, given: Mapping[str, float]) -> np.ndarray:
    """Return the state in which the nodes that are not ``given`` are stationary."""
    for island in model.islands:
        if not given.keys() & island:
            feels = [(model.states[i], model.states[j]) for i, j in zip(*model.M.nonzero(), strict=True)]
            raise no_path(adrift([name for name in island if name in model.states], feels, given), ISLAND_ADVICE)
    x = np.array([given.get(name, 0.0) for name in model.states])
    free = np.array([name not in given for name in model.states], dtype=bool)
    try:
        if not given:
            return np.linalg.solve(model.M, model.G @ u)
        x[free] = np.linalg.solve(model.M[free][:, free], (model.G @ u - model.M @ x)[free])
    except np.linalg.LinAlgError:
        raise ModelError(f"The network has no single stationary state. {ISLAND_ADVICE}") from None
    return x
