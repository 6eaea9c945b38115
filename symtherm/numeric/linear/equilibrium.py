"""The state at rest: 0 = -M x + G u, solved by LU factors. A matrix that is singular to rounding is refused."""

from collections.abc import Mapping

import numpy as np
import scipy

from symtherm.model import adrift
from symtherm.numeric.linear.heat_balance import Dynamics
from symtherm.quantities import ModelError
from symtherm.symbolic import no_path

ISLAND_ADVICE = "Give the start temperature, as in initial=20."


def resting(model: Dynamics, u: np.ndarray, given: Mapping[str, float]) -> np.ndarray:
    """Return the state in which the nodes that are not ``given`` are stationary."""
    for island in model.islands:
        if not given.keys() & island:
            feels = [(model.states[i], model.states[j]) for i, j in zip(*model.M.nonzero(), strict=True)]
            raise no_path(adrift([name for name in island if name in model.states], feels, given), ISLAND_ADVICE)
    x = np.array([given.get(name, 0.0) for name in model.states])
    free = np.array([name not in given for name in model.states], dtype=bool)
    try:
        if not given:
            return np.linalg.solve(model.M, model.G @ u)
        x[free] = np.linalg.solve(model.M[free][:, free], (model.G @ u - model.M @ x)[free])
    except np.linalg.LinAlgError:
        raise ModelError(f"The network has no single stationary state. {ISLAND_ADVICE}") from None
    return x


def solve_checked(M: np.ndarray, b: np.ndarray) -> np.ndarray | None:
    """Return x with M x = b, or None if M is singular as far as rounding can tell."""
    rows = abs(M).max(axis=1, keepdims=True)
    if not rows.all() or not (columns := abs(M / rows).max(axis=0)).all():
        return None
    scaled = M / rows / columns
    lu, pivots, singular = scipy.linalg.lapack.dgetrf(scaled)
    if singular or scipy.linalg.lapack.dgecon(lu, abs(scaled).sum(axis=0).max())[0] < 1e-14:
        return None
    return (scipy.linalg.lu_solve((lu, pivots), (b.T / rows.T).T.reshape(b.shape)).T / columns).T
