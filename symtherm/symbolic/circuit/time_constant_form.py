"""A transfer function as a gain and time constants, and what follows from that for a step and for a sine.

    G(s) = K (1 + a_1 s + …) / ((1 + τ_1 s) (1 + τ_2 s) …)

Heat can take several paths from the input to the output. Each brings its share of K, times the polynomial of the
masses that lie off that path while those on it are held. By partial fractions the step response is

    h(t) = K (1 - Σ_k a_k exp(-t/τ_k)),   a_k = N(-1/τ_k) / Π_(j≠k) (1 - τ_j/τ_k).
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import reduce

import sympy

from symtherm.symbolic.algebra import (
    KEPT,
    UNITY,
    ZERO,
    Label,
    Plan,
    Term,
    atom,
    call,
    constant,
    factored,
    group,
    product,
    total,
    ungrouped,
)
from symtherm.symbolic.circuit.laplace_domain import NoPivot, Transfer
from symtherm.symbolic.circuit.time_constants import (
    ENDLESS,
    HALF,
    Masses,
    Polynomial,
    added,
    bare,
    coefficients,
    multiplied,
    numbered_modes,
    resistances_in,
)

_MOST_MASSES, _MOST_PATHS = 6, 60
#: A form of more symbols is no easier to read than the nested one.
_LONGEST = 190


class NoSuchForm(Exception):
    """There is no stationary gain, a time constant is not finite, or the form would be too long."""


class TimeConstantForm:
    """G(s) = ``gain`` s^``lead`` Π ``above`` / Π ``below``, where each factor is a polynomial that starts with 1."""

    def __init__(self, transfer: Transfer, unit: Callable[[int], str], number: Callable[[Term], complex]) -> None:
        """``unit`` gives that of G/s^k. ``number`` gives a term's value, or a typical one."""
        self._transfer, self._number, self._unit = transfer, number, unit(0)
        self._unit_of = unit
        self._ends = (transfer.path.input, transfer.path.output)
        self._masses = masses = Masses(transfer.circuit, transfer.capacities)
        parts = [part for part in masses.parts(masses.nodes) if masses.within(part)]
        if len(masses.capacities) > _MOST_MASSES or len(masses.nodes) > 4 * _MOST_MASSES:
            raise NoSuchForm
        try:
            self._denominator(parts)
            self._numerator()
        except (ZeroDivisionError, NoPivot):
            raise NoSuchForm from None
        if Plan(self.of_s()).cost > _LONGEST:
            raise NoSuchForm

    def of_s(self) -> list[Term]:
        """Return what leads to G(s), and last that."""
        s = atom(self._transfer.s)
        above, below = ([total(b * s**k for k, b in enumerate(p)) for p in side] for side in (self.above, self.below))
        G = product([(self.gain, 1), (s, self.lead), *((p, 1) for p in above), *((p, -1) for p in below)])
        return [*self._premises, group(G, Label("G", self._unit, "transfer", self._ends, KEPT))]

    def of_step(self, t: Term) -> list[Term]:
        """Return what leads to h(t), and last that. Each share is written so that it is positive."""
        times = [p[1] for p in self.below]
        if any(len(p) > 2 for p in self.below) or len({tau.value for tau in times}) < len(times):
            raise NoSuchForm
        N, terms = reduce(multiplied, self.above, [UNITY]), [ZERO if self.lead else UNITY]
        for k, tau in enumerate(times):
            # Above and below are multiplied by a power of τ_k, and each difference starts with the slower mode.
            top = total(constant((-1) ** j) * b * tau ** (len(N) - 1 - j) for j, b in enumerate(N))
            gaps = [(other - tau if j < k else tau - other, -1) for j, other in enumerate(times) if j != k]
            power, sign = len(times) - len(N) - self.lead, (-1) ** (k + self.lead)
            flip = -1 if self._number(top).real < 0 else 1
            share = product([(constant(flip) * top, 1), (tau, power), *gaps])
            if share.size > 1 and len(times) > 1:
                share = group(share, Label(f"w_{k + 1}", "1/s" * bool(self.lead), "mode share", (), KEPT))
            terms.append(product([(share, 1), (call(sympy.exp, -t / tau), 1)], -sign * flip))
        return [*self._premises, group(self.gain * total(terms), Label("h", self._unit, "step", self._ends, KEPT))]

    def of_sine(self, omega: Term) -> list[Term]:
        """Return what leads to |G(iω)| and its angle, and last those two."""
        sizes, angles = [(self.gain, 1), (omega, self.lead)], [constant(self.lead) * HALF * atom(sympy.pi)]
        if self._number(self.gain).real < 0:
            sizes, angles = [*sizes, (constant(-1), 1)], [*angles, atom(sympy.pi)]
        for side, sign in ((self.above, 1), (self.below, -1)):
            for p in side:
                real, imaginary = (
                    total(constant((-1) ** (k // 2)) * b * omega**k for k, b in enumerate(p) if k % 2 == odd)
                    for odd in (0, 1)
                )
                sizes.append((call(sympy.sqrt, real**2 + imaginary**2), sign))
                angle = call(sympy.atan, imaginary) if len(p) == 2 else call(sympy.atan2, imaginary, real)
                angles.append(constant(sign) * angle)
        amplitude = group(product(sizes), Label("A", self._unit, "amplitude", self._ends, KEPT))
        return [*self._premises, amplitude, group(total(angles), Label("φ", "rad", "phase", self._ends, KEPT))]

    @property
    def _premises(self) -> list[Term]:
        below, above = ([b for p in side for b in p[1:]] for side in (self.below, self.above))
        return [*self._parts, *resistances_in(below), *below, self.gain, *resistances_in(above), *above]

    def _denominator(self, parts: list[frozenset[str]]) -> None:
        masses = self._masses
        if any(len(masses.within(part)) > 2 for part in parts):
            self._parts, self.below = [], [coefficients(masses.shortest(masses.nodes), "b", "denominator")]
            return
        blocks = list(map(masses.block, parts))
        if any(mode is ENDLESS for block in blocks for mode in block.modes):
            raise NoSuchForm
        self._parts = [part for block in blocks for part in block.parts]
        self.below = [[UNITY, tau] for tau in numbered_modes(blocks, self._number).values()]

    def _numerator(self) -> None:
        masses, weights = self._masses, defaultdict(list)
        polynomials: dict[object, tuple[frozenset[str], Polynomial]] = {}
        for free, weight in self._paths():
            polynomial = masses.shortest(free)
            key = tuple(b.value for b in polynomial)
            polynomials.setdefault(key, (free, polynomial))
            weights[key].append(weight)
        shares = [(*polynomials[key], share) for key, each in weights.items() if (share := total(each))]
        N = added([[share * b for b in polynomial] for _, polynomial, share in shares])
        self.lead = next((k for k, b in enumerate(N) if b), 0)
        K = _short(N[self.lead] if self.lead else self._transfer.gain())
        label = Label("K", self._unit_of(self.lead), "rate gain" if self.lead else "gain", self._ends, KEPT)
        self.gain = K if K.equals(UNITY) or not K else group(bare(K), label)
        if len(shares) == 1:
            factors = [masses.shortest(part) for part in masses.parts(shares[0][0]) if masses.within(part)]
        else:
            factors = [[UNITY, *(self._weighted(shares, k) for k in range(self.lead + 1, len(N)))]] if K else []
        while factors and not factors[0][-1]:
            factors[0].pop()
        self.above = [self._named(p, k) for k, p in enumerate(factors) if len(p) > 1]

    def _weighted(self, shares: list[tuple[frozenset[str], Polynomial, Term]], k: int) -> Term:
        """Return the coefficient of s^k, as a multiple of the gain."""
        own = {each.value: each for each in self._parts}
        whole = total(share * own.get(p[k].value, p[k]) for _, p, share in shares if k < len(p)) / self.gain
        return min(
            whole,
            _short(whole),
            key=lambda each: Plan([group(each, Label("", "", role=KEPT))]).cost - 3 * (each is whole),
        )

    def _named(self, polynomial: Polynomial, number: int) -> Polynomial:
        if len(polynomial) > 2:
            return coefficients(polynomial, "anm"[number], "numerator")
        own = next((each for each in self._parts if each.equals(polynomial[1])), None)
        return [
            UNITY,
            own
            or group(
                _short(polynomial[1]) if not self._parts else polynomial[1],
                Label("τ_z", "s", "zero", (str(number),), KEPT),
            ),
        ]

    def _paths(self) -> Iterator[tuple[frozenset[str], Term]]:
        """Yield for each path from the input to the output the nodes that lie off it, and its part of the gain."""
        transfer, masses = self._transfer, self._masses
        if transfer.path.input in transfer.reading:
            yield masses.nodes, transfer.reading[transfer.path.input]
        pulls = {node: row.pulls() for node, row in transfer.circuit.rows.items()}
        # A path grows from the output against the flow of heat.
        stack = [(node, masses.nodes, c) for node, c in transfer.reading.items() if node in masses.nodes]
        for _ in range(_MOST_PATHS):
            if not stack:
                return
            node, free, weight = stack.pop()
            weight, free = weight / masses.conductance(node, free), free - {node}
            if node in transfer.feed:
                yield free, weight * transfer.feed[node]
            stack += [(j, free, weight * w) for j, w in pulls[node].items() if j in free]
        raise NoSuchForm


def _short(term: Term) -> Term:
    """Return a term with all in it that cancels taken out, if that makes it short."""
    short = factored(ungrouped(term, {})) if term.full_size < 200 else term
    return short if short.size <= 2 or short.size < min(0.7 * term.full_size, 9) else term
