"""The CSV files of the services that work from satellites: PVGIS, NSRDB and NASA POWER."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from symtherm.data.weather.records import Records, named_numbers, plain_number, rows_from, through_pvlib
from symtherm.quantities import ModelError, to_number, warn

PVGIS_HEADER = r"^\W*time(?: ?\(UTC\))?\W.*\bT2m\b"
NSRDB_HEADER = r"^\W*Source\W+Location ID\b"
POWER_HEADER = r"^\W*YEAR\W+(?:MO\W+DY|DOY)\b"

_PVGIS = {"T2M": "temp_air", "G(H)": "ghi", "GB(N)": "dni", "GD(H)": "dhi", "IR(H)": "ghi_infrared", "SP": "pressure"}
_PVGIS |= {"RH": "relative_humidity", "WS10M": "wind_speed", "WD10M": "wind_direction"}
_NSRDB = {"temperature": "temp_air", "tdry": "temp_air", "rh": "relative_humidity", "pres": "pressure"}
_NSRDB |= {"wspd": "wind_speed", "wdir": "wind_direction", "surface_pressure": "pressure"}
_POWER = {"T2M": "temp_air", "ALLSKY_SFC_SW_DWN": "ghi", "ALLSKY_SFC_SW_DNI": "dni", "ALLSKY_SFC_SW_DIFF": "dhi"}
_POWER |= {"ALLSKY_SFC_LW_DWN": "ghi_infrared", "RH2M": "relative_humidity", "PS": "pressure"}
_POWER |= {"WS10M": "wind_speed", "WD10M": "wind_direction"}


def read_pvgis(lines: list[str]) -> Records:
    """Return the records of a typical year or a time series of PVGIS, which are in UTC."""
    from pvlib.iotools import read_pvgis_hourly

    header, *rows = rows_from(lines, PVGIS_HEADER, 0)
    names, head = [name.upper() for name in header[1:] if name and name.upper() != "INT"], "\n".join(lines[:60])
    data = [[row[0], *map(plain_number, row[1 : len(names) + 1]), "0"] for row in rows if row[0][:8].isdigit()]
    # pvlib's reader of typical years takes whole years only, so both kinds go through that of time series.
    lead = [["latitude: 0"], ["longitude: 0"], ["elevation: 0"], ["database: PVGIS"], ["time", *names, "Int"]]
    raw, _ = through_pvlib(lambda file: _dated(*read_pvgis_hourly(file, map_variables=False)), [*lead, *data])
    table = raw.rename(columns=_PVGIS)
    if "G(I)" in raw or "GB(I)" in raw:
        if _figure(head, "Slope") == 0:
            table["ghi"] = raw["G(I)"] if "G(I)" in raw else raw["GB(I)"] + raw["GD(I)"]
            table["dhi"] = raw.get("GD(I)", np.nan)
        else:
            warn("The file's sun is that on a tilted plane, so it is left out. Download it with a slope of 0.")
    offset = _figure(head, "Irradiance Time Offset")
    # Its air is that of the full hour, also where the stamps carry the minute of the satellite's picture.
    return replace(_records(table, 0, _place(head), None if offset is None else 3600 * offset), air_offset=0)


def read_nsrdb(lines: list[str]) -> Records:
    """Return the records of a file of the National Solar Radiation Database, or of one in its form."""
    from pvlib.iotools import read_nsrdb_psm4

    keys, site, header, *rows = rows_from(lines, NSRDB_HEADER, 0)
    meta = {key.casefold(): value for key, value in zip(keys, site, strict=False)}
    names = [name.title() for name in header if name]
    data = [
        [*map(plain_number, row[: len(names)]), *["30"] * ("Minute" not in names)]
        for row in rows
        if row[0][:4].isdigit()
    ]
    # pvlib knows only zones of whole hours, so it gets the rows alone.
    lead = [["Latitude", "Longitude", "Time Zone", "Local Time Zone", "Elevation"], ["0"] * 5]
    rows = [*lead, names + ["Minute"] * ("Minute" not in names), *data]
    table, _ = through_pvlib(lambda file: _dated(*read_nsrdb_psm4(file, map_variables=False)), rows)
    table = table.drop(columns=["Year", "Month", "Day", "Hour", "Minute"])
    table = table.rename(columns=lambda name: _NSRDB.get(key := name.lower().replace(" ", "_"), key))
    if "pressure" in table:
        table["pressure"] *= 100
    place: dict[str, Any] = {key: float(meta[key]) for key in ("latitude", "longitude")}
    place |= {"altitude": float(meta["elevation"]), "name": meta.get("city", "").strip("-")}
    records = _records(table, float(meta["time zone"]), place, None)
    local = meta.get("local time zone")
    return replace(records, air_offset=records.sun_offset, local_zone=float(local) if local else None)


def read_power(lines: list[str]) -> Records:
    """Return the records of an hourly file of NASA POWER."""
    rows, head = rows_from(lines, POWER_HEADER, 0), "\n".join(lines[:80])
    if "HR" not in map(str.upper, rows[0]):
        raise ModelError("This file of NASA POWER has a row for each day. Download hourly values, or use read_table.")
    raw = named_numbers(
        [rows[0], *(row for row in rows[1:] if row[0][:4].isdigit())], ["YEAR", "MO", "DY", "HR", "T2M"]
    )
    table = pd.DataFrame({"year": raw["YEAR"], "month": raw["MO"], "day": raw["DY"], "hour": raw["HR"] + 1})
    for key, name in _POWER.items():
        if key in raw:
            stated = re.search(rf"^\W*{key}\b.*\((MJ|kW)[^()]*\)\W*$", head, re.M | re.I)
            factor = 1000 if key == "PS" else {"MJ": 1e6 / 3600, "KW": 1000}[stated[1].upper()] if stated else 1
            table[name] = raw[key].where(raw[key] != -999) * factor
    place = _place(head)
    if place and (height := re.search(r"Elevation.*=\s*(-?[\d.]+)", head, re.I)):
        place["altitude"] = to_number(height[1], "m", "The elevation")
    # Its local solar time is that of the nearest whole hour of longitude.
    local = round(place["longitude"] / 15) if place else 0
    is_utc = re.search(r"\bin UTC\b", head, re.I)
    zone, other_zone = (0, local) if is_utc else (local, 0)
    # Its temperatures are means, and so belong to the middle of their hour.
    return Records(table, zone, place, other_zone=other_zone, air_offset=1800, is_by_longitude=True)


def _dated(table: pd.DataFrame, meta: dict[str, Any]) -> tuple[pd.DataFrame, dict[str, Any]]:
    return table.assign(stamp=table.index.tz_localize(None)), meta


def _records(table: pd.DataFrame, zone: float, place: dict[str, Any], offset: float | None) -> Records:
    """Return the records of values that hold for the instant of their stamp, each in the interval around it."""
    stamps = pd.DatetimeIndex(table.pop("stamp"))
    interval = (
        min(abs((stamps[1:] - stamps[:-1]).total_seconds()).to_series().median(), 3600) if len(stamps) > 1 else 3600
    )
    start = stamps.floor(f"{interval:.0f}s")
    hour = start.hour + (60 * start.minute + interval) / 3600
    table = table.assign(year=start.year, month=start.month, day=start.day, hour=hour)
    return Records(table, zone, place, (stamps[0] - start[0]).total_seconds() + (offset or 0), interval)


def _place(head: str) -> dict[str, Any]:
    found = {key: _figure(head, key) for key in ("latitude", "longitude")}
    return {} if None in found.values() else found | {"altitude": _figure(head, "Elevation \\(m") or 0.0, "name": ""}


def _figure(head: str, label: str) -> float | None:
    """Return the number after a label in a file's preamble."""
    match = re.search(rf"{label}[^\d\n-]*(-?\d+(?:[.,]\d+)?)", head, re.I)
    return float(match[1].replace(",", ".")) if match else None
