"""A column's values in SI and °C."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from symtherm.data.tables.row_order import seconds_between
from symtherm.data.tables.units.spelling import is_kept, one_of_unit
from symtherm.quantities import LARGEST_DIFFERENCE, ZERO_CELSIUS, ModelError, unit_name, warn

#: An energy, and the mean power that it makes over an interval.
_POWERS = {"J": "W", "J/m²": "W/m²"}
_DIFFERENCE = re.compile(r"^(?:d|Δ|(?i:delta)[ _]?)[Tθϑ]|(?i:diff(?:eren[cz]e?)?(?![a-z])|delta|spread|spreizung)")
_METER = re.compile(r"meter|z(?:ä|ae)hler|reading|cumul|kumul|counter|teller|stand\b", re.IGNORECASE)
#: Energy in each hour falls at some time of the day, so a longer rise is a meter's.
_LONG_RISE = 24


def is_difference(name: str) -> bool:
    """Tell whether a name is that of a difference of temperatures."""
    return bool(_DIFFERENCE.search(name))


def in_si(values: np.ndarray, unit: str, name: str, is_given: bool, notes: list[str]) -> tuple[np.ndarray, str]:
    """Return a column in SI and °C, and its new unit. A unit that is no physical one, such as %, stays."""
    if not unit or is_kept(unit) or unit.isdigit():
        return values, unit
    if (one := one_of_unit(unit)) is None or one.dimension is None:
        notes.append(f"The unit '{unit}' of '{name}' is not known, so its numbers stay as they are.")
        warn(f"{notes[-1]} A network takes them as SI. To name the unit, give units=.")
        return values, unit
    new = unit_name(one.dimension)
    if one.in_fahrenheit and is_difference(name) and not is_given:
        found = np.round(values / 1.8, 10)
    elif one.in_fahrenheit:
        if is_difference(name):
            warn(f"'{name}' is taken as a temperature. For a difference, give its unit as 'delta_degF'.")
        found = np.round((values - 32) / 1.8, 10)
        new = "°C"
    elif one.celsius:
        found = values
        new = "°C"
    elif new == "K" and one.number == 1 and np.nanmin(values, initial=np.inf) > LARGEST_DIFFERENCE:
        found = np.round(values - ZERO_CELSIUS, 10)
        new = "°C"
    else:
        found = values if one.number == 1 else values * one.number
    if found is not values:
        way_out = "" if is_given else " To overrule that, give units=."
        notes.append(f"'{name}' is converted from {unit} to {new or 'a plain number'}.{way_out}")
    return found, new


def with_mean_powers(
    table: pd.DataFrame, units: dict[str, str], to_power: bool | Collection[str] | None, at_end: bool, notes: list[str]
) -> pd.DataFrame:
    """Return the table with each energy per interval as a mean power, and correct ``units``. Meters stay in J."""
    for name in list(table):
        is_listed = isinstance(to_power, Collection) and name in to_power
        if units.get(name) not in _POWERS:
            if is_listed:
                raise ModelError(f"'{name}' in to_power= is not an energy. Give its unit, as in units={{…: 'kWh'}}.")
            continue
        values = table[name].dropna().to_numpy()
        if to_power is not None and to_power is not True and not is_listed:
            continue
        if to_power is None and _is_meter(name, values):
            notes.append(
                f"'{name}' never falls, so it is taken as a meter's reading and stays in {units[name]}. "
                "If it is the energy in each interval, give to_power=True."
            )
        elif len(table) < 2 or isinstance(table.index, pd.RangeIndex):
            warn(f"'{name}' stays an energy in {units[name]}, since the table has no times to make it a power.")
        else:
            table[name] = table[name] / _intervals(table.index, at_end)
            units[name] = _POWERS[units[name]]
            said = f"'{name}' is taken as the energy in each interval, and given as a mean power in {units[name]}."
            notes.append(f"{said} To keep the energy, give to_power=False.")
            if to_power is None and _may_be_meter(values):
                warn(f"{said} It hardly ever falls, though. If it is a meter's reading, give to_power=False.")
    return table


def _is_meter(name: str, values: np.ndarray) -> bool:
    if not _keeps_rising(values):
        return False
    return bool(_METER.search(name)) or len(values) >= _LONG_RISE or _starts_high(values)


def _may_be_meter(values: np.ndarray) -> bool:
    """Tell whether a column could be a meter that is short, nearly at rest, or was set back."""
    rises = np.diff(values)
    if not (rises > 0).any():
        return False
    share_falling = np.mean(rises < 0)
    mostly_rises = len(values) >= _LONG_RISE and share_falling < 0.1 and np.mean(rises > 0) > 0.5
    return bool(_keeps_rising(values) or mostly_rises or (_starts_high(values) and share_falling < 0.2))


def _keeps_rising(values: np.ndarray) -> bool:
    rises = np.diff(values)
    return bool(np.count_nonzero(rises) > 1 and rises.min() >= 0)


def _starts_high(values: np.ndarray) -> bool:
    return bool(values[0] > 20 * np.diff(values).max())


def _intervals(index: pd.Index, at_end: bool) -> np.ndarray:
    steps = seconds_between(index)
    usual = np.sort(steps)[(len(steps) - 1) // 2]
    # A missing row does not make its neighbour's interval longer.
    if np.mean(abs(steps / usual - 1) < 0.11) > 0.6:
        steps = np.where(steps > 1.5 * usual, usual, steps)
    return np.append(steps[0], steps) if at_end else np.append(steps, steps[-1])
