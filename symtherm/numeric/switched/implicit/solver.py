"""A run by the implicit method: its arrays, its start, and its messages."""

from collections.abc import Callable, Mapping

import numpy as np

from symtherm.model import Output, names_in
from symtherm.numeric.compiling import Loop
from symtherm.numeric.switched.implicit.equations import Equations, equations_of, on_off_name
from symtherm.numeric.switched.implicit.faults import check_signs, check_stopped_flows, fault_of, moving_coefficients
from symtherm.numeric.switched.implicit.layout import layout_of
from symtherm.numeric.switched.implicit.records import PROGRESS, SUCCESS, Course, Stage, Stages
from symtherm.numeric.switched.implicit.rest import state_at_rest
from symtherm.numeric.switched.implicit.stepping import STAGE_COUNT, march
from symtherm.numeric.switched.problem import Problem, Solver
from symtherm.quantities import ModelError, Symbol

#: The error that one step may make. Runs then keep well within the promised 0.01 K and 1 W.
KELVIN = 0.002
WATTS = 0.3
#: With rules, so much less: an error shifts the time of a switch. Under on/off control these shifts add up, so it gets
#: that factor twice. So does a network of up to so many unknowns, where it costs little.
WITH_RULES = 0.03
_SMALL = 100

# Steps times unknowns between two looks at the progress bar and at the keyboard: a few hundredths of a second.
_WORK_AS_PYTHON = 30
_WORK_COMPILED = 500_000

_march = Loop(march)


