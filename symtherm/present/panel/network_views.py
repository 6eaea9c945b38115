"""What a slider panel can show of a network."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from symtherm.model import DAY, WEEK, Network, contents_of, structure_of, with_values
from symtherm.numeric import periodic, simulate, stationary_state, system
from symtherm.numeric.drive import Fourier, by_name
from symtherm.present.figure import label
from symtherm.present.math import Style, aligned, fitted, lines_of, rows
from symtherm.present.plots import MOST_CURVES, Chart, along_time, bars, bode, by_unit, frequency_table, some
from symtherm.quantities import ModelError, latex_name
from symtherm.quantities.types import Inputs, Names
from symtherm.symbolic import is_linear, partition
from symtherm.symbolic.algebra import Equation, Namer
from symtherm.symbolic.circuit import Transfer
from symtherm.symbolic.results import (
    Result,
    eigen,
    nested_equations,
    stationary,
    step_response,
    transfer_function,
    working_of,
)

#: Each view's name, and what the panel's menu calls it.
VIEWS = {
    "stationary": "stationary state",
    "step": "step response",
    "day": "daily cycle",
    "run": "run",
    "frequency": "frequency response",
    "time constants": "time constants",
    "profile": "temperature profile",
}

_SPANS = [60 * minutes for minutes in (4, 15, 60, 240)] + [3600 * hours for hours in (12, 24, 48, 96)]
_SPANS += [86400 * 8 * 2**k for k in range(16)]
_FORMULA_NODES, _FORMULA_ROWS = 8, 7
# In em.
_ROOM = 62


class Frame(NamedTuple):
    """A chart, the numbers behind it, and a few of them as (name, value, unit) to stand beside the formula."""

    chart: Chart
    data: pd.DataFrame
    readings: list[tuple[str, float, str]]


class NetworkViews:
    """The views of one network. ``defaults`` has a value for each name that can have a slider."""

    def __init__(
        self,
        net: Network,
        inputs: Inputs,
        view: str | None,
        outputs: Names | None,
        given: Names | None,
        run: dict[str, Any],
    ) -> None:
        self.net, structure, self._run = net, structure_of(net), run
        self._inputs = by_name(net, inputs)
        self._cyclic = view == "day" or any(isinstance(each, Fourier) for each in self._inputs.values())
        self._given = None if given is None else partition(structure, given)[0]
        self._linear, self.span = is_linear(structure), 0.0
        heated = dict.fromkeys(source.node for source in structure.sources if source.node in structure.capacities)
        few = net.nodes if len(net.nodes) <= MOST_CURVES else {*list(heated)[:3], *some(net.nodes, 5)}
        usual = [name for name in net.nodes if name in few]
        self._chosen = outputs is not None
        self._outputs = [
            each.name for each in structure.outputs(outputs if self._chosen else [*usual, *structure.powers[:4]])
        ]
        # The curve that the formula and the readings are about. A thermostat's node would say little.
        ideal = [each.power for each in structure.controllers if each.is_ideal]
        choices = self._outputs[:1] if self._chosen else self._outputs
        self._lead = next(name for name in (*ideal, *heated, *choices) if name in choices)
        self.units = net.units | {each.name: each.unit for each in structure.outputs([*self._outputs, *net.links])}
        # A constant among the inputs is a default like any other.
        net.set({name: self._inputs.pop(name) for name, each in list(self._inputs.items()) if np.isscalar(each)})
        self.inputs = [name for name in net.inputs if name not in contents_of(net).schedules]
        self._resting = {name: float(np.mean(plan.values)) for name, plan in contents_of(net).schedules.items()}
        self._resting |= {name: _mean(each) for name, each in self._inputs.items()}
        free = [name for name in (*net.parameters, *net.inputs, *(self._given or ())) if name not in self._resting]
        starts = {
            name: 20.0 if name in (*net.nodes, *structure.set_points) else 0.0
            for name in free
            if name not in net.parameters
        }
        known = starts | net.values
        self.defaults = {name: known.get(name) for name in free}
        has_mass = any(capacity != 0 for capacity in structure.capacities.values())
        offered = {
            "stationary": True,
            "step": bool(self.inputs),
            "day": bool(net.inputs),
            "run": bool((self._inputs and not self._cyclic) or run["duration"] is not None),
            "frequency": self._linear and bool(self.inputs),
            "time constants": self._linear and has_mass,
        }
        self.names = [name for name, applies in offered.items() if applies]
        wishes = {
            "run": True,
            "day": self._cyclic or contents_of(net).schedules,
            "stationary": given or not has_mass,
            "step": True,
        }
        self.first = next((name for name, wished in wishes.items() if wished and offered[name]), "stationary")

    def network(self, values: Mapping[str, float]) -> Network:
        """Return a copy of the network with other values."""
        return with_values(self.net, values)

    def uses_input(self, view: str) -> bool:
        """Tell whether a view shows the answer to one input."""
        return view in ("step", "frequency") or (
            view == "day" and not (self._cyclic and self._inputs) and bool(self.inputs)
        )

    def idle(self, view: str) -> set[str]:
        """Return the sliders that a view does not listen to."""
        if view in ("frequency", "time constants"):
            return {*self.net.inputs, *self.net.nodes}
        return set(self.net.inputs) - set(self._given) if view == "stationary" and self._given else set(self.net.nodes)

    def frame(self, view: str, input: str, values: dict[str, float]) -> Frame:
        show: Callable[[str, dict[str, float]], Frame] = getattr(self, f"_{view.replace(' ', '_')}_view")
        return show(input, values)

    def formula(self, view: str, input: str) -> str:
        """Return the closed form behind a view as LaTeX, or nothing if there is no short one."""
        if len(self.net.nodes) > _FORMULA_NODES or view == "run":
            return ""
        try:
            if view == "stationary":
                result: Result = stationary(self.net, self._given, outputs=self._sought())
            elif view == "time constants":
                result = eigen(self.net)
            else:
                result = (step_response if view == "step" else transfer_function)(self.net, input, self._lead)
            structure = working_of(result).structure
            latex = self._as_rows(view, input, working_of(result).written, Namer(structure))
            if not latex and view in ("day", "frequency"):
                nested = partial(nested_equations, Transfer(structure, input, self._lead))
                return self._as_rows(view, input, nested, Namer(structure))
        except ModelError:
            return ""
        return latex

    def _as_rows(self, view: str, input: str, written: Callable[[Namer], list[Equation]], namer: Namer) -> str:
        equations = written(namer)
        # The result stands first, next to its live value.
        results = (
            [k for k, each in enumerate(equations) if each.label.meaning.endswith("mode")]
            if view == "time constants"
            else [len(equations) - 1]
        )
        lines = lines_of(equations[: results[-1] + 1], {}, {})
        if view in ("step", "day", "frequency"):
            ratio = r"\frac{{\Delta {0}(t)}}{{\Delta {1}}}" if view == "step" else r"\frac{{{0}(s)}}{{{1}(s)}}"
            lines[-1] = lines[-1]._replace(left=ratio.format(latex_name(self._lead), latex_name(input)))
        style, keys = Style(temperatures=structure_of(self.net).temperatures), [lines[k].key for k in results]
        lines = fitted(lines, namer.taken, style, _ROOM)
        parts = ([each for each in lines if (each.key in keys) == is_result] for is_result in (True, False))
        found = [row.latex for part in parts for row in rows(part, style, _ROOM, share_all=True)]
        return aligned(found) if 0 < len(found) <= _FORMULA_ROWS else ""

    def _sought(self) -> str:
        if self._given is None:
            return self._lead
        return next((name for name in self.net.inputs if name not in self._given), self._lead)

    def _stationary_view(self, _: str, values: dict[str, float]) -> Frame:
        net, structure = self.net, structure_of(self.net)
        state = stationary_state(net, self._given, self._resting | values)
        names = self._outputs
        if not self._chosen:
            powers = [name for name in net.inputs if self.units.get(name) == "W"]
            names = [*dict.fromkeys([*net.boundaries[:3], *names, *powers[:3], *some(net.links)])]
        for name in names:
            if name not in state:
                expr = structure.output(name).expr
                state[name] = float(expr.xreplace({each: state[each.name] for each in expr.free_symbols}))
        shown, sought = {name: state[name] for name in names}, self._sought()
        data = pd.DataFrame([shown], index=pd.Index(["stationary"], name="state"))
        return Frame(Chart("", by_unit(shown, self.units)), data, [(sought, state[sought], self.units.get(sought, ""))])

    def _step_view(self, input: str, values: dict[str, float]) -> Frame:
        values, size = self._resting | values, self._size(input)
        model = system(self.net, self._lead, values=values) if self._linear else None
        slowest = DAY / 2 if model is None else model.time_constants.max(initial=0)
        # A time axis that followed the time constant closely would hide how that changes.
        if not self.span / 150 < slowest <= 3 * self.span:
            self.span = float(next((span for span in _SPANS if span > 4 * slowest > 0), DAY))
        steps = np.arange(253)
        drive = {input: values[input] + size * (steps >= 12)}
        start = "stationary" if np.isfinite(slowest) else 20
        run = simulate(self.net, drive, self.span / 240, initial=start, outputs=self._outputs, values=values)
        run.index = pd.Index((steps - 12) * self.span / 240, name="t")
        readings = [("slowest time constant", slowest, "s")] if self._linear else []
        unit = self.units[self._lead].replace("°C", "K")
        if model is not None and np.isfinite(slowest):
            readings.insert(
                0, (f"lasting change of {self._lead}", size * model.gain[0, model.inputs.index(input)], unit)
            )
        title = f"{label(input)} rises by {size:g} {self._unit(input)}"
        return Frame(Chart(title, along_time(run, self.units)), run, readings)

    def _day_view(self, input: str, values: dict[str, float]) -> Frame:
        drive, title = self._inputs if self._cyclic else {}, ""
        if not drive and self.inputs:
            drive = {input: Fourier.cosine((self._resting | values)[input], self._size(input), "15 h")}
            title = f"{label(input)} swings by {self._size(input):g} {self._unit(input)}"
        values = {name: mean for name, mean in self._resting.items() if name in self._inputs} | values
        outputs = [*self._outputs, *(name for name in drive if self.units.get(name) == "°C")]
        if self._linear and not contents_of(self.net).schedules:
            run = periodic(self.net, drive, outputs=outputs, values=values).at()
        else:
            waves = {
                k: v if callable(v) else (v if isinstance(v, Fourier) else Fourier.from_samples(v)).at
                for k, v in drive.items()
            }
            is_daily = all(
                len(plan.times) == 7 * len(plan.switches) for plan in contents_of(self.net).schedules.values()
            )
            span, dt = (DAY, 600) if is_daily else (WEEK, 1800)
            run = simulate(self.net, waves, dt, span, "periodic", "linear", outputs=outputs, values=values)
        lead, unit = run[self._lead], self.units[self._lead]
        readings = [(f"amplitude of {self._lead}", np.ptp(lead.to_numpy()) / 2, unit.replace("°C", "K"))]
        return Frame(Chart(title, along_time(run, self.units)), run, [*readings, ("peak at", lead.idxmax(), "s")])

    def _run_view(self, _: str, values: dict[str, float]) -> Frame:
        drive = {name: each.at if isinstance(each, Fourier) else each for name, each in self._inputs.items()}
        run = simulate(self.net, drive, outputs=self._outputs, values=values, **self._run)
        lead, unit = run[self._lead].to_numpy(), self.units[self._lead]
        readings = [(f"lowest {self._lead}", lead.min(), unit), (f"highest {self._lead}", lead.max(), unit)]
        return Frame(Chart("", along_time(run, self.units)), run, readings)

    def _frequency_view(self, input: str, values: dict[str, float]) -> Frame:
        model = system(self.net, self._outputs, values=self._resting | values)
        table = frequency_table(model, input, np.geomspace(360, 3.6e7, 121))
        H = model.frequency_response(DAY)[self._outputs.index(self._lead), model.inputs.index(input)]
        readings = [
            (f"amplitude of {self._lead} at 24 h", abs(H), ""),
            ("lag", -np.angle(H) / 2 / np.pi % 1 * DAY, "s"),
        ]
        return Frame(Chart(f"Response to {label(input)}", bode(table, model, input)), table, readings)

    def _time_constants_view(self, _: str, values: dict[str, float]) -> Frame:
        times = system(self.net, self._lead, values=self._resting | values).time_constants
        if not len(times):
            raise ModelError("With these values no node has a capacity, so there are no time constants.")
        data = pd.DataFrame({"time constant": times}, index=pd.RangeIndex(1, len(times) + 1, name="mode"))
        axes = bars({f"τ_{k}": time / 3600 for k, time in enumerate(times[:12], 1)}, "time constant in h", ylog=True)
        return Frame(Chart("", [axes]), data, [(f"τ_{k}", time, "s") for k, time in enumerate(times[:3], 1)])

    def _size(self, input: str) -> float:
        """Return by how much an input steps or swings."""
        usual = {"°C": 5.0, "W": 200.0, "W/m²": 100.0}.get(self.units.get(input, ""), 1.0)
        return (
            usual if self.units.get(input) == "°C" else float(f"{abs(self.defaults.get(input) or 0) / 2:.1g}") or usual
        )

    def _unit(self, input: str) -> str:
        return self.units.get(input, "").replace("°C", "K")


def _mean(given: Any) -> float:
    """Return the value that stands for a changing input in the views that hold it still."""
    if isinstance(given, Fourier):
        return given.mean
    try:
        return float(np.mean([given(t) for t in np.arange(24) * 3600.0] if callable(given) else given))
    except (TypeError, ValueError):
        raise ModelError(
            "An input of a panel is a number, samples in SI, a Fourier series or a function of time."
        ) from None
