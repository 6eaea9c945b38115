"""What the controllers remember when a run goes on from a row of an earlier one.

A PI controller's power is p = K (set point - T + x), so the row tells its integral x, unless p is at a limit. For
that case a run keeps the integrals of its last row in its ``attrs``.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import sympy

from symtherm.model import Output, Structure, integral, names_in
from symtherm.quantities import Symbol, to_number, warn
from symtherm.symbolic import Vector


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
        if each.node not in values or not values.keys() >= set(names_in(filter(None, settings))):
            warn(f"The start has '{each.power}' but not '{each.node}', so the controller's integral starts at zero.")
            continue
        (K, set_point, most, least), p = known(values).tolist(), powers[each.power]
        found[name] = p / K - (set_point - values[each.node])
        if not -least + 1e-6 < p < most - 1e-6:
            # While the power stays at a limit, the integral settles at p/K.
            found[name] = (max if p > (most - least) / 2 else min)(found[name], p / K)
            warn(f"'{each.power}' starts at its limit, so its integral is a guess. A run's last row, whole, has it.")
    return found
