"""Where the heat of a network comes from, as far as its values and the usual names tell.

The guesses here choose a side of the page, and nothing else.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby

import sympy

from symtherm.model import Network, Structure, contents_of
from symtherm.present.diagram.circuit.schematic import Schematic
from symtherm.present.diagram.every_watt import heat_paths
from symtherm.present.diagram.layout import Outline
from symtherm.quantities import ModelError

_ROOM_AIR = {"i", "r", "in", "int", "air", "room", "inside", "indoor"}
_WARM = _ROOM_AIR - {"air"} | {"h", "v", "hot", "supply", "set"}
_OUTDOORS = {"e", "u", "o", "out", "ext", "amb", "sky", "outside", "outdoor", "eq"}
#: In °C: a boundary that is warmer than this heats a room rather than cools it.
_LUKEWARM = 18.0
_FARTHEST = 200


def outline_of(schematic: Schematic, net: Network, structure: Structure, shown_as: Mapping[str, str]) -> Outline:
    """Return the outline of a network's schematic. ``shown_as`` gives the point that stands for each node."""
    contents = contents_of(net)
    values = {name: plan.mean for name, plan in contents.schedules.items()} | net.values
    temperatures = {name: values.get(name, _usual_temperature(name)) for name in structure.boundaries}
    boundaries = sorted(temperatures, key=lambda name: -temperatures[name])
    warm = [name for name in boundaries if temperatures[name] > _LUKEWARM and _index(name) not in _OUTDOORS]
    drawn = {point.name for point in schematic.points}
    return Outline(
        nodes=tuple(point.name for point in schematic.points if point.kind != "boundary"),
        boundaries=tuple(boundaries),
        joins=tuple(branch.join for branch in schematic.branches),
        warm=tuple(warm),
        heated=_heated(structure, shown_as),
        massive=tuple(hung.node for hung in schematic.hung if hung.kind == "capacity"),
        is_cooled=not warm and _only_cools(structure, values),
        pinned=_pins({name: place for name, place in contents.positions.items() if name in drawn}),
    )


def _index(name: str) -> str:
    """Return the "r" of T_r_east, of θ_r and of Tr."""
    words = name.lower().split("_")
    return re.sub(r"\d+$", "", words[1] if len(words) > 1 else words[0][1:])


def _usual_temperature(name: str) -> float:
    return 20 if _index(name) in _WARM else 0 if _index(name) in _OUTDOORS else 10


def _heated(structure: Structure, shown_as: Mapping[str, str]) -> tuple[tuple[str, ...], ...]:
    """Return the points with a source in groups, first those that are most like the air of a heated room."""
    aired = {node for flow in structure.flows for node in flow.path}
    likeness: dict[str, tuple[bool, ...]] = {}
    for path in heat_paths(structure):
        if path.kind == "source":
            is_controlled = any(symbol.name in structure.powers for symbol in path.heat.free_symbols)
            has_mass = structure.capacities[path.end] != 0
            own = (is_controlled, path.end in aired, _index(path.end) in _ROOM_AIR, has_mass)
            likeness[shown_as[path.end]] = max(own, likeness.get(shown_as[path.end], own))
    ranked = sorted(likeness, key=likeness.__getitem__, reverse=True)
    return tuple(tuple(group) for _, group in groupby(ranked, likeness.__getitem__))


def _only_cools(structure: Structure, values: Mapping[str, float]) -> bool:
    """Tell whether the sources and the controllers take heat away, as in a cold store."""
    if structure.controllers:
        return all(controller.heat is None or controller.max_heating == 0 for controller in structure.controllers)
    powers = [_number(source.power, values) for source in structure.sources]
    return sum(powers) < 0


def _number(power: sympy.Expr, values: Mapping[str, float]) -> float:
    """Return a power in W. Of a symbol without a value, only the sign in front of it counts."""
    number = power.xreplace({symbol: sympy.Float(values.get(symbol.name, 1)) for symbol in power.free_symbols})
    return float(number) if number.is_real else 0


def _pins(positions: Mapping[str, Sequence[float]]) -> tuple[tuple[str, complex], ...]:
    pins = {name: complex(round(x, 6), round(y, 6)) for name, (x, y) in positions.items()}
    places = set(pins.values())
    if len(places) < len(pins) or any(abs(a - b) > _FARTHEST for a in places for b in places):
        raise ModelError(
            f"Two nodes have the same position, or lie over {_FARTHEST} grid steps apart. Change their at=."
        )
    return tuple(pins.items())
