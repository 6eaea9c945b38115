"""A network with its controllers' powers p as inputs: C dT/dt = -M T + G [u, p].

If the network is not linear, M and G are its tangent at a point, by central differences. ``misfit`` tells how far
that is from the true heat flows elsewhere.
"""

from functools import lru_cache

import numpy as np
import sympy

from symtherm.model import ONE, Output, Structure, influences, open_loop
from symtherm.numeric.linear import Balance, compiled
from symtherm.quantities import ModelError, Symbol
from symtherm.symbolic import Function, Vector, advection, check_elements, nonlinearity

MAX_NODES = 1000

# Half the width of the differences that give the slopes, in K or W. It also gives |ΔT|^(1/3) a slope at zero.
_DELTA = 2.0**-10


class OpenLoop:
    """Gives a ``Balance`` whose inputs are ``inputs`` and then the channels' powers.

    Its outputs are the wanted ones, each channel's need, and each node.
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
        self._outputs = opened.written_out([*outputs, *needs, *opened.outputs(None)[: len(self.nodes)]])
        settings = [(c.limit, c.controller.gain, c.controller.hysteresis) for c in channels]
        self._settings = Vector([sympy.oo if each is None else each for row in settings for each in row])
        self._variables = [*self.nodes, *self.inputs[:-1], *self.powers]
        self.is_linear = not nonlinearity(opened) and not any(_bends(need.expr, opened) for need in needs)
        if not self.is_linear:
            self._heat = Function([*_heat(opened), *(output.expr for output in self._outputs)])
            self._capacities = Vector(list(opened.capacities.values()))
            self._varying = [slot for slot in opened.coefficients if _depends(slot.expr, opened) and not slot.signed]
            self._coefficients = Vector([slot.expr for slot in self._varying])
            anchored = {node for node, cause in influences(opened) if cause in structure.boundaries}
            self._grounded = np.array([node in anchored for node in self.nodes])

    def settings(self, values: dict[str, float]) -> np.ndarray:
        """Return each channel's limit, gain and hysteresis, infinite where there is none."""
        check_elements(self.original, values)
        settings = self._settings(values).reshape(-1, 3)
        if not settings[:, 1].all():
            raise ModelError("A controller's gain is zero. Give it a value above zero.")
        return settings

    def balance(self, values: dict[str, float], point: np.ndarray) -> Balance:
        """Return the heat balance; if it is not linear, its tangent at a ``point`` of nodes, inputs and powers."""
        n, columns = len(self.nodes), [*self.inputs, *self.powers]
        if self.is_linear:
            whole = compiled(self.structure, self._outputs)(values)
            pick = np.array([[name == column for column in columns] for name in whole.inputs]).reshape(-1, len(columns))
            grounded = np.asarray(whole.G[:, : len(self.original.boundaries)].any(axis=1))
            return Balance(
                self.nodes, tuple(columns), whole.C, whole.M, whole.G @ pick, whole.P, whole.Q @ pick, grounded
            )
        k, one = len(point), n + len(self.inputs) - 1
        f = self._evaluate(values, point[:, None] + _DELTA * np.hstack([np.zeros((k, 1)), np.eye(k), -np.eye(k)]))
        if not np.isfinite(f).all():
            raise ModelError(
                "A heat flow that depends on the temperatures has no real value here. Is a difference that may be "
                "negative raised to a power? Write abs(T_a - T_b)**0.3."
            )
        J = (f[:, 1 : k + 1] - f[:, k + 1 :]) / (2 * _DELTA)
        J = np.insert(J, one, f[:, 0] - J @ point, axis=1)
        C = self._capacities(values)
        return Balance(self.nodes, tuple(columns), C, -J[:n, :n], J[:n, n:], J[n:, :n], J[n:, n:], self._grounded)

    def misfit(self, balance: Balance, values: dict[str, float], point: np.ndarray) -> np.ndarray:
        """Return what the tangent ``balance`` gets wrong at a point: each node's heat in W, then each need in K."""
        n, needs = len(self.nodes), slice(self.wanted, self.wanted + len(self.channels))
        T, u = point[:n], np.insert(point[n:], len(self.inputs) - 1, 1)
        f = self._evaluate(values, point)
        return np.append(
            f[:n] + balance.M @ T - balance.G @ u, f[n:][needs] - balance.P[needs] @ T - balance.Q[needs] @ u
        )

    def check(self, values: dict[str, float], point: np.ndarray) -> None:
        """Refuse a point at which a conductance is negative."""
        numbers = self._coefficients(values | dict(zip(self._variables, point, strict=True)))
        for k in np.flatnonzero(numbers < -1e-6)[:1]:
            slot = self._varying[k]
            raise ModelError(f"{slot.what} is {slot.expr}, which turns negative ({numbers[k]:.3g} {slot.unit}).")

    def _evaluate(self, values: dict[str, float], points: np.ndarray) -> np.ndarray:
        rows = self._heat(values | dict(zip(self._variables, points, strict=True)))
        table = np.empty((len(rows), *points.shape[1:]))
        for k, row in enumerate(rows):
            table[k] = row
        return table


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
