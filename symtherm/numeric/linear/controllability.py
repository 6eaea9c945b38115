"""How much of a system can be steered or seen: the rank of [B, A B, A² B, …].

That matrix itself is too badly scaled to be formed. A symmetric network is tested mode by mode (Hautus), and any other
by growing an orthogonal basis. A direction counts if it stands out by more than about 1e-10.
"""

import numpy as np

from symtherm.numeric.linear.heat_balance import Dynamics
from symtherm.numeric.linear.modes import symmetric_modes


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
