"""A network that is not linear, over a whole window of time at once (waveform relaxation).

The heat into the nodes is split into a fixed linear part and the rest:

    C dT/dt = -M T + G u + r,      r = heat(T, u) + M T - G u.

With r from the last guess of T(t) as one more input, this is a linear run, which gives a better guess. The linear part
is a mean of tangents along the guess. Controllers stay with the linear part, and coefficients that change go into r.

Through each interval of a mesh, r is taken as the line that has its slope and, by Simpson's rule, its mean. An interval
is cut until r's distance from that line is worth less than 0.002 K. The guesses end when they differ by less than
0.0002 K. The heat flows that are reported hold the same r as the nodes, so the energy balance is exact.
"""

import numpy as np

from symtherm.model import names_in
from symtherm.numeric.switched.adaptive_step import HOTTEST
from symtherm.numeric.switched.few_states import MAX_STATES, Passage
from symtherm.numeric.switched.relaxation_mesh import LinearPart, Mesh
from symtherm.numeric.switched.steps import StepByStep, Steps, Unsuited
from symtherm.quantities import ZERO_CELSIUS, ModelError

# In K: when guesses count as equal, and how far one may move at once.
_SETTLED, _LEAP = 2e-4, 30
_SETTLED_WATTS = 0.01
_SIMPSON = np.array([1, 4, 1]) / 6


