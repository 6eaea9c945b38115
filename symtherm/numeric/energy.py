"""Where the heat of a run came from, and where it went.

heating - cooling + gains - Σ losses = Σ C ΔT. Each term on the left is the run's exact mean of a heat flow, summed
over the steps, so the residual shows the error of the run.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
import sympy

from symtherm.model import Network, Output, Structure, open_loop
from symtherm.numeric.drive import Run
from symtherm.numeric.simulation import as_frame, run_table
from symtherm.numeric.switched import switched_run
from symtherm.quantities import NamedNumbers, NumberTable, Symbol, rounded, shown_as_tables, with_unit
from symtherm.quantities.types import Duration, Inputs, Names, Quantity, Values
from symtherm.symbolic import Vector

KWH = 3.6e6


@shown_as_tables
@dataclass(frozen=True)
class Energy:
    """Energies in J and peaks in W. heating - cooling + gains - Σ losses - stored = residual."""

    #: The controllers' powers, each way; both positive.
    heating: float
    cooling: float
    #: Their largest means over one step.
    peak_heating: float
    peak_cooling: float
    #: All other heat from sources. What a heat pump draws from its source counts here.
    gains: float
    #: The heat that leaves for the boundaries, by link and by air flow.
    losses: dict[str, float]
    #: The heat through every link, from its start to its end.
    links: dict[str, float]
    #: The rise of the heat in the nodes.
    stored: float

    @property
    def residual(self) -> float:
        """What the balance leaves over. It is rounding error."""
        return self.heating - self.cooling + self.gains - sum(self.losses.values()) - self.stored

    def _tables(self) -> list[NumberTable]:
        energies = {"heating": self.heating, "cooling": self.cooling, "gains": self.gains}
        energies |= {f"loss {name}": loss for name, loss in self.losses.items()}
        energies |= {"stored": self.stored, "residual": self.residual}
        peaks = {"heating": with_unit(self.peak_heating, "W"), "cooling": with_unit(self.peak_cooling, "W")}
        # What is less than a millionth of the largest is rounding.
        least = 1e-6 * max(map(abs, energies.values()))
        rows = [
            [name, f"{rounded(Q / KWH * (abs(Q) > least))} kWh", peaks.get(name, "")] for name, Q in energies.items()
        ]
        return [NumberTable(rows, ["", "energy", "peak"])]


def energy(
    net: Network,
    inputs: Inputs = None,
    dt: Duration | None = None,
    duration: Duration | None = None,
    initial: Quantity | Values = "stationary",
    hold: str = "step",
    *,
    values: Values | None = None,
) -> Energy:
    """Return the heating, cooling, peak loads, losses, stored heat and residual of a run, in J and W.

    The arguments are those of ``simulate`` with ``mean=True``: the last sample lasts for one more step.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> room.thermostat("T_r", "Q_h", heat=20)
    >>> round(energy(room, duration="1 d").heating / 3.6e6, 6)
    48.0
    """
    run = Run(net, inputs, dt, duration, initial, hold, True, values)
    structure, timeline = run.structure, run.drive.timeline
    losses = _losses(structure)
    heats = [*_sides(structure), _supplied(structure), *losses.values(), *(link.heat for link in structure.links)]
    outputs = (*(Output("", "W", heat) for heat in heats), *structure.outputs(None)[: len(structure.nodes)])
    if structure.controllers or not run.is_linear:
        instants, means = switched_run(run, outputs)
    else:
        instants, means = run_table(run, outputs[len(heats) :], False), run_table(run, outputs[: len(heats)], True)
    heating, cooling, supplied, *rest = (np.diff(timeline.times) @ means[:-1, : len(heats)]).tolist()
    peaks = timeline.frame(means[:, :2], pd.RangeIndex(2), True).max().clip(lower=0).tolist()
    rise = (instants[-1] - instants[0])[-len(structure.nodes) :]
    stored = float(Vector(list(structure.capacities.values()))(run.drive.values) @ rise)
    by_link = dict(zip(structure.link_names, rest[len(losses) :], strict=True))
    lost = dict(zip(losses, rest, strict=False))
    lost, by_link = (NamedNumbers(each, dict.fromkeys(each, "J")) for each in (lost, by_link))
    return Energy(heating, cooling, peaks[0], peaks[1], supplied - heating + cooling, lost, by_link, stored)


def run_with_loads(
    net: Network, inputs: Inputs, dt: Duration | None, initial: Quantity | Values, mean: bool, outputs: Names | None
) -> tuple[pd.DataFrame, float, float]:
    """Return from one run of a controlled network what ``simulate`` gives, and the heating and cooling in J."""
    run = Run(net, inputs, dt, None, initial, "step", True, None)
    chosen = run.structure.outputs(outputs)
    both = switched_run(run, (*chosen, *(Output("", "W", side) for side in _sides(run.structure))))
    heating, cooling = (np.diff(run.drive.timeline.times) @ both[True][:-1, -2:]).tolist()
    return as_frame(run, chosen, both[mean], mean, True), heating, cooling


def _sides(structure: Structure) -> list[sympy.Expr]:
    """Return the heating and the cooling power of all controllers."""
    channels = open_loop(structure)[1]
    return [sympy.Add(*(Symbol(each.name) for each in channels if each.sign == sign)) for sign in (1, -1)]


def _supplied(structure: Structure) -> sympy.Expr:
    """Return all the heat that sources and controllers put into the nodes."""
    return sympy.Add(*(each.power for each in open_loop(structure)[0].sources if each.node in structure.capacities))


def _losses(structure: Structure) -> dict[str, sympy.Expr]:
    losses, inside = {}, structure.capacities
    for name, link in zip(structure.link_names, structure.links, strict=True):
        if (link.start in inside) != (link.end in inside):
            inner, outer, sign = (link.start, link.end, 1) if link.start in inside else (link.end, link.start, -1)
            losses[f"{name}: {inner} → {outer}"] = sign * link.heat
    for number, flow in enumerate(structure.flows, 1):
        crossings = [((a in inside) - (b in inside)) * Symbol(a) for a, b in pairwise(flow.path)]
        if any(crossings):
            losses[f"flow {number}: {flow.path[0]} → {flow.path[-1]}"] = flow.rate * sympy.Add(*crossings)
    return losses