class ImplicitSolver(Solver):
    """Suits every network."""

    precision = 3e-4

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        series = tuple(problem.series)
        # What the coefficients depend on is recorded too, to see afterwards that none has turned negative.
        self._signed = moving_coefficients(problem.opened)
        watched = [name for name in names_in(slot.expr for slot in self._signed) if name in problem.found_names]
        self._watched = tuple(Output(name, "", Symbol(name)) for name in watched)
        outputs = (*problem.instant_outputs, *self._watched, *problem.mean_outputs)
        self._equations = equations = equations_of(problem.structure, outputs, series)

        layout = layout_of(equations)
        self._system = layout.system(problem.constants, problem.capacities, at_rest=False)
        self._stage = layout.stage(equations.blank_z(problem.constants))
        self._rules = layout.rules()
        self._stages = self._blank_stages(layout.stage(self._stage.z))
        self._course = self._blank_course(series)
        self.instants = self._course.instants[:, : len(problem.instant_outputs)]
        self.means = self._course.means

        self._progress = np.zeros(1, PROGRESS)[0]
        fineness = _fineness(equations)
        self._progress.kelvin = fineness * KELVIN
        # A massless node forgets its error at once, and passes it on only as heat.
        self._progress.massless_kelvin = KELVIN
        self._progress.watts = fineness * WATTS
        self._masses = np.flatnonzero(problem.capacities > 0)

    @property
    def switches(self) -> tuple[int, ...]:
        return tuple(self._stage.z[self._rules.table["place"]].astype(int).tolist())

    @switches.setter
    def switches(self, switches: tuple[int, ...]) -> None:
        self._stage.z[self._rules.table["place"]] = switches

    def start(
        self, given: Mapping[str, float], powers: Mapping[str, float], switches: Mapping[str, float]
    ) -> np.ndarray:
        problem, equations = self._problem, self._equations
        if len(given) == len(problem.states) > 0:
            # Newton's method finds the massless nodes from here.
            found = dict.fromkeys(equations.nodes, float(np.mean(list(given.values()))))
        else:
            found = state_at_rest(equations, problem.values_at(0), {**given, **switches}).values
        found |= {**given, **switches}

        # A switch that keeps going on and off at rest starts off. So does a thermostat, unless its power is given.
        found |= {name: float(found.get(name) == 1) for name in problem.structure.switches}
        for channel in equations.channels:
            found[on_off_name(channel)] = float(channel.sign * powers.get(channel.controller.power, 0) > 0)
        # All channels start off, and the first instant finds their states.
        found |= {channel.name: 0.0 for channel in equations.channels}
        self._stage.z[: len(equations.names)] = [found.get(name, 0.0) for name in equations.names]
        return self._stage.z[self._masses]

    def advance(self, x: np.ndarray, first: int, end: int, count: Callable[[int], None]) -> np.ndarray:
        self._begin(x, first)
        _march.prepare(end - first)
        progress = self._progress
        while (interval := int(progress.interval)) < end:
            work = _WORK_COMPILED if _march.is_fast else _WORK_AS_PYTHON
            self._march(end, max(1, work // self._equations.unknown_count))
            count(int(progress.interval) - interval)
        self._check_signs(slice(first, end))
        return self._stage.z[self._masses]

    def read_instant(self, x: np.ndarray, row: int) -> None:
        self._begin(x, row)
        self._march(row + 1, 1)
        self._check_signs(slice(row, row + 1))

    def _begin(self, x: np.ndarray, interval: int) -> None:
        self._stage.z[self._masses] = x
        self._stage.start[:] = self._stage.z
        self._progress.interval = interval
        self._progress.time = 0
        self._progress.is_settled = False
        self._progress.first_step = self._problem.spans[interval]
        self._rules.table["count"] = 0
        self._rules.table["counted_from"] = self._problem.times[interval]

    def _march(self, end: int, most: int) -> None:
        progress, equations, z = self._progress, self._equations, self._stage.z
        status = _march(self._system, self._stage, self._stages, self._rules, self._course, progress, end, most)
        if status == SUCCESS:
            return
        now = self._problem.values_at(progress.interval) | dict(zip(equations.names, self._stage.start, strict=False))
        check_signs(self._signed, now, ())
        check_stopped_flows(equations, z)
        time = self._problem.times[progress.interval] + progress.time
        raise fault_of(status, progress.culprit, equations, self._system, z) or ModelError(
            f"The run does not converge at {time:.0f} s: a temperature runs away, or no state fits all controllers."
        )

    def _check_signs(self, rows: slice) -> None:
        if self._signed and rows.stop > rows.start:
            recorded = self._course.instants[rows, self.instants.shape[1] :]
            values = self._problem.values_over(rows)
            values |= {output.name: column for output, column in zip(self._watched, recorded.T, strict=True)}
            check_signs(self._signed, values, (len(recorded),))

    def _blank_stages(self, spreading: Stage) -> Stages:
        equations = self._equations
        port_count = len(self._stage.linearized)
        return Stages(
            values=np.zeros((STAGE_COUNT, self._system.ports.first + port_count)),
            heats=np.zeros((STAGE_COUNT, len(equations.nodes))),
            states=np.zeros((STAGE_COUNT, len(equations.channels)), np.int64),
            branches=np.zeros((STAGE_COUNT, port_count), np.int64),
            margins=np.zeros((STAGE_COUNT, len(equations.comparisons))),
            leeways=np.zeros((STAGE_COUNT, len(equations.channels))),
            errors=np.zeros(equations.unknown_count),
            mean_errors=np.zeros(equations.unknown_count),
            spreading=spreading,
            probe=self._stage.z.copy(),
        )

    def _blank_course(self, series: tuple[str, ...]) -> Course:
        problem = self._problem
        levels, rates = problem.levels_and_rates(series)
        time_count = len(problem.times)
        before_jump = [*problem.before_jump, *[False] * len(self._watched)]
        return Course(
            times=np.array(problem.times),
            spans=problem.spans,
            levels=levels,
            rates=rates,
            instants=np.zeros((time_count, len(before_jump))),
            means=np.zeros((time_count, len(problem.mean_outputs))),
            before_jump=np.array(before_jump, bool),
            integral=np.zeros(self._stages.values.shape[1]),
        )


def _fineness(equations: Equations) -> float:
    """Return the share of ``KELVIN`` and ``WATTS`` that a step of this network may use."""
    if not equations.rules:
        return 1.0
    has_on_off = len(equations.rules) > len(equations.structure.rules)
    return WITH_RULES**2 if has_on_off or equations.unknown_count <= _SMALL else WITH_RULES
