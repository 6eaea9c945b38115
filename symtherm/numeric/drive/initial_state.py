"""The start of a run, as the user gives it."""

from collections.abc import Sequence

import numpy as np

from symtherm.model import Network, Structure, contents_of, structure_of
from symtherm.quantities import ModelError, has_unit, listing, one_of, to_number
from symtherm.quantities.types import Quantity, Values


def read_initial(net: Network, initial: Quantity | Values, states: Sequence[str]) -> dict[str, float] | str:
    """Return "periodic", or the start temperatures that are given: none for "stationary"."""
    if isinstance(initial, str) and not has_unit(initial):
        one_of("initial", initial, ["stationary", "periodic"])
        return initial if initial == "periodic" else {}
    if not hasattr(initial, "items"):
        if np.ndim(initial) > 0:
            raise ModelError("Give the initial temperatures by name, as in {'T_r': 20}, or as one number.")
        return dict.fromkeys(
            states, contents_of(net).in_si({net.nodes[0]: to_number(initial, "°C", "initial")})[net.nodes[0]]
        )
    structure, given = structure_of(net), {}
    is_row = "units" in getattr(initial, "attrs", {})
    for key, value in initial.items():
        # A row of an earlier result may hold powers, switches, flows and inputs too.
        is_other = is_row and str(key) not in structure.capacities and _is_output(structure, key)
        if not is_other and str(key) not in (*structure.powers, *structure.switches, *structure.link_names):
            if (name := structure.known_name(key)) not in structure.capacities:
                raise ModelError(f"'{name}' is not a node, so it has no initial temperature. Give it as an input.")
            given[name] = value
    if given and states and not given.keys() & states:
        raise ModelError(f"{listing(given)} has no mass and follows the other nodes at once. Start {listing(states)}.")
    return {name: value for name, value in contents_of(net).in_si(given).items() if name in states}


def _is_output(structure: Structure, name: object) -> bool:
    try:
        structure.output(name)
    except ModelError:
        return False
    return True
