"""A solver for the buildings of ``mixtures.py`` that shares no code with the package.

The masses and the controllers' integrals are the states of SciPy's LSODA. It is restarted at each hour, at each
change of a schedule, and at each switch, which Brent's method finds. The massless nodes and the powers follow from
the states one by one.
"""

from graphlib import TopologicalSorter
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.integrate import LSODA
from scipy.optimize import brentq

HOUR = 3600

#: A condition counts once it is met by this much, so that rounding cannot undo a switch that has no band.
MARGIN = 1e-8
#: An ideal thermostat has lost its set point when it is so many K away.
LOST = 1e-6
MAX_SWITCHES_PER_HOUR = 2000


class Formula:
    """A text that is worked out as Python, from a dictionary of values."""

    def __init__(self, text):
        self.code = compile(text, text[:60], "eval")
        self.names = set(self.code.co_names) - {"abs", "min", "max"}

    def __call__(self, values, overriding=None):
        return eval(self.code, values, overriding)


def heat_into_nodes(mixture):
    """Return the text of the watts that go into each node."""
    terms = {name: [] for name in [*mixture.nodes, "T_u"]}
    for start, end, conductance in mixture.links:
        terms[start].append(f"({conductance})*({end} - {start})")
        terms[end].append(f"({conductance})*({start} - {end})")
    for path, rate in mixture.flows:
        for upstream, node in pairwise(path):
            terms[node].append(f"({rate})*({upstream} - {node})")
    for node, power, _ in mixture.sources:
        terms[node].append(power)
    for control in mixture.controls:
        for node, share in (control.acts_on or {}).items():
            terms[node].append(f"{share}*{control.power}")
    return {name: " + ".join(terms[name]) for name in mixture.nodes}


def find_root(values, name, residual, first_step):
    """Set one of the values so that ``residual(values)`` is zero, by secants from where it stands."""
    before = residual(values)
    step = first_step
    for _ in range(100):
        values[name] += step
        now = residual(values)
        step *= now / (before - now) if now != before else 0
        before = now
        if abs(step) < 1e-8 * first_step:
            values[name] += step
            return
    raise ArithmeticError(f"No root was found for {name}.")


class Switch:
    """A rule. Like all that can switch, it has a ``margin`` that is positive once it has to ``flip``."""

    def __init__(self, rule):
        self.name = rule.name
        on = "min(1e9, " + ", ".join(f"{greater} - ({smaller})" for greater, smaller in rule.on) + ")"
        off = f"-{on}"
        if rule.off is not None:
            off = "max(-1e9, " + ", ".join(f"{greater} - ({smaller})" for greater, smaller in rule.off) + ")"
        self.on = Formula(on)
        self.off = Formula(off)

    def margin(self, values):
        return self.off(values) if values[self.name] else min(self.on(values), -self.off(values))

    def flip(self, values):
        values[self.name] = 1 - values[self.name]


class Side:
    """The heating (sign 1) or the cooling (sign -1) of a controller. Its power counts from 0 up to its limit."""

    def __init__(self, control, sign, set_point, limit):
        self.control = control
        self.sign = sign
        self.set_point = Formula(set_point)
        self.is_limited = limit is not None
        self.limit = Formula(f"max(0, {limit})" if self.is_limited else "1e99")
        #: In K; positive where this side is called on.
        self.error = Formula(f"{sign}*({set_point} - ({control.sensor}))")
        #: "off", "full", or for an ideal thermostat "holding".
        self.mode = "off"

    def clipped(self, wanted, values):
        """Return what this side gives of a wanted power. Both are positive for heating."""
        return self.sign * min(max(self.sign * wanted, 0), self.limit(values))

    def margin(self, values):
        error = self.error(values)
        if self.mode == "holding":
            return abs(error) - LOST
        half_band = (self.control.hysteresis or 0) / 2
        return error - half_band if self.mode == "off" else -error - half_band

    def flip(self, values):
        error = self.error(values)
        if self.control.hysteresis is None and abs(error) < LOST / 2:
            self.mode = "holding"
        else:
            self.mode = "full" if error > 0 else "off"


