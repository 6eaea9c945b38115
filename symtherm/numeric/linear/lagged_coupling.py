"""Groups of nodes that see each other one step late, as TGASim couples its rooms.

C dT/dt = -M_within T - M_across T[k] + G u[k]. Each step is exact for that, so the lag is the only error. It is of
the first order in the step, and it is not controlled: this method is for the classroom.
"""

from collections.abc import Sequence

import numpy as np

from symtherm.model import Structure
from symtherm.numeric.linear.heat_balance import Balance
from symtherm.numeric.linear.recurrence import Step, run
from symtherm.numeric.linear.time_steps import Stepper
from symtherm.quantities import ModelError, listing, several
from symtherm.quantities.types import Names

#: Each group as one name or several.
Groups = str | Sequence[Names]


def numbered_groups(structure: Structure, nodes: Sequence[str], lag: Groups) -> np.ndarray:
    """Return the number of each node's group; -1 for the rest."""
    groups = np.full(len(nodes), -1)
    for k, names in enumerate(map(structure.known_names, several(lag))):
        if wrong := [name for name in names if name not in nodes or groups[nodes.index(name)] >= 0]:
            raise ModelError(f"Each group in lag= lists nodes of its own, which {listing(wrong)} is not.")
        groups[[nodes.index(name) for name in names]] = k
    return groups


def lagged(balance: Balance, groups: np.ndarray, x: np.ndarray, w: np.ndarray, h: float, mean: bool) -> np.ndarray:
    """Return the outputs when each group of nodes sees the others as they were one step before."""
    n, m = balance.G.shape
    T, mass, (X, U) = np.empty(n), balance.C > 0, balance.massless
    T[mass], T[~mass] = x, X @ x + U @ w[0, :m]
    across = np.where(groups[:, None] != groups, balance.M, 0)
    G, Q = np.hstack([-across, balance.G]), np.hstack([np.zeros_like(balance.P), balance.Q])
    P, Q = np.vstack([np.eye(n), balance.P]), np.vstack([np.zeros((n, n + m)), Q])
    apart = Balance(balance.nodes, (), balance.C, balance.M - across, G, P, Q, balance.grounded).dynamics
    if w.shape[1] > m:
        raise ModelError("Lagged coupling holds its inputs through each step. Leave out hold='linear'.")
    stepper, select = Stepper(apart), np.eye(n + m)[:n][mass]
    Phi, H, _, _ = stepper.step(h, False)
    ahead = apart.P[:n] @ (Phi @ select + H) + apart.Q[:n]
    seen = stepper.step(h, mean)
    reading = (seen.P @ select + seen.Q)[n:]
    return run(Step(ahead[:, :n], ahead[:, n:], reading[:, :n], reading[:, n:]), T, w)
