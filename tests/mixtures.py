"""Buildings that mix all kinds of control, laws and rules at random, as plain data.

Every coefficient is a text that both symtherm and Python can read. So ``network()`` and the independent solver in
``mixture_solver.py`` start from the same description, and share nothing else.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

import symtherm as st
from tests.mixture_solver import HOUR, Solver

YEAR = 8760

#: What symtherm promises, in K and W. A switch that is on for 0.1 % too long moves 1 W of a flow of 1 kW.
KELVIN = 0.01
WATT = 1
SHARE = 0.001


class Control(NamedTuple):
    """A thermostat, or with a ``gain`` a P or PI controller whose set point is ``heat``."""

    power: str
    sensor: str
    #: The share of each node; None if a source holds the power.
    acts_on: dict | None
    heat: str | None = None
    cool: str | None = None
    max_heating: str | None = None
    max_cooling: str | None = None
    hysteresis: float | None = None
    gain: float | None = None
    reset_time: float | None = None


class Rule(NamedTuple):
    """A switch. Each condition is a pair (greater, smaller). It needs all of ``on``, and any of ``off``."""

    name: str
    on: list
    off: list | None = None


class Setback(NamedTuple):
    """A schedule with one value between two hours of the day, and another for the rest."""

    begin: float
    end: float
    by_day: float
    by_night: float
    weekdays_only: bool


@dataclass
class Mixture:
    """A building with the boundary T_u. Its other inputs are the sun I_sun, the gains Q and the air changes n_air."""

    seed: int
    hold: str = "step"
    #: The capacity of each node in J/K, and the start of each mass in °C.
    nodes: dict = field(default_factory=dict)
    initial: dict = field(default_factory=dict)
    #: (node, node, conductance), (path, rate), and (node, power, the input in it).
    links: list = field(default_factory=list)
    flows: list = field(default_factory=list)
    sources: list = field(default_factory=list)
    controls: list = field(default_factory=list)
    rules: list = field(default_factory=list)
    schedules: dict = field(default_factory=dict)
    #: What was drawn, in words.
    kinds: set = field(default_factory=set)

    @property
    def options(self):
        """The arguments of ``simulate`` and ``energy``, beside the network, the inputs and the duration."""
        return {"dt": HOUR, "hold": self.hold, "initial": self.initial}

    @property
    def limits(self):
        """The largest error that is allowed in each column of a result."""
        limits = dict.fromkeys(self.nodes, KELVIN)
        limits |= {control.power: WATT for control in self.controls}
        limits |= {rule.name: SHARE for rule in self.rules}
        return pd.Series(limits)

    def network(self, order=None):
        """Return the symtherm network, with its nodes in some ``order``."""
        net = st.Network(f"Mixture {self.seed}")
        net.boundary("T_u")
        for name in order or self.nodes:
            net.node(name, self.nodes[name])
        for rule in self.rules:
            net.switch(rule.name, on=_written(rule.on, "and"), off=_written(rule.off, "or"))
        for start, end, conductance in self.links:
            net.link(start, end, conductance)
        for path, rate in self.flows:
            net.flow(path, rate)
        for node, power, driver in self.sources:
            net.source(node, power, input=driver)
        for control in self.controls:
            _add_control(net, control)
        for name, setback in self.schedules.items():
            days = "Mon-Fri " if setback.weekdays_only else ""
            net.schedule(name, {days + _clock(setback.begin): setback.by_day, _clock(setback.end): setback.by_night})
        return net

    def inputs(self, hours):
        """Return the samples at the start and after each of up to 8760 hours. The season depends on the seed."""
        draw = np.random.default_rng([self.seed, 1])
        hour = np.arange(YEAR + 1)
        # Most runs start in the warmer months, when windows open and rooms cool as well as heat.
        summer = -np.cos(2 * np.pi * (hour / YEAR + draw.triangular(0, 0.5, 1)))
        afternoon = np.cos(2 * np.pi * (hour - 15) / 24)
        spells = np.interp(hour, hour[::24], draw.normal(0, 3, 366))
        clearness = np.interp(hour, hour[::6], draw.uniform(0.2, 1, 1461))
        daylight = np.maximum(0, np.cos(2 * np.pi * (hour - 12) / 24) + 0.3 * summer)
        is_occupied = abs(hour % 24 - 13) < 5
        year = {
            "T_u": 10 + 9 * summer + 4.5 * afternoon + spells + draw.normal(0, 0.3, YEAR + 1),
            "I_sun": 700 * clearness * daylight,
            "Q": np.where(is_occupied, draw.uniform(100, 300, YEAR + 1), 40),
        }
        if "hourly ventilation" in self.kinds:
            year["n_air"] = draw.uniform(0.2, 2, YEAR + 1)
        return {name: column[: hours + 1] for name, column in year.items()}

    def simulate(self, hours, mean, net=None):
        """Return symtherm's run, with the rows and the columns of ``solve``."""
        run = st.simulate(net or self.network(), self.inputs(hours), duration=hours * HOUR, mean=mean, **self.options)
        return run[self.limits.index].reset_index(drop=True)

    def solve(self, hours, tolerance=1e-7):
        """Return the independent solver's instants and hourly means of the nodes, the powers and the switches."""
        return Solver(self, tolerance).run(self.inputs(hours))


