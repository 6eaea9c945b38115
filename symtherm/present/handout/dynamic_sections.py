"""The sections of a network's handout about time: time constants, the transfer function, a step and a cycle."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np
import sympy

from symtherm.model import DAY, Network
from symtherm.numeric import LinearSystem, System, narrowed, parts_of, periodic
from symtherm.numeric.drive import Fourier, by_name
from symtherm.numeric.linear import Stepper
from symtherm.present.diagram import Wording
from symtherm.present.handout.blocks import Block, Picture
from symtherm.present.handout.page import worked
from symtherm.present.handout.page_plots import as_text, axes_of, plotted
from symtherm.present.handout.subject import Subject
from symtherm.present.math import NOTATIONS, Line
from symtherm.present.plots import Chart, Curve
from symtherm.quantities import ModelError, fresh, handy_unit
from symtherm.quantities.types import Inputs
from symtherm.studies import Approximation
from symtherm.symbolic import NoPath
from symtherm.symbolic.algebra import Equation, TooLarge
from symtherm.symbolic.circuit import Transfer, path
from symtherm.symbolic.results import (
    Eigen,
    StepResponse,
    TransferFunction,
    gain_unit,
    has_time_constant_form,
    working_of,
)

_MOST_ESTIMATED = 5
_STEP_SIZES = {"°C": (1.0, "K"), "W": (100.0, "W"), "W/m²": (100.0, "W/m²")}


class Dynamics:
    """Each public method yields a section's blocks. ``lines`` gathers the equations that lead to the time constants."""

    def __init__(self, subject: Subject, input: str | None, output: str | None) -> None:
        self._subject, self._page, self._structure = subject, subject.page, subject.structure
        structure, states = subject.structure, subject.states
        self._has_values = all(name in subject.page.values for name in structure.parameters)
        self.ends = None
        if subject.is_linear and structure.inputs and (states or input or output):
            heated = [node for node in states if node in {source.node for source in structure.sources}]
            self.ends = path(structure, input or structure.inputs[0], output or (*heated, *states, *structure.nodes)[0])
        self._names = [self._page.name(name) for name in (self.ends[:2] if self.ends else ())]

    def eigen(self, second_way: bool) -> Iterator[Block]:
        if not self._subject.states:
            return
        equations, remarks = self._modes
        if remarks is not None:
            yield from self._estimates(equations, remarks)
        elif not equations:
            yield self._page.say("no eigen" if len(self._subject.states) > 2 else "too large")
            yield from self.exact_times()
        else:
            yield from self._exact(equations, second_way)

    def transfer(self) -> Iterator[Block]:
        if self.ends is not None:
            page, H = self._page, self._transfer
            equations = working_of(H).written(self._subject.namer)
            times = [
                key
                for key in page.shown
                if key.startswith(("time τ_", "time b_")) and key[7:].isdigit() or key == "time τ"
            ]
            yield page.say("to transfer", *self._names, page.name(H.s.name))
            yield page.say("to form" if self._has_form else "to nested", refers_to=times)
            if self._has_form and H.gain == 1:
                yield page.say("to unit gain", *self._names, aside=True)
            yield from page.explained(equations, "transfer ", but=["transfer"])

    def step(self) -> Iterator[Block]:
        if self.ends is None or not self._subject.states:
            return
        page, subject = self._page, self._subject
        with suppress(ModelError):
            equations = working_of(StepResponse(subject.valued, self._structure, *self.ends[:2])).written(subject.namer)
            yield page.say("to step", *self._names, refers_to=self._transfer_keys)
            yield from page.explained(equations, "step ", but=["step", "mode share"])
        if (
            self._has_values
            and np.isfinite(times := np.asarray(self._system.time_constants)).all()
            and (times > 0).all()
            and len(times)
        ):
            yield from self._step_plot(times)

    def cycle(self, period: float, inputs: Inputs) -> Iterator[Block]:
        if self.ends is None:
            raise ModelError("A cycle needs an input that can swing, and a mass or an output= to answer it.")
        page, namer = self._page, self._subject.namer
        sine, P, lag = self._transfer.sine(), fresh("P", page.taken), fresh("Δt", page.taken)
        page.values[P.name], page.units[P.name] = period, "s"
        yield page.say("to cycle", *self._names)
        yield page.with_numbers(page.lines([worked(sine.omega.name, 2 * sympy.pi / P, "1/s")]), "")
        equations = working_of(sine).written(namer) if self._has_form else []
        yield page.say("to sine", refers_to=self._transfer_keys)
        if equations:
            lines = page.lines(equations, "cycle ")
            yield page.with_numbers(lines, "")
            yield from page.meanings(equations, but=["amplitude", "phase"])
            yield page.say("to lag", refers_to=[lines[-1].key])
            yield page.with_numbers(page.lines([worked(lag.name, -equations[-1].left / sine.omega, "s")]), "")
        elif self._has_values:
            yield page.block(self._swing(period))
        yield from self._cycle_plot(period, inputs)

    def numbers(self) -> Iterator[Block]:
        """Yield the time constants with the numbers put in, and the answer to a daily swing."""
        page = self._page
        if not self._subject.states:
            return
        equations, remarks = self._modes
        # The modes are missing here if a transfer function has defined them before.
        last = max((k for k, each in enumerate(equations, 1) if each.label.meaning.endswith("mode")), default=0)
        if last and remarks is None:
            lines = self._mode_lines[:last]
            yield page.say("to time numbers", refers_to=[line.key for line in lines], starts=True)
            yield page.with_numbers(lines)
            # Where a conductance or a capacity is 0, a formula may come to 0/0.
            if any(line.value is None for line in lines):
                yield from self.exact_times()
        elif not any(key.startswith(("time ", "exact ")) for key in page.shown):
            yield from self.exact_times()
        if self.ends is not None:
            swing = self._swing(DAY)
            yield page.say("to swing", *self._names, refers_to=self._transfer_keys, starts=True)
            yield page.block(swing)

    def exact_times(self) -> Iterator[Block]:
        if self._has_values and len(times := self._system.time_constants.tolist()):
            lines = [
                Line(f"exact {k}", self._page.name(f"τ_{k}"), sympy.S.Zero, value=(tau, "s"))
                for k, tau in enumerate(times, 1)
            ]
            yield self._page.say("to times", starts=True)
            yield self._page.block(lines)

    @property
    def _transfer_keys(self) -> list[str]:
        return [key for key in self._page.shown if key.startswith("transfer G")]

    @cached_property
    def _system(self) -> System:
        outputs = None if self.ends is None else [self.ends.output]
        return System(self._subject.net, self._structure, outputs, dict(self._page.values))

    @cached_property
    def _transfer(self) -> TransferFunction:
        assert self.ends is not None
        return TransferFunction(self._subject.valued, self._structure, Transfer(self._structure, *self.ends[:2]))

    @cached_property
    def _has_form(self) -> bool:
        return has_time_constant_form(self._transfer)

    @cached_property
    def _modes(self) -> tuple[list[Equation], Mapping[str, tuple[str, float]] | None]:
        """The equations of the time constants, and if they are estimates their errors."""
        subject = self._subject
        with suppress(ModelError):
            return working_of(Eigen(subject.valued, self._structure)).written(subject.namer), None
        if len(subject.states) <= _MOST_ESTIMATED:
            # The errors need the exact times. If there are none, that must show before a name counts as defined.
            if self._has_values and not len(self._system.time_constants):
                return [], None
            with suppress(TooLarge):
                estimates = working_of(Approximation(subject.valued, self._structure))
                equations = estimates.written(subject.namer)
                return equations, estimates.remarks(equations)
        return [], None

    @cached_property
    def _mode_lines(self) -> list[Line]:
        return self._page.lines(self._modes[0], "time ")

    def _exact(self, equations: list[Equation], second_way: bool) -> Iterator[Block]:
        page, lines, kinds = self._page, self._mode_lines, [each.label.meaning for each in equations]
        modes = [k for k, kind in enumerate(kinds) if kind.endswith("mode")]
        start = max((k + 1 for k, kind in enumerate(kinds) if kind == "coupling"), default=0)
        told = ["own", "coupling", "only mode", "slowest mode", "fastest mode", "mode", "trace", "determinant"]
        parts = [("to own", 0, start), ("to modes" if len(modes) > 1 else "to one mass", start, modes[-1] + 1)]
        for key, first, last in [*parts, ("to second way", modes[-1] + 1, len(lines) * second_way)]:
            if first < last:
                earlier = (
                    ["state A"]
                    if key == "to second way"
                    else [line.key for line in lines[:first] if line.role == "result"]
                )
                yield page.say(key, NOTATIONS[self._subject.notation][1], refers_to=earlier, starts=True)
                yield page.block(lines[first:last])
                yield from page.meanings(equations[first:last], but=told)
                if key == "to modes" and kinds.count("coupling") == 1 and len(modes) == 2:
                    yield from self._insight(
                        [line for line, kind in zip(lines, kinds, strict=True) if kind in told[:5]]
                    )

    def _insight(self, lines: Sequence[Line]) -> Iterator[Block]:
        """Yield what two masses' formulas say at these values."""
        a, b, kappa, slow, fast = (line.value[0] if line.value else math.nan for line in lines)
        # A capacity of 0 leaves one mass, and nothing to compare.
        if 0 < kappa < 1 and fast > 0:
            yield self._page.say("to real roots", aside=True)
            error = max(abs(max(a, b) / (1 - kappa) / slow - 1), abs(min(a, b) / fast - 1))
            if error < 0.1:
                names = [line.left for line in (lines[:3] if a < b else (lines[1], lines[0], lines[2]))]
                yield self._page.say("to far apart", *names, self._page.quantity(error, "%", 2), aside=True)

    def _estimates(self, equations: list[Equation], remarks: Mapping[str, tuple[str, float]]) -> Iterator[Block]:
        page, lines, kinds = self._page, self._mode_lines, [each.label.meaning for each in equations]
        seen = [k for k, kind in enumerate(kinds) if kind not in ("denominator", "part") and not kind.endswith("mode")]
        sums = [k for k, kind in enumerate(kinds) if kind in ("denominator", "part")]
        times = [
            line._replace(key=f"estimate {line.name}", relation=r"\approx") for line in lines if line.name in remarks
        ]
        yield page.say("to polynomial")
        yield page.say("to resistances")
        yield page.block([lines[k] for k in seen])
        yield from page.meanings([equations[k] for k in seen], but=["seen", "seen held"])
        yield page.say("to coefficients", starts=True)
        yield page.block([lines[k] for k in sums])
        yield page.say("to estimates", refers_to=[lines[k].key for k in sums])
        if any(kind not in ("exact", "far apart") for kind, _ in remarks.values()):
            yield page.say("to close")
        yield page.block([line._replace(value=None) for line in times])
        if self._has_values and all(line.value for line in times):
            exact = self._system.time_constants.tolist()
            body = [
                [
                    ["", line.left],
                    *(["", page.quantity(tau, "s", 3)] for tau in (line.value[0] if line.value else 0, true)),
                ]
                + [["", page.quantity(remarks[line.name][1], "%", 2)]]
                for line, true in zip(times, exact, strict=False)
            ]
            yield page.say("to errors", refers_to=[line.key for line in times], aside=True)
            yield page.table("errors header", body, aside=True)

    def _swing(self, period: float) -> list[Line]:
        assert self.ends is not None
        H = complex(self._system.frequency_response(period)[0, self._system.inputs.index(self.ends.input)])
        lag = -np.angle(H) / 2 / np.pi % 1 * period if abs(H) > 1e-14 else 0.0
        size = Line(
            "swing", self._page.name("A"), sympy.S.Zero, value=(abs(H), gain_unit(self._subject.net, self.ends))
        )
        return [size, Line("lag", self._page.name("Δt"), sympy.S.Zero, value=(lag, "s"))]

    def _step_plot(self, times: np.ndarray) -> Iterator[Block]:
        assert self.ends is not None
        page, model = self._page, narrowed(self._system, [self.ends.input], [self.ends.output])
        size, of_input = _STEP_SIZES.get(
            page.units.get(self.ends.input, ""), (1.0, page.units.get(self.ends.input, ""))
        )
        names = [page.name("τ")] if len(times) == 1 else [page.name(f"τ_{k}") for k in range(1, min(len(times), 4) + 1)]
        spans = [4 * times[0]]
        if times[0] > 12 * times[: len(names)][-1]:
            spans.insert(0, 5 * next(tau for tau in times if 12 * tau < times[0]))
        rise = rf"\Delta {self._names[1]}", self.ends.unit.replace("°C", "K")
        plots = []
        for span in spans:
            worth, name = handy_unit(span, "s")
            t, y = step_curve(model, span)
            axes = axes_of((page.name("t"), name), rise, [Curve("", t / worth, size * y)])
            axes.marks = list(zip(times / worth, map(as_text, names), strict=False))
            plots.append(axes)
        plots[-1].levels = [(size * float(model.gain[0, 0]), "")]
        yield page.say("to step plot", *self._names, page.quantity(size, of_input), aside=True, starts=True)
        if len(plots) > 1:
            yield page.say("to two plots", aside=True)
        yield Picture(plotted(Chart("", plots), Wording(page.language, page.style)), is_aside=True)

    def _following_schedules(self, period: float, given: Collection[str]) -> tuple[Network, list[str]]:
        """Return the network with the schedules that a cycle can follow, and their names. The others count as means.

        Sines stay sines only if what changes is an input, and it must repeat with the period.
        """
        net = self._subject.scheduled.copy()
        followed = []
        for name, schedule in self._subject.schedules.items():
            if name in self._structure.inputs and name not in given and schedule.repeats_after(period):
                followed.append(name)
            else:
                net.set({name: schedule.mean})
        return net, followed

    def _cycle_plot(self, period: float, inputs: Inputs) -> Iterator[Block]:
        assert self.ends is not None
        page, net, (input, output, unit, *_) = self._page, self._subject.net, self.ends
        if missing := [
            name
            for name in (*net.parameters, *net.inputs)
            if name not in net.values and name not in by_name(net, inputs)
        ]:
            yield page.say("no numbers", page.name(missing[0]))
            return
        net, followed = self._following_schedules(period, by_name(net, inputs))
        if inputs is None and input not in followed:
            swing = 5 if page.units.get(input) == "°C" else abs(net.values[input]) / 2 or 100
            inputs = {input: Fourier.cosine(net.values[input], swing, period * 15 / 24, period)}
        waves = [*by_name(net, inputs), *followed]
        if followed:
            yield page.say("to followed", ", ".join(map(page.name, followed)), aside=True, starts=True)
        if held := [name for name in self._subject.schedules if name not in waves]:
            yield page.say("to held", ", ".join(map(page.name, held)), aside=True, starts=not followed)
        try:
            cycle = periodic(net, inputs, period, outputs=[output, *waves])
        except NoPath:
            yield page.say("no mean", aside=True, starts=True)
            return
        basic, body = periodic(net, inputs, period, harmonics=1, outputs=waves), []
        for name in waves:
            H = complex(self._system.frequency_response(period)[0, self._system.inputs.index(name)])
            own, (size, peak) = page.units.get(name, ""), (basic.amplitude[name], basic.peak[name])
            cells = [(basic.mean[name], own), (size, own.replace("°C", "K")), (peak, "s")]
            cells += [
                (size * abs(H), unit.replace("°C", "K")),
                ((peak - np.angle(H) / 2 / np.pi * period) % period, "s"),
            ]
            body += [[["", page.name(name)], *(["", page.quantity(*cell, 3)] for cell in cells)]] * (size > 1e-12)
        if body:
            yield page.say("to waves", aside=True, starts=True)
            yield page.table("waves header", body, aside=True)
        facts = [
            (cycle.amplitude[output], unit.replace("°C", "K")),
            (cycle.mean[output], unit),
            (cycle.peak[output], "s"),
        ]
        yield page.say(
            "to cycle plot", self._names[1], *(page.quantity(*fact, 3) for fact in facts), aside=True, starts=True
        )
        run, (worth, name) = cycle.at(np.linspace(0, period, 145)), handy_unit(period, "s")
        t = run.index.to_numpy() / worth
        by_unit: dict[str, list[Curve]] = defaultdict(list)
        for column in run:
            curves = by_unit[unit if column == output else page.units.get(column, "")]
            style = "line" if column == output else "dashed"
            curves.append(Curve(as_text(page.name(column)), t, run[column].to_numpy(), style, colour=len(curves)))
        plots = [axes_of((page.name("t"), name), ("", own), curves) for own, curves in by_unit.items()]
        plots[0].marks = [(cycle.peak[output] / worth, as_text(page.quantity(cycle.peak[output], "s", 3)))]
        yield Picture(plotted(Chart("", plots[:2]), Wording(page.language, page.style)), is_aside=True)


def step_curve(model: LinearSystem, span: float) -> tuple[np.ndarray, np.ndarray]:
    """Return times up to ``span``, closer at first, and the answer of a system of one input and output to a step."""
    t = span * np.linspace(0, 1, 101) ** 2
    h = np.diff(t, append=2 * span)
    return t, Stepper(parts_of(model).model).outputs(np.zeros(len(model.states)), np.ones((len(t), 1)), h, False)[:, 0]
