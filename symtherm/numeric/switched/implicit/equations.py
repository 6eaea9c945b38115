"""A network as rows of weighted sums, written once for all its values.

Each row is a sum over z = [T, p, series, switches, 1, ports]. The unknowns are the temperatures T and the powers p of
the channels, which are the heating and the cooling halves of the controllers. The series are the inputs and the
parameters that change in time. Whatever is not linear in these is a port.

    rows                 value
    one for each node    the heat in W that flows into it
    three for a channel  -p, need - p / gain, and limit - p: the first is zero while it is off, the second while it
                         holds its set point, the third while it is at full power
    one for each         positive while the comparison of a rule holds
    one for each output  the output
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
import sympy

from symtherm.model import Channel, Comparison, Output, Rule, Structure, open_loop
from symtherm.numeric.switched.implicit.ports import Translation, terms
from symtherm.numeric.switched.implicit.sparse import Rows
from symtherm.quantities import Symbol
from symtherm.symbolic import Vector, barely_there

#: The states of a channel, which are also the order of its three rows.
OFF, HOLD, FULL = range(3)

# In W: the limit of a channel that has none.
_UNLIMITED = 10**30
# Two sides that differ by less than this are equal, so that rounding does not decide between > and >=.
_EQUAL = sympy.Rational(1, 10**9)
# In W/K: what is left of a flow that stops, so that a massless node on its path still has a temperature.
_TRICKLE = sympy.Rational(1, 10**8)

#: A part of a row: its number, a sign, and a formula.
_Part = tuple[int, int, sympy.Expr]


class Equations:
    """The rows of a network in which the names in ``series`` change in time."""

    def __init__(self, structure: Structure, outputs: tuple[Output, ...], series: tuple[str, ...]) -> None:
        self.original = structure
        self.structure, self.channels = open_loop(structure)
        self.nodes = self.structure.nodes
        self.outputs = self.structure.written_out(outputs)
        #: The user's rules, and then one for each channel that switches on and off.
        self.rules = (*self.structure.rules, *self._on_off_rules())

        #: The names of the first entries of z.
        self.names = (*self.nodes, *(channel.name for channel in self.channels), *series)
        self.names += tuple(rule.name for rule in self.rules)
        self.unknown_count = len(self.nodes) + len(self.channels)
        self._places: dict[sympy.Expr, int] = {Symbol(name): place for place, name in enumerate(self.names)}
        self._variables = frozenset(self._places)
        #: The place of the 1 in z.
        self.one = self._places.setdefault(sympy.S.One, len(self.names))

        self.comparisons = [each for rule in self.rules for clause in rule.on + (rule.off or ()) for each in clause]
        self.first_comparison = len(self.nodes) + 3 * len(self.channels)
        self.first_output = self.first_comparison + len(self.comparisons)
        self._collect_terms()

    def channel_row(self, channel: int, state: int) -> int:
        """Return the row that is zero while a channel is in some state."""
        return len(self.nodes) + 3 * channel + state

    def twin(self, channel: Channel) -> Channel | None:
        """Return the other half of a channel's controller."""
        halves = self._halves[channel.controller.power]
        return next((other for other in halves if other is not channel), None)

    def rows(self, values: dict[str, float]) -> Rows:
        """Return the rows in numbers."""
        weights = self._signs * self._weights(barely_there(self.structure, values))
        return Rows(self.starts, self.columns, np.bincount(self._term_of_part, weights, len(self.columns)))

    def blank_z(self, values: dict[str, float]) -> np.ndarray:
        """Return a z in which only the constants are filled in."""
        z = np.zeros(self.translation.size)
        z[self.one] = 1
        z[list(self.translation.constants.values())] = self._constants(barely_there(self.structure, values))
        return z

    def _collect_terms(self) -> None:
        """Split the formulas into terms, and note the column of each."""
        columns = dict(self._places)
        split = lru_cache(maxsize=None)(lambda formula: list(terms(formula, self._variables)))
        found = [(row, sign, weight, Symbol(name)) for row, sign, weight, name in self._constant_links()]
        for row, sign, formula in (*self._other_heat(), *self._control(), *self._readings()):
            found += [(row, sign, weight, factor) for weight, factor in split(formula)]
        part_columns = np.array([columns.setdefault(factor, len(columns)) for *_, factor in found], dtype=int)
        part_rows = np.array([row for row, *_ in found], dtype=int)
        self._signs = np.array([sign for _, sign, *_ in found], dtype=float)
        self._weights = Vector([weight for _, _, weight, _ in found])

        # Parts in the same row and column are one term.
        keys, self._term_of_part = np.unique(part_rows * len(columns) + part_columns, return_inverse=True)
        self.term_rows = keys // len(columns)
        self.columns = (keys % len(columns)).astype(np.uint32)
        row_count = self.first_output + len(self.outputs)
        self.starts = np.searchsorted(self.term_rows, np.arange(row_count + 1)).astype(np.uint32)

        ports = list(columns)[len(self._places) :]
        self.translation = Translation(ports, self._places, self.unknown_count)
        self._constants = Vector(list(self.translation.constants))

    def _is_plain(self, conductance: sympy.Expr, start: str, end: str) -> bool:
        """Tell whether a link is a constant conductance between two nodes, as nearly all in a building are."""
        has_nodes = start in self._node_rows and end in self._node_rows
        return has_nodes and self._variables.isdisjoint(conductance.free_symbols)

    def _constant_links(self) -> Iterator[tuple[int, int, sympy.Expr, str]]:
        """Yield the row, sign, weight and temperature of each term of the plain links. This spares sympy the work."""
        for link in self.structure.links:
            if self._is_plain(conductance := link.conductance, link.start, link.end):
                for node, other in ((link.start, link.end), (link.end, link.start)):
                    yield self._node_rows[node], 1, conductance, other
                    yield self._node_rows[node], -1, conductance, node

    def _other_heat(self) -> Iterator[_Part]:
        """Yield the heat that the other links, the flows and the sources bring to the nodes."""
        rows = self._node_rows
        for link in self.structure.links:
            heat = link.offset if self._is_plain(link.conductance, link.start, link.end) else link.heat
            if heat != 0:
                yield from (
                    (rows[node], sign, heat) for node, sign in ((link.start, -1), (link.end, 1)) if node in rows
                )

        for flow in self.structure.flows:
            may_stop = not self._variables.isdisjoint(flow.rate.free_symbols)
            for upstream, node in pairwise(flow.path):
                if node in rows:
                    difference = Symbol(upstream) - Symbol(node)
                    yield rows[node], 1, flow.rate * difference
                    if may_stop and self.structure.capacities[node] == 0:
                        yield rows[node], 1, _TRICKLE * difference

        for source in self.structure.sources:
            yield rows[source.node], 1, source.power

    def _control(self) -> Iterator[_Part]:
        """Yield the three rows of each channel."""
        for number, channel in enumerate(self.channels):
            power = Symbol(channel.name)
            yield self.channel_row(number, OFF), -1, power

            yield self.channel_row(number, HOLD), 1, self._with_powers(channel.need)
            if channel.controller.gain is not None:
                yield self.channel_row(number, HOLD), -1, power / channel.controller.gain

            limit = sympy.S(_UNLIMITED) if channel.limit is None else self._with_powers(channel.limit)
            if channel.limit_moves:
                limit = sympy.Max(limit, 0, evaluate=False)
            if channel.controller.hysteresis is not None:
                limit *= Symbol(on_off_name(channel))
            yield self.channel_row(number, FULL), 1, limit - power

    def _readings(self) -> Iterator[_Part]:
        """Yield the rows of the comparisons and of the outputs."""
        for row, (left, relation, right) in enumerate(self.comparisons, self.first_comparison):
            sign = 1 if relation in (">", ">=") else -1
            yield row, sign, left
            yield row, -sign, right
            yield row, 1 if relation in (">=", "<=") else -1, _EQUAL
        for row, output in enumerate(self.outputs, self.first_output):
            yield row, 1, output.expr

    def _on_off_rules(self) -> Iterator[Rule]:
        """Yield the rules by which channels with a hysteresis switch their full power on and off."""
        for channel in self.channels:
            if channel.controller.hysteresis is None:
                continue
            need = self._with_powers(channel.need)
            half_band = channel.controller.hysteresis / 2
            on = [Comparison(need, ">", half_band)]
            if twin := self.twin(channel):
                on.append(Comparison(Symbol(on_off_name(twin)), "<", sympy.S.Half))
            off = [Comparison(need, "<", -half_band)]
            yield Rule(on_off_name(channel), (tuple(on),), (tuple(off),))

    def _with_powers(self, formula: sympy.Expr) -> sympy.Expr:
        """Return a formula with the channels in place of the controllers' powers."""
        return formula.xreplace(self._powers)

    @cached_property
    def _powers(self) -> dict[sympy.Expr, sympy.Expr]:
        return {Symbol(name): power for name, power in self.structure.signals}

    @cached_property
    def _node_rows(self) -> dict[str, int]:
        return {node: row for row, node in enumerate(self.nodes)}

    @cached_property
    def _halves(self) -> dict[str, list[Channel]]:
        halves: dict[str, list[Channel]] = {}
        for channel in self.channels:
            halves.setdefault(channel.controller.power, []).append(channel)
        return halves


def on_off_name(channel: Channel) -> str:
    """Return the name of the switch that is 1 while a channel with a hysteresis is on."""
    return f"{channel.name} on"


@lru_cache(maxsize=32)
def equations_of(structure: Structure, outputs: tuple[Output, ...], series: tuple[str, ...]) -> Equations:
    """Return the rows of a network, written once for each choice of outputs and series."""
    return Equations(structure, outputs, series)
