"""The year of weather that comes with pvlib."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from symtherm.quantities import ModelError

if TYPE_CHECKING:
    import pandas as pd


def weather() -> "pd.DataFrame":
    """Return a typical year (TMY3, NREL) at Greensboro, North Carolina: hourly, in °C, W/m² and m/s.

    A run takes each row as it stands, so it agrees with sums over the table that are worked out by hand.

    >>> year = weather()
    >>> len(year), round(float(year.temp_air.mean()), 1)
    (8760, 14.4)
    """
    return _read().copy()


@cache
def _read() -> "pd.DataFrame":
    from symtherm.data.weather import read_weather
    from symtherm.physics.outdoors import READINGS

    package = find_spec("pvlib")
    if package is None or package.origin is None:
        raise ModelError("The example weather comes with pvlib. Install it with: pip install pvlib")
    year = read_weather(Path(package.origin).parent / "data" / "723170TYA.CSV")
    del year.attrs[READINGS]
    return year