class Relaxation(StepByStep):
    """For networks that are not linear, and for controlled ones whose coefficients seldom recur."""

    precision = 3e-4

    def __init__(self, steps: Steps) -> None:
        super().__init__(steps)
        plant = steps.plant
        self._departing, self._formulas = plant.departures(frozenset(steps.changing))
        self._seen = np.r_[: len(plant.nodes), len(plant.variables) - len(plant.channels) : len(plant.variables)]
        self._nodes = [i for i in self._departing if i < len(plant.nodes)]
        self._part: LinearPart | None = None
        self._has_stalled, sensed = False, {each.controller.node for each in plant.channels}
        free = {i for i, node in enumerate(plant.nodes) if node not in steps.states and node not in sensed}
        self._massless = [(row, i) for row, i in enumerate(self._departing) if i in free]
        self.window = int(np.clip(1e5 / len(plant.rows), 32, 1100 if plant.channels else 2200))

    @staticmethod
    def suits(steps: Steps) -> bool:
        plant, controllers = steps.plant, steps.plant.original.controllers
        if plant.is_linear and (not controllers or steps.case_count <= 200):
            return False
        settings = names_in(slot.expr for slot in plant.original.settings if slot.unit != "°C")
        # On/off control would shift all its later switches with every guess.
        if any(each.hysteresis is not None for each in controllers) or set(settings) & set(steps.changing):
            return False
        is_small = 0 < len(steps.states) <= 4 * MAX_STATES and len(controllers) < 5
        return (is_small if controllers else len(plant.nodes) <= 300) and steps.is_sound

    def advance(self, x: np.ndarray, rows: slice) -> tuple[np.ndarray, np.ndarray]:
        try:
            mesh, points, passage = self._relax(x, rows)
            self.steps.plant.check(self.steps.values_at(mesh.rows), points[:, ::2])
        except (ModelError, np.linalg.LinAlgError):
            # A mere guess may be at fault. If the network is, the step-by-step method will say so.
            raise Unsuited from None
        y = self._outputs(mesh, points, passage.y)
        y[:, : self.steps.plant.wanted] -= self.steps.leaps(passage.moved[mesh.starts == 0])
        if not np.isfinite(y).all():
            raise Unsuited
        self.steps.switcher.setting, self.steps.switcher.point = passage.setting, points[:, 2, -1].copy()
        return passage.x, y

    def _relax(self, x: np.ndarray, rows: slice) -> tuple[Mesh, np.ndarray, Passage]:
        """Return the mesh, the last guess, and the linear run that it leads to."""
        steps, n = self.steps, len(self.steps.plant.nodes)
        mesh = Mesh(np.arange(rows.start, rows.stop), np.zeros(rows.stop - rows.start), steps.h[rows])
        points, most = self._first_guess(x, mesh), 1000 + 100 * len(mesh.rows)
        change, before, age = np.inf, np.inf, 0
        for attempt in range(80):
            # New tangents help while the guess is far off, and where it stalls.
            is_far, stalls = change >= 3 and attempt < 6, age > 2 and change > 0.6 * before
            self._has_stalled |= stalls
            if self._part is None or (is_far and attempt) or stalls:
                self._part, age = self._linear_part(mesh, points), 0
            r = self._rest(self._part, mesh, points)
            errors = self._part.errors(r, points[self._nodes], mesh.lengths) * self._is_long(mesh)
            if not is_far and errors.max() > 1:
                mesh, points = mesh.refined(np.where(errors > 12, 4, np.where(errors > 0.7, 2, 1)), points)
                r, age = self._rest(self._part, mesh, points), 0
            passage = self._part.run(x, r, np.delete(points, self._seen, axis=0), mesh.lengths)
            better = self._next_guess(mesh, points, passage.y)
            moves = abs(better[:n] - points[:n]).max(axis=0)
            if steps.plant.channels:
                # A held node stands still while the power that holds it is yet to be found.
                shifts = abs(self._rest(self._part, mesh, better) - r).max(axis=0, initial=0)
                moves = np.maximum(moves, np.minimum(shifts * (_SETTLED / _SETTLED_WATTS), 2))
            before, age = change, age + 1
            change = float(max(moves.max(where=self._is_long(mesh), initial=0), moves[0, mesh.starts == 0].max()))
            if len(mesh.rows) > most or not -ZERO_CELSIUS < better[:n].min() <= better[:n].max() < HOTTEST:
                break
            if change < _SETTLED and errors.max() <= 1:
                return mesh, points, passage
            points = better
        self._part = None
        raise Unsuited

    def _is_long(self, mesh: Mesh) -> np.ndarray:
        """Tell which intervals count. Where a switch makes r jump, the cutting must end somewhere."""
        return mesh.lengths > np.minimum(self.steps.h[mesh.rows], 3600) / 16000

    def _next_guess(self, mesh: Mesh, points: np.ndarray, y: np.ndarray) -> np.ndarray:
        n, (start, mean, end), better = len(self.steps.plant.nodes), y, points.copy()
        better[self._seen] = np.stack([start, 1.5 * mean - (start + end) / 4, end], axis=1)
        better[:n] = better[:n].clip(points[:n] - _LEAP, points[:n] + _LEAP)
        if self._has_stalled and self._massless:
            # Where a link's conductance fades to nothing, a massless node creeps. Newton's method moves it on.
            rows, nodes = map(list, zip(*self._massless, strict=True))
            shifts = 2.0**-10 * np.eye(len(points))[nodes, :, None, None]
            slopes = [self._heat(mesh, better + d)[rows] - self._heat(mesh, better - d)[rows] for d in shifts]
            misses = np.moveaxis(self._heat(mesh, better)[rows], 0, -1)[..., None]
            moves = np.linalg.solve(np.array(slopes).transpose(2, 3, 1, 0) * 2.0**9, misses)
            better[nodes] -= np.moveaxis(moves[..., 0], -1, 0).clip(-1, 1)
        return better

    def _first_guess(self, x: np.ndarray, mesh: Mesh) -> np.ndarray:
        """Return the points of a network that stays as it is, under the true inputs."""
        steps, n, m = self.steps, len(self.steps.plant.nodes), len(self.steps.plant.inputs)
        point = steps.switcher.point.copy()
        if steps.plant.is_linear:
            point[:n] = x.mean()
        point[:n][steps.capacities > 0] = x
        points, w = np.tile(point[:, None, None], (1, 3, len(mesh.rows))), steps.w[mesh.rows].T
        points[n : n + m - 1] = w[: m - 1, None]
        points[n + steps.ramps] += w[m:, None] * mesh.lengths * np.array([[0], [0.5], [1]])
        return points

    def _heat(self, mesh: Mesh, points: np.ndarray) -> np.ndarray:
        return self._formulas.stack(self.steps.plant.named(self.steps.values_at(mesh.rows), points), points.shape[1:])

    def _rest(self, part: LinearPart, mesh: Mesh, points: np.ndarray) -> np.ndarray:
        J = part.J[self._departing]
        return self._heat(mesh, points) - np.tensordot(J[:, :-1], points, 1) - J[:, -1, None, None]

    def _linear_part(self, mesh: Mesh, points: np.ndarray) -> LinearPart:
        """Return a mean of tangents. No true slope may be twice its own, so the steepest count more."""
        steps, n = self.steps, len(self.steps.plant.nodes)
        values = steps.values_at(mesh.rows)
        telling = [*points[self._nodes[:8], 2], *(values[name] for name in steps.changing)]
        extremes = [pick(each) for each in telling for pick in (np.argmin, np.argmax)]
        where = np.unique(np.r_[np.linspace(0, len(mesh.rows) - 1, 11), extremes].astype(int))
        J = steps.plant.tangents(steps.values_at(mesh.rows[where]), points[:, 2, where])
        slopes = -np.einsum("sii->si", J[:, :n, :n])
        spread = np.ptp(slopes, axis=0) / np.maximum(abs(slopes).max(axis=0), 1e-300) + 1e-12
        weights = np.bincount(slopes.argmax(axis=0), spread / spread.sum(), len(where)) / 3 + 2 / 3 / len(where)
        if not np.isfinite(J).all():
            raise Unsuited
        return LinearPart(steps, np.tensordot(weights, J, 1), self._departing)

    def _outputs(self, mesh: Mesh, points: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Return the wanted outputs at each step's start and their means: at the guess, and on along the tangent."""
        steps, plant, seen = self.steps, self.steps.plant, self._seen
        assert self._part is not None
        wanted, firsts = slice(len(plant.nodes), len(plant.nodes) + plant.wanted), np.flatnonzero(mesh.starts == 0)
        f, J = plant.evaluate(steps.values_at(mesh.rows), points)[wanted], self._part.J[wanted][:, seen]
        starts = f[:, 0, firsts] + J @ (y[0] - points[seen, 0])[:, firsts]
        means = _SIMPSON @ f + J @ (y[1] - _SIMPSON @ points[seen])
        return np.vstack([starts, np.add.reduceat(means * mesh.lengths, firsts, axis=1) / steps.h[mesh.rows[firsts]]]).T
