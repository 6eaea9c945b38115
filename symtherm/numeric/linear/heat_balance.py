"""The heat balance in numbers: the symbolic entries, lambdified once for each network.

C dT/dt = -M T + G u. The rows z of the massless nodes hold no derivative, so T_z = M_zz⁻¹ (G_z u - M_zx x). Putting
that into the rows x of the masses (a Schur complement) leaves the state equations, exact but for rounding.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from symtherm.model import ONE, Output, Structure, adrift, check_size
from symtherm.quantities import ModelError
from symtherm.quantities.types import Numbers
from symtherm.symbolic import Vector, assemble, barely_there, check_elements, floating, slopes


class Dynamics(NamedTuple):
    """C dx/dt = -M x + G u for the nodes with mass, and y = P x + Q u for the outputs."""

    states: list[str]
    C: np.ndarray
    M: np.ndarray
    G: np.ndarray
    P: np.ndarray
    Q: np.ndarray
    #: True if heat passes alike both ways between any two nodes, as it does without air flow between them.
    symmetric: bool
    #: The groups of nodes from which no heat can leave.
    islands: tuple[tuple[str, ...], ...]

    @property
    def A(self) -> np.ndarray:
        return -self.M / self.C[:, None]

    @property
    def B(self) -> np.ndarray:
        return self.G / self.C[:, None]


@dataclass(frozen=True, eq=False)
class Balance:
    """C dT/dt = -M T + G u for all nodes, and y = P T + Q u for the outputs."""

    nodes: tuple[str, ...]
    inputs: tuple[str, ...]
    C: np.ndarray
    M: np.ndarray
    G: np.ndarray
    P: np.ndarray
    Q: np.ndarray
    #: True for each node that exchanges heat with a boundary.
    grounded: np.ndarray

    @cached_property
    def dynamics(self) -> Dynamics:
        """The same balance with the massless nodes eliminated (a Schur complement)."""
        M, G, P, Q, mass = self.M, self.G, self.P, self.Q, self.C > 0
        symmetric = bool((M == M.T).all())
        islands = self._islands(np.zeros_like(mass))
        if mass.all():
            return Dynamics(list(self.nodes), self.C, M, G, P, Q, symmetric, islands)
        x, z = np.flatnonzero(mass), np.flatnonzero(~mass)
        X, U = self.massless
        M_xz, P_z = M[x][:, z], P[:, z]
        reduced = (M[x][:, x] + M_xz @ X, G[x] - M_xz @ U, P[:, x] + P_z @ X, Q + P_z @ U)
        return Dynamics([self.nodes[i] for i in x], self.C[x], *reduced, symmetric, islands)

    @cached_property
    def massless(self) -> tuple[np.ndarray, np.ndarray]:
        """X and U, with which the massless nodes are at X x + U u."""
        mass = self.C > 0
        if stuck := self._islands(mass):
            raise floating(stuck[0])
        M_z = self.M[~mass]
        try:
            both = np.linalg.solve(M_z[:, ~mass], np.hstack([-M_z[:, mass], self.G[~mass]]))
        except np.linalg.LinAlgError:
            raise floating(np.array(self.nodes)[~mass]) from None
        return both[:, : mass.sum()], both[:, mass.sum() :]

    def _islands(self, fixed: np.ndarray) -> tuple[tuple[str, ...], ...]:
        # A source that depends on a temperature shows as a row that does not add up to zero.
        anchored = fixed | self.grounded | (abs(self.M.sum(axis=1)) > 1e-10 * abs(self.M.diagonal()))
        return _closed_groups(self.nodes, np.packbits(self.M != 0).tobytes(), anchored.tobytes())


@lru_cache(maxsize=32)
def _closed_groups(nodes: tuple[str, ...], pattern: bytes, anchored: bytes) -> tuple[tuple[str, ...], ...]:
    """Return each group of nodes that feel each other and nothing else."""
    n = len(nodes)
    rows, columns = np.divmod(np.flatnonzero(np.unpackbits(np.frombuffer(pattern, np.uint8))), n)
    anchors = np.flatnonzero(np.frombuffer(anchored, bool)).tolist()
    lost = adrift(range(n), zip(rows.tolist(), columns.tolist(), strict=True), anchors)
    if not lost:
        return ()
    from scipy.sparse import coo_array, csgraph

    _, group = csgraph.connected_components(
        coo_array((np.ones(len(rows)), (rows, columns)), (n, n)), connection="strong"
    )
    closed = set(group[lost]) - set(group[rows[group[rows] != group[columns]]])
    return tuple(tuple(nodes[i] for i in np.flatnonzero(group == each)) for each in sorted(closed))


class Compiled:
    """A linear network and its outputs, ready to give a ``Balance`` for any values."""

    def __init__(self, structure: Structure, outputs: tuple[Output, ...]) -> None:
        check_size(structure)
        parts = assemble(structure)
        readings = [slopes(output.expr, structure) for output in outputs]
        self._structure, self._nodes, self.inputs = structure, parts.nodes, parts.inputs
        if ONE not in parts.inputs and any(ONE in reading for reading in readings):
            self.inputs += (ONE,)
        n = len(parts.nodes)
        place = {name: k for k, name in enumerate(parts.nodes + self.inputs)}
        # One table holds them all: [[M, G], [P, Q]].
        entries = [(place[i], place[j], entry) for (i, j), entry in (parts.M | parts.G).items()]
        entries += [(n + k, place[j], c) for k, reading in enumerate(readings) for j, c in reading.items()]
        self._shape = (n + len(outputs), len(place))
        self._places = np.array([i * len(place) + j for i, j, _ in entries], dtype=int)
        self._vector = Vector([*parts.C.values(), *(entry for _, _, entry in entries)])

    def __call__(self, values: dict[str, float]) -> Balance:
        check_elements(self._structure, values)
        numbers, n = self._vector(nudged := barely_there(self._structure, values)), len(self._nodes)
        if nudged is not values:
            numbers[:n][self._vector(values)[:n] == 0] = 0
        if not np.isfinite(numbers).all():
            raise ModelError("With these values a source's power is not a finite number. Is a divisor zero?")
        table = np.zeros(self._shape)
        table.ravel()[self._places] = numbers[n:]
        M, G, P, Q = table[:n, :n], table[:n, n:], table[n:, :n], table[n:, n:]
        grounded = np.asarray(G[:, : len(self._structure.boundaries)].any(axis=1))
        return Balance(self._nodes, self.inputs, numbers[:n], M, G, P, Q, grounded)

    def tables(self, values: Mapping[str, Numbers], count: int) -> np.ndarray:
        """Return [[M, G], [P, Q]] for each of ``count`` cases, in which some values are arrays. Nothing is checked."""
        tables = np.zeros((count, self._shape[0] * self._shape[1]))
        numbers = self._vector.stack(barely_there(self._structure, values), (count,))
        tables[:, self._places] = numbers[len(self._nodes) :].T
        return tables.reshape(count, *self._shape)


@lru_cache(maxsize=64)
def compiled(structure: Structure, outputs: tuple[Output, ...] | None = None) -> Compiled:
    """Return the lambdified network. Its outputs are by default the nodes and the controlled powers."""
    return Compiled(structure, structure.outputs(None) if outputs is None else outputs)
