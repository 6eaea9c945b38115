"""When a weather file's air was measured.

A row is dated by the start of its interval. But its temperature is a reading at one instant, which is the interval's
end in an EPW file and its start in one of PVGIS. The table keeps the file's numbers, and notes that instant.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

#: Where a table's ``attrs`` keep which "columns" are readings, their "offset" from the row's time, and the "interval".
READINGS = "readings"


def reading_attrs(weather: pd.DataFrame, columns: Iterable[str]) -> dict[str, Any]:
    """Return the ``attrs`` that mark some columns as taken at the same instants as the weather's air."""
    if READINGS not in weather.attrs:
        return {}
    return {READINGS: weather.attrs[READINGS] | {"columns": list(columns)}}


def on_time(given: Any, hold: str) -> Any:
    """Return readings as a run needs them: at each row's time if it joins them, and mid-interval if it holds them.

    Any other input comes back as it is, and so do readings whose step is no longer their file's.
    """
    marked = given.attrs.get(READINGS) if isinstance(given, pd.Series) else None
    if marked is None or given.name not in marked["columns"] or len(given) < 2:
        return given
    if not isinstance(given.index, pd.DatetimeIndex) or given.dtype.kind != "f":
        return given
    times = (given.index - given.index[0]).total_seconds().to_numpy()
    if np.diff(times).min() != marked["interval"]:
        return given
    wanted = 0 if hold == "linear" else marked["interval"] / 2
    readings = given.to_numpy()
    moved = np.interp(times + wanted, times + marked["offset"], readings)
    # A gap stays in its own row.
    moved = np.where(np.isnan(moved) | np.isnan(readings), readings, moved)
    result = pd.Series(moved, given.index, name=given.name)
    result.attrs = {key: value for key, value in given.attrs.items() if key != READINGS}
    return result
