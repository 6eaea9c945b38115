"""Strelow's construction of a cycle: a sine generator joins the network, so that the whole has constant inputs.

dZ/dt = M Z + X has the exact step Z(t + Δt) = P Z(t) + V, with P = exp(M Δt) and V = (E - P) Z_s.
"""

import numpy as np
import scipy

from symtherm.model import Network
from symtherm.numeric.drive import PeriodicInputs
from symtherm.numeric.linear import exponential, resting
from symtherm.numeric.linear_system import System, parts_of
from symtherm.quantities import ModelError, one_of, seconds
from symtherm.quantities.types import Duration, Inputs, Values

MAX_SIZE = 3000


class SineGenerator:
    """dZ/dt = M Z + X in 1/s, where Z holds the ``states`` and then Y = (cos ωt, sin ωt, cos 2ωt, …).

    M = [[M_T, M_G], [0, G]]. G turns Y, F holds the inputs' Fourier coefficients, and M_G = M_E F.
    Z_s is the stationary point.
    """

    def __init__(self, system: System, drive: PeriodicInputs) -> None:
        u = drive.table(system.inputs)
        n, k = len(system.states), 2 * (len(u) - 1)
        if n + k > MAX_SIZE:
            raise ModelError(f"The matrix would have {n + k} rows; the limit is {MAX_SIZE}. Ask for fewer harmonics.")
        self.states, self.inputs, self.period = system.states, system.inputs, drive.period
        self.M_T, self.M_E = system.A, system.B
        self.F = np.stack([u[1:].real, -u[1:].imag], axis=1).reshape(k, u.shape[1]).T
        self.G = np.kron(np.diag(2 * np.pi / self.period * np.arange(1, len(u))), [[0, -1], [1, 0]])
        self.M_G = self.M_E @ self.F
        self.M = np.block([[self.M_T, self.M_G], [np.zeros((k, n)), self.G]])
        self.X = np.concatenate([self.M_E @ u[0].real, np.zeros(k)])
        self.Z_s = np.concatenate([resting(parts_of(system).model, u[0].real, {}), np.zeros(k)])
        self.Y_0 = np.tile([1.0, 0.0], k // 2)

    def P(self, dt: Duration, method: str = "series") -> np.ndarray:
        """Return P = exp(M Δt), by its power "series" (on a short step, then squared) or from its "eigen" vectors."""
        one_of("method", method, ["series", "eigen"])
        h, size = seconds(dt, "dt"), len(self.M)
        if method == "series":
            return np.eye(size) + exponential(self.M, size, self.M[:0], h)[0]
        values, vectors = scipy.linalg.eig(self.M)
        if np.linalg.cond(vectors) > 1e7:
            raise ModelError("M lacks a full set of eigenvectors, as for equal rooms in one air stream. Use 'series'.")
        return np.linalg.solve(vectors.T, (vectors * np.exp(values * h)).T).T.real

    def V(self, dt: Duration, method: str = "series") -> np.ndarray:
        """Return V = (E - P) Z_s, with which Z(t + Δt) = P Z(t) + V."""
        return self.Z_s - self.P(dt, method) @ self.Z_s

    def entry(self, method: str = "series") -> np.ndarray:
        """Return the Z that one period brings back to itself: T_0 = T_s + (E - P_T)⁻¹ P_G Y_0, then Y_0."""
        P, n = self.P(self.period, method), len(self.states)
        T_0 = self.Z_s[:n] + np.linalg.solve(np.eye(n) - P[:n, :n], P[:n, n:] @ self.Y_0)
        return np.concatenate([T_0, self.Y_0])


def sine_generator(
    net: Network,
    inputs: Inputs = None,
    period: Duration = "24 h",
    harmonics: int | None = None,
    *,
    values: Values | None = None,
) -> SineGenerator:
    """Return Strelow's matrices G, M, X and Z_s, with ``P(dt)``, ``V(dt)`` and ``entry()``; arguments as ``periodic``.

    >>> import symtherm as st
    >>> house = sine_generator(st.examples.strelow_cyclic(), st.examples.strelow_day(), harmonics=2)
    >>> house.entry()[:4].round(2).tolist()
    [19.4, 17.84, 13.87, 9.81]
    """
    drive = PeriodicInputs(net, inputs, period, harmonics, values)
    return SineGenerator(System(net, drive.structure, None, drive.values), drive)
