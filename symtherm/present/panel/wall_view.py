"""What a slider panel shows of a wall."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd
import sympy

from symtherm.model import Network, in_language
from symtherm.physics import Wall, construction_of
from symtherm.present.math import Style, lines_of
from symtherm.present.panel.formulas import Formulas
from symtherm.present.panel.frames import Choice, Frame
from symtherm.present.plots import Chart, through_wall
from symtherm.quantities import FactorOrder, fresh, one_of
from symtherm.quantities.types import Values
from symtherm.symbolic.algebra import Equation, Label


class WallViews:
    """The exact temperatures through a wall, hour by hour. It has the same members as ``NetworkViews``."""

    names, first, inputs, span = ["profile"], "profile", list[str](), 0.0

    def __init__(self, wall: Wall, values: Values) -> None:
        self.wall, self.parts = wall, construction_of(wall)
        self._own = {"hour": 15.0, "T_inside": 20.0, "T_outside": 10.0, "swing": 10.0}
        self.units = {"hour": "h", "T_inside": "°C", "T_outside": "°C", "swing": "K"}
        self.units |= {name: self.parts.units[name] or "" for name in self.parts.unknown}
        own = ["time of day", "room air", "outdoor air, daily mean", "outdoor air, amplitude"]
        found = {
            getattr(key, "name", key): in_language(text, "en") for key, text in reversed(self.parts.meanings(None))
        }
        self.meanings = found | dict(zip(self._own, own, strict=True))
        self.letters: dict[str, str] = {}
        for name in values:
            one_of("A value's name", name, self.units)
        #: The names that get no slider unless one is asked for.
        self.constants = {"pi"} if self.units.get("pi") == "" else set()
        self.defaults = self._own | dict.fromkeys(self.parts.unknown)
        self.defaults |= dict.fromkeys(self.constants, math.pi)
        self.defaults |= values

    def network(self, values: Mapping[str, float]) -> Network:
        return self.wall.network(values=self._of_wall(values))

    def _of_wall(self, values: Mapping[str, float]) -> dict[str, float]:
        return {name: values[name] for name in self.parts.unknown}

    def uses_input(self, view: str) -> bool:
        return False

    def idle(self, view: str) -> set[str]:
        return set()

    def groups(self, names: list[str]) -> dict[str, list[str]]:
        found = {
            "wall": [name for name in names if name not in self._own],
            "day": [name for name in names if name in self._own],
        }
        return {title: members for title, members in found.items() if members}

    def numbers(self, values: dict[str, float]) -> dict[str, float]:
        return values

    def formulas(self, view: str, input: str) -> Formulas:
        return self._formulas

    @cached_property
    def _formulas(self) -> Formulas:
        """U from the resistances of the films and the layers."""
        wall, taken = self.parts, set(self.units)
        names = ["R_si", *(f"R_{k}" for k in range(1, len(wall.layers) + 1)), "R_se"]
        values = [wall.inside, *(slab.R for slab in wall.slabs), wall.outside]
        equations = [
            Equation(fresh(name, taken), R, Label("", "m² K/W")) for name, R in zip(names, values, strict=True)
        ]
        equations.append(
            Equation(fresh("U", taken), 1 / sympy.Add(*(each.left for each in equations)), Label("", "W/(m² K)"))
        )
        style = Style(order=FactorOrder(units=wall.units))
        return Formulas(equations, lines_of(equations, {}, {}), [len(names)], self.units, style)

    def frame(self, choice: Choice, values: dict[str, float], is_ghost: bool = False) -> Frame:
        wall = Wall(*self.parts.numeric(self._of_wall(values))[:4])
        hour, inside, outside, swing = (values[name] for name in self._own)
        now, later, mean = (
            wall.profile(3600 * h, inside, outside, s) for h, s in ((hour, swing), (hour + 6, swing), (0, 0))
        )
        reach = np.hypot(now - mean, later - mean)
        profiles = {
            "now": (now, "line", 1),
            "highest": (mean + reach, "dashed", 4),
            "lowest": (mean - reach, "dashed", 0),
        }
        response = wall.dynamic()
        readings = [("U", wall.U, "W/(m² K)"), ("decrement", response.decrement, ""), ("lag", response.lag, "s")]
        data = pd.DataFrame({name: profile for name, (profile, *_) in profiles.items()})
        return Frame(Chart("The outside is warmest at 15 h", [through_wall(wall.layers, profiles)]), data, readings)
