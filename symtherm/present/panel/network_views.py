"""What a slider panel can show of a network."""

import re
import textwrap
from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from symtherm.model import DAY, WEEK, YEAR, Network, contents_of, structure_of, with_values
from symtherm.numeric import instants_and_means, periodic, simulate, stationary_state, system
from symtherm.numeric.drive import Fourier, by_name
from symtherm.present.diagram import heat_paths, watts
from symtherm.present.figure import label, literal
from symtherm.present.panel.formulas import Formulas, formulas_of
from symtherm.present.panel.frames import Choice, Frame, Reading
from symtherm.present.panel.live_diagram import Layout
from symtherm.present.panel.slider_groups import groups_of
from symtherm.present.plots import (
    MOST_CURVES,
    Axes,
    Chart,
    Curve,
    HeatBars,
    along_time,
    bars,
    bode,
    by_unit,
    displayed,
    edges,
    frequency_table,
    heat_axes,
    heat_bars,
    some,
    time_unit,
)
from symtherm.quantities import ModelError, latex_as_text, without_latex
from symtherm.quantities.types import Inputs, Names
from symtherm.symbolic import constants_of, is_linear, partition

#: The lengths in s that the step view's time axis may have.
SPANS = [60 * minutes for minutes in (1, 2, 4, 8, 15, 30, 60, 120, 240, 360, 540)]
SPANS += [3600 * hours for hours in (12, 18, 24, 36, 48, 72, 96)] + [DAY * d * 2**k for k in range(16) for d in (6, 8)]
#: The step comes at this row, and so many rows make a span.
BEFORE, ROWS = 12, 240
PERIODS = np.geomspace(360, 3.6e7, 121)
_DRAWN_POINTS = 24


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
        self.net, structure, self.timing = net, structure_of(net), run
        self.series = by_name(net, inputs)
        self._cyclic = view == "day" or any(isinstance(each, Fourier) for each in self.series.values())
        self.given = None if given is None else partition(structure, given)[0]
        self.is_linear, self.span = is_linear(structure), 0.0
        heated = dict.fromkeys(source.node for source in structure.sources if source.node in structure.capacities)
        few = net.nodes if len(net.nodes) <= MOST_CURVES else {*list(heated)[:3], *some(net.nodes, 5)}
        usual = [name for name in net.nodes if name in few]
        self.is_chosen = outputs is not None
        sensed = [each.node for each in structure.controllers if each.node not in structure.capacities]
        usual += [*sensed[:2], *structure.powers[:4], *structure.switches[:4]]
        self.outputs = [each.name for each in structure.outputs(outputs if self.is_chosen else usual)]
        # The curve that the formula and the readings are about. A thermostat's node would say little.
        ideal = [each.power for each in structure.controllers if each.is_ideal]
        choices = self.outputs[:1] if self.is_chosen else self.outputs
        self.meanings = {name: without_latex(text) for name, text in net.meanings.items()}
        #: What stands on the slider of a symbol that has its own LaTeX.
        self.letters = {name: latex_as_text(latex) for name, latex in contents_of(net).latex.items()}
        rooms = [name for name in heated if re.search(r"\b(air|room)\b", self.meanings.get(name, ""))]
        self.lead = next(name for name in (*ideal, *rooms, *heated, *choices) if name in choices)
        self.units = net.units | {each.name: each.unit for each in structure.outputs([*self.outputs, *net.links])}
        # A constant among the inputs is a default like any other.
        net.set({name: self.series.pop(name) for name, each in list(self.series.items()) if np.isscalar(each)})
        #: The names that get no slider unless one is asked for.
        self.constants = constants_of(net)
        self.inputs = [name for name in net.inputs if name not in {*contents_of(net).schedules, *self.constants}]
        schedules = contents_of(net).schedules
        self._resting = {name: plan.mean for name, plan in schedules.items()}
        self._resting |= {name: _mean(each) for name, each in self.series.items()}
        free = [name for name in (*net.parameters, *net.inputs, *(self.given or ())) if name not in self._resting]
        starts = {
            name: 20.0 if name in (*net.nodes, *structure.set_points) else 0.0
            for name in free
            if name not in net.parameters
        }
        known = starts | net.values
        self.defaults = {name: known.get(name) for name in free}
        has_mass = any(capacity != 0 for capacity in structure.capacities.values())
        # No one day or week stands for a schedule with dates, so the panel shows a year.
        is_dated = any(plan.is_dated for name, plan in schedules.items() if name not in self.series)
        if is_dated and view == "day":
            raise ModelError("A schedule has dates, so no one day repeats. Take view='run', or give it one value.")
        has_samples = any(np.ndim(each) > 0 for each in self.series.values() if not isinstance(each, Fourier))
        if is_dated and not has_samples and run["duration"] is None:
            self.timing = run = run | {"duration": YEAR}
        offered = {
            "stationary": True,
            "diagram": len(structure.points) <= _DRAWN_POINTS and len(structure.links) <= 2 * _DRAWN_POINTS,
            "step": bool(self.inputs),
            "day": bool(net.inputs) and not is_dated,
            "run": bool((self.series and (is_dated or not self._cyclic)) or run["duration"] is not None),
            "frequency": self.is_linear and bool(self.inputs),
            "time constants": self.is_linear and has_mass,
        }
        self.names = [name for name, applies in offered.items() if applies]
        wishes = {
            "run": True,
            "day": self._cyclic or contents_of(net).schedules,
            "stationary": given or not has_mass,
            "step": True,
        }
        self.heat_bars: HeatBars = []
        self.formulas = lru_cache(maxsize=None)(self._formulas)
        self._runs = lru_cache(maxsize=8)(self._run)
        self.first = next((name for name, wished in wishes.items() if wished and offered[name]), "stationary")

    def network(self, values: Mapping[str, float]) -> Network:
        """Return a copy of the network with other values."""
        return with_values(self.net, values)

    def uses_input(self, view: str) -> bool:
        """Tell whether a view shows the answer to one input."""
        return view in ("step", "frequency") or (
            view == "day" and not (self._cyclic and self.series) and bool(self.inputs)
        )

    def idle(self, view: str) -> set[str]:
        """Return the sliders that a view does not listen to."""
        if view in ("frequency", "time constants"):
            return {*self.net.inputs, *self.net.nodes}
        is_still = view in ("stationary", "diagram")
        return set(self.net.inputs) - set(self.given) if is_still and self.given else set(self.net.nodes)

    def groups(self, names: list[str]) -> dict[str, list[str]]:
        return groups_of(self.net, names)

    def frame(self, choice: Choice, values: dict[str, float], is_ghost: bool = False) -> Frame:
        """Return a view for some values. A ghost is drawn on the axes as they are."""
        if choice.view == "step":
            return self._step_view(choice.input, values, is_ghost)
        show: Callable[[Choice, dict[str, float]], Frame] = getattr(self, f"_{choice.view.replace(' ', '_')}_view")
        return show(choice, values)

    def numbers(self, values: dict[str, float]) -> dict[str, float]:
        """Return the sliders' values, and for each input that changes its mean."""
        exposures = contents_of(self.net).exposures
        shaded = {name: each for name, each in self.series.items() if name in exposures and exposures[name].slots}
        shaded = by_name(self.net, shaded, True, values) if shaded else {}
        return self._resting | {name: _mean(each) for name, each in shaded.items()} | values

    def _formulas(self, view: str, input: str) -> Formulas:
        is_still = view in ("stationary", "diagram")
        return formulas_of(
            self.net, view, input, self.sought if is_still else self.lead, self.given if is_still else None
        )

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.net)

    @property
    def sought(self) -> str:
        """What the stationary views are about."""
        if self.given is None:
            return self.lead
        return next((name for name in self.net.inputs if name not in self.given), self.lead)

    @property
    def watched(self) -> str | None:
        """The temperature of which a run counts the warm hours."""
        sensed = [each.node for each in structure_of(self.net).controllers]
        return next(
            (name for name in (self.lead, *sensed, *self.outputs) if name in self.outputs and self.units[name] == "°C"),
            None,
        )

    @property
    def bars(self) -> list[str]:
        """What the stationary view has bars for, beside all the heat flows if no outputs were chosen."""
        if self.is_chosen:
            return self.outputs
        names = dict.fromkeys([*self.net.boundaries[:3], *self.outputs])
        return [name for name in names if self.units[name] == "°C" or name in structure_of(self.net).switches]

    def _stationary_view(self, _: Choice, values: dict[str, float]) -> Frame:
        net, structure = self.net, structure_of(self.net)
        state = stationary_state(net, self.given, self.numbers(values))
        state |= watts(structure, state)
        for name in self.outputs:
            if name not in state:
                expr = structure.output(name).expr
                state[name] = float(expr.xreplace({each: state[each.name] for each in expr.free_symbols}))
        names = self.outputs
        if not self.is_chosen:
            powers = [name for name in net.inputs if self.units.get(name) == "W"]
            air = [path.name for path in heat_paths(structure) if path.kind == "air"]
            names = [*dict.fromkeys([*net.boundaries[:3], *names, *powers[:3], *some(net.links), *some(air)])]
        data = pd.DataFrame([[state[name] for name in names]], pd.Index(["stationary"], name="state"), names)
        # The bars keep the directions that the heat had at first.
        self.heat_bars = paths = self.heat_bars or heat_bars(structure, state)
        axes = by_unit({name: state[name] for name in self.bars}, self.units)
        axes += [heat_axes(paths, state)] if paths and not self.is_chosen else []
        signs = {"sources": 1, "losses": -1}
        gains = [
            signs[side] * sum(sign * state[name] for name, sign in members)
            for _, side, members in paths
            if side in signs
        ]
        readings = [(self.sought, state[self.sought], self.units.get(self.sought, ""))]
        readings += [("heat in", sum(max(Q, 0) for Q in gains), "W"), ("heat out", sum(max(-Q, 0) for Q in gains), "W")]
        return Frame(Chart("", axes), data, readings, state)

    _diagram_view = _stationary_view

    def _step_view(self, input: str, values: dict[str, float], is_ghost: bool) -> Frame:
        values, size = self.numbers(values), self.size(input)
        model = system(self.net, self.lead, values=values) if self.is_linear else None
        times = np.empty(0) if model is None else model.time_constants
        settles = bool(np.isfinite(times).all())
        slowest = times[np.isfinite(times)].max(initial=0)
        # The axis stays while the curve settles on it: one that followed closely would hide the change.
        if not self.span or not (is_ghost or model is None or slowest == 0 or 3 * slowest <= self.span <= 14 * slowest):
            self.span = float(next((span for span in SPANS if span >= 5 * slowest > 0), DAY))
        run = self._stepped(input, values, "stationary" if settles else 20)
        for _ in range(4 if model is None and not is_ghost else 0):
            if not (longer := self._better_span(run)):
                break
            self.span = longer
            run = self._stepped(input, values, "stationary")
        readings: list[Reading] = []
        if model is None:
            axes = along_time(run, self.units)
        else:
            # As changes, curves for any values start together.
            units = {name: unit.replace("°C", "K") for name, unit in self.units.items()}
            axes = along_time(pd.DataFrame((y := run.to_numpy()) - y[0], run.index, run.columns), units)
            marked = np.where((times > self.span / 22) & (times < self.span), times, np.nan)[:3]
            marks = np.append(marked, [np.nan] * (3 - len(marked))) / time_unit(self.span * (1 + BEFORE / ROWS))[1]
            axes[0].curves.append(Curve("", marks, np.empty(0), "rules"))
            for each in axes:
                each.ylabel = each.ylabel.replace("heat flow", "change of heat flow")
            if settles:
                readings.append(
                    (
                        f"lasting change of {self.lead}",
                        size * model.gain[0, model.inputs.index(input)],
                        units[self.lead],
                    )
                )
            readings += [
                (name, time, "s") for name, time in zip(["slowest time constant τ_1", "τ_2"], times, strict=False)
            ]
        title = f"{label(input)} rises by {size:g} {self._unit(input)}"
        return Frame(Chart(title, self._explained(axes)), run, readings, times=times)

    def _stepped(self, input: str, values: dict[str, float], start: str | float) -> pd.DataFrame:
        steps = np.arange(BEFORE + ROWS + 1)
        drive = {input: values[input] + self.size(input) * (steps >= BEFORE)}
        run = simulate(self.net, drive, self.span / ROWS, initial=start, outputs=self.outputs, values=values)
        run.index = pd.Index((steps - BEFORE) * self.span / ROWS, name="t")
        return run

    def _better_span(self, run: pd.DataFrame) -> float:
        """Return another span for a network without time constants, if its curves do not settle or do so at once."""
        y = run.to_numpy()
        moving = np.ptp(y, axis=0) > 0.05
        structure = structure_of(self.net)
        has_band = any(each.hysteresis is not None for each in structure.controllers)
        if not moving.any() or has_band or any(rule.off is not None for rule in structure.rules):
            return 0
        off = (abs(y - y[-1])[:, moving] / np.ptp(y, axis=0)[moving]).max(axis=1)
        factor = 3 if off[-ROWS // 4] > 0.04 else 0.25 if off[BEFORE + ROWS // 12 :].max() < 0.04 < off[BEFORE] else 0
        return float(next((span for span in SPANS if span >= factor * self.span > 0), 0))

    def waves(self, input: str, values: dict[str, float]) -> tuple[dict[str, Any], dict[str, float], list[str]]:
        """Return what swings through the day view, the values that stay, and the curves to show."""
        drive = by_name(self.net, self.series, True, values) if self._cyclic else {}
        numbers = self.numbers(values)
        if not drive and self.inputs:
            drive = {input: Fourier.cosine(numbers[input], self.size(input), "15 h")}
        steady = {name: number for name, number in numbers.items() if name in self.series or name in values}
        return (
            drive,
            steady,
            [*dict.fromkeys([*self.outputs, *(name for name in drive if self.units.get(name) == "°C")])],
        )

    def as_run(self, drive: Mapping[str, Any]) -> tuple[dict[str, Any], float, float]:
        """Return the waves as functions of time, and the step and the length of their periodic run."""
        functions = {
            name: each if callable(each) else (each if isinstance(each, Fourier) else Fourier.from_samples(each)).at
            for name, each in drive.items()
        }
        is_daily = all(len(plan.times) == 7 * len(plan.switches) for plan in contents_of(self.net).schedules.values())
        return functions, *((600, DAY) if is_daily else (1800, WEEK))

    def _day_view(self, choice: Choice, values: dict[str, float]) -> Frame:
        input, (drive, values, outputs) = choice.input, self.waves(choice.input, values)
        if self.is_linear and not contents_of(self.net).schedules:
            run = periodic(self.net, drive, outputs=outputs, values=values).at()
        else:
            run = simulate(self.net, *self.as_run(drive), "periodic", "linear", outputs=outputs, values=values)
        title = f"{label(input)} swings by {self.size(input):g} {self._unit(input)}" if self.uses_input("day") else ""
        lead, unit = run[self.lead], self.units[self.lead]
        readings = [(f"amplitude of {self.lead}", np.ptp(lead.to_numpy()) / 2, unit.replace("°C", "K"))]
        return Frame(
            Chart(title, self._explained(along_time(run, self.units))),
            run,
            [*readings, ("peak at", lead.idxmax(), "clock")],
        )

    @property
    def drive(self) -> dict[str, Any]:
        """The inputs of the run."""
        return {name: each.at if isinstance(each, Fourier) else each for name, each in self.series.items()}

    def _run(self, values: tuple[tuple[str, float], ...]) -> tuple[pd.DataFrame, pd.DataFrame]:
        return instants_and_means(self.net, self.drive, self.outputs, dict(values), **self.timing)

    def _run_view(self, choice: Choice, values: dict[str, float]) -> Frame:
        run, means = self._runs(tuple(values.items()))
        shown = (
            run if choice.display in ("whole", "week") else means[[self.lead]] if choice.display == "carpet" else means
        )
        lengths, readings = np.diff(edges(means)), list[Reading]()
        for name in [name for name in self.outputs if self.units[name] == "W"][:2]:
            for side, sign in (("heating", 1), ("cooling", -1)):
                if (power := np.maximum(sign * means[name].to_numpy(), 0)).max() > 1e-6:
                    readings += [(f"{side} {name}", power @ lengths, "J"), (f"peak {side}", power.max(), "W")]
        if self.watched:
            name = self.watched
            readings += [(f"lowest {name}", run[name].min(), "°C"), (f"highest {name}", run[name].max(), "°C")]
            readings.append(
                (f"above {choice.limit:g} °C", lengths[means[name] > choice.limit + 1e-3].sum() / 3600, "h")
            )
        axes = self._explained(displayed(shown, self.units, choice.display, choice.week))
        return Frame(Chart("", axes), run, readings, means=means)

    def _frequency_view(self, choice: Choice, values: dict[str, float]) -> Frame:
        input, model = choice.input, system(self.net, self.outputs, values=self.numbers(values))
        table = frequency_table(model, input, PERIODS)
        H = model.frequency_response(DAY)[self.outputs.index(self.lead), model.inputs.index(input)]
        readings = [(f"amplitude of {self.lead} at 24 h", abs(H), ""), ("lag", -np.angle(H) / 2 / np.pi % 1 * DAY, "s")]
        return Frame(Chart(f"Response to {label(input)}", self._explained(bode(table, model, input))), table, readings)

    def _time_constants_view(self, _: Choice, values: dict[str, float]) -> Frame:
        times = system(self.net, self.lead, values=self.numbers(values)).time_constants
        if not len(times):
            raise ModelError("With these values no node has a capacity, so there are no time constants.")
        data = pd.DataFrame({"time constant": times}, index=pd.RangeIndex(1, len(times) + 1, name="mode"))
        axes = bars({f"τ_{k}": time / 3600 for k, time in enumerate(times[:8], 1)}, "time constant in h", ylog=True)
        return Frame(
            Chart("", [axes]), data, [(f"τ_{k}", time, "s") for k, time in enumerate(times[:3], 1)], times=times
        )

    def legend(self, name: str) -> str:
        """Return what stands after a curve's symbol: its meaning, unless many curves leave no room for that."""
        return textwrap.shorten(self.meanings.get(name, ""), 28, placeholder="…") if len(self.outputs) <= 5 else ""

    @cached_property
    def _legend(self) -> dict[str, str]:
        return {
            label(name): f"{label(name)} {literal(self.legend(name))}" for name in (*self.outputs, *self.net.inputs)
        }

    def _explained(self, axes: list[Axes]) -> list[Axes]:
        for each in axes:
            each.curves = [curve._replace(name=self._legend.get(curve.name, curve.name)) for curve in each.curves]
        return axes

    def size(self, input: str) -> float:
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
