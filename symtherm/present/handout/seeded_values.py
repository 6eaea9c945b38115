"""Other values for each student. They must never change, since lecturers hand out sheets and keep the seeds."""

import random
from collections.abc import Collection

from symtherm.model import Network, names_in, structure_of
from symtherm.physics import Construction, Layer, rewritten
from symtherm.quantities import exact
from symtherm.symbolic import constants_of

#: In K.
_TEMPERATURE_SPREAD = 3
#: Rounding to two digits adds up to 5 % to this.
_SPREAD = 0.25


def varied_values(net: Network, seed: int | str, pinned: Collection[str]) -> dict[str, float]:
    """Return other values for a network. Each depends on the seed and its own name alone, not on what is pinned."""
    units = net.units
    kept = {*pinned, *constants_of(net)}
    rates = names_in(flow.rate for flow in structure_of(net).flows)
    varied = {}
    for name, value in net.values.items():
        must_add_up = name in rates and len(rates) > 1
        is_share = not units.get(name) and 0 < value <= 1
        if name in kept:
            continue
        if units.get(name) == "°C":
            varied[name] = varied_temperature(value, seed, name)
        elif not must_add_up and not is_share:
            varied[name] = _two_digits(value, _draw(seed, name))
    return varied


def varied_temperature(value: float, seed: int | str, name: str) -> float:
    """Return a temperature that is a few whole kelvin higher or lower."""
    return value + round(_TEMPERATURE_SPREAD * _draw(seed, name))


def free_layers(wall: Construction) -> list[int]:
    """Return the places of the layers that a seed may change, from 0 at the inside.

    A thickness or a gap's resistance that is still a formula gets its number from ``values``, and so is pinned.
    """
    free = []
    for place, slab in enumerate(wall.slabs):
        is_pinned = not slab.parts[0].is_number or (slab.is_gap and not slab.R.is_number)
        if not is_pinned:
            free.append(place)
    return free


def varied_layer(layer: Layer, seed: int | str, place: int) -> Layer:
    """Return a layer of another thickness. ``place`` counts from 0 at the inside."""
    thickness = _two_digits(layer.thickness, _draw(seed, place))
    return rewritten(layer, {}, exact(thickness) / exact(layer.thickness))


def _draw(seed: int | str, name: object) -> float:
    """Return a number from -1 to 1. The same seed gives the same one on any machine."""
    return 2 * random.Random(f"{seed}/{name}").random() - 1


def _two_digits(value: float, draw: float) -> float:
    return float(f"{value * (1 + _SPREAD * draw):.2g}")
