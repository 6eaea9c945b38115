"""Sparse rows, and the LU factors of a matrix whose pattern never changes.

A node has few neighbours, so the work grows about as the number of nodes. The order of elimination is chosen once:
always the unknown with the fewest neighbours next. Heat flows from warm to cold, which keeps each pivot large, so no
rows need to be exchanged. scipy's sparse LU cannot be called from compiled code, and would search the order each time.

References
----------
Tinney and Walker, "Direct solutions of sparse network equations by optimally ordered triangular factorization" (1967).
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from typing import NamedTuple

import numpy as np

from symtherm.numeric.compiling import compilable

#: What ``factorize`` returns if it has found a pivot for each unknown.
REGULAR = -1
# A pivot that is this small a part of its diagonal entry is nothing but rounding.
_ROUNDING = 1e-14
# Stands for a pivot of zero, so that the unknown stays where it is unless its equation pushes it out of all bounds.
_TINY_PIVOT = 1e-25


class Rows(NamedTuple):
    """Weighted sums of the entries of z. Row i has the terms from starts[i] up to starts[i + 1]."""

    starts: np.ndarray
    columns: np.ndarray
    weights: np.ndarray


class Pattern(NamedTuple):
    """The places of a matrix and its factors, row by row in the order of elimination."""

    #: Shape (unknowns + 1,): where each row begins.
    starts: np.ndarray
    #: Shape (unknowns,): the place of each row's pivot. L lies before it, and U after it.
    pivots: np.ndarray
    #: Shape (places,): the unknown that each place multiplies.
    columns: np.ndarray
    #: Shape (unknowns,): the row of each unknown.
    ranks: np.ndarray


@compilable
def row_value(rows: Rows, row: int, z: np.ndarray) -> float:
    """Return one of the sums."""
    total = 0.0
    for term in range(rows.starts[row], rows.starts[row + 1]):
        total += rows.weights[term] * z[rows.columns[term]]
    return total


def pattern_of(size: int, entries: Iterable[tuple[int, int]], waits: Mapping[int, Set[int]]) -> Pattern:
    """Return the pattern for a matrix with these (row, column) entries.

    An unknown in ``waits`` has no pivot of its own: it is eliminated after those that it waits for.
    """
    neighbours: list[set[int]] = [set() for _ in range(size)]
    for row, column in entries:
        if row != column:
            neighbours[row].add(column)
            neighbours[column].add(row)
    order = _eliminate(neighbours, waits)

    ranks = np.argsort(order)
    rows: list[list[int]] = [[] for _ in range(size)]
    for unknown in order:
        for later in neighbours[unknown]:
            rows[later].append(unknown)

    starts = [0]
    pivots = []
    columns = []
    for unknown in order:
        columns += rows[unknown]
        pivots.append(len(columns))
        columns += [unknown, *sorted(neighbours[unknown])]
        starts.append(len(columns))
    return Pattern(*(np.array(part, np.uint32) for part in (starts, pivots, columns, ranks)))


def _eliminate(neighbours: list[set[int]], waits: Mapping[int, Set[int]]) -> list[int]:
    """Return the order of elimination. Each unknown is left with the ``neighbours`` that it has in its turn."""
    missing = {unknown: set(others) for unknown, others in waits.items()}
    awaited_by = defaultdict(list)
    for unknown, others in waits.items():
        for other in others:
            awaited_by[other].append(unknown)

    # Among equals, take the one that depends on the fewest earlier steps: a processor can then overlap them.
    depths = [0] * len(neighbours)
    queue = [(len(around), 0, unknown) for unknown, around in enumerate(neighbours)]
    heapq.heapify(queue)
    order: dict[int, None] = {}
    while queue:
        degree, depth, unknown = heapq.heappop(queue)
        is_outdated = degree != len(neighbours[unknown]) or depth != depths[unknown]
        if is_outdated or unknown in order or missing.get(unknown):
            continue
        order[unknown] = None
        for other in awaited_by[unknown]:
            missing[other].discard(unknown)
        # As a star of conductances becomes a mesh, the neighbours are now joined to each other.
        for other in neighbours[unknown]:
            neighbours[other] |= neighbours[unknown]
            neighbours[other] -= {other, unknown}
            depths[other] = max(depths[other], depth + 1)
        for other in neighbours[unknown].union(awaited_by[unknown]):
            heapq.heappush(queue, (len(neighbours[other]), depths[other], other))
    return list(order)


@compilable
def factorize(pattern: Pattern, matrix: np.ndarray, row_in_full: np.ndarray, node_count: int) -> int:
    """Overwrite a matrix with L, the inverses of the pivots, and U. Return ``REGULAR``, or a node without a pivot.

    ``row_in_full`` is space for one row with its zeros.
    """
    starts = pattern.starts
    pivots = pattern.pivots
    columns = pattern.columns
    singular = REGULAR
    for row in range(len(pivots)):
        for place in range(starts[row], starts[row + 1]):
            row_in_full[columns[place]] = matrix[place]

        for place in range(starts[row], pivots[row]):
            earlier = pattern.ranks[columns[place]]
            multiplier = row_in_full[columns[place]] * matrix[pivots[earlier]]
            matrix[place] = multiplier
            for upper in range(pivots[earlier] + 1, starts[earlier + 1]):
                row_in_full[columns[upper]] -= multiplier * matrix[upper]

        unknown = columns[pivots[row]]
        pivot = row_in_full[unknown]
        if abs(pivot) <= _ROUNDING * abs(matrix[pivots[row]]):
            pivot = _TINY_PIVOT
            if unknown < node_count:
                singular = unknown
        matrix[pivots[row]] = 1 / pivot
        for place in range(pivots[row] + 1, starts[row + 1]):
            matrix[place] = row_in_full[columns[place]]
    return singular


@compilable
def substitute(pattern: Pattern, factors: np.ndarray, x: np.ndarray) -> None:
    """Overwrite the right-hand side x with the solution: forwards through L, then backwards through U."""
    starts = pattern.starts
    pivots = pattern.pivots
    columns = pattern.columns
    for row in range(len(pivots)):
        unknown = columns[pivots[row]]
        total = x[unknown]
        for place in range(starts[row], pivots[row]):
            total -= factors[place] * x[columns[place]]
        x[unknown] = total

    for row in range(len(pivots) - 1, -1, -1):
        unknown = columns[pivots[row]]
        total = x[unknown]
        for place in range(pivots[row] + 1, starts[row + 1]):
            total -= factors[place] * x[columns[place]]
        x[unknown] = total * factors[pivots[row]]
