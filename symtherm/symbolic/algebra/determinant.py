"""Determinants of sparse symbolic matrices without division, nested or multiplied out."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy
from sympy.polys.rings import sring

from symtherm.symbolic.algebra.named_parts import Shorthand, too_large

MAX_MINORS = 3000
MAX_TERMS = 10_000

#: The non-zero entries of each row, by column.
Rows = Sequence[dict[int, Any]]


def nested(rows: Rows, names: Shorthand) -> sympy.Expr:
    """Return the determinant with a name for each minor."""
    return _by_minors(rows, sympy.S.One, lambda minor: names.name(minor, "m"))


def multiplied_out(rows: Rows, s: sympy.Symbol, limit: int) -> sympy.Expr:
    """Return the determinant as a polynomial in ``s``, refusing one of more than ``limit`` terms."""
    ring, entries = sring([s, *(entry for row in rows for entry in row.values())])
    converted = iter(entries[1:])

    def bounded(minor: Any) -> Any:
        if len(minor) > limit:
            raise too_large(f"Multiplied out it has more than {limit} terms, and so the formula")
        return minor

    polynomial = _by_minors([{j: next(converted) for j in row} for row in rows], ring.one, bounded)
    at = ring.symbols.index(s)
    powers: dict[int, list[sympy.Expr]] = {}
    for monomial, coefficient in ring(polynomial).items():
        factors = (
            base**power for k, (base, power) in enumerate(zip(ring.symbols, monomial, strict=True)) if power and k != at
        )
        powers.setdefault(monomial[at], []).append(sympy.Mul(ring.domain.to_sympy(coefficient), *factors))
    return sympy.Add(*(sympy.Add(*terms) * s**power for power, terms in powers.items()))


def _by_minors(rows: Rows, one: Any, keep: Callable[[Any], Any]) -> Any:
    """Expand row by row. A minor is known by the columns that it has used, so a chain needs only a few."""
    last_row = {j: i for i, row in enumerate(rows) for j in row}
    minors, count = {frozenset[int](): one}, 0
    for i, row in enumerate(rows):
        due = {j for j, last in last_row.items() if last <= i}
        grown: dict[frozenset[int], Any] = {}
        for used, minor in minors.items():
            for j, entry in row.items():
                if j not in used and due <= (columns := used | {j}):
                    term = minor * entry * (-1) ** sum(k > j for k in used)
                    grown[columns] = grown[columns] + term if columns in grown else term
        count += len(grown)
        if count > MAX_MINORS:
            raise too_large("The polynomial")
        minors = {columns: keep(minor) for columns, minor in grown.items()}
    return next(iter(minors.values()), one * 0)
