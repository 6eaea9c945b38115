"""Strelow's reverse matrix: from a record of all states back to the network.

T[k+1] = P T[k] + H u[k] + V is fitted by linear regression. Then M_T = ln(P) / Δt, and [M_E, X] = (∫ exp(M_T t) dt)⁻¹
[H, V]. Data that do not excite every state above their noise are refused or warned of.
"""

import warnings

import numpy as np
import pandas as pd
import scipy

from symtherm.model import ONE, Network, numbers_in, require, structure_of, with_values
from symtherm.numeric import system
from symtherm.numeric.drive import checked_series, gather
from symtherm.numeric.linear import exponential
from symtherm.quantities import (
    ModelError,
    NamedNumbers,
    NumberTable,
    listing,
    matrix_table,
    one_of,
    shown_as_tables,
    warn,
)
from symtherm.quantities.types import Duration, Names, Values
from symtherm.studies.fit import measurements
from symtherm.studies.fit_start import states_of
from symtherm.studies.least_squares import estimate, starting_values, warn_of
from symtherm.symbolic import linear


@shown_as_tables
class ReverseMatrix:
    """T[k+1] = P T[k] + H u[k] + V by regression, and from its logarithm dT/dt = M_T T + M_E u + X, in 1/s.

    T holds the ``states`` and u the ``inputs`` that vary; V and X hold what is constant. ``values`` are the
    unknown parameters with which the ``network`` comes nearest to these matrices.
    """

    def __init__(
        self, net: Network, data: pd.DataFrame, unknown: Names | Values | None, dt: Duration | None, hold: str
    ) -> None:
        one_of("hold", hold, ["step", "linear"])
        linear(structure_of(net))
        self.network, self.states = net, states_of(net)
        if not self.states:
            raise ModelError("No node has a capacity, so there is no transition matrix to find.")
        temperatures, named = measurements(net, data, self.states)
        if changing := [name for name in named if name in net.parameters and named[name].nunique() > 1]:
            raise ModelError(f"The parameter {listing(changing)} changes in the data, so no one matrix fits. Use fit.")
        drive = gather(net, named, None, dt, None, hold, False)
        step = drive.timeline.steps
        if not isinstance(step, float) or len(drive.timeline.times) != len(temperatures):
            raise ModelError("The reverse matrix needs rows at even steps. Resample the data, or use fit.")
        self.dt = step
        self.inputs = [name for name, series in drive.series.items() if np.ptp(series) > 0]
        self._constants = drive.values | {name: float(series[0]) for name, series in drive.series.items()}
        T = np.column_stack([checked_series(net, name, temperatures[name]) for name in self.states])
        u = np.array([drive.series[name] for name in self.inputs]).reshape(-1, len(T)).T
        self.P, self.H, self.V = self._regression(T, u, hold == "linear")
        self.M_T = _logarithm(self.P) / step
        # H = (∫ exp(M_T t) dt) M_E, and V likewise.
        integral = exponential(self.M_T, len(self.P), np.eye(len(self.P)), step)[1] * step
        self.M_E, self.X = np.linalg.solve(integral, self.H), np.linalg.solve(integral, self.V)
        found = {} if unknown is None else self._coefficients(starting_values(net, unknown), T, u)
        self.values = NamedNumbers(found, net.units, net.meanings)
        net.set(self.values)

    def _regression(self, T: np.ndarray, u: np.ndarray, ramps: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        n, m = T.shape[1], u.shape[1]
        Z = np.hstack([T[:-1], u[:-1], *([np.diff(u, axis=0)] if ramps else [])])
        if len(Z) <= Z.shape[1]:
            raise ModelError(f"The regression needs at least {Z.shape[1] + 2} rows, and the data have {len(T)}.")
        centred, after = Z - Z.mean(axis=0), T[1:] - T[1:].mean(axis=0)
        scale = np.maximum(np.linalg.norm(centred, axis=0), 1e-4 * np.linalg.norm(Z, axis=0) + 1e-300)
        _, sizes, Vt = np.linalg.svd(centred / scale, full_matrices=False)
        names = [*self.states, *self.inputs, *self.inputs]
        together = listing(dict.fromkeys(names[k] for k in np.flatnonzero(abs(Vt[-1]) > 0.05)))
        advice = "Vary each input on its own and more abruptly, or start far from rest."
        if sizes[-1] < 1e-6:
            raise ModelError(
                f"The data do not excite the system enough: {together} stand still or move together. {advice}"
            )
        W = (np.linalg.lstsq(centred / scale, after, rcond=None)[0] / scale[:, None]).T
        noise = np.linalg.norm(after - centred @ W.T, axis=0).max()
        # What is left of the states once the inputs have explained their share must stand out from the noise.
        own = np.asarray(np.linalg.qr(centred[:, ::-1], mode="r"))[-n:, -n:]
        if np.linalg.svd(own, compute_uv=False)[-1] < 3 * noise:
            warn(f"The data do not excite the system enough to stand out from their noise. {advice}")
        return W[:, :n], W[:, n : n + m], T[1:].mean(axis=0) - W @ Z.mean(axis=0)

    def _coefficients(self, start: dict[str, float], T: np.ndarray, u: np.ndarray) -> dict[str, float]:
        # Each entry counts by the rate of change that it causes, and each node alike.
        spread = np.concatenate([T.std(axis=0), u.std(axis=0), [1]])
        centre = np.concatenate([T.mean(axis=0), u.mean(axis=0)])

        def rates(A: np.ndarray, B: np.ndarray, X: np.ndarray) -> np.ndarray:
            return np.column_stack([A, B, np.hstack([A, B]) @ centre + X]) * spread

        found = rates(self.M_T, self.M_E, self.X)

        def residuals(values: dict[str, float]) -> np.ndarray:
            known = self._constants | values | {ONE: 1.0}
            model = system(self.network, values={k: v for k, v in known.items() if k in self.network.parameters})
            require([name for name in model.inputs if name not in self.inputs], known)
            constant = [0 if name in self.inputs else known[name] for name in model.inputs]
            B = model.B[:, [model.inputs.index(name) for name in self.inputs]]
            return ((rates(model.A, B, model.B @ constant) - found) / abs(found).max(axis=1, keepdims=True)).ravel()

        positive = [name for name in start if name in self.network.parameters]
        best = estimate(residuals, start, positive, list(start))
        warn_of(best)
        return best.values

    def _tables(self) -> list[NumberTable]:
        rates = np.round(np.column_stack([self.M_T, self.M_E, self.X]) * 3600, 9)
        return [matrix_table("Rates in 1/h", rates, self.states, [*self.states, *self.inputs, "constant"])]


def _logarithm(P: np.ndarray) -> np.ndarray:
    values = np.linalg.eigvals(P)
    if (wrong := values[(abs(values.imag) < 1e-12) & (values.real < 1e-11)]).size:
        raise ModelError(
            f"The transition matrix has the eigenvalue {wrong[0].real:.2g}, so its logarithm is not real. A mode dies "
            "away within one step, or noise hides it: sample faster, take a node as massless, or use fit."
        )
    with warnings.catch_warnings():
        # scipy warns of errors near rounding.
        warnings.simplefilter("ignore")
        return np.real(scipy.linalg.logm(P))


def reverse_matrix(
    net: Network,
    data: pd.DataFrame,
    unknown: Names | Values | None = None,
    *,
    dt: Duration | None = None,
    hold: str = "step",
) -> ReverseMatrix:
    """Return the transition matrix P by regression, M_T = ln(P)/Δt in 1/s, and the ``unknown`` parameters' ``values``.

    ``data`` has a column for every node with mass and for each input that varies, at even steps.
    Temperatures alone show only ratios L/C, so one parameter or one power must be known.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> data = st.simulate(room, {"T_u": [0, 5, -3, 8, 1, 0]}, dt="6 h", outputs=["T_r", "T_u"])
    >>> round(reverse_matrix(room, data, {"L": 30}).values["L"], 3)
    100.0
    """
    net = with_values(net, numbers_in(unknown))
    return ReverseMatrix(net, data, unknown, dt, hold)
