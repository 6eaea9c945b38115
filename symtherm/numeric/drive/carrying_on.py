"""What the controllers remember when a run goes on from a row of an earlier one.

A PI controller's power is p = K (set point - T + x), so the row tells its integral x, unless p is at a limit. For
that case a run keeps the integrals of its last row in its ``attrs``.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import sympy

from symtherm.model import Output, Structure, integral, names_in
from symtherm.quantities import ModelError, Symbol, to_number, warn
from symtherm.symbolic import Vector

# By so much the mean of a switch may lie outside 0 to 1.
_ROUNDING = 1e-6


class _Memory(dict[str, Any]):
    """Equal to any other, because pandas drops all ``attrs`` when it joins tables whose ``attrs`` differ."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Memory)


def integral_outputs(structure: Structure) -> tuple[Output, ...]:
    """Return each PI controller's integral as an output."""
    names = [integral(structure, each) for each in structure.controllers if each.reset_time is not None]
    return tuple(Output(name, "K", Symbol(name)) for name in names)


def remember(frame: pd.DataFrame, integrals: Mapping[str, float]) -> None:
    """Keep the integrals of a run's last row with the run."""
    frame.attrs["controllers"] = _Memory(row=frame.iloc[-1].to_dict(), integrals=dict(integrals))


def powers_in(structure: Structure, row: object) -> dict[str, float]:
    """Return the controlled powers that a start holds."""
    items = row.items() if hasattr(row, "items") else ()
    return {str(key): to_number(p, "W", f"'{key}' at the start") for key, p in items if str(key) in structure.powers}


def switches_in(structure: Structure, row: object) -> dict[str, float]:
    """Return the switches that a start holds, each as 1.0 or 0.0."""
    items = row.items() if hasattr(row, "items") else ()
    found = {}
    for key, given in items:
        if str(key) in structure.switches:
            what = f"The switch '{key}' at the start"
            position = float(given) if isinstance(given, bool | np.bool_) else to_number(given, "", what)
            if not -_ROUNDING <= position <= 1 + _ROUNDING:
                raise ModelError(f"{what} must be 1 or 0, not {position:g}.")
            # A row of means holds the share of its step for which the switch was on.
            found[str(key)] = 1.0 if position > 0.5 else 0.0
    return found


def integrals_at(structure: Structure, row: Any, values: dict[str, float]) -> dict[str, float]:
    """Return the integrals at which the controllers go on from ``row``. ``values`` are those at the start."""
    memory = getattr(row, "attrs", {}).get("controllers")
    kept = memory["integrals"] if isinstance(memory, _Memory) and memory["row"] == dict(row) else {}
    found, powers = {}, powers_in(structure, row)
    for each in (each for each in structure.controllers if each.reset_time is not None):
        name = integral(structure, each)
        found[name] = kept.get(name, 0.0)
        if name in kept or each.power not in powers:
            continue
        settings = (each.gain, each.heat, each.max_heating, each.max_cooling)
        known = Vector([sympy.oo if setting is None else setting for setting in settings])
        sensed = structure.sensed(each)
        if not values.keys() >= set(names_in([sensed, *filter(None, settings)])):
            warn(f"The start has '{each.power}' but not '{each.node}', so the controller's integral starts at zero.")
            continue
        (K, set_point, most, least), p = known(values).tolist(), powers[each.power]
        found[name] = p / K - (set_point - float(Vector([sensed])(values)[0]))
        if not -least + 1e-6 < p < most - 1e-6:
            # While the power stays at a limit, the integral settles at p/K.
            found[name] = (max if p > (most - least) / 2 else min)(found[name], p / K)
            warn(f"'{each.power}' starts at its limit, so its integral is a guess. A run's last row, whole, has it.")
    return found
