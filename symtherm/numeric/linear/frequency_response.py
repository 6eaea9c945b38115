"""The response of a linear network to sines: y = (P (iω C + M)⁻¹ G + Q) u.

Each frequency is one complex linear solve: dense for few states, and for many in the modes or by sparse factors.
It is exact but for rounding.
"""

import numpy as np

from symtherm.numeric.linear.heat_balance import Dynamics
from symtherm.numeric.linear.modes import symmetric_modes
from symtherm.symbolic import no_path


def response(model: Dynamics, omega: np.ndarray, u: np.ndarray | None = None) -> np.ndarray:
    """Return the outputs by (frequency, output, column), for the inputs u by (frequency, input, column).

    Without u, each input has a column of its own.
    """
    n, m = model.G.shape
    u = np.broadcast_to(np.eye(m), (len(omega), m, m)) if u is None else u
    if model.islands and not omega.all():
        raise no_path(model.islands[0], "Link it to a boundary.")
    if n > 30 and model.symmetric:
        modes = symmetric_modes(model)
        x, P = (modes.inverse @ model.B) @ u / (1j * omega[:, None, None] - modes.values[:, None]), model.P @ modes.V
    elif n > 60:
        from scipy.sparse import csc_array, diags_array
        from scipy.sparse.linalg import splu

        M, C, P = csc_array(model.M), diags_array(model.C, format="csc"), model.P
        x = np.array([splu(M + 1j * w * C).solve(model.G @ each + 0j) for w, each in zip(omega, u, strict=True)])
    else:
        parts = [slice(k, k + 2000) for k in range(0, len(omega), 2000)]
        pencils = (model.M + 1j * omega[part, None, None] * np.diag(model.C) for part in parts)
        x = np.concatenate(
            [np.linalg.solve(each, model.G @ u[part]) for each, part in zip(pencils, parts, strict=True)]
        )
        P = model.P
    return np.tensordot(P, x, (1, 1)).transpose(1, 0, 2) + model.Q @ u
