"""Where the heat of a run came from, and where it went.

heating - cooling + gains - Σ losses = Σ C ΔT. Each term on the left is the run's exact mean of a heat flow, summed
over the steps, so the residual shows the error of the run.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import sympy

from symtherm.model import Network, Output, Structure, contents_of, open_loop
from symtherm.numeric.drive import Run
from symtherm.numeric.simulation import as_frame, run_table
from symtherm.numeric.switched import switched_run
from symtherm.quantities import NamedNumbers, NumberTable, Symbol, rounded, shown_as_tables, with_unit
from symtherm.quantities.types import Duration, Inputs, Names, Quantity, Values
from symtherm.symbolic import Vector

KWH = 3.6e6
_ENVELOPE = ("sky", "windows", "walls", "roof", "floor", "bridges")
_OTHER_GAINS = "other gains"


class _Parts(NamedNumbers):
    """The heat by kind of part. Programs may ask for the "other gains" as "gains", which is their name without sun."""

    def __missing__(self, name: str) -> float:
        if name == "gains" and _OTHER_GAINS in self:
            return self[_OTHER_GAINS]
        raise KeyError(name)

    def get(self, name: str, default: Any = None) -> Any:
        try:
            return self[name]
        except KeyError:
            return default


class _Months(pd.DataFrame):
    """The heat by month, whose columns answer to the same names."""

    @property
    def gains(self) -> pd.Series:
        return self["gains"]

    def __getitem__(self, key: Any) -> Any:
        if _OTHER_GAINS in self.columns and isinstance(key, str | list):
            names = [_OTHER_GAINS if name == "gains" else name for name in ([key] if isinstance(key, str) else key)]
            key = names[0] if isinstance(key, str) else names
        return super().__getitem__(key)


@shown_as_tables
@dataclass(frozen=True)
class Energy:
    """Energies in J and peaks in W. heating - cooling + gains - Σ losses - stored = residual."""

    #: The heat that the controllers' powers bring, and that they take away; both positive. For a heat pump that is
    #: its heat, not its electricity.
    heating: float
    cooling: float
    #: Their largest means over one step.
    peak_heating: float
    peak_cooling: float
    #: All other heat from sources, the sun's too. What a heat pump draws from a node counts here, below zero.
    gains: float
    #: The heat that leaves for the boundaries, by link and by air flow.
    losses: dict[str, float]
    #: The heat through every link, from its start to its end.
    links: dict[str, float]
    #: The rise of the heat in the nodes.
    stored: float
    #: The same balance by kind of part, such as "windows", "sun" or "air". Gains are positive, and all add up to zero.
    #: Where the sun has an entry, the rest of ``gains`` is called "other gains".
    parts: dict[str, float] = field(default_factory=dict)
    #: A row of ``parts`` for each month, if the run has dates.
    months: pd.DataFrame | None = field(default=None, compare=False)

    @property
    def residual(self) -> float:
        """What the balance leaves over. It is rounding error."""
        return self.heating - self.cooling + self.gains - sum(self.losses.values()) - self.stored

    def _tables(self) -> list[NumberTable]:
        energies = {"heating": self.heating, "cooling": self.cooling, "gains": self.gains}
        energies |= {f"loss {name}": loss for name, loss in self.losses.items()} | {"stored": self.stored}
        # A building has too many links to list.
        is_building = any(kind in self.parts for kind in _ENVELOPE)
        energies = (dict(self.parts) if is_building else energies) | {"residual": self.residual}
        peaks = {"heating": with_unit(self.peak_heating, "W"), "cooling": with_unit(self.peak_cooling, "W")}
        # What is less than a millionth of the largest is rounding.
        least = 1e-6 * max(map(abs, energies.values()))
        rows = [
            [name, f"{rounded(Q / KWH * (abs(Q) > least))} kWh", peaks.get(name, "")] for name, Q in energies.items()
        ]
        return [NumberTable(rows, ["", "gained" if is_building else "energy", "peak"])]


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

    ``parts`` has the balance by windows, walls, roof, floor, air, sun and sky, and ``months`` the same by month.

    The arguments are those of ``simulate`` with ``mean=True``: the last sample lasts for one more step.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> room.thermostat("T_r", "Q_h", heat=20)
    >>> round(energy(room, duration="1 d").heating / 3.6e6, 6)
    48.0
    """
    run = Run(net, inputs, dt, duration, initial, hold, True, values, by_month=True)
    structure, timeline = run.structure, run.drive.timeline
    losses = _losses(structure)
    flows = [*losses.values(), *(link.heat for link in structure.links)]
    parts = _parts(net, structure, losses)
    heats = [*_sides(structure), _supplied(structure), *flows, *parts.values()]
    mean_outputs = tuple(Output("", "W", heat) for heat in heats)
    temperatures = structure.outputs(None)[: len(structure.nodes)]
    if structure.controllers or not run.is_linear:
        instants, means = switched_run(run, temperatures, mean_outputs)
    else:
        instants, means = run_table(run, temperatures, False), run_table(run, mean_outputs, True)
    spans = np.diff(timeline.times)
    heating, cooling, supplied, *rest = (spans @ means[:-1, : 3 + len(flows)]).tolist()
    peaks = timeline.frame(means[:, :2], pd.RangeIndex(2), True).max().clip(lower=0).tolist()
    capacities = Vector(list(structure.capacities.values()))(run.drive.values)
    stored = np.diff(instants, axis=0) @ capacities
    by_link = dict(zip(structure.link_names, rest[len(losses) :], strict=True))
    lost = dict(zip(losses, rest, strict=False))
    joules = spans[:, None] * means[:-1, 3 + len(flows) :]
    steps = pd.DataFrame(joules, columns=list(parts)).assign(**{"from storage": -stored})
    steps = steps.loc[:, steps.abs().sum() > 1e-9 * steps.abs().sum().max()]
    lost, by_link = (NamedNumbers(each, dict.fromkeys(each, "J")) for each in (lost, by_link))
    by_part = _Parts(steps.sum().to_dict(), dict.fromkeys(steps, "J"))
    gains, months = supplied - heating + cooling, _by_month(steps, run)
    return Energy(heating, cooling, peaks[0], peaks[1], gains, lost, by_link, float(stored.sum()), by_part, months)


