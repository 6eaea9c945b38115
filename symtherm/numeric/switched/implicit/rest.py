"""The state at rest: 0 = heat(T, p), with each power zero, at its limit, or whatever holds its set point.

Newton's method solves it to about 1e-10 K, from the mean of the known temperatures. Where that fails, or finds a state
that is impossible or unstable, the network is left to creep towards its rest in ever longer implicit steps.

A switch that no rule would change stays as it is. One that keeps going on and off counts with its share of the time.

References
----------
Kelley and Keyes, "Convergence analysis of pseudo-transient continuation" (1998).
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import sympy

from symtherm.model import adrift, influences
from symtherm.numeric.linear import ISLAND_ADVICE
from symtherm.numeric.switched.implicit.equations import OFF, Equations
from symtherm.numeric.switched.implicit.faults import check_signs, check_stopped_flows, fault_of, moving_coefficients
from symtherm.numeric.switched.implicit.layout import layout_of
from symtherm.numeric.switched.implicit.newton import solve, update_ports
from symtherm.numeric.switched.implicit.records import CROSSED, FLOATING, NO_CONVERGENCE, NOT_REAL, PROGRESS, SUCCESS
from symtherm.numeric.switched.implicit.sparse import row_value
from symtherm.numeric.switched.implicit.stepping import (
    INSTANT,
    are_set_points_crossed,
    is_due,
    margin,
    shift_set_points,
)
from symtherm.quantities import ZERO_CELSIUS, ModelError
from symtherm.symbolic import Vector, no_path

_KELVIN = 1e-9
_WATTS = 1e-7
_MOST_CORRECTIONS = 100
# In K above the known temperatures: further starts for Newton's method.
_WARMER = (10, 30, 100, 300)
# In W/K: the storage of every node in the creeping steps. The first hardly moves a building, the last hardly holds it.
_CREEPING = 10.0 ** np.arange(5, -4, -0.5)
_MOST_SWEEPS = 30


class Rest(NamedTuple):
    """A state at rest."""

    #: Each node, channel and switch by its name.
    values: dict[str, float]
    outputs: list[float]


def state_at_rest(equations: Equations, values: dict[str, float], given: Mapping[str, float]) -> Rest:
    """Return the state in which the nodes that are not ``given`` are stationary. ``given`` may hold switches too."""
    original = equations.original
    masses = {name: T for name, T in given.items() if name not in original.switches}
    if lost := adrift(original.nodes, influences(equations.structure), [*original.boundaries, *masses]):
        raise no_path(lost, ISLAND_ADVICE)

    with np.errstate(all="ignore"):
        search = _Search(equations, values, given)
        search.settle_rules()
    z = search.stage.z
    found = dict(zip(equations.names, z.tolist(), strict=False))
    check_signs(moving_coefficients(equations.structure), values | found, ())
    rows = range(equations.first_output, equations.first_output + len(equations.outputs))
    return Rest(found, [float(row_value(search.system.rows, row, z)) for row in rows])


class _Search:
    """The equation of rest. A mass that is given stores heat as in an instant, and all other nodes store none."""

    def __init__(self, equations: Equations, values: dict[str, float], given: Mapping[str, float]) -> None:
        self._equations = equations
        self._is_given = np.array([node in given for node in equations.nodes])
        layout = layout_of(equations)
        stores = [C if node in given else sympy.S.Zero for node, C in equations.structure.capacities.items()]
        self.system = layout.system(values, Vector(stores)(values), at_rest=True)
        self._rules = layout.rules()

        z = equations.blank_z(values)
        for place, name in enumerate(equations.names):
            z[place] = given.get(name, values.get(name, 0.0))
        # The channels that switch on and off have their whole power to hold the set point with.
        z[self._rules.table["place"][len(equations.structure.rules) :]] = 1
        self.stage = layout.stage(z)
        self._first_guess = z[: equations.unknown_count].copy()

        known = [T for name, T in given.items() if name in equations.original.capacities]
        known += [values[name] for name in equations.original.boundaries]
        self._level = float(np.mean(known))
        # A controller's integral is no temperature.
        self._is_temperature = np.array([node in equations.original.capacities for node in equations.nodes])

        self._progress = np.zeros(1, PROGRESS)[0]
        self._progress.span = np.inf
        self._progress.kelvin = _KELVIN
        self._progress.massless_kelvin = _KELVIN
        self._progress.watts = _WATTS

    def settle_rules(self) -> None:
        """Find the rest at which no rule is due, switching one at a time."""
        z = self.stage.z
        places = self._rules.table["place"][: len(self._equations.structure.rules)]
        seen = set()
        cycling: list[int] = []
        self._find_root()
        while True:
            steady = (number for number in range(len(places)) if number not in cycling)
            due = next((number for number in steady if is_due(self._rules, self.system.rows, number, z)), None)
            if due is None:
                return
            setting = (*(z[places] > 0), due)
            if setting in seen:
                cycling.append(due)
            else:
                seen.add(setting)
                z[places[due]] = 1 - z[places[due]]
            self._share_the_time(cycling)

    def _share_the_time(self, cycling: list[int]) -> None:
        """Find the rest at which each rule that keeps switching stands in the middle of its band."""
        z = self.stage.z
        places = self._rules.table["place"][cycling]
        for _ in range(_MOST_SWEEPS if len(cycling) > 1 else 1):
            before = z[places]
            for number, place in zip(cycling, places, strict=True):
                z[place] = self._share_of(number)
            if np.allclose(z[places], before, rtol=0, atol=1e-7):
                break
        self._find_root()

    def _share_of(self, number: int) -> float:
        from scipy.optimize import brentq

        rule = self._rules.table[number]
        z = self.stage.z

        def urge(share: float) -> float:
            z[rule.place] = share
            self._find_root()
            to_turn_on = margin(self._rules, self.system.rows, 2 * number, z)
            to_turn_off = margin(self._rules, self.system.rows, 2 * number + 1, z) if rule.has_off else 0
            return to_turn_on - to_turn_off

        if urge(0) <= 0:
            return 0
        return 1 if urge(1) >= 0 else brentq(urge, 0, 1, xtol=1e-12)

    def _find_root(self) -> None:
        """Leave a root in z: a stable one above absolute zero if it can be found, else one that is not stable."""
        status = self._from(self._level)
        is_linear = len(self.system.ports.arguments) == 0
        if status == SUCCESS and (is_linear or self._is_stable()):
            return
        if not is_linear and status in (SUCCESS, NO_CONVERGENCE, NOT_REAL, FLOATING):
            for rise, creeps in ((0, True), *((rise, False) for rise in _WARMER)):
                if self._from(self._level + rise, creeps) == SUCCESS and self._is_stable():
                    return
            status = self._from(self._level)

        if status == SUCCESS and self._is_possible():
            return
        check_stopped_flows(self._equations, self.stage.z)
        if status == SUCCESS:
            raise ModelError(
                "No stationary state above absolute zero was found. Is more heat taken out than can flow in?"
            )
        culprit = self._progress.culprit
        if status == FLOATING and is_linear:
            raise no_path([self._equations.nodes[culprit]], ISLAND_ADVICE)
        fault = None if status == FLOATING else fault_of(status, culprit, self._equations, self.system, self.stage.z)
        raise fault or ModelError(
            "The temperatures do not converge: the heat balance may have no solution for these inputs."
        )

    def _from(self, level: float, creeps: bool = False) -> int:
        """Solve the equation from free nodes at some level in °C. Return how that ended."""
        z = self.stage.z
        z[: len(self._first_guess)] = self._first_guess
        z[np.flatnonzero(self._is_temperature & ~self._is_given)] = level
        self.system.channels["state"] = OFF
        # The first solution with a given mass may be a jump to its set point, and only the second what follows that.
        for storage in (*(_CREEPING if creeps else ()), *[0.0] * (1 + self._is_given.any())):
            if (status := self._solve(storage)) != SUCCESS:
                break
        return status

    def _solve(self, storage: float) -> int:
        system, stage = self.system, self.stage
        stage.start[:] = stage.z
        stage.change[:] = 0
        stage.storage[: len(system.capacities)] = np.where(self._is_given, system.capacities / INSTANT, storage)
        update_ports(system, stage)
        if are_set_points_crossed(system, stage, self._progress):
            return CROSSED
        shift_set_points(system, stage)
        self._progress.is_factorized = False
        return solve(system, stage, self._progress, _MOST_CORRECTIONS)

    def _is_possible(self) -> bool:
        temperatures = self.stage.z[np.flatnonzero(self._is_temperature)]
        return bool((temperatures >= -ZERO_CELSIUS).all())

    def _is_stable(self) -> bool:
        """Tell whether the root is possible, and no warming feeds itself there. A controller may hold what would."""
        pattern = self.system.pattern
        negative_pivots = np.count_nonzero(self.stage.factors[pattern.pivots] < 0)
        return self._is_possible() and (len(self.system.channels) > 0 or negative_pivots % 2 == 0)