class Controller:
    """What all controllers have. ``update`` sets the power, from the values whose names are in ``needs``."""

    def __init__(self, control, solver):
        self.control = control
        self.power = control.power
        self.solver = solver
        self.sensor = Formula(control.sensor)
        cool = control.cool if control.gain is None else control.heat
        settings = [(1, control.heat, control.max_heating), (-1, cool, control.max_cooling)]
        self.sides = [Side(control, *setting) for setting in settings if setting[1] is not None]
        self.needs = set().union(*(side.error.names | side.limit.names for side in self.sides))
        #: The sides that have a mode, and the massless node that is solved together with the power.
        self.switching = []
        self.partner = None


class OnOff(Controller):
    def __init__(self, control, solver):
        super().__init__(control, solver)
        self.switching = self.sides
        self.needs = set().union(*(side.limit.names for side in self.sides))

    def update(self, values):
        values[self.power] = sum(side.sign * side.limit(values) for side in self.sides if side.mode == "full")


class Direct(Controller):
    """A P or PI controller, or an ideal thermostat whose sensor answers at once: its power is a clipped root."""

    def __init__(self, control, solver, partner):
        super().__init__(control, solver)
        self.partner = partner
        if partner is not None:
            self.needs = (self.needs | solver.heat[partner].names) - {partner, self.power}
        if control.gain is not None:
            integral = f"x_{self.power}" if control.reset_time else 0
            self.law = Formula(f"{control.gain}*({control.heat} - ({control.sensor}) + {integral})")

    def update(self, values):
        if self.control.gain is None:
            wanted = [self.root(values, side.error) for side in self.sides]
        elif self.partner is None:
            wanted = [self.law(values)] * 2
        else:
            wanted = [self.root(values, lambda values: self.law(values) - values[self.power])] * 2
        values[self.power] = sum(side.clipped(power, values) for side, power in zip(self.sides, wanted, strict=True))
        if self.partner is not None:
            self.solver.balance(self.partner)

    def root(self, values, residual):
        def after_partner(values):
            self.solver.balance(self.partner)
            return residual(values)

        find_root(values, self.power, after_partner, first_step=100)
        return values[self.power]


class Holding(Controller):
    """An ideal thermostat whose power goes into masses. At its set point it gives what keeps the sensor there."""

    def __init__(self, control, solver):
        super().__init__(control, solver)
        self.switching = self.sides
        self.massless = self.sensor.names.intersection(solver.massless)
        self.reads = self.sensor.names.union(*(solver.heat[node].names for node in self.massless))
        for node in self.reads.intersection(solver.masses):
            self.needs |= solver.heat[node].names - {self.power}
        #: How much the sensor rises with each mass, and in K/s with the inputs.
        self.weights = {}
        self.drift = 0

    def weigh(self, values):
        """Find the weights and the drift. The sensor is linear, so a step of 1 gives them exactly."""
        solver = self.solver
        self.weights = {node: self.rise(values, node) for node in sorted(self.reads.intersection(solver.masses))}
        self.drift = sum(self.rise(values, name) * slope for name, slope in solver.slopes.items() if name in self.reads)

    def rise(self, values, name):
        readings = []
        original = values[name]
        for value in (original + 1, original):
            values[name] = value
            for node in self.massless:
                self.solver.balance(node)
            readings.append(self.sensor(values))
        return readings[0] - readings[1]

    def sensor_slope(self, values, power):
        """Return in K/s how fast the sensor would rise with some power."""
        values[self.power] = power
        heat, capacity = self.solver.heat, self.solver.capacities
        return self.drift + sum(weight * heat[node](values) / capacity[node] for node, weight in self.weights.items())

    def reach(self, values):
        """Return in K/J how much the power moves the sensor."""
        return (self.sensor_slope(values, 1000) - self.sensor_slope(values, 0)) / 1000

    def update(self, values):
        power = 0
        for side in self.sides:
            if side.mode == "holding":
                missing = self.solver.slope_of(side.set_point) - self.sensor_slope(values, 0)
                power += side.clipped(missing / self.reach(values), values)
            elif side.mode == "full" and side.is_limited:
                power += side.sign * side.limit(values)
        values[self.power] = power

    def jump(self, values):
        """Move the masses to a set point that no limit keeps them from. Return the joules, or 0."""
        for side in self.sides:
            if side.mode == "full" and not side.is_limited:
                joules = side.sign * side.error(values) / self.reach(values)
                for node, share in self.control.acts_on.items():
                    values[node] += share * joules / self.solver.capacities[node]
                side.mode = "holding"
                return joules
        return 0


