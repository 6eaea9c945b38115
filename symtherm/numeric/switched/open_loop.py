"""A network with its controllers' powers p as inputs: C dT/dt = -M T + G [u, p].

If the network is not linear, M and G are its tangent at a point, by central differences. ``misfit`` tells how far
that is from the true heat flows elsewhere.
"""

from collections.abc import Mapping
from functools import cached_property, lru_cache

import numpy as np
import sympy

from symtherm.model import ONE, Output, Slot, Structure, influences, names_in, open_loop
from symtherm.numeric.linear import Balance, compiled
from symtherm.quantities import ModelError, Symbol
from symtherm.quantities.types import Numbers
from symtherm.symbolic import Vector, advection, check_elements, nonlinearity

MAX_NODES = 1000

# Half the width of the differences that give the slopes, in K or W. It also gives |ΔT|^(1/3) a slope at zero.
_DELTA = 2.0**-10
# An error of so many W in a limit counts as 1 K.
_WATTS_PER_KELVIN = 100


class OpenLoop:
    """Gives a ``Balance`` whose inputs are ``inputs`` and then the channels' powers.

    Its outputs are the wanted ones, each channel's need, each limit that moves, and each node.
    """

    def __init__(self, structure: Structure, outputs: tuple[Output, ...]) -> None:
        if len(structure.nodes) > MAX_NODES:
            raise ModelError(f"With control or changing coefficients a network may have {MAX_NODES} nodes at most.")
        self.original = structure
        self.structure, self.channels = opened, channels = open_loop(structure)
        self.powers = [channel.name for channel in channels]
        self.inputs = [*(name for name in opened.inputs if name not in self.powers), ONE]
        self.nodes, self.wanted = opened.nodes, len(outputs)
        needs = [Output("", "K", channel.need) for channel in channels]
        limits = [Output("", "W", channel.limit) for channel in channels if channel.limit_moves]
        #: What the controllers go by.
        self.sensed = opened.written_out([*needs, *limits])
        self.outputs = opened.written_out(outputs)
        self._outputs = (*self.outputs, *self.sensed, *opened.outputs(None)[: len(self.nodes)])
        settings = [
            (sympy.S.Zero if c.limit_moves else c.limit, c.controller.gain, c.controller.hysteresis) for c in channels
        ]
        self._settings = Vector([sympy.oo if each is None else each for row in settings for each in row])
        #: The names of a point's entries.
        self.variables = [*self.nodes, *self.inputs[:-1], *self.powers]
        self._departures: dict[frozenset[str], tuple[list[int], Vector]] = {}
        self.is_linear = not nonlinearity(opened) and not any(_bends(output.expr, opened) for output in self.sensed)

    @cached_property
    def rows(self) -> list[sympy.Expr]:
        """The heat into each node, and then the outputs."""
        return [*_heat(self.structure), *(output.expr for output in self._outputs)]

    @cached_property
    def _rows(self) -> Vector:
        return Vector(self.rows)

    @cached_property
    def _capacities(self) -> Vector:
        return Vector(list(self.structure.capacities.values()))

    @cached_property
    def _varying(self) -> tuple[list[Slot], Vector]:
        slots = [
            slot for slot in self.structure.coefficients if _depends(slot.expr, self.structure) and not slot.signed
        ]
        return slots, Vector([slot.expr for slot in slots])

    @cached_property
    def _grounded(self) -> np.ndarray:
        anchored = {node for node, cause in influences(self.structure) if cause in self.original.boundaries}
        return np.array([node in anchored for node in self.nodes])

    def settings(self, values: dict[str, float]) -> np.ndarray:
        """Return each channel's limit, gain and hysteresis, as ``Loop.settings`` holds them."""
        check_elements(self.original, values)
        settings = self._settings(values).reshape(-1, 3)
        if not settings[:, 1].all():
            raise ModelError("A controller's gain is zero. Give it a value above zero.")
        return settings

    def balance(self, values: dict[str, float], point: np.ndarray) -> Balance:
        """Return the heat balance; if it is not linear, its tangent at a ``point`` of nodes, inputs and powers."""
        if self.is_linear:
            whole = compiled(self.structure, self._outputs)(values)
            pick, columns = self._pick(whole.inputs), (*self.inputs, *self.powers)
            grounded = np.asarray(whole.G[:, : len(self.original.boundaries)].any(axis=1))
            return Balance(self.nodes, columns, whole.C, whole.M, whole.G @ pick, whole.P, whole.Q @ pick, grounded)
        J = self.tangents(values, point[:, None])[0]
        if not np.isfinite(J).all():
            raise ModelError(
                "A heat flow that depends on the temperatures has no real value here. Is a difference that may be "
                "negative raised to a power? Write abs(T_a - T_b)**0.3."
            )
        return self.balance_of(np.insert(J[:, :-1], len(self.nodes) + len(self.inputs) - 1, J[:, -1], axis=1), values)

    def balance_of(self, J: np.ndarray, values: Mapping[str, Numbers]) -> Balance:
        """Return the balance whose rows are J times the nodes and then the inputs."""
        n, C = len(self.nodes), self._capacities(values)
        return Balance(
            self.nodes, (*self.inputs, *self.powers), C, -J[:n, :n], J[:n, n:], J[n:, :n], J[n:, n:], self._grounded
        )

    def tangents(self, values: Mapping[str, Numbers], points: np.ndarray) -> np.ndarray:
        """Return for each column of ``points`` the J with which the ``rows`` are about J [point, 1] there."""
        k = len(points)
        shifts = _DELTA * np.hstack([np.zeros((k, 1)), np.eye(k), -np.eye(k)])
        f = self.evaluate(values, points[:, None] + shifts[:, :, None]).transpose(2, 0, 1)
        J = (f[:, :, 1 : k + 1] - f[:, :, k + 1 :]) / (2 * _DELTA)
        return np.concatenate([J, f[:, :, :1] - J @ points.T[:, :, None]], axis=2)

    def tables(self, values: Mapping[str, Numbers], count: int) -> np.ndarray:
        """Return [[-M, G], [P, Q]] with the wanted outputs, for each of many cases of a linear network."""
        network, n = compiled(self.structure, self._outputs), len(self.nodes)
        tables = network.tables(values, count)[:, : n + self.wanted]
        tables[:, :n, :n] *= -1
        return np.concatenate([tables[:, :, :n], tables[:, :, n:] @ self._pick(network.inputs)], axis=2)

    def departures(self, changing: frozenset[str]) -> tuple[list[int], Vector]:
        """Return which heats, needs and limits are not linear or hold a ``changing`` value, and their formulas."""
        if changing not in self._departures:
            n, rows = len(self.nodes), self.rows
            fed_back = [*range(n), *range(n + self.wanted, n + self.wanted + len(self.sensed))]
            found = [
                i for i in fed_back if changing.intersection(names_in([rows[i]])) or _bends(rows[i], self.structure)
            ]
            self._departures[changing] = found, Vector([rows[i] for i in found])
        return self._departures[changing]

    def misfit(self, balance: Balance, values: dict[str, float], point: np.ndarray) -> np.ndarray:
        """Return what the tangent ``balance`` gets wrong at a point: each node's heat in W, then the sensed in K."""
        n, sensed = len(self.nodes), slice(self.wanted, self.wanted + len(self.sensed))
        T, u = point[:n], np.insert(point[n:], len(self.inputs) - 1, 1)
        f = self.evaluate(values, point)
        in_heat = f[:n] + balance.M @ T - balance.G @ u
        in_sensed = f[n:][sensed] - balance.P[sensed] @ T - balance.Q[sensed] @ u
        in_sensed[len(self.channels) :] /= _WATTS_PER_KELVIN
        return np.append(in_heat, in_sensed)

    def check(self, values: Mapping[str, Numbers], points: np.ndarray) -> None:
        """Refuse points at which a conductance is negative."""
        slots, coefficients = self._varying
        numbers = coefficients.stack(self.named(values, points), points.shape[1:])
        for slot, low in zip(slots, numbers.min(axis=tuple(range(1, numbers.ndim))).tolist(), strict=True):
            if low < -1e-6:
                raise ModelError(f"{slot.what} is {slot.expr}, which turns negative ({low:.3g} {slot.unit}).")

    def evaluate(self, values: Mapping[str, Numbers], points: np.ndarray) -> np.ndarray:
        """Return the ``rows`` at a point, or at an array of them."""
        return self._rows.stack(self.named(values, points), points.shape[1:])

    def named(self, values: Mapping[str, Numbers], points: np.ndarray) -> dict[str, Numbers]:
        return {**values, **dict(zip(self.variables, points, strict=True))}

    def _pick(self, inputs: tuple[str, ...]) -> np.ndarray:
        columns = [*self.inputs, *self.powers]
        return np.array([[name == column for column in columns] for name in inputs], float).reshape(-1, len(columns))


@lru_cache(maxsize=32)
def opened(structure: Structure, outputs: tuple[Output, ...]) -> OpenLoop:
    """Return the open loop of a network, lambdified once."""
    return OpenLoop(structure, outputs)


def _heat(structure: Structure) -> list[sympy.Expr]:
    """Return the heat in W that flows into each node."""
    terms: dict[str, list[sympy.Expr]] = {point.name: [] for point in structure.points}
    for link in structure.links:
        terms[link.start].append(-link.heat)
        terms[link.end].append(link.heat)
    for node, column, rate in advection(structure):
        terms[node].append(-rate * Symbol(column))
    for source in structure.sources:
        terms[source.node].append(source.power)
    return [sympy.Add(*terms[node]) for node in structure.nodes]


def _depends(expr: sympy.Expr, structure: Structure) -> bool:
    return any(symbol.name in structure.variables for symbol in expr.free_symbols)


def _bends(expr: sympy.Expr, structure: Structure) -> bool:
    return any(_depends(expr.diff(x), structure) for x in expr.free_symbols if x.name in structure.variables)
