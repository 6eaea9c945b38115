"""Rouvel and Zimmermann's constants beside those of the exact network."""

import numpy as np
import pandas as pd
import sympy

from symtherm.model import Node, contents_of
from symtherm.numeric import LOAD, system
from symtherm.physics import Room, TwoCapacityRoom
from symtherm.quantities import ModelError, quantity
from symtherm.quantities.types import Values
from symtherm.symbolic import Function

_MEANINGS = {
    "K_conv": ("K/W", "lasting rise of the air for a convective gain"),
    "K_rad": ("K/W", "lasting rise of the air for a radiant gain"),
    "T_A": ("s", "time constant with the air floating"),
    "T_V_conv": ("s", "lead time for a convective gain"),
    "T_V_rad": ("s", "lead time for a radiant gain"),
    "K_load": ("", "lasting share of a radiant gain that is cooling load"),
    "first_load": ("", "that share at first"),
    "T_B": ("s", "time constant with the air held"),
    "T_V_load": ("s", "lead time of the cooling load"),
    "first_admittance": ("W/K", "first load for a step of the air by 1 K"),
}


def room_constants(room: Room | TwoCapacityRoom, values: Values | None = None) -> pd.DataFrame:
    """Return a two-capacity room's first-order constants in SI: by the paper's formulas, and from the exact network.

    The paper's room has no ventilation and massless air, so both are left out. An exact time constant is the slowest.

    >>> room = TwoCapacityRoom(0.55e-3, 14.786e6, 4.375e-3, 1.563e6, 42.6e-3, 6.12e-3, 35.27e-3, 18.33e-3,
    ...                        A_int=75.5, A_ext=10.5)
    >>> room_constants(room).loc["T_B", ["paper", "exact"]].astype(float).round().tolist()
    [88721.0, 88342.0]
    """
    room = room.reduced() if isinstance(room, Room) else room
    if not isinstance(room, TwoCapacityRoom):
        raise ModelError(f"Expected a Room or a TwoCapacityRoom, not a {type(room).__name__}.")
    formulas, net = room.constants(), room.network()
    own = contents_of(net)
    numbers = own.merged(values)
    own.flows = []
    own.points["T_r"] = Node("T_r", sympy.S.Zero)
    own.changed()
    free = system(net, "T_r", values={name: numbers[name] for name in net.parameters if name in numbers})
    held = free.holding("T_r")
    gains = [free.inputs.index("Q_conv"), free.inputs.index("Q_rad")]
    load = held.outputs.index(LOAD)
    K = np.append(free.gain[0, gains], -held.gain[load, gains[1]])
    first = np.append(free.D[0, gains], -held.D[load, gains[1]])
    T_A, T_B = free.time_constants[0], held.time_constants[0]
    lead = np.array([T_A, T_A, T_B]) * first / K
    exact = [K[0], K[1], T_A, lead[0], lead[1], K[2], first[2], T_B, lead[2], held.D[load, -1]]
    paper = Function([quantity(formulas[name], None, name) for name in _MEANINGS])(numbers)
    table = pd.DataFrame.from_dict(_MEANINGS, "index", columns=["unit", "meaning"])
    return pd.DataFrame({"paper": np.array(paper, dtype=float), "exact": exact}, index=table.index).join(table)
