"""The networks of the five papers, a house, the cases of BESTEST, and a real year of weather; ready to use.
Each call returns a new one. It offers the names in ``__all__``.
"""

from symtherm.examples.bestest_cases import bestest
from symtherm.examples.lecture_networks import house, ladder, living_room, one_mass, room
from symtherm.examples.paper_networks import (
    ghiaus,
    linden,
    linden_day,
    rouvel,
    strelow_cyclic,
    strelow_day,
    strelow_stationary,
    tgasim,
)
from symtherm.examples.weather_year import weather

__all__ = [
    "bestest",
    "ghiaus",
    "house",
    "ladder",
    "linden",
    "linden_day",
    "living_room",
    "one_mass",
    "room",
    "rouvel",
    "strelow_cyclic",
    "strelow_day",
    "strelow_stationary",
    "tgasim",
    "weather",
]
