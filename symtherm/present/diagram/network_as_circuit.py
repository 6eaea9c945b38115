"""A network drawn as a circuit."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

from symtherm.model import Network, Structure, contents_of, numbers_in, structure_of, with_values
from symtherm.numeric import stationary_state
from symtherm.physics import Room, Wall
from symtherm.present.diagram.every_watt import Path, heat_paths, watts
from symtherm.present.diagram.label_names import LabelNames, write_under
from symtherm.present.diagram.node_placement import places
from symtherm.present.diagram.room_picture import room_picture
from symtherm.present.diagram.shapes import Scene, size
from symtherm.present.diagram.wall_picture import wall_picture
from symtherm.present.diagram.wire_routing import Caption, Route, Sheet
from symtherm.present.figure import Figure
from symtherm.present.math import Style, number, quantity_latex, style_of, unit
from symtherm.quantities import ModelError
from symtherm.quantities.types import Names, Values

MAX_POINTS = 100
# A network shows itself unasked only while that is quick and legible.
_SHOWN_POINTS = 40


def diagram(
    net: Network | Wall | Room, solved: bool = False, given: Names | None = None, *, values: Values | None = None
) -> Figure:
    """Return the circuit: boxes for links, capacitors for masses, circles for sources and dashed arrows for air.

    If ``solved``, it shows the stationary temperatures in °C and heat flows in W, for ``given`` as in ``stationary``.
    A network shows this by itself in a notebook. ``at=`` in ``node`` and ``boundary`` places a node by hand.
    A formula that is too long for its place gets a name, which a legend defines. A schedule counts with its mean.
    Air is shown with the heat that it carries. A ``Wall`` or a ``Room`` is drawn beside the network that it becomes.

    >>> import symtherm as st
    >>> diagram(st.examples.room(), solved=True).save("room.png")
    """
    if isinstance(net, Wall | Room):
        if solved or given:
            raise ModelError("Only a network can be solved. Draw this one's network().")
        return (wall_picture(net, values) if isinstance(net, Wall) else room_picture(net, values)).figure()
    net = with_values(net, numbers_in(given))
    if not (solved or given):
        return circuit(with_values(net, values), {}).figure(net.title)
    numbers = contents_of(net).merged(values)
    means = {name: plan.mean for name, plan in contents_of(net).schedules.items() if name not in numbers}
    scene = circuit(net, stationary_state(net, given, numbers | means))
    notes = []
    for name, mean in means.items():
        value = quantity_latex(mean, net.units.get(name, ""))
        notes.append(rf"{style_of(net).name(name)} = {value}\ \mathrm{{(mean\ of\ its\ schedule)}}")
    write_under(scene, notes)
    return scene.figure(net.title)


def shown(net: Network | Wall | Room) -> Any:
    """Return what a notebook shows for a network, a wall or a room."""
    if isinstance(net, Wall | Room):
        return diagram(net)._repr_mimebundle_()
    structure = structure_of(net)
    if not 0 < len(structure.points) <= _SHOWN_POINTS or len(structure.links) > 2 * _SHOWN_POINTS:
        return {"text/plain": repr(net)}
    return circuit(net, {}).figure(net.title)._repr_mimebundle_()


def circuit(
    net: Network, state: Mapping[str, float], structure: Structure | None = None, style: Style | None = None
) -> Scene:
    """Return the drawing of a network, with the temperatures and heat flows of a stationary ``state`` if it has one.

    A legend under it defines the names of the quantities that are too long for their places.
    """
    structure = structure or structure_of(net)
    style = style or style_of(net)
    numbers = {**state, **watts(structure, dict(state))} if state else {}
    one_way = {path.name for path in heat_paths(structure) if path.kind == "link"}

    def reading(name: str, symbol: str) -> Caption:
        if name not in numbers:
            return []
        value = round(abs(numbers[name]) if name in one_way else numbers[name], 6)
        return [(rf"{number(value, 3 if symbol == '°C' else 4, style.comma)}\,{unit(symbol)}", "heat")]

    heats = {name: round(numbers.get(name, 0), 6) for name in one_way}
    labels = LabelNames(style, names_in_use(net, structure))
    return laid_out(net, structure, reading, heats, labels, {**net.values, **state})[0]


def laid_out(
    net: Network,
    structure: Structure,
    reading: Callable[[str, str], Caption],
    heats: Mapping[str, float],
    labels: LabelNames | None = None,
    values: Mapping[str, float] | None = None,
) -> tuple[Scene, dict[str, complex], dict[str, Route]]:
    """Return the drawing, each point's place, and each path's wire. ``reading`` gives what stands under a label.

    ``labels`` may know some names already. The legend defines the others, if need be by the ``values``.
    """
    labels = labels or LabelNames(style_of(net), names_in_use(net, structure))
    style = labels.style
    names, paths = [point.name for point in structure.points], heat_paths(structure)
    if len(names) > MAX_POINTS or len(structure.links) > 3 * MAX_POINTS:
        raise ModelError(f"A diagram shows up to {MAX_POINTS} nodes and {3 * MAX_POINTS} links. Draw a part of it.")
    on_links = {}
    for place, (name, link) in enumerate(zip(structure.link_names, structure.links, strict=True), 1):
        quantity = labels.short(link.value, link.slot.unit, str(place))
        on_links[name] = labels.latex(quantity, link.slot.unit)
    grid = grid_of(net)
    if len(set(grid.values())) < len(grid) or max(abs(a - b) for a in grid.values() for b in grid.values()) > 200:
        raise ModelError("Two nodes have the same position, or lie over 200 grid steps apart. Change their at=.")
    widest = [
        max((size(text)[0] for text in texts), default=0) for texts in (map(style.name, names), on_links.values())
    ]
    step = round(max(3.0 if reading(names[0], "°C") else 2.5, widest[1] + 1.2, 2 * widest[0] + 0.9), 1)
    at = {name: complex(z.real * step, z.imag * max(step, 3.2)) for name, z in grid.items()}
    sheet, routes = Sheet(bool(structure.flows)), {}

    def of_kind(kind: str) -> list[Path]:
        chosen = (path for path in paths if path.kind == kind)
        return sorted(chosen, key=lambda path: round(abs(at[path.start or path.end] - at[path.end]), 6))

    for name, capacity in structure.points:
        sheet.node(at[name], "boundary" if capacity is None else "massless" if capacity == 0 else "mass")
    for name, _, a, b, *_ in of_kind("link"):
        heading = (heats.get(name, 0) > 0) - (heats.get(name, 0) < 0)
        routes[name] = sheet.resistor(at[a], at[b], [(on_links[name], "black"), *reading(name, "W")], heading)
    for name, capacity in structure.capacities.items():
        if capacity != 0:
            label = labels.latex(labels.short(capacity, "J/K", name), "J/K")
            sheet.capacitor(at[name], [(label, "black")])
    for source in of_kind("source"):
        label = labels.latex(labels.of_path(source), "W")
        watts_under = [] if source.label.is_number else reading(source.name, "W")
        routes[source.name] = sheet.source(at[source.end], [(label, "heat"), *watts_under])
    for air in of_kind("air"):
        name, _, a, b, *_ = air
        both_ways = not any(path.kind == "air" and (path.start, path.end) == (b, a) for path in paths) and any(
            (b, a) in pairwise(flow.path) for flow in structure.flows
        )
        caption = [(labels.latex(labels.of_path(air), "W/K"), "air"), *reading(name, "W")]
        routes[name] = sheet.arrow(at[a], at[b], caption, both_ways)
    for name in names:
        sheet.caption(at[name], [(style.name(name), "black"), *reading(name, "°C")], [1j], 0.26)
    labels.add_legend(sheet.scene, values or {})
    return sheet.scene, at, routes


def names_in_use(net: Network, structure: Structure) -> set[str]:
    """Return the names that a network has, and those of a ``structure`` that is drawn for it."""
    own = structure_of(net)
    return {*own.units, *own.link_names, *dict(own.means), *structure.units, *structure.link_names}


def grid_of(net: Network) -> dict[str, complex]:
    """Return where each node and boundary stands in the diagram, in grid steps."""
    structure = structure_of(net)
    hops = dict.fromkeys(ends for flow in structure.flows for ends in pairwise(flow.path))
    edges = [(link.start, link.end, 1.0) for link in structure.links] + [(a, b, 0.7) for a, b in hops]
    return places([point.name for point in structure.points], edges, contents_of(net).positions, structure.boundaries)