class Solver:
    """One run of a mixture. ``values`` holds every name's number at the time that was last looked at."""

    def __init__(self, mixture, tolerance):
        self.mixture = mixture
        self.capacities = mixture.nodes
        self.masses = [name for name, capacity in mixture.nodes.items() if capacity]
        self.massless = [name for name, capacity in mixture.nodes.items() if not capacity]
        texts = heat_into_nodes(mixture)
        self.heat = {name: Formula(text) for name, text in texts.items()}
        self.controllers = [self.controller_for(control) for control in mixture.controls]
        self.holding = [controller for controller in self.controllers if isinstance(controller, Holding)]
        self.switching = [Switch(rule) for rule in mixture.rules]
        self.switching += [side for controller in self.controllers for side in controller.switching]
        self.steps = self.steps_in_order()

        rates = {name: f"({texts[name]})/{self.capacities[name]}" for name in self.masses}
        for control in mixture.controls:
            if control.reset_time:
                # At a limit the integral settles at what gives that limit, so it does not wind up.
                integral = f"x_{control.power}"
                rates[integral] = f"({control.power}/{control.gain} - {integral})/{control.reset_time}"
        self.states = list(rates)
        self.powers = [control.power for control in mixture.controls]
        self.columns = [*mixture.nodes, *self.powers, *(rule.name for rule in mixture.rules)]
        # Each column's mean over the hour is integrated along with the states.
        self.rates = Formula(", ".join([*rates.values(), *(f"{name}/{HOUR}" for name in self.columns)]))
        # 1 W is to 0.01 K as 100 is to 1.
        self.atol = tolerance * np.array([100 if name in self.powers else 1 for name in self.states + self.columns])

        self.values = dict.fromkeys(self.states + self.columns, 0.0) | dict.fromkeys(self.massless, 20.0)
        self.values |= mixture.initial
        #: The inputs at the start of the hour, and the rise per second of those that are joined by lines.
        self.samples = {}
        self.slopes = {}
        self.switch_count = 0

    def controller_for(self, control):
        if control.hysteresis is not None:
            return OnOff(control, self)
        sensed = Formula(control.sensor).names.intersection(self.massless)
        partner = next((node for node in sensed if control.power in self.heat[node].names), None)
        if control.gain is None and partner is None:
            return Holding(control, self)
        return Direct(control, self, partner)

    def steps_in_order(self):
        """Return the functions that set the massless nodes and the powers, each after those that it needs."""
        needs = {node: self.heat[node].names - {node} for node in self.massless}
        steps = {node: lambda _, node=node: self.balance(node) for node in self.massless}
        for controller in self.controllers:
            needs[controller.power] = controller.needs
            steps[controller.power] = controller.update
            if controller.partner is not None:
                needs[controller.partner] = {controller.power}
                del steps[controller.partner]
        order = TopologicalSorter({name: sorted(before) for name, before in needs.items()}).static_order()
        return [steps[name] for name in order if name in steps]

    def balance(self, node):
        find_root(self.values, node, self.heat[node], first_step=0.01)

    def slope_of(self, set_point):
        """Return in K/s how fast a formula of the inputs rises. A heating curve has corners, so the step is short."""
        if set_point.names.isdisjoint(self.slopes):
            return 0
        step = 0.01
        later = {name: self.values[name] + step * slope for name, slope in self.slopes.items()}
        return (set_point(self.values, later) - set_point(self.values)) / step

    def look_at(self, time, y):
        """Set all values, for a time in s from the start of the hour."""
        values = self.values
        values.update(zip(self.states, y.tolist(), strict=False))
        for name, slope in self.slopes.items():
            values[name] = self.samples[name] + slope * time
        for step in self.steps:
            step(values)

    def derivative(self, time, y):
        self.look_at(time, y)
        return self.rates(self.values)

    def jacobian(self, time, y):
        """Return differences by the states alone, since nothing depends on the means."""
        matrix = np.zeros((len(y), len(y)))
        here = np.array(self.derivative(time, y))
        step = 1e-6
        for k in range(len(self.states)):
            moved = y.copy()
            moved[k] += step
            matrix[:, k] = (self.derivative(time, moved) - here) / step
        return matrix

    def largest_margin(self, time, y):
        self.look_at(time, y)
        return max(part.margin(self.values) for part in self.switching)

    def settle(self, time, y):
        """Make every switch that is due, and every jump of an unlimited thermostat. This changes y."""
        values = self.values
        while self.switch_count < MAX_SWITCHES_PER_HOUR:
            for name, slope in self.slopes.items():
                values[name] = self.samples[name] + slope * time
            for controller in self.holding:
                controller.weigh(values)
            self.look_at(time, y)
            due = next((part for part in self.switching if part.margin(values) > MARGIN / 2), None)
            if due is not None:
                due.flip(values)
                self.switch_count += 1
            elif not any(self.jump(controller, y) for controller in self.holding):
                return
        raise ArithmeticError(f"Mixture {self.mixture.seed} chatters.")

    def jump(self, controller, y):
        joules = controller.jump(self.values)
        y[: len(self.states)] = [self.values[name] for name in self.states]
        y[len(self.states) + self.columns.index(controller.power)] += joules / HOUR
        return joules != 0

    def until_switch(self, time, y, end):
        """Return the time and y at the first switch, or at the end."""
        stepper = LSODA(self.derivative, time, y, end, rtol=1e-13, atol=self.atol, jac=self.jacobian)
        while stepper.status == "running":
            if message := stepper.step():
                raise ArithmeticError(message)
            if self.switching and self.largest_margin(stepper.t, stepper.y) > MARGIN:
                return self.locate(stepper.dense_output(), stepper.t_old, stepper.t)
        return end, stepper.y.copy()

    def locate(self, course, begin, end):
        def excess(time):
            return self.largest_margin(time, course(time)) - MARGIN

        time = begin if excess(begin) >= 0 else brentq(excess, begin, end, xtol=1e-10)
        return time, course(time)

    def set_schedules(self, hour):
        """Set the schedules for a time in hours from a Monday at 0:00."""
        day, clock = divmod(hour, 24)
        for name, setback in self.mixture.schedules.items():
            is_free = setback.weekdays_only and day % 7 >= 5
            is_day = setback.begin <= clock < setback.end and not is_free
            self.values[name] = setback.by_day if is_day else setback.by_night

    def set_inputs(self, inputs, hour):
        self.samples = {name: float(column[hour]) for name, column in inputs.items()}
        self.values |= self.samples
        if self.mixture.hold == "linear":
            # After the last sample the inputs stay as they are.
            following = min(hour + 1, len(inputs["T_u"]) - 1)
            # The air changes are a parameter, which is held in any case.
            joined = [name for name in inputs if name != "n_air"]
            self.slopes = {name: float(inputs[name][following] - inputs[name][hour]) / HOUR for name in joined}

    def stops_within(self, hour):
        """Return the times in s from the start of an hour at which a schedule may change, and both its ends."""
        changes = {clock for setback in self.mixture.schedules.values() for clock in (setback.begin, setback.end)}
        return sorted({0, HOUR, *(clock % 1 * HOUR for clock in changes if int(clock) == hour % 24)})

    def start_hour(self, hour, y):
        """Return an hour's first row: the masses as they were, and all else just after the jumps."""
        before = dict(zip(self.masses, y.tolist(), strict=False))
        self.switch_count = 0
        self.set_schedules(hour)
        self.settle(0, y)
        return [before.get(name, self.values[name]) for name in self.columns]

    def run(self, inputs):
        """Return tables of the instants at all samples, and of the means between them."""
        hours = len(inputs["T_u"]) - 1
        count = len(self.states)
        y = np.array([self.values[name] for name in self.states] + [0.0] * len(self.columns))
        instants, means = [], []
        for hour in range(hours):
            y[count:] = 0
            self.set_inputs(inputs, hour)
            instants.append(self.start_hour(hour, y))
            for time, end in pairwise(self.stops_within(hour)):
                self.set_schedules(hour + time / HOUR)
                while end - time > 1e-7:
                    self.settle(time, y)
                    time, y = self.until_switch(time, y, end)
            means.append(y[count:].copy())
        self.set_inputs(inputs, hours)
        instants.append(self.start_hour(hours, y))
        return pd.DataFrame(instants, columns=self.columns), pd.DataFrame(means, columns=self.columns)
