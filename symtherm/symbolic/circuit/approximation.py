"""Approximate time constants, from the coefficients in 1 + b_1 s + b_2 s² + … = Π (1 + τ_k s).

If the time constants lie far apart, each b_k is nearly the product of the k slowest, so τ_k ≈ b_k / b_(k-1).
Two that lie close together are the roots of b_(k-1) τ² - b_k τ + b_(k+1) = 0 instead. Where even that is poor, the same
ratio is taken for the squares of the time constants, which lie further apart (Graeffe).
The error is not bounded but measured: against the exact time constants, at the network's values.
"""

from collections.abc import Callable

import sympy

from symtherm.model import Structure
from symtherm.symbolic.algebra import ZERO, Term, abridged, call, constant, multiplied_out, term_of, total
from symtherm.symbolic.assembly import assemble
from symtherm.symbolic.circuit.time_constants import HALF, Polynomial, masses_of

#: The simplest formula is kept while it errs by less than this.
GOOD_ENOUGH = 0.1


def estimates(b: Polynomial, k: int) -> list[tuple[str, Term]]:
    """Return formulas for the k-th slowest time constant, the simplest first, each with the key of its meaning."""

    def at(j: int) -> Term:
        return b[j] if 0 <= j < len(b) else ZERO

    def root(j: int, sign: int) -> Term:
        spread = call(sympy.sqrt, b[j] ** 2 - constant(4) * b[j - 1] * b[j + 1])
        return HALF * (b[j] + constant(sign) * spread) / b[j - 1]

    def squared(j: int) -> Term:
        return total([b[j] ** 2, *(constant(2 * (-1) ** i) * at(j - i) * at(j + i) for i in range(1, j + 1))])

    found = [("far apart", b[k] / b[k - 1])]
    pairs = [(j, sign) for j, sign in ((k, 1), (k - 1, -1)) if 0 < j < len(b) - 1]
    found += [("close pair", root(j, sign)) for j, sign in pairs]
    found += [("by squares", call(sympy.sqrt, squared(k) / squared(k - 1)))] if squared(k - 1) else []
    return found + [("swinging pair", constant(2) * b[j + 1] / b[j]) for j, _ in pairs]


def best_estimate(b: Polynomial, k: int, exact: complex, number: Callable[[Term], complex]) -> tuple[str, Term]:
    """Return the simplest formula that is good enough, and else the best. ``exact`` is -1/λ; nan if it is not known."""
    candidates, found = estimates(b, k), []
    swings = abs(exact.imag) > 1e-6 * abs(exact)
    for kind, term in candidates if abs(exact) > 0 else ():
        error = abs((value := number(term)).real * (1 / exact).real - 1)
        if not value.imag and error == error and (swings or kind != "swinging pair"):
            found.append((error, kind, term))
    good = [each for each in found if each[0] < GOOD_ENOUGH]
    return (good[0] if good else min(found, key=lambda each: each[0]))[1:] if found else candidates[0]


def polynomials_of(structure: Structure) -> tuple[int, list[Polynomial]]:
    """Return how many time constants are infinite, and a polynomial for each part that has others of its own."""
    masses = masses_of(structure)
    parts = [part for part in masses.parts(masses.nodes) if masses.within(part)]
    islands = [part for part in parts if masses.is_island(part)]
    try:
        return len(islands), [masses.of_island(part) if part in islands else masses.shortest(part) for part in parts]
    except ZeroDivisionError:
        # A controller's integral sees no finite resistance.
        return _by_determinant(abridged(structure)[0])


def _by_determinant(structure: Structure) -> tuple[int, list[Polynomial]]:
    parts, s = assemble(structure), sympy.Dummy()
    rows = [{k: s * C} for k, C in enumerate(parts.C.values())]
    for (i, j), entry in parts.M.items():
        row, column = rows[parts.nodes.index(i)], parts.nodes.index(j)
        row[column] = row.get(column, 0) + entry
    powers = sympy.collect(multiplied_out(rows, s, 1000), s, evaluate=False)
    b = [term_of(powers.get(s**k, sympy.S.Zero)) for k in range(1 + sum(C != 0 for C in parts.C.values()))]
    lowest = next(k for k, each in enumerate(b) if each)
    return lowest, [[each / b[lowest] for each in b[lowest:]]]
