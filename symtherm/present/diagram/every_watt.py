"""Every way that heat takes through a network, so that a picture can show every watt."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import sympy

from symtherm.model import Structure
from symtherm.quantities import Symbol
from symtherm.symbolic import Vector, barely_there

#: In W: less than this is what rounding leaves of nothing.
NO_HEAT = 1e-6


class Path(NamedTuple):
    """Heat in W from ``start`` to ``end``, through a "link", with the "air", or from a "source" (with no start)."""

    name: str
    kind: str
    start: str
    end: str
    heat: sympy.Expr
    #: The conductance, the rate or the power.
    label: sympy.Expr
    #: True for air that goes one way, and False for air that goes there and back.
    is_pipe: bool = False
    #: For air, the heat that it brings to its node: ṁc (T_before - T_node), as in that node's balance.
    #: None if it leaves for a boundary, or goes to and fro between two nodes as heat does through a link.
    gain: sympy.Expr | None = None

    @property
    def gain_name(self) -> str:
        return f"{self.name} brings"


@lru_cache(maxsize=32)
def heat_paths(structure: Structure) -> tuple[Path, ...]:
    """Return the paths. At each node in a stationary state, they add up to zero."""
    named = zip(structure.link_names, structure.links, strict=True)
    links = [Path(name, "link", link.start, link.end, link.heat, link.value) for name, link in named]
    return (*_sources(structure), *links, *_air(structure))


@lru_cache(maxsize=32)
def heat_formulas(structure: Structure) -> Mapping[str, sympy.Expr]:
    """Return the heat on each path and the gain from each that has one, by their names."""
    paths = heat_paths(structure)
    gains = {path.gain_name: path.gain for path in paths if path.gain is not None}
    return {path.name: path.heat for path in paths} | gains


@lru_cache(maxsize=32)
def _heats(structure: Structure) -> Vector:
    return Vector(list(heat_formulas(structure).values()))


def watts(structure: Structure, state: dict[str, float]) -> dict[str, float]:
    """Return the numbers of the ``heat_formulas``."""
    heats = _heats(structure)(barely_there(structure, state))
    return dict(zip(heat_formulas(structure), heats.tolist(), strict=True))


def _sources(structure: Structure) -> list[Path]:
    parts = [(source.node, source.power) for source in structure.sources]
    for each in structure.controllers:
        power = Symbol(each.power)
        if each.cooling_acts_on:
            # Heating and cooling go to different places.
            parts = [(node, heat.xreplace({power: sympy.Max(power, 0)})) for node, heat in parts]
            parts += [(node, share * sympy.Min(power, 0)) for node, share in each.cooling_acts_on]
        parts += [
            (node, share * (sympy.Max(power, 0) if each.cooling_acts_on else power)) for node, share in each.acts_on
        ]
    powers: dict[str, sympy.Expr] = {}
    for node, heat in parts:
        powers[node] = powers.get(node, 0) + heat
    paths = []
    for node, heat in powers.items():
        is_lone = heat.is_Symbol and list(powers.values()).count(heat) == 1
        label = heat.replace(
            lambda part: (
                isinstance(part, sympy.Max | sympy.Min)
                and 0 in part.args
                and any(arg.is_Symbol and arg.name in structure.powers for arg in part.args)
            ),
            lambda part: sympy.Add(*part.args),
        )
        if heat.has(sympy.Max) and heat.has(sympy.Min):
            # Heating and cooling come here in different shares, and their sum would be neither.
            label = heat
        paths.append(Path(heat.name if is_lone else f"into {node}", "source", "", node, heat, label))
    return paths


def _air(structure: Structure) -> list[Path]:
    """Air carries ṁc times its temperature, counted from where it enters; in a loop, from its coldest place."""
    hops: dict[tuple[str, str], sympy.Expr] = {}
    for flow in structure.flows:
        for ends in pairwise(flow.path):
            hops[ends] = hops.get(ends, 0) + flow.rate
    # The shares η and 1 - η of one stream add up to that stream.
    hops = {ends: min(rate, sympy.expand_mul(rate), key=sympy.count_ops) for ends, rate in hops.items()}
    streams = nx.Graph(list(hops))
    boundaries = structure.boundaries
    paths, done = [], set()
    for (a, b), rate in hops.items():
        is_pipe = hops.get((b, a)) != rate
        if is_pipe:
            joined = nx.node_connected_component(streams, a)
            stream = [name for name in streams if name in joined]
            entries = [name for name in stream if name in boundaries][:1]
            heat = rate * (Symbol(a) - sympy.Min(*map(Symbol, entries or stream)))
            gain = None if b in boundaries else rate * (Symbol(a) - Symbol(b))
        else:
            # There and back is one exchange, drawn towards the outside.
            a, b = (b, a) if a in boundaries else (a, b)
            if (b, a) in done or (a, b) in done:
                continue
            heat = rate * (Symbol(a) - Symbol(b))
            gain = -heat if b in boundaries and a not in boundaries else None
        done.add((a, b))
        paths.append(Path(f"air {a}->{b}", "air", a, b, heat, rate, is_pipe, gain))
    return paths
