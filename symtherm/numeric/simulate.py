"""A run through time."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import ModelError, listing, one_of
from ..model.loops import closed_loop
from ..model.network import Network, checked_network
from ..model.structure import ONE, Output, Structure
from ..model.values import require
from ..symbolic.assembly import is_linear
from ..symbolic.partition import no_path
from .balance import Balance, check_size, compiled
from .inputs import Drive, by_name, gather
from .start import ISLAND_ADVICE, read_initial, resting
from .stepping import METHODS, Stepper, lagged
from .timeline import check_steps, cycle_steps


class Run:
    """A network, its drive and its start, ready to report any outputs."""

    def __init__(
        self, net: Network, inputs: Any, dt: Any, duration: Any, initial: Any, hold: str, mean: bool, values: Any
    ) -> None:
        one_of("hold", hold, ["step", "linear"])
        check_size(checked_network(net)._structure)
        named = by_name(net, inputs)
        cyclic = isinstance(initial, str) and initial == "periodic"
        self.net, self.initial = net, initial
        self.drive: Drive = gather(net, named, values, dt, duration, hold, closing=mean or cyclic)
        self.structure: Structure = net._structure.with_inputs(self.drive.series)
        self.drive.ramps = [name for name in self.drive.ramps if name in self.structure.inputs]
        require(self.structure.inputs + self.structure.parameters, self.drive.values | self.drive.series)
        self.cycle = 0
        if cyclic:
            self.cycle = cycle_steps(self.drive.timeline, self.drive.series.values(), closed=duration is not None)
            for name in self.drive.ramps:
                self.drive.close(name, self.cycle)

    @property
    def is_linear(self) -> bool:
        """True if one exact step serves the whole run."""
        return is_linear(self.structure) and all(name in self.structure.inputs for name in self.drive.series)

    def table(
        self, outputs: tuple[Output, ...] | None, mean: bool, method: str = "exact", lag: Any = None
    ) -> np.ndarray:
        """Return the outputs at each time of the timeline, or their means over the step after it."""
        check_steps(len(self.drive.timeline.times), len(outputs or self.structure.nodes))
        if self.is_linear:
            return self._linear(outputs, mean, method, lag)
        if method != "exact" or lag is not None:
            raise ModelError(
                "method= and lag= are for linear networks with constant coefficients. "
                "This one has a switching controller or a changing coefficient: leave them out."
            )
        from .marching import march

        return march(self, outputs or self.structure.outputs(None))[mean]

    def _linear(self, outputs: tuple[Output, ...] | None, mean: bool, method: str, lag: Any) -> np.ndarray:
        drive, closed = self.drive, closed_loop(self.structure)
        if closed is not self.structure:
            outputs = closed.written_out(outputs or self.structure.outputs(None))
        balance = compiled(closed, outputs)(drive.values)
        # All inputs that stay constant act as one.
        names = [name for name in balance.inputs if name in drive.series]
        fold = np.zeros((len(balance.inputs), len(names) + 1))
        for k, name in enumerate(balance.inputs):
            if name in names:
                fold[k, names.index(name)] = 1
            else:
                fold[k, -1] = drive.values.get(name, 1.0)
        if fold[:, -1].any() or not names:
            names.append(ONE)
        fold = fold[:, : len(names)]
        model = balance.dynamics
        model = model._replace(G=model.G @ fold, Q=model.Q @ fold)
        w, h = drive.table(names), drive.timeline.steps
        stepper = Stepper(model, np.array([names.index(name) for name in drive.ramps], dtype=int), method)
        start = read_initial(
            self.net, self.initial, [name for name in model.states if name in self.structure.capacities]
        )
        if not isinstance(start, str):
            integrals = {name: 0.0 for name in model.states if start and name not in self.structure.capacities}
            x = resting(model, w[0, : len(names)], start | integrals)
        elif model.islands:
            raise no_path(model.islands[0], ISLAND_ADVICE)
        else:
            x = stepper.cycle_start(w[: self.cycle], h if isinstance(h, float) else h[: self.cycle])
        if lag is not None:
            return self._lagged(balance, fold, x, w, mean, method, lag)
        with np.errstate(over="ignore", invalid="ignore"):
            return stepper.outputs(x, w, h, mean)

    def _lagged(
        self, balance: Balance, fold: np.ndarray, x: np.ndarray, w: np.ndarray, mean: bool, method: str, lag: Any
    ) -> np.ndarray:
        h = self.drive.timeline.steps
        if method != "exact" or not isinstance(h, float) or self.cycle:
            raise ModelError("lag= needs even steps, the exact method, and a start that is not periodic.")
        groups = np.full(len(balance.nodes), -1)
        for k, group in enumerate([lag] if isinstance(lag, str) else lag):
            names = [self.structure.known_name(name) for name in ([group] if isinstance(group, str) else group)]
            if wrong := [name for name in names if name not in balance.nodes or groups[balance.nodes.index(name)] >= 0]:
                raise ModelError(f"Each group in lag= lists nodes of its own, which {listing(wrong)} is not.")
            groups[[balance.nodes.index(name) for name in names]] = k
        T, mass, (X, U) = np.empty(len(groups)), balance.C > 0, balance.massless
        T[mass], T[~mass] = x, X @ x + U @ fold @ w[0, : fold.shape[1]]
        folded = replace(balance, G=balance.G @ fold, Q=balance.Q @ fold)
        return lagged(folded, groups, T, w, h, mean)


@lru_cache(maxsize=64)
def _header(structure: Structure, outputs: tuple[Output, ...] | None) -> tuple[pd.Index, dict[str, str]]:
    reported = outputs or structure.outputs(None)
    return pd.Index([each.name for each in reported]), {each.name: each.unit for each in reported if each.unit != "°C"}


def simulate(
    net: Network,
    inputs: Mapping[str, Any] | pd.DataFrame | None = None,
    dt: float | str | None = None,
    duration: float | str | None = None,
    initial: Any = "stationary",
    hold: str = "step",
    mean: bool = False,
    outputs: Iterable[str] | None = None,
    *,
    values: Mapping[str, Any] | None = None,
    method: str = "exact",
    lag: Sequence[Sequence[str]] | None = None,
) -> pd.DataFrame:
    """Return a run as a table: a column for each node in °C and each controlled power in W, a row for each time.

    inputs
        By name: a number, an array (with ``dt``), a Series, or a function of the time in s. Or a DataFrame,
        whose columns are matched by name and by ``net.bind``. A parameter may change too; it is held between samples.
    dt, duration
        In s, or text such as "1 h". The index is the inputs' dates if they have them, else seconds.
    initial
        "stationary", "periodic" (the run is one period), a temperature, or a mapping; nodes left out start at rest.
    hold
        "step" keeps each input until its next sample, "linear" joins the samples. Both are stepped exactly.
    mean
        If true, row k is the mean from time k to the next, not the value at time k.
    outputs
        Nodes, inputs, and heat flows in W: a link's name, or "a->b".
    method, lag
        To compare in class: "explicit", "implicit" or "crank-nicolson"; and groups of nodes that see
        each other one step late.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> simulate(room, {"Q_h": 0}, dt="10 h", duration="20 h", initial=20)["T_r"].round(2).tolist()
    [20.0, 7.36, 2.71]
    """
    one_of("method", method, METHODS)
    run = Run(net, inputs, dt, duration, initial, hold, bool(mean), values)
    chosen = None if outputs is None else run.structure.outputs(outputs)
    columns, units = _header(run.structure, chosen)
    frame = run.drive.timeline.frame(run.table(chosen, bool(mean), method, lag), columns.view(), bool(mean))
    frame.attrs = {"title": net.title, "units": dict(units), "mean": bool(mean)}
    return frame