def _written(conditions, word):
    if conditions is None:
        return None
    return f" {word} ".join(f"{greater} > {smaller}" for greater, smaller in conditions)


def _clock(hour):
    return f"{int(hour):02}:{round(hour % 1 * 60):02}"


def _add_control(net, control):
    common = {"max_heating": control.max_heating, "max_cooling": control.max_cooling, "acts_on": control.acts_on}
    if control.gain is None:
        net.thermostat(
            control.sensor, control.power, control.heat, control.cool, hysteresis=control.hysteresis, **common
        )
    else:
        net.controller(control.sensor, control.power, control.heat, control.gain, control.reset_time, **common)


def mixture(seed, rules=True):
    """Return a building of one to six rooms. Without ``rules`` it has no switches, and only nodes as sensors."""
    return _Builder(seed, rules).build()


class _Builder:
    """Draws a building. Room k has the air T_r_k, an inner surface T_s_k on a mass T_m_k, and a wall T_w_k."""

    def __init__(self, seed, rules):
        self.draw = np.random.default_rng([seed, 0])
        self.with_rules = rules
        self.mixture = Mixture(seed)
        #: The rooms whose surface is linked by a law that is not linear.
        self.nonlinear = set()

    def build(self):
        mixture = self.mixture
        if self.takes("linear hold", 0.4):
            mixture.hold = "linear"
        rooms = range(1, self.draw.integers(1, 7) + 1)
        for k in rooms:
            self.add_room(k)
            self.add_ventilation(k)
            self.add_sun(k)
            self.add_heating(k)
        if len(rooms) > 1 and self.takes("air from room to room", 0.6):
            mixture.flows.append((["T_u", *(f"T_r_{k}" for k in rooms), "T_u"], self.text(8, 25)))
        return mixture

    def number(self, low, high):
        """Return three digits, as likely in each power of ten as in another."""
        return float(f"{low * (high / low) ** self.draw.random():.3g}")

    def text(self, low, high):
        return f"{self.number(low, high):g}"

    def takes(self, kind, chance):
        """Decide whether to have something of a kind."""
        is_taken = self.draw.random() < chance
        if is_taken:
            self.mixture.kinds.add(kind)
        return is_taken

    def takes_new(self, kind, chance):
        """The same, for a switch or for a sensor that is not a node."""
        return self.takes(kind, chance if self.with_rules else 0)

    def add_node(self, name, capacity, start=(19, 24.5)):
        self.mixture.nodes[name] = capacity
        if capacity:
            self.mixture.initial[name] = self.number(*start)

    def link(self, start, end, conductance):
        self.mixture.links.append((start, end, conductance))

    def has_mass(self, node):
        return self.mixture.nodes[node] > 0

    def convection(self, surface, air, area):
        self.mixture.kinds.add("natural convection")
        self.link(surface, air, f"{1.31 * area:.3g}*abs({surface} - {air})**(1/3)")

    def radiation(self, first, second, area):
        self.mixture.kinds.add("radiation")
        hot, cold = f"({first} + 273.15)", f"({second} + 273.15)"
        self.link(first, second, f"{5.1e-8 * area:.3g}*({hot} + {cold})*({hot}**2 + {cold}**2)")

    def add_room(self, k):
        air, surface, mass, wall = (f"T_{part}_{k}" for part in "rsmw")
        # The independent solver finds one massless node at a time, so no two of them are linked.
        self.add_node(air, 0 if self.takes("massless air", 0.15) else self.number(6e4, 1e6))
        is_bare = self.has_mass(air) and self.takes("massless surface", 0.6)
        self.add_node(surface, 0 if is_bare else self.number(5e4, 5e5))
        self.add_node(mass, self.number(2e6, 2e7))
        self.add_node(wall, self.number(1e6, 6e6), start=(16, 21))
        if self.draw.random() < 0.25:
            self.convection(surface, air, self.number(40, 90))
            self.nonlinear.add(k)
        else:
            self.link(surface, air, self.text(100, 300))
        if self.draw.random() < 0.2:
            self.radiation(surface, wall, self.number(8, 20))
            self.nonlinear.add(k)
        self.link(surface, mass, self.text(300, 1200))
        self.link(air, wall, self.text(40, 120))
        self.link(wall, "T_u", self.text(5, 20))
        self.link(air, "T_u", self.text(4, 15))
        self.mixture.sources.append((air, f"{self.text(0.4, 1.6)}*Q", "Q"))
        if k > 1:
            next_door = f"T_r_{k - 1}"
            self.link(
                air, next_door if self.has_mass(next_door) and self.has_mass(air) else f"T_m_{k - 1}", self.text(15, 60)
            )

    def add_ventilation(self, k):
        air = f"T_r_{k}"
        path = ["T_u", air, "T_u"]
        rate = f"{self.text(10, 25)}*n_air" if self.takes("hourly ventilation", 0.3) else self.text(5, 15)
        self.mixture.flows.append((path, rate))
        # Air without mass would jump across any band as the window opens.
        if not self.has_mass(air):
            return
        if self.takes_new("window with a band", 0.3):
            opens = self.number(22.5, 24.5)
            shuts = opens - self.number(1.2, 2)
            on = [(air, f"{opens:g}"), (f"{air} - 2", "T_u")]
            self.mixture.rules.append(Rule(f"open_{k}", on, [(f"{shuts:.3g}", air)]))
            self.mixture.flows.append((path, f"{self.text(30, 80)}*open_{k}"))
        elif self.takes_new("fan without a band", 0.15):
            # It needs no band, since it moves no heat where the air is as warm as the outdoors.
            self.mixture.rules.append(Rule(f"fan_{k}", [(air, "T_u"), ("T_u", self.text(12, 16))]))
            self.mixture.flows.append((path, f"{self.text(20, 60)}*fan_{k}"))
        elif self.takes("window that opens by degrees", 0.15):
            self.mixture.flows.append((path, f"{self.text(40, 120)}*max(0, min(1, ({air} - {self.text(22, 24)})/2))"))

    def add_sun(self, k):
        aperture = self.text(1.2, 4.5)
        if self.takes_new("blind", 0.3):
            shuts = self.number(150, 400)
            off = [(f"{0.6 * shuts:.3g}", "I_sun")] if self.draw.random() < 0.5 else None
            self.mixture.rules.append(Rule(f"blind_{k}", [("I_sun", f"{shuts:g}")], off))
            aperture += f"*(1 - 0.7*blind_{k})"
        self.mixture.sources.append((f"T_s_{k}", f"{aperture}*I_sun", "I_sun"))

    def add_heating(self, k):
        choices = [self.add_ideal, self.add_proportional, self.add_on_off, self.add_radiator, None]
        # Switched power would make massless air jump, and a radiator's water may be massless itself.
        chances = [0.35, 0.2, 0.15, 0.25, 0.05] if self.has_mass(f"T_r_{k}") else [0.6, 0.4, 0, 0, 0]
        add = choices[self.draw.choice(len(choices), p=chances)]
        if add is not None:
            add(k)

    def set_point(self, k):
        comfort = self.number(19.5, 21.5)
        if not self.takes("setback", 0.5):
            return f"{comfort:g}"
        begin = int(self.draw.integers(20, 32)) / 4
        end = int(self.draw.integers(68, 92)) / 4
        self.mixture.schedules[f"T_set_{k}"] = Setback(
            begin, end, comfort, self.number(15, 18), self.draw.random() < 0.3
        )
        return f"T_set_{k}"

    def sensor(self, k, reads_surface=True):
        if not self.takes_new("mean as a sensor", 0.35):
            return f"T_r_{k}"
        return f"(T_r_{k} + T_s_{k})/2" if reads_surface else f"(T_r_{k} + T_m_{k})/2"

    def shares(self, k):
        if not self.takes("radiant share", 0.25):
            return {f"T_r_{k}": 1}
        return {f"T_r_{k}": 0.6, f"T_s_{k}": 0.4}

    def heating_limit(self, k):
        largest = self.number(600, 2000)
        if not self.takes("limit that moves", 0.35):
            return f"{largest:g}"
        choices = [f"{largest:g} + {largest / 50:.3g}*T_u"]
        if self.has_mass(f"T_r_{k}"):
            choices.append(f"{largest / 25:.3g}*(45 - T_r_{k})")
        # Two rooms on one supply: this one gets what the one before leaves.
        for control in self.mixture.controls:
            if control.power == f"P_{k - 1}" and control.max_heating is not None:
                choices.append(f"{1.5 * largest:.4g} - {control.power}")
        return str(self.draw.choice(choices))

    def add_ideal(self, k):
        air, surface = f"T_r_{k}", f"T_s_{k}"
        # The independent solver holds a sensor by its slope, which it knows only where the sensor is linear.
        sensor = self.sensor(k, reads_surface=self.has_mass(surface) or k not in self.nonlinear)
        # Nor can it hold a mass with power that comes by way of a massless node.
        shares = self.shares(k) if self.has_mass(surface) or surface in sensor else {air: 1}
        control = Control(f"P_{k}", sensor, shares, heat=self.set_point(k))
        if self.takes("ideal cooling", 0.6):
            control = control._replace(cool=self.text(23, 26))
        if self.takes("ideal with limits", 0.6):
            control = control._replace(max_heating=self.heating_limit(k))
            if control.cool is not None:
                control = control._replace(max_cooling=self.text(200, 900))
        else:
            self.mixture.kinds.add("ideal without limits")
        self.mixture.controls.append(control)

    def add_proportional(self, k):
        control = Control(
            f"P_{k}",
            self.sensor(k),
            self.shares(k),
            heat=self.set_point(k),
            max_heating=self.heating_limit(k),
            max_cooling=self.text(200, 900) if self.draw.random() < 0.4 else "0",
            gain=self.number(200, 1500),
        )
        if self.takes("PI", 0.5):
            control = control._replace(reset_time=self.number(900, 7200))
        else:
            self.mixture.kinds.add("P")
        self.mixture.controls.append(control)

    def add_on_off(self, k):
        self.mixture.kinds.add("on/off")
        heater = f"T_r_{k}"
        if self.takes("heated panel", 0.5):
            heater = f"T_p_{k}"
            self.add_node(heater, self.number(2e4, 2e5))
            self.convection(heater, f"T_r_{k}", self.number(4, 10))
            self.radiation(heater, f"T_w_{k}", self.number(1, 3))
        control = Control(
            f"P_{k}",
            self.sensor(k),
            {heater: 1},
            heat=self.set_point(k),
            max_heating=self.text(800, 2000),
            hysteresis=self.number(1, 2),
        )
        self.mixture.controls.append(control)

    def add_radiator(self, k):
        self.mixture.kinds.add("radiator")
        if "T_tank" not in self.mixture.nodes:
            self.add_plant()
        air = f"T_r_{k}"
        conductance = self.number(40, 110)
        exponent = self.number(1.2, 1.4)
        segments = [f"T_rad_{k}_{number}" for number in range(1, self.draw.integers(1, 4) + 1)]
        capacity = 0 if self.takes("massless radiator", 0.3) else round(1400 * conductance / len(segments))
        for segment in segments:
            self.add_node(segment, capacity, start=(24, 32))
            self.link(
                segment, air, f"{conductance / len(segments):.3g}*(abs({segment} - {air})/50)**{exponent - 1:.2f}"
            )
        opening = f"min(1, ({self.set_point(k)} + 1 - {air})/2)"
        if "circulation pump" in self.mixture.kinds:
            opening = f"circulation*{opening}"
        self.mixture.flows.append((["T_tank", *segments, "T_tank"], f"{3 * conductance:.3g}*max(0.001, {opening})"))

    def add_plant(self):
        """Add a tank on a heating curve, which a heat pump or a boiler charges."""
        mixture = self.mixture
        self.add_node("T_tank", self.number(4e5, 2e6), start=(30, 42))
        self.link("T_tank", "T_u", self.text(1.5, 4))
        curve = f"max(25, min(50, {self.text(36, 44)} - 0.8*T_u))"
        if self.takes("heat pump", 0.7):
            mixture.sources.append(("T_tank", "0.45*(T_tank + 273.15)/max(T_tank - T_u, 5)*P_tank", "P_tank"))
            control = Control("P_tank", "T_tank", None, heat=curve, max_heating=self.text(400, 1200))
        else:
            control = Control("P_tank", "T_tank", {"T_tank": 1}, heat=curve, max_heating=self.text(1500, 4000))
        if self.takes("on/off tank", 0.3):
            control = control._replace(hysteresis=self.number(3, 6))
        mixture.controls.append(control)
        if self.takes_new("circulation pump", 0.3):
            mixture.rules.append(Rule("circulation", [("14", "T_u")], [("T_u", "16")]))
        if self.takes_new("solar pump", 0.4):
            self.add_collector()

    def add_collector(self):
        self.add_node("T_c", self.number(2e4, 6e4), start=(5, 15))
        self.link("T_c", "T_u", self.text(7, 12))
        self.mixture.sources.append(("T_c", f"{self.text(1, 2)}*I_sun", "I_sun"))
        self.mixture.flows.append((["T_tank", "T_c", "T_tank"], f"{self.text(30, 80)}*solar"))
        if self.draw.random() < 0.6:
            self.mixture.rules.append(Rule("solar", [("T_c", "T_tank + 6")], [("T_tank + 2", "T_c")]))
        else:
            # Between equal temperatures the pump moves no heat, so it cannot undo its own condition.
            self.mixture.rules.append(Rule("solar", [("T_c", "T_tank")]))