def _parts(net: Network, structure: Structure, losses: dict[str, sympy.Expr]) -> dict[str, sympy.Expr]:
    """Return the heat in W that each kind of part brings. A room has booked its own; the rest goes by the element."""
    (heating, cooling), booked = _sides(structure), dict(contents_of(net).parts)
    suns = [Symbol(name) for name in structure.inputs if net.units.get(name) == "W/m²"]
    supplied = _supplied(structure)
    sun = supplied - supplied.xreplace(dict.fromkeys(suns, sympy.S.Zero))
    air = -sympy.Add(*list(losses.values())[len(losses) - len(_air_losses(structure)) :])
    other = -sympy.Add(*losses.values()) - air - sympy.Add(*booked.values())
    parts = {"heating": heating, "cooling": -cooling}
    parts[_OTHER_GAINS if suns else "gains"] = supplied - sun - heating + cooling
    parts["sun"] = sun + booked.pop("sun", 0)
    parts |= {kind: booked.pop(kind) for kind in _ENVELOPE if kind in booked}
    return parts | booked | {"air": air, "other links" if contents_of(net).parts else "links": other}


def _by_month(steps: pd.DataFrame, run: Run) -> pd.DataFrame | None:
    timeline = run.drive.timeline
    if not isinstance(timeline.index, pd.DatetimeIndex):
        return None
    starts = (timeline.index[0] + pd.to_timedelta(np.round(timeline.times[:-1]), unit="s")).tz_localize(None)
    months = _Months(steps.groupby(starts.to_period("M").rename("month")).sum())
    months.attrs = {"title": run.net.title, "units": dict.fromkeys(months, "J")}
    return months


def run_with_loads(
    net: Network, inputs: Inputs, dt: Duration | None, initial: Quantity | Values, mean: bool, outputs: Names | None
) -> tuple[pd.DataFrame, float, float]:
    """Return from one run of a controlled network what ``simulate`` gives, and the heating and cooling in J."""
    run = Run(net, inputs, dt, None, initial, "step", True, None)
    chosen = run.structure.outputs(outputs)
    sides = tuple(Output("", "W", side) for side in _sides(run.structure))
    instants, means = switched_run(run, (), (*chosen, *sides)) if mean else switched_run(run, chosen, sides)
    heating, cooling = (np.diff(run.drive.timeline.times) @ means[:-1, -2:]).tolist()
    return as_frame(run, chosen, means if mean else instants, mean, True), heating, cooling


@lru_cache(maxsize=32)
def _sides(structure: Structure) -> tuple[sympy.Expr, sympy.Expr]:
    """Return the heat in W that all controllers bring to the nodes, and the heat that they take away."""
    opened, channels = open_loop(structure)
    sides: dict[int, list[sympy.Expr]] = {1: [], -1: []}
    for channel in channels:
        power = Symbol(channel.name)
        placed = [
            source for source in opened.sources if source.node in structure.capacities and source.power.has(power)
        ]
        for node in dict.fromkeys(source.node for source in placed):
            heat = sympy.Add(*(source.power for source in placed if source.node == node))
            worth = channel.sign * heat.diff(power)
            if worth.has(power):
                sides[channel.sign].append(channel.sign * (heat - heat.xreplace({power: sympy.S.Zero})))
            else:
                # A heat pump cools its source, but that does not make its heating less.
                sides[channel.sign].append(sympy.Max(worth, 0) * power)
    return sympy.Add(*sides[1]), sympy.Add(*sides[-1])


def _supplied(structure: Structure) -> sympy.Expr:
    """Return all the heat that sources and controllers put into the nodes."""
    return sympy.Add(*(each.power for each in open_loop(structure)[0].sources if each.node in structure.capacities))


def _losses(structure: Structure) -> dict[str, sympy.Expr]:
    losses, inside = {}, structure.capacities
    for name, link in zip(structure.link_names, structure.links, strict=True):
        if (link.start in inside) != (link.end in inside):
            inner, outer, sign = (link.start, link.end, 1) if link.start in inside else (link.end, link.start, -1)
            losses[f"{name}: {inner} → {outer}"] = sign * link.heat
    return losses | _air_losses(structure)


def _air_losses(structure: Structure) -> dict[str, sympy.Expr]:
    losses, inside = {}, structure.capacities
    for number, flow in enumerate(structure.flows, 1):
        crossings = [((a in inside) - (b in inside)) * Symbol(a) for a, b in pairwise(flow.path)]
        if any(crossings):
            losses[f"flow {number}: {flow.path[0]} → {flow.path[-1]}"] = flow.rate * sympy.Add(*crossings)
    return losses
