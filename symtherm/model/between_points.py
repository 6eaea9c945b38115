"""The heat between two points of a network: through the links that join them, with the air, or along all paths."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

import sympy

from symtherm.model.elements import Flow, Link
from symtherm.model.reachability import adrift
from symtherm.quantities import ModelError, Symbol, listing


class Wiring(NamedTuple):
    """The nodes of a network, and what joins them to each other and to the boundaries."""

    nodes: Sequence[str]
    links: Sequence[Link]
    flows: Sequence[Flow]
    #: The nodes on which a source or a controller acts.
    heated: Collection[str]

    @property
    def hops(self) -> list[tuple[str, str, sympy.Expr]]:
        """Each stretch of a flow: where it comes from, where it goes, and its rate."""
        return [(start, end, flow.rate) for flow in self.flows for start, end in pairwise(flow.path)]

    @property
    def neighbours(self) -> list[tuple[str, str]]:
        """Each pair of points that a link or a flow joins, in both orders."""
        pairs = [(link.start, link.end) for link in self.links] + [(start, end) for start, end, _ in self.hops]
        return pairs + [(second, first) for first, second in pairs]

    def direct_heat(self, a: str, b: str, by_air: bool) -> sympy.Expr:
        """Return the heat through the links from a to b. Without any, or ``by_air``, it is ṁc (T_a - T_b)."""
        links = [] if by_air else [link for link in self.links if {link.start, link.end} == {a, b}]
        if links:
            return sympy.Add(*(link.heat if link.start == a else -link.heat for link in links))
        forward = [rate for start, end, rate in self.hops if (start, end) == (a, b)]
        backward = [rate for start, end, rate in self.hops if (start, end) == (b, a)]
        if forward or backward:
            return sympy.Add(*(forward or backward)) * (Symbol(a) - Symbol(b))
        if by_air:
            raise ModelError(f"There is no air flow between '{a}' and '{b}'. Name two nodes that one joins.")
        raise ModelError(
            f"There is no link between '{a}' and '{b}'. Name two nodes that one joins, "
            f"or write 'total {a}->{b}' for the heat along all paths."
        )

    def nodes_between(self, a: str, b: str) -> list[str]:
        """Return the nodes that both a and b reach without passing the other, or a boundary."""
        inner = [node for node in self.nodes if node not in (a, b)]
        steps = [(node, other) for node, other in self.neighbours if node in inner]
        apart = {*adrift(inner, steps, [a]), *adrift(inner, steps, [b])}
        return [node for node in inner if node not in apart]

    def measured_at(self, a: str, b: str) -> tuple[str, str]:
        """Return two joined points, first the one at which the heat between them counts.

        Air counts where it arrives. So that is a, unless more air leaves it for b than comes back.
        """
        if a == b:
            raise ModelError(f"Heat passes between two different points, but both are '{a}'.")
        between = self.nodes_between(a, b)
        if not between and (a, b) not in self.neighbours:
            raise ModelError(f"No path leads from '{a}' to '{b}' but through another boundary, if at all.")
        return (b, a) if self._loses_air(a, {b, *between}) else (a, b)

    def total_heat(self, a: str, b: str) -> sympy.Expr:
        """Return the heat along all paths from a to b. No other heat may enter them on the way."""
        near, far = self.measured_at(a, b)
        between = self.nodes_between(a, b)
        own = {a, b, *between}
        foreign = [other for node, other in self.neighbours if node in between and other not in own]
        entries = dict.fromkeys([*foreign, *(node for node in between if node in self.heated)])
        if entries:
            raise ModelError(
                f"Heat also enters or leaves the paths from '{a}' to '{b}' at {listing(entries)}, so what leaves the "
                f"one is not what reaches the other. Ask for 'total {a}', which is all the heat that leaves it, "
                f"or for 'conductance {a}->{b}'."
            )
        heat = self._heat_to(near, {far, *between})
        return heat if near == a else -heat

    def heat_leaving(self, a: str) -> sympy.Expr:
        """Return all the heat that leaves a point, through its links and to the air that arrives there."""
        others = {other for point, other in self.neighbours if point == a}
        if self._loses_air(a, others):
            raise ModelError(
                f"Air leaves '{a}' and does not come back, so the heat that it takes has no zero to count from. "
                "Ask for the heat between two points, as in 'air a->b'."
            )
        return self._heat_to(a, others)

    def _heat_to(self, a: str, others: Collection[str]) -> sympy.Expr:
        outward = [link.heat for link in self.links if link.start == a and link.end in others]
        inward = [-link.heat for link in self.links if link.end == a and link.start in others]
        arriving = [(start, rate) for start, end, rate in self.hops if end == a and start in others]
        to_air = [rate * (Symbol(a) - Symbol(start)) for start, rate in arriving]
        return sympy.Add(*outward, *inward, *to_air)

    def _loses_air(self, a: str, others: Collection[str]) -> bool:
        sent = [rate for start, end, rate in self.hops if start == a and end in others]
        received = [rate for start, end, rate in self.hops if end == a and start in others]
        excess = sympy.expand_mul(sympy.Add(*sent) - sympy.Add(*received))
        return excess != 0 and not any(term.could_extract_minus_sign() for term in sympy.Add.make_args(excess))
