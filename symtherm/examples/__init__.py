"""The networks of the five papers, a house, and a real year of weather; ready to use."""

from .climate import weather
from .courses import house, ladder, one_mass, room
from .papers import ghiaus, linden, linden_day, rouvel, strelow_cyclic, strelow_day, strelow_stationary, tgasim

__all__ = [
    "ghiaus",
    "house",
    "ladder",
    "linden",
    "linden_day",
    "one_mass",
    "room",
    "rouvel",
    "strelow_cyclic",
    "strelow_day",
    "strelow_stationary",
    "tgasim",
    "weather",
]
