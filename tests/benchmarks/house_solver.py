"""The reference house by SciPy's BDF with a sparse Jacobian, restarted each hour and at each window's switch.

Only the matrices of the linear shell come from symtherm. Thermostats, windows and plant are written out here.
"""

import numpy as np
import pandas as pd
import scipy.sparse
from scipy.integrate import solve_ivp

import symtherm as st
from tests import house

#: An ideal thermostat gives what stops its node, and pulls that to the set point within so many seconds.
PULL = 1


class HouseSolver:
    """The states are the shell's masses, the plant's, and the integrals over the hour of all ``columns``."""

    def __init__(self, kind):
        shell, inputs = house.shell()
        model = st.system(shell)
        self.has_plant = kind in ("plant", "both")
        self.windows = house.AIRED if kind in ("windows", "both") else []
        self.set_points = house.set_points()

        self.A = scipy.sparse.csr_array(model.A)
        constants = {name: shell.values[name] for name in model.inputs if name not in inputs}
        self.drives = inputs.assign(**constants)[model.inputs].to_numpy() @ model.B.T
        self.outdoors = inputs["T_u"].to_numpy()

        plant = []
        powers = [f"Q_h_{room}" for room in self.set_points]
        if self.has_plant:
            plant = ["T_tank", *(node for room in self.set_points for node in segments_of(room))]
            powers = ["P_el"]
        self.masses = [*model.states, *plant]
        self.place = {name: k for k, name in enumerate(self.masses)}
        rooms = house.description()["rooms"]
        self.air_capacity = {room: 1200 * entry["volume"] for room, entry in rooms.items()}
        self.window_rate = {room: house.OPEN_AIR_CHANGES * self.air_capacity[room] / 3600 for room in self.windows}

        self.watched = [*(f"T_r_{room}" for room in rooms), *plant]
        self.powers = powers
        self.switches = [f"open_{room}" for room in self.windows]
        self.columns = self.watched + self.powers + self.switches
        self.is_open = {}

    def sparsity(self):
        """Return which slope may depend on which state."""
        size = len(self.masses) + len(self.columns)
        shell = self.A.shape[0]
        pattern = np.eye(size, dtype=bool)
        pattern[:shell, :shell] |= self.A.toarray() != 0
        watched = [self.place[name] for name in self.watched]
        integrals = list(range(len(self.masses), size))
        pattern[np.ix_(watched + integrals, watched)] = True
        if not self.has_plant:
            for room in self.set_points:
                row = len(self.masses) + self.columns.index(f"Q_h_{room}")
                pattern[row] |= pattern[self.place[f"T_r_{room}"]]
        return scipy.sparse.csc_array(pattern)

    def rates(self, _, y, hour):
        shell = self.A.shape[0]
        slopes = np.zeros(len(self.masses))
        slopes[:shell] = self.A @ y[:shell] + self.drives[hour]
        for room in self.windows:
            air = self.place[f"T_r_{room}"]
            heat = self.is_open[room] * self.window_rate[room] * (self.outdoors[hour] - y[air])
            slopes[air] += heat / self.air_capacity[room]
        powers = self.add_plant(slopes, y, self.outdoors[hour]) if self.has_plant else self.add_heaters(slopes, y)
        watched = [y[self.place[name]] for name in self.watched]
        return np.concatenate([slopes, watched, powers, list(self.is_open.values())])

    def add_heaters(self, slopes, y):
        powers = []
        for room, set_point in self.set_points.items():
            air = self.place[f"T_r_{room}"]
            lift = max(0, (set_point - y[air]) / PULL - slopes[air])
            slopes[air] += lift
            powers.append(lift * self.air_capacity[room])
        return powers

    def add_plant(self, slopes, y, T_u):
        tank = self.place["T_tank"]
        load = 0
        for room, set_point in self.set_points.items():
            air = self.place[f"T_r_{room}"]
            water = house.WATER * house.RADIATORS[room] * max(0.001, min(1, (set_point + 1 - y[air]) / 2))
            conductance = house.RADIATORS[room] / house.SEGMENTS
            upstream = tank
            for segment in map(self.place.get, segments_of(room)):
                excess = y[segment] - y[air]
                given = conductance * (abs(excess) / 50) ** (house.EXPONENT - 1) * excess
                slopes[air] += given / self.air_capacity[room]
                slopes[segment] = (water * (y[upstream] - y[segment]) - given) / (house.STORAGE * conductance)
                upstream = segment
            load += water * (y[tank] - y[upstream])
        curve = max(25, min(50, 38 - 0.8 * T_u))
        cop = 0.45 * (y[tank] + 273.15) / max(y[tank] - T_u, 5)
        power = max(0, min(house.MAX_ELECTRIC, (load + house.TANK * (curve - y[tank]) / PULL) / cop))
        slopes[tank] = (cop * power - load) / house.TANK
        return [power]

    def margin_of(self, room):
        """Return the event of a window: a function that rises through zero when it has to open or to shut."""

        def margin(_, y, hour):
            air = y[self.place[f"T_r_{room}"]]
            if self.is_open[room]:
                return house.SHUTS_BELOW - air
            return min(air - house.OPENS_ABOVE, air - 2 - self.outdoors[hour])

        margin.terminal = True
        margin.direction = 1
        return margin

    def run(self, start, hours, tolerance=1e-8):
        """Return the instants and the means for a range of hours, from a row of a result with all nodes."""
        count = len(self.masses)
        y = np.append(start[self.masses], np.zeros(len(self.columns)))
        self.is_open = {room: round(start[f"open_{room}"]) for room in self.windows}
        margins = [self.margin_of(room) for room in self.windows]
        scale = [1] * count + [360_000 if name in self.powers else 3600 for name in self.columns]
        options = {"method": "BDF", "jac_sparsity": self.sparsity(), "rtol": 1e-13, "atol": tolerance * np.array(scale)}
        instants, means = [], []
        for hour in hours:
            y[count:] = 0
            for room, margin in zip(self.windows, margins, strict=True):
                self.is_open[room] ^= int(margin(0, y, hour) > 0)
            instants.append(np.append(y[:count], self.rates(0, y, hour)[count + len(self.watched) :]))
            time = 0
            while time < 3600:
                piece = solve_ivp(self.rates, (time, 3600), y, args=(hour,), events=margins, **options)
                if not piece.success:
                    raise ArithmeticError(piece.message)
                time = piece.t[-1]
                y = piece.y[:, -1].copy()
                for room, times in zip(self.windows, piece.t_events, strict=True):
                    self.is_open[room] ^= len(times)
            means.append(y[count:] / 3600)
        return (
            pd.DataFrame(instants, hours, self.masses + self.powers + self.switches),
            pd.DataFrame(means, hours, self.columns),
        )


def segments_of(room):
    return [f"T_water_{room}_{k}" for k in range(1, house.SEGMENTS + 1)]
