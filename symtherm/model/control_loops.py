"""Controllers written out as ordinary nodes and sources.

A PI controller's integral x is a node of capacity K T_n that the power p charges: T_n dx/dt = p/K - x,
with p = K (set point - T + x). While p is at a limit x settles at p/K, so it cannot wind up.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import sympy

from symtherm.model.elements import Controller, Node, Source
from symtherm.model.reachability import adrift
from symtherm.model.structure import Structure, names_in
from symtherm.quantities import ModelError, Symbol, listing


class Channel(NamedTuple):
    """The heating or the cooling half of a controller. Its power is never negative."""

    name: str
    controller: Controller
    #: +1 if it heats, -1 if it cools.
    sign: int
    #: In K, or in W if a heat flow is sensed: positive where the channel is called on.
    need: sympy.Expr
    limit: sympy.Expr | None
    #: True if the limit follows temperatures, inputs or other powers. Below zero it then counts as zero.
    limit_moves: bool


@lru_cache(maxsize=32)
def closed_loop(structure: Structure) -> Structure:
    """Return the linear network that unlimited P and PI controllers make, refusing any other, and any rule."""
    if structure.rules:
        raise ModelError(
            f"The rule of '{structure.rules[0].name}' switches, so the network is not linear and has no closed form. "
            "Use simulate or operating_point, or linearize it."
        )
    if not structure.controllers:
        return structure
    for each in structure.controllers:
        if not each.is_linear:
            raise ModelError(
                f"The controller of '{each.node}' switches or has limits, so the network is not linear and has no "
                "closed form. Use simulate or operating_point, or a controller() without limits."
            )
    laws = {Symbol(each.power): each.gain * _need(structure, each, each.heat) for each in structure.controllers}
    sources = [source._replace(power=source.power.xreplace(laws)) for source in _sources(structure)]
    for each in structure.controllers:
        sources += [Source(node, share * laws[Symbol(each.power)]) for node, share in each.acts_on]
    return _written_out(structure, sources, laws, ())


@lru_cache(maxsize=32)
def open_loop(structure: Structure) -> tuple[Structure, tuple[Channel, ...]]:
    """Return the network with each controller's heating and cooling power as an input, and those channels.

    The conditions of its rules hold only nodes, inputs, parameters, switches and channels.
    """
    structure.check_switches(structure.switches)
    channels, sources = [], _sources(structure)
    powers: dict[sympy.Expr, sympy.Expr] = {}
    for each in structure.controllers:
        whole, placed = sympy.S.Zero, sympy.S.Zero
        for sign, set_point, limit in ((1, each.heat, each.max_heating), (-1, each.cool, each.max_cooling)):
            if set_point is None or limit == 0:
                continue
            # No name of a user's can hold a backtick.
            name = f"`{each.power} {sign}"
            limit_moves = limit is not None and not structure.variables.isdisjoint(names_in([limit]))
            channels.append(Channel(name, each, sign, sign * _need(structure, each, set_point), limit, limit_moves))
            elsewhere = each.cooling_acts_on if sign < 0 else ()
            sources += [Source(node, sign * share * Symbol(name), name) for node, share in elsewhere or each.acts_on]
            whole += sign * Symbol(name)
            placed += 0 if elsewhere else sign * Symbol(name)
        sources = [source._replace(power=source.power.xreplace({Symbol(each.power): placed})) for source in sources]
        powers[Symbol(each.power)] = whole
    # The channels become boundaries: a boundary is an input however its symbol is used.
    return _written_out(structure, sources, powers, tuple(channel.name for channel in channels)), tuple(channels)


def influences(structure: Structure) -> list[tuple[str, str]]:
    """Return each pair of a node and a temperature, input or controlled power that acts on it."""
    pairs = [ends for link in structure.links for ends in ((link.start, link.end), (link.end, link.start))]
    pairs += [(node, upstream) for upstream, node, _ in structure.wiring.hops]
    acting: list[tuple[tuple[str, ...], sympy.Expr]] = [((source.node,), source.power) for source in structure.supplies]
    acting += [((link.start, link.end), link.value) for link in structure.links]
    acting += [(flow.path, flow.rate) for flow in structure.flows]
    pairs += [(node, name) for nodes, expr in acting for name in names_in([expr]) for node in nodes]
    return [(node, name) for node, name in pairs if node in structure.capacities and name in structure.variables]


def integral(structure: Structure, controller: Controller) -> str:
    """Return the name of a PI controller's integral, a temperature difference in K."""
    name = f"x_{controller.power}"
    while name in structure.units:
        name += "x"
    return name


def _need(structure: Structure, controller: Controller, set_point: sympy.Expr) -> sympy.Expr:
    stored = 0 if controller.reset_time is None else Symbol(integral(structure, controller))
    return set_point - structure.sensed(controller) + stored


def _sources(structure: Structure) -> list[Source]:
    """Return the sources, and what charges and drains each integral."""
    sources = list(structure.sources)
    for each in structure.controllers:
        if each.reset_time is not None:
            x = integral(structure, each)
            sources.append(Source(x, Symbol(each.power) - each.gain * Symbol(x)))
    return sources


def _written_out(
    structure: Structure, sources: list[Source], powers: dict[sympy.Expr, sympy.Expr], extra: tuple[str, ...]
) -> Structure:
    _check_reach(structure)
    integrating = (each for each in structure.controllers if each.reset_time is not None)
    points = [Node(integral(structure, each), sympy.Mul(each.gain, each.reset_time)) for each in integrating]
    points += [Node(name, None) for name in (*structure.set_points, *structure.ramped, *extra)]
    outputs = {Symbol(name): structure.output(name).expr for name in structure.compared_outputs}
    rules = [rule.with_sides(lambda side: side.xreplace(outputs).xreplace(powers)) for rule in structure.rules]
    return replace(
        structure,
        points=(*structure.points, *points),
        sources=tuple(sources),
        preferred=structure.inputs,
        controllers=(),
        rules=tuple(rules),
        ramped=(),
        signals=tuple((symbol.name, power) for symbol, power in powers.items()),
    )


def _check_reach(structure: Structure) -> None:
    feels = influences(structure) if structure.controllers else []
    for each in structure.controllers:
        groups = [[node for node, _ in shares] for shares in (each.acts_on, each.cooling_acts_on) if shares]
        sensed = structure.sensed_nodes(each)
        for places in groups + [[each.power]] * (not each.acts_on):
            if adrift(sensed, feels, places) == sensed:
                raise ModelError(
                    f"'{each.power}' acts on {listing(places)}, from where no heat reaches '{each.node}'. "
                    "Link them, or let the controller act elsewhere."
                )
