"""A weather file's clock, checked against its own sun.

With all three columns, ghi = dni cos z + dhi holds only for the right zenith angle z. With fewer, no sun may shine
while it is below the horizon, which shows a wrong hour but not a wrong minute.
"""

import dataclasses
from collections.abc import Callable

import numpy as np
import pandas as pd

from symtherm.data.weather.records import Records
from symtherm.quantities import warn

_HOUR = 3600
#: In s. A smaller shift of the sun is within what means over an hour can show.
_LEAST_SHIFT = 600


def checked_clock(table: pd.DataFrame, records: Records, name: object, notes: list[str]) -> Records:
    """Return the records with the zone and the sun's offset that fit the irradiance. The table's index has no zone."""
    rows = table.dropna(subset=[each for each in ("ghi", "dni", "dhi") if each in table])
    if not records.location or "ghi" not in rows or rows["ghi"].sum() * records.interval < 500 * _HOUR:
        return records
    # A sample of whole days is enough.
    rows = rows[rows.index.day_of_year % max(len(rows) // 3000, 1) == 0] if len(rows) > 9000 else rows
    misfit, has_beam = _misfit(rows, records), "dni" in rows and "dhi" in rows
    if records.may_be_solar and misfit(0, True) < misfit(0, False) / 1.5:
        notes.append("The sun in this file follows solar time, and is placed so.")
        return dataclasses.replace(records, is_solar=True)
    shift = min(sorted(range(-14 * _HOUR, 14 * _HOUR + 1, 1800 if has_beam else _HOUR), key=abs), key=misfit)
    for step in (600, 60) if has_beam else ():
        shift = min(range(shift - 5 * step, shift + 6 * step, step), key=misfit)
    if abs(shift) >= _LEAST_SHIFT and misfit(0) > max(2 * misfit(shift), 0.005 if has_beam else 0.02):
        records = _shifted(records, shift, name, notes)
    else:
        shift = 0
    if misfit(shift) > (0.15 if has_beam else 0.05):
        warn(f"The sun in '{name}' does not fit its place at any time of day. Check its latitude and its columns.")
    return records


def _shifted(records: Records, shift: float, name: object, notes: list[str]) -> Records:
    """Return the records with the sun later by ``shift``: whole hours move the zone, and the rest the offset."""

    def offset(zone: float) -> float:
        within_a_day = (shift + (zone - records.zone) * _HOUR + 43200) % 86400 - 43200
        return records.sun_offset + within_a_day

    known = [zone for zone in (records.other_zone, records.zone) if zone is not None]
    zones = [*known, *sorted(range(-12, 15), key=lambda zone: abs(offset(zone) - records.sun_offset))]
    zone = next((zone for zone in zones if -300 <= offset(zone) <= records.interval + 300), zones[len(known)])
    is_whole = abs(offset(zone) - records.sun_offset) < _LEAST_SHIFT / 2
    found = dataclasses.replace(records, zone=zone, sun_offset=records.sun_offset if is_whole else offset(zone))
    notes.append(f"By its sun, the clock is UTC{zone:+g}, with the sun {found.sun_offset / 60:.0f} min into each row.")
    if zone != records.other_zone:
        warn(f"The sun in '{name}' is {abs(shift) / 60:.0f} min off its stated clock and longitude. {notes[-1]}")
    return found


def _misfit(rows: pd.DataFrame, records: Records) -> Callable[..., float]:
    """Return the function that gives the share of the sun which a shift of the clock in s leaves unexplained."""
    from pvlib.solarposition import declination_spencer71, equation_of_time_spencer71

    day, ghi = rows.index.day_of_year.to_numpy(), rows["ghi"].to_numpy()
    latitude, declination = np.radians(records.location["latitude"]), declination_spencer71(day)
    level, swing = np.sin(latitude) * np.sin(declination), np.cos(latitude) * np.cos(declination)
    clock = (rows.index - rows.index.normalize()).total_seconds().to_numpy() + records.sun_offset
    to_solar = 240 * records.location["longitude"] - _HOUR * records.zone + 60 * equation_of_time_spencer71(day)
    beam = (rows["dni"].to_numpy(), rows["dhi"].to_numpy()) if "dni" in rows and "dhi" in rows else None

    def misfit(shift: float, is_solar: bool = False) -> float:
        def cos_z(later: float) -> np.ndarray:
            angle = (clock + shift + later + (0 if is_solar else to_solar) - 43200) * np.pi / 43200
            return np.maximum(level + swing * np.cos(angle), 0)

        around = np.mean([cos_z(records.interval * part) for part in (-0.4, -0.2, 0, 0.2, 0.4)], axis=0)
        too_bright = np.maximum(ghi - 1100 * around**1.15 - 3, 0) if beam is None else ghi * (around == 0)
        unclosed = 0 if beam is None else abs(ghi - beam[0] * cos_z(0) - beam[1])
        return float((too_bright + unclosed).sum() / ghi.sum())

    return misfit
