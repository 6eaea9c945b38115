"""A linear network for the page to compute with: its entries as formulas, and what drives it."""

from typing import Any

import numpy as np

from symtherm.model import DAY, ONE, closed_loop, contents_of, names_in, structure_of
from symtherm.numeric.drive import PeriodicInputs, Run
from symtherm.present.diagram import heat_formulas
from symtherm.present.panel.network_views import NetworkViews
from symtherm.present.panel.page.packing import function, packed
from symtherm.symbolic import assemble, partition, slopes

MAX_MASSES, MAX_NODES = 24, 80
_MOST_LENGTHS, _MOST_HARMONICS, _MOST_STEPS = 200, 100, 110_000


class NotComputable(Exception):
    """The page cannot compute this network itself. The message says why."""


class LinearModel:
    """``numbers`` and ``code`` are what linear.js reads. ``names`` are the symbols whose values it is given."""

    def __init__(self, views: NetworkViews, sliders: list[str], values: dict[str, float]) -> None:
        self._views, self._values, own = views, values, structure_of(views.net)
        if not views.is_linear:
            raise NotComputable("it is controlled or not linear")
        if sum(C != 0 for C in own.capacities.values()) > MAX_MASSES or len(own.nodes) > MAX_NODES:
            raise NotComputable(f"it has over {MAX_MASSES} masses or {MAX_NODES} nodes")
        if views.series and set(sliders) & set(names_in(slot.expr for slot in own.exposed)):
            raise NotComputable("a slider acts through the sun")
        self._structure = structure = closed_loop(own)
        parts, self._inputs = assemble(structure), [*structure.inputs, ONE]
        self.names = list(dict.fromkeys([*structure.nodes, *self._inputs, *structure.parameters, *own.powers]))
        reported = list(dict.fromkeys([*views.outputs, *own.powers, *own.inputs]))
        place = {name: k for k, name in enumerate([*structure.nodes, *self._inputs])}
        entries = {(place[i], place[j]): -entry for (i, j), entry in parts.M.items()}
        entries |= {(place[i], place[j]): entry for (i, j), entry in parts.G.items()}
        for k, output in enumerate(structure.written_out(map(own.output, reported)), len(structure.nodes)):
            entries |= {(k, place[j]): slope for j, slope in slopes(output.expr, structure).items()}
        index = self.names.index
        self.numbers: dict[str, Any] = {
            "nodes": list(map(index, structure.nodes)),
            "own": len(own.nodes),
            "inputs": list(map(index, self._inputs)),
            "reported": reported,
            "places": list(entries),
            "lengths": [index(name) for name, unit in own.declared if unit == "m" and name in self.names],
            "unknown": [place[name] for name in partition(structure, views.given or structure.inputs)[1]],
            "days": [
                self._day(name) for name in (own.inputs if views.uses_input("day") else [""]) if "day" in views.names
            ],
        }
        if "run" in views.names:
            run = Run(views.net, views.drive, hold="step", mean=True, values=values, **views.timing)
            self.numbers["run"] = self._drive(run, "")
        self.code = {
            "entries": function(self.names, entries.values()),
            "capacities": function(self.names, parts.C.values()),
            "paths": function(self.names, heat_formulas(own).values()),
        }

    def place_of(self, input: str) -> int:
        return self._inputs.index(input)

    def _day(self, input: str) -> dict[str, Any] | None:
        views = self._views
        if input and input not in views.inputs:
            return None
        drive, values, names = views.waves(input, self._values)
        if contents_of(views.net).schedules:
            run = Run(views.net, *views.as_run(drive), "periodic", "linear", False, values)
            return {"names": names, "t": run.drive.timeline.row_times.tolist(), "drive": self._drive(run, input)}
        u = PeriodicInputs(views.net, drive, DAY, None, values).table(self._inputs)
        if len(u) > _MOST_HARMONICS:
            raise NotComputable(f"its day has over {_MOST_HARMONICS} harmonics")
        real = np.where([name in drive for name in self._inputs], u.real, None)  # type: ignore[call-overload]
        if input:
            real[0, self.place_of(input)] = None
        harmonics = list(zip(real.tolist(), u.imag.tolist(), strict=True))
        return {"names": names, "t": np.linspace(0, DAY, 289).tolist(), "harmonics": harmonics}

    def _drive(self, run: Run, swinging: str) -> dict[str, Any]:
        """Return a run's steps and inputs. The input that is ``swinging`` does so about its slider's value."""
        drive, timeline, nodes = run.drive, run.drive.timeline, self._structure.nodes
        h = timeline.steps * np.ones(len(timeline.times))
        if not run.is_linear or run.structure.inputs != structure_of(run.net).inputs:
            raise NotComputable("a coefficient changes in time")
        if len(np.unique(h)) > _MOST_LENGTHS or len(h) > _MOST_STEPS:
            raise NotComputable(f"its run has over {_MOST_STEPS} steps, or steps of over {_MOST_LENGTHS} lengths")
        middle = self._views.numbers(self._values).get(swinging, 0)
        series = [
            {
                "input": self.place_of(name),
                "values": packed(samples - middle * (name == swinging)),
                "isRamp": name in drive.ramps,
                "isAboutSlider": name == swinging,
            }
            for name, samples in drive.series.items()
        ]
        start = run.read_start(node for node in nodes if self._structure.capacities[node] != 0)
        return {
            "h": packed(h),
            "rows": packed(np.arange(len(h)) if timeline.rows is None else timeline.rows),
            "count": min(len(timeline.index), len(timeline.row_times)),
            "series": series,
            "cycle": run.cycle,
            "given": [] if isinstance(start, str) else [(nodes.index(name), T) for name, T in start.items()],
        }
