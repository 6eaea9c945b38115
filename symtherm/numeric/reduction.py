"""Smaller systems that answer like a large one, and how much of a system can be steered or seen."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import scipy.linalg

from ..model.errors import ModelError, listing, one_of
from ..model.values import require
from ..symbolic.partition import no_path
from .balance import Dynamics
from .inputs import by_name, gather
from .modes import eigenvalues, symmetric_modes
from .start import resting
from .stepping import Stepper
from .system import LinearSystem


class ReducedSystem(LinearSystem):
    """A system whose states are patterns of temperatures, not nodes."""

    #: The largest deviation of the frequency response, as a share of the largest response to that input.
    error: float
    #: For balanced truncation, the weight of each state of the full system.
    hankel_values: np.ndarray | None

    def simulate(self, inputs: Any = None, dt: Any = None, duration: Any = None, mean: bool = False) -> pd.DataFrame:
        """Return a run from the stationary state, with held inputs; the arguments are those of ``simulate``."""
        drive = gather(self._net, by_name(self._net, inputs), None, dt, duration, "step", mean)
        if others := [name for name in drive.series if name not in self.inputs]:
            raise ModelError(f"{listing(others)} is not an input of the reduced system, so it cannot change.")
        require([name for name in self.inputs if name != "1"], drive.values | drive.series)
        w = drive.table(self.inputs)
        y = Stepper(self._model, np.empty(0, dtype=int)).outputs(
            resting(self._model, w[0], {}), w, drive.timeline.steps, mean
        )
        frame = drive.timeline.frame(y, pd.Index(self.outputs), mean)
        frame.attrs = {"units": {each.name: each.unit for each in self._outputs}, "mean": mean}
        return frame

    def stationary(self, given: Mapping[str, Any] | None = None) -> dict[str, float]:
        """Return the outputs for constant inputs; those not ``given`` keep their defaults."""
        known = self._net._given(given or {})
        if others := [name for name in known if name not in self.inputs]:
            raise ModelError(f"{listing(others)} is not an input. For other choices of given, use the full system.")
        values = self._net.values | known | {"1": 1.0}
        require(self.inputs, values)
        return dict(zip(self.outputs, (self.gain @ [values[name] for name in self.inputs]).tolist(), strict=True))

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, error: {self.error:.2g}>"


def reduced(full: LinearSystem, order: int, method: str) -> ReducedSystem:
    """Return the system that keeps ``order`` coordinates and takes the others as settled (singular perturbation)."""
    one_of("method", method, ["balanced", "modes"])
    model, n = full._model, len(full.states)
    if not isinstance(order, int | np.integer) or not 1 <= order <= n:
        raise ModelError(f"The order must be a whole number from 1 to {n}, the number of states; not {order!r}.")
    if model.islands:
        raise no_path(model.islands[0], "There is no gain to keep: link it to a boundary.")
    values = eigenvalues(model)
    if (values.real >= 0).any():
        raise ModelError("The system is unstable, so it has no stationary gain to keep.")
    rates = abs(values)
    periods = np.append(2 * np.pi / np.geomspace(rates.min() / 30, rates.max() * 30, 240), np.inf)
    exact = full.frequency_response(periods)
    # A kelvin and a watt must count alike, so each input and each output is scaled by its largest response.
    per_input = abs(exact).max(axis=(0, 1))
    per_input[per_input == 0] = 1
    per_output = abs(exact / per_input).max(axis=(0, 2))[:, None]
    per_output[per_output == 0] = 1
    if method == "modes":
        (W, V), weights = _slowest(model, order), None
    else:
        W, V, weights = _balanced(model, full.B / per_input, full.C / per_output, order)
    # Projecting A⁻¹ and not A is what keeps the gain: the reciprocal system has it as its feedthrough.
    lu = scipy.linalg.lu_factor(full.A)
    A_V, A_B = scipy.linalg.lu_solve(lu, V), scipy.linalg.lu_solve(lu, full.B)
    A = np.linalg.inv(W @ A_V)
    B, C = A @ W @ A_B, full.C @ A_V @ A
    D = full.D - full.C @ A_B + C @ W @ A_B
    small = Dynamics([f"z_{k + 1}" for k in range(len(A))], np.ones(len(A)), -A, B, C, D, False, ())
    result = ReducedSystem(full._net, small, full.inputs, full._outputs)
    result.error = float(abs((result.frequency_response(periods) - exact) / per_input / per_output).max())
    result.hankel_values = weights
    return result


def reachable(model: Dynamics, B: np.ndarray, transposed: bool) -> int:
    """Return the dimension of the space that the columns of B span with their images under A (or Aᵀ)."""
    if not model.states:
        return 0
    if model.symmetric:
        # Hautus's test: in each eigenspace, count the directions that B touches.
        modes = symmetric_modes(model)
        drive = modes.V.T @ B if transposed else modes.inverse @ B
        drive = drive / np.maximum(np.linalg.norm(drive, axis=0), 1e-300)
        cuts = np.flatnonzero(-np.diff(modes.values) > 1e-9 * abs(modes.values[1:])) + 1
        return sum(int(np.linalg.matrix_rank(part, tol=1e-11)) for part in np.split(drive, cuts) if part.size)
    A = model.A.T if transposed else model.A
    basis, fresh = np.empty((len(A), 0)), B
    while fresh.size and basis.shape[1] < len(A):
        fresh = fresh / np.maximum(np.linalg.norm(fresh, axis=0), 1e-300)
        for _ in range(2):
            fresh = fresh - basis @ (basis.T @ fresh)
        U, sizes, _ = np.linalg.svd(fresh, full_matrices=False)
        basis, fresh = np.hstack([basis, U[:, sizes > 1e-10]]), A @ U[:, sizes > 1e-10]
    return basis.shape[1]


def _slowest(model: Dynamics, order: int) -> tuple[np.ndarray, np.ndarray]:
    """Return W and V, with W V = I, that pick out the slowest modes."""
    if model.symmetric:
        modes = symmetric_modes(model)
        return modes.inverse[:order], modes.V[:, :order]
    rates = np.append(-eigenvalues(model).real, np.inf)
    if np.isclose(rates[order - 1], rates[order], rtol=1e-6, atol=0):
        raise ModelError(f"Modes {order} and {order + 1} are equally slow. Choose another order, or 'balanced'.")
    cut = (rates[order - 1] + rates[order]) / 2
    V, W = (scipy.linalg.schur(A, sort=lambda re, im: -re < cut)[1][:, :order] for A in (model.A, model.A.T))
    return np.linalg.solve(W.T @ V, W.T), V


def _balanced(model: Dynamics, B: np.ndarray, C: np.ndarray, order: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return W and V for the coordinates that are both most steered and most seen, and the Hankel values."""
    modes = symmetric_modes(model) if model.symmetric else None
    if modes is None:
        scale = model.C**0.5
        A, into, back = model.A * scale[:, None] / scale, np.diag(scale), np.diag(1 / scale)
    else:
        into, back = modes.inverse, modes.V
    roots = []
    for side, F in enumerate([into @ B, (C @ back).T]):
        if modes is None:
            gramian = scipy.linalg.solve_continuous_lyapunov(A.T if side else A, -F @ F.T)
        else:
            gramian = -F @ F.T / (modes.values[:, None] + modes.values)
        sizes, U = np.linalg.eigh(gramian)
        roots.append(U * np.sqrt(sizes.clip(0)))
    U, weights, Vt = np.linalg.svd(roots[1].T @ roots[0])
    if weights[0] == 0:
        raise ModelError("No input reaches these outputs through a mass, so there is nothing to reduce.")
    # States that carry nothing would only bring rounding in.
    order = min(order, int((weights > 1e-10 * weights[0]).sum()))
    scale = weights[:order] ** -0.5
    return (roots[1] @ U[:, :order] * scale).T @ into, back @ roots[0] @ Vt[:order].T * scale, weights
