"""A column's values in SI and °C."""

import re

import numpy as np
import pandas as pd

from symtherm.data.tables.headings import is_kept, one_of_unit
from symtherm.data.tables.row_order import seconds_between
from symtherm.quantities import LARGEST_DIFFERENCE, ZERO_CELSIUS, unit_name, warn

#: An energy, and the mean power that it makes over an interval.
_POWERS = {"J": "W", "J/m²": "W/m²"}
_DIFFERENCE = re.compile(r"^(?:d|Δ|(?i:delta)[ _]?)[Tθϑ]|(?i:diff(?:eren[cz]e?)?(?![a-z])|delta|spread|spreizung)")
_METER = re.compile(r"meter|z(?:ä|ae)hler|reading|cumul|kumul|counter|teller|stand\b", re.IGNORECASE)


def in_si(values: np.ndarray, unit: str, name: str, notes: list[str]) -> tuple[np.ndarray, str]:
    """Return a column in SI and °C, and its new unit. A unit that is no physical one, such as %, stays."""
    if not unit or is_kept(unit) or unit.isdigit():
        if not unit and re.fullmatch(r"[Tt]\w*_F", name) and np.nanmin(values, initial=np.inf) > 45:
            warn(f"The column '{name}' is taken as °C. If it is in °F, call it '{name} [°F]'.")
        return values, unit
    if (one := one_of_unit(unit)) is None or one.dimension is None:
        notes.append(f"The unit '{unit}' of '{name}' is not known, so its numbers stay as they are.")
        warn(f"{notes[-1]} A network takes them as SI.")
        return values, unit
    new = unit_name(one.dimension)
    if one.in_fahrenheit:
        is_difference = _DIFFERENCE.search(name)
        found, new = np.round((values - (0 if is_difference else 32)) / 1.8, 10), "K" if is_difference else "°C"
    elif one.celsius:
        found, new = values, "°C"
    elif new == "K" and one.number == 1 and np.nanmin(values, initial=np.inf) > LARGEST_DIFFERENCE:
        found, new = np.round(values - ZERO_CELSIUS, 10), "°C"
    else:
        found = values if one.number == 1 else values * one.number
    if found is not values and new not in _POWERS:
        notes.append(f"'{name}' is converted from {unit} to {new or 'a plain number'}.")
    return found, new


def with_mean_powers(table: pd.DataFrame, units: dict[str, str], at_end: bool, notes: list[str]) -> pd.DataFrame:
    """Return the table with each energy per interval as a mean power, and correct ``units``. Meters stay in J."""
    for name in [name for name in table if units.get(name) in _POWERS]:
        values = table[name].dropna().to_numpy()
        rises = np.diff(values)
        never_falls = len(values) > 2 and rises.min() >= 0 and np.count_nonzero(rises) > 1
        if never_falls and (_METER.search(name) or len(values) >= 24 or values[0] > 20 * rises.max()):
            notes.append(f"'{name}' never falls, so it is taken as a meter's reading and stays in {units[name]}.")
        elif len(table) < 2 or isinstance(table.index, pd.RangeIndex):
            warn(f"'{name}' stays an energy in {units[name]}, since the table has no times to make it a power.")
        else:
            table[name], units[name] = table[name] / _intervals(table.index, at_end), _POWERS[units[name]]
            notes.append(
                f"'{name}' is taken as the energy in each interval, and given as a mean power in {units[name]}."
            )
            if never_falls or (len(values) >= 24 and np.mean(rises >= 0) > 0.9 and np.mean(rises > 0) > 0.5):
                warn(f"{notes[-1]} It hardly ever falls, though. If it is a meter's reading, take differences first.")
    return table


def _intervals(index: pd.Index, at_end: bool) -> np.ndarray:
    steps = seconds_between(index)
    usual = np.sort(steps)[(len(steps) - 1) // 2]
    # A missing row does not make its neighbour's interval longer.
    if np.mean(abs(steps / usual - 1) < 0.11) > 0.6:
        steps = np.where(steps > 1.5 * usual, usual, steps)
    return np.append(steps[0], steps) if at_end else np.append(steps, steps[-1])
