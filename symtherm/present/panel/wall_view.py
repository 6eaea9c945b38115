"""What a slider panel shows of a wall."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from symtherm.model import Network
from symtherm.physics import Wall, construction_of
from symtherm.present.panel.network_views import Frame
from symtherm.present.plots import Chart, through_wall
from symtherm.quantities import one_of
from symtherm.quantities.types import Values


class WallViews:
    """The exact temperatures through a wall, hour by hour. It has the same members as ``NetworkViews``."""

    names, first, inputs, span = ["profile"], "profile", list[str](), 0.0

    def __init__(self, wall: Wall, values: Values) -> None:
        self._wall, self._parts = wall, construction_of(wall)
        self._own = {"hour": 15.0, "T_inside": 20.0, "T_outside": 10.0, "swing": 10.0}
        self.units = {"hour": "h", "T_inside": "°C", "T_outside": "°C", "swing": "K"}
        self.units |= {name: self._parts.units[name] or "" for name in self._parts.unknown}
        for name in values:
            one_of("A value's name", name, self.units)
        self.defaults = self._own | dict.fromkeys(self._parts.unknown) | dict(values)

    def network(self, values: Mapping[str, float]) -> Network:
        return self._wall.network(values=self._of_wall(values))

    def _of_wall(self, values: Mapping[str, float]) -> dict[str, float]:
        return {name: values[name] for name in self._parts.unknown}

    def uses_input(self, view: str) -> bool:
        return False

    def idle(self, view: str) -> set[str]:
        return set()

    def formula(self, view: str, input: str) -> str:
        return ""

    def frame(self, view: str, input: str, values: dict[str, float]) -> Frame:
        wall = Wall(*self._parts.numeric(self._of_wall(values))[:4])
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
