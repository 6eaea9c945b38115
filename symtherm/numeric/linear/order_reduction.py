"""Smaller systems that answer like a large one.

W and V, with W V = E, pick out the coordinates to keep: the slowest modes, or those both most steered and most seen
(balanced). The small system has A_r⁻¹ = W A⁻¹ V. Projecting the inverse takes the other coordinates as settled, and
so keeps the stationary gain. The error is measured on the frequency response, and reported.
"""

import numpy as np
import scipy

from symtherm.numeric.linear.frequency_response import response
from symtherm.numeric.linear.heat_balance import Dynamics
from symtherm.numeric.linear.modes import eigenvalues, symmetric_modes
from symtherm.quantities import ModelError, one_of
from symtherm.symbolic import no_path


def reduced(model: Dynamics, order: int, method: str) -> tuple[Dynamics, float, np.ndarray | None]:
    """Return the system that keeps ``order`` coordinates, its error, and if it is "balanced" the Hankel values."""
    one_of("method", method, ["balanced", "modes"])
    if not isinstance(order, int | np.integer) or not 1 <= order <= len(model.states):
        raise ModelError(
            f"The order must be a whole number from 1 to {len(model.states)}, the number of states; not {order!r}."
        )
    omega = _test_frequencies(model)
    exact = response(model, omega)
    per_input, per_output = _scales(exact)
    if method == "modes":
        (W, V), weights = _slowest(model, order), None
    else:
        W, V, weights = _balanced(model, model.B / per_input, model.P / per_output, order)
    small = _projected(model, W, V)
    return small, float(abs((response(small, omega) - exact) / per_input / per_output).max()), weights


def _test_frequencies(model: Dynamics) -> np.ndarray:
    """Return zero, and frequencies from well below the slowest mode to well above the fastest."""
    if model.islands:
        raise no_path(model.islands[0], "There is no gain to keep: link it to a boundary.")
    values = eigenvalues(model)
    if (values.real >= 0).any():
        raise ModelError("The system is unstable, so it has no stationary gain to keep.")
    return np.append(np.geomspace(abs(values).min() / 30, abs(values).max() * 30, 240), 0)


def _scales(H: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the largest response to each input and of each output. A kelvin and a watt must count alike."""
    per_input = abs(H).max(axis=(0, 1))
    per_input[per_input == 0] = 1
    per_output = abs(H / per_input).max(axis=(0, 2))[:, None]
    per_output[per_output == 0] = 1
    return per_input, per_output


def _projected(model: Dynamics, W: np.ndarray, V: np.ndarray) -> Dynamics:
    lu = scipy.linalg.lu_factor(model.A)
    A_V, A_B = scipy.linalg.lu_solve(lu, V), scipy.linalg.lu_solve(lu, model.B)
    A = np.linalg.inv(W @ A_V)
    B, C = A @ W @ A_B, model.P @ A_V @ A
    D = model.Q - model.P @ A_B + C @ W @ A_B
    return Dynamics([f"z_{k + 1}" for k in range(len(A))], np.ones(len(A)), -A, B, C, D, False, ())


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
