"""A network drawn as a circuit."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import sympy

from symtherm.model import Network, Structure, contents_of, numbers_in, structure_of, with_values
from symtherm.numeric import stationary_state
from symtherm.present.diagram.node_placement import places
from symtherm.present.diagram.shapes import Scene, size
from symtherm.present.diagram.wire_routing import Sheet
from symtherm.present.figure import Figure, extent
from symtherm.present.math import Style, height, number, readable, unit
from symtherm.quantities import ModelError, Symbol, latex_name
from symtherm.quantities.types import Names, Values

MAX_POINTS = 100
# A network shows itself unasked only while that is quick and legible.
_SHOWN_POINTS = 40
_WIDEST = 2.6


def diagram(net: Network, solved: bool = False, given: Names | None = None, *, values: Values | None = None) -> Figure:
    """Return the circuit: boxes for links, capacitors for masses, circles for sources and dashed arrows for air.

    If ``solved``, it shows the stationary temperatures in °C and heat flows in W, for ``given`` as in ``stationary``.
    A network shows this by itself in a notebook. ``at=`` in ``node`` and ``boundary`` places a node by hand.

    >>> import symtherm as st
    >>> diagram(st.examples.room(), solved=True).save("room.png")
    """
    net = with_values(net, numbers_in(given))
    state = stationary_state(net, given, contents_of(net).merged(values)) if solved or given else {}
    return circuit(net, state).figure(net.title)


def shown(net: Network) -> Any:
    """Return what a notebook shows for a network."""
    structure = structure_of(net)
    if not 0 < len(structure.points) <= _SHOWN_POINTS or len(structure.links) > 2 * _SHOWN_POINTS:
        return {"text/plain": repr(net)}
    return circuit(net, {}).figure(net.title)._repr_mimebundle_()


def circuit(net: Network, state: Mapping[str, float], structure: Structure | None = None) -> Scene:
    """Return the drawing of a network, with the temperatures and heat flows that ``state`` has."""
    structure = structure or structure_of(net)
    names = [point.name for point in structure.points]
    if len(names) > MAX_POINTS or len(structure.links) > 3 * MAX_POINTS:
        raise ModelError(f"A diagram shows up to {MAX_POINTS} nodes and {3 * MAX_POINTS} links. Draw a part of it.")

    def reading(name: str, symbol: str) -> list[tuple[str, str]]:
        if name not in state:
            return []
        value = round(abs(state[name]) if name in structure.link_names else state[name], 6)
        return [(rf"{number(value, 3 if symbol == '°C' else 4)}\,{unit(symbol)}", "heat")]

    links = []
    for name, link in zip(structure.link_names, structure.links, strict=True):
        stand_in = f"{'R' if link.is_resistance else 'L'}({latex_name(name)})"
        links.append((link, name, [(short_label(link.value, link.slot.unit, stand_in), "black"), *reading(name, "W")]))
    hops: dict[tuple[str, str], sympy.Expr] = {}
    for flow in structure.flows:
        for ends in pairwise(flow.path):
            hops[ends] = hops.get(ends, 0) + flow.rate
    grid = grid_of(net)
    if len(set(grid.values())) < len(grid) or max(abs(a - b) for a in grid.values() for b in grid.values()) > 200:
        raise ModelError("Two nodes have the same position, or lie over 200 grid steps apart. Change their at=.")
    widest = [
        max((size(text)[0] for text in texts), default=0)
        for texts in (map(latex_name, names), (each[2][0][0] for each in links))
    ]
    step = round(max(3.0 if state else 2.5, widest[1] + 1.2, 2 * widest[0] + 0.9), 1)
    at = {name: complex(z.real * step, z.imag * max(step, 3.2)) for name, z in grid.items()}
    sheet = Sheet(bool(hops))
    for name, capacity in structure.points:
        sheet.node(at[name], "boundary" if capacity is None else "massless" if capacity == 0 else "mass")
    for link, name, caption in sorted(links, key=lambda each: round(abs(at[each[0].start] - at[each[0].end]), 6)):
        heat = round(state.get(name, 0), 6)
        sheet.resistor(at[link.start], at[link.end], caption, (heat > 0) - (heat < 0))
    for name, capacity in structure.capacities.items():
        if capacity != 0:
            sheet.capacitor(at[name], [(short_label(capacity, "J/K", f"C({latex_name(name)})"), "black")])
    for node, power in _powers(structure).items():
        whole = reading(power.name, "W") if power.is_Symbol else []
        sheet.source(at[node], [(short_label(power, "W", f"Q({latex_name(node)})"), "heat"), *whole])
    for (a, b), rate in sorted(hops.items(), key=lambda hop: round(abs(at[hop[0][0]] - at[hop[0][1]]), 6)):
        both_ways = hops.get((b, a)) == rate
        if not both_ways or a < b:
            sheet.arrow(at[a], at[b], [(short_label(rate, "W/K", r"\dot{m}c"), "air")], both_ways)
    for name in names:
        sheet.caption(at[name], [(latex_name(name), "black"), *reading(name, "°C")], [1j], 0.26)
    return sheet.scene


def grid_of(net: Network) -> dict[str, complex]:
    """Return where each node and boundary stands in the diagram, in grid steps."""
    structure = structure_of(net)
    hops = dict.fromkeys(ends for flow in structure.flows for ends in pairwise(flow.path))
    edges = [(link.start, link.end, 1.0) for link in structure.links] + [(a, b, 0.7) for a, b in hops]
    return places([point.name for point in structure.points], edges, contents_of(net).positions, structure.boundaries)


def _powers(structure: Structure) -> dict[str, sympy.Expr]:
    powers: dict[str, sympy.Expr] = {}
    parts = [(source.node, source.power) for source in structure.sources]
    for each in structure.controllers:
        parts += [
            (node, share * Symbol(each.power)) for node, share in dict(each.acts_on + each.cooling_acts_on).items()
        ]
    for node, power in parts:
        powers[node] = powers.get(node, 0) + power
    return powers


def short_label(expr: sympy.Expr, symbol: str, stand_in: str) -> str:
    """Return a quantity as LaTeX, or what stands in for it if that would be too large."""
    if expr.is_number:
        prefix = 0 if symbol != "J/K" or expr < 1e3 else 1 if expr < 1e6 else 2
        return rf"{number(float(expr) / 1000**prefix, 3)}\,{unit(['', 'k', 'M'][prefix] + symbol)}"
    if not expr.is_Symbol and (sympy.count_ops(expr) > 12 or height(expr) > 2):
        return stand_in
    latex = Style().latex(
        readable(expr).xreplace({n: sympy.Float(f"{n:.3g}") for n in readable(expr).atoms(sympy.Float)})
    )
    return latex if expr.is_Symbol or (extent(latex) or (99, 0))[0] <= _WIDEST else stand_in
