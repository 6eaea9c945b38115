"""A linear network without controllers whose coefficients change from step to step, exactly.

x[k+1] = exp(A_k h) x[k] + h φ_1(A_k h) B_k u[k] + …, as in ``linear/time_steps``. The matrices of all steps are
evaluated, freed of their massless nodes and exponentiated as stacks, so that Python's own work is not per step.
"""

import numpy as np

from symtherm.numeric.linear import exponential, generator, run_varying
from symtherm.numeric.switched.steps import StepByStep, Steps, Unsuited, alike


class Varying(StepByStep):
    """For small networks, and for larger ones whose coefficients seldom recur."""

    def __init__(self, steps: Steps) -> None:
        super().__init__(steps)
        nodes, plant = len(steps.plant.nodes), steps.plant
        self.window = int(np.clip(1e6 / ((2 * nodes + plant.wanted) * (nodes + steps.w.shape[1])), 1, 4400))

    @staticmethod
    def suits(steps: Steps) -> bool:
        plant, pays = steps.plant, len(steps.states) <= 12 or steps.case_count > 50
        return plant.is_linear and not plant.channels and len(plant.nodes) <= 100 and pays and steps.is_sound

    def advance(self, x: np.ndarray, rows: slice) -> tuple[np.ndarray, np.ndarray]:
        steps, n, h = self.steps, len(x), self.steps.h[rows]
        firsts, kinds = alike(len(h), steps.cases[rows], h)
        F, reading = self._equations(rows.start + firsts)
        # Each step is timed in its own length, so that all of them last 1.
        change, mean = exponential(F * h[firsts, None, None], n, np.eye(F.shape[-1]), 1.0)
        w = steps.folded.w[rows, :, None]
        path = run_varying((np.eye(n) + change[:, :n, :n])[kinds], x, (change[kinds, :n, n:] @ w)[:, :, 0])
        z = np.concatenate([path[:-1, :, None], w], axis=1)
        y = reading[kinds] @ np.concatenate([z, mean[kinds] @ z], axis=2)
        return path[-1], y.swapaxes(1, 2).reshape(len(h), -1)

    def _equations(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return for each of some rows F, with dz/dt = F z, and the matrix that reads the outputs from z."""
        steps, plant, (fold, ramps, _) = self.steps, self.steps.plant, self.steps.folded
        table, nodes, mass = plant.tables(steps.values_at(rows), len(rows)), len(plant.nodes), steps.capacities > 0
        if not np.isfinite(table).all():
            raise Unsuited
        # The columns are the nodes and the inputs; the rows are each node's heat, and the outputs.
        table = np.concatenate([table[:, :, :nodes], table[:, :, nodes:] @ fold], axis=2)
        if not mass.all():
            # Only a link that vanishes can cut a massless node off. One balance of each such kind says if it has.
            patterns = np.packbits(table[:, :nodes].reshape(len(rows), -1) != 0, axis=1)
            for row in rows[alike(len(rows), *patterns[:, np.ptp(patterns, axis=0) > 0].T)[0]].tolist():
                steps.circuit(int(steps.cases[row]))
            z = np.flatnonzero(~mass)
            others, kept = np.delete(table, z, axis=1), np.delete(np.arange(table.shape[2]), z)
            table = others[:, :, kept] - others[:, :, z] @ np.linalg.solve(
                table[:, z][:, :, z], table[:, z][:, :, kept]
            )
        n = len(steps.states)
        rates = table[:, :n] / steps.capacities[mass, None]
        reading = np.concatenate([table[:, n:], np.zeros((len(rows), plant.wanted, len(ramps)))], axis=2)
        return generator(rates[:, :, :n], rates[:, :, n:], ramps, 1.0), reading
