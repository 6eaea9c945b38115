"""The weather files of building simulation and of national services: EPW, TMY2, TMY3, DWD and KNMI."""

import math
import re
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from symtherm.data.weather.records import Records, named_numbers, place_in, plain_number, rows_from, through_pvlib
from symtherm.quantities import ModelError, listing

TMY2_HEADER = (
    r"^\s*\d{5} (?P<town>.{1,22}?) +[A-Z]{2} +(?P<zone>-?\d+) (?P<place>[NS] +\d+ +\d+ [EW] +\d+ +\d+ +-?\d+)\s*$"
)


def read_epw(lines: list[str]) -> Records:
    """Return the records of an EnergyPlus weather file."""
    from pvlib import iotools

    rows = rows_from(lines, "LOCATION", 0)
    data = [(row + [""] * 35)[:35] for row in rows if re.fullmatch(r"\d{1,4}", row[0])]
    # pvlib expects eight lines of header, and a year that has each day.
    table, meta = through_pvlib(
        iotools.read_epw, [_location_cells(rows[0]), *[["-"]] * 7, *(["2000", *row[1:]] for row in data)]
    )
    table["year"] = [int(row[0]) for row in data]
    offset = re.search(r"Irradiance Time Offset \(h\):\s*(-?\d+(?:[.,]\d+)?)", "\n".join(lines[:40]), re.I)
    table = table.rename(columns={"atmospheric_pressure": "pressure"})
    place = place_in(meta, "city")
    # Several records in an hour differ in their minutes.
    within = table.groupby(["year", "month", "day", "hour"])["minute"]
    if (count := int(within.nunique().median())) > 1:
        table["hour"] = table["hour"] - 1 + within.rank(method="dense") / count
        return Records(table, meta["TZ"], place, 1800 / count, 3600 / count)
    # PVGIS mostly counts the hours in UTC, whatever zone its header names. Its hour 1 holds the air at 0:00.
    if offset:
        sun_offset = 3600 * (1 + float(offset[1].replace(",", ".")))
        return Records(table, 0, place, sun_offset, other_zone=meta["TZ"], air_offset=0)
    if re.search("ECMWF|PVGIS", " ".join(rows[0]), re.I):
        return Records(table, meta["TZ"], place, other_zone=0, air_offset=0)
    return Records(table, meta["TZ"], place)


def _location_cells(cells: list[str]) -> list[str]:
    """Return the ten cells of an EPW's first line. They count from its end, since a comma in the name adds one."""
    is_number = [plain_number(cell) != "nan" for cell in cells]
    end = max((k + 1 for k in range(len(cells)) if is_number[k]), default=0)
    if end < 10 or not all(is_number[end - 4 : end]):
        raise ModelError(
            "The LOCATION line needs ten entries, and ends with latitude, longitude, time zone and altitude."
        )
    name = " ".join(cells[1 : end - 8])
    return [cells[0], name, *cells[end - 8 : end]]


def read_tmy2(lines: list[str]) -> Records:
    """Return the records of a TMY2 file, whose columns have fixed widths."""
    from pvlib import iotools

    start, site = next((k, found) for k, line in enumerate(lines) if (found := re.search(TMY2_HEADER, line)))
    # pvlib splits the first line at its spaces, which a town's name may have too.
    header = f" 0 town XX {site['zone']} {site['place']}"
    rows = [[header], *([f" {line.strip()}"] for line in lines[start + 1 :])]
    raw, meta = through_pvlib(iotools.read_tmy2, rows)
    names = {"GHI": "ghi", "DNI": "dni", "DHI": "dhi", "RHum": "relative_humidity", "Wdir": "wind_direction"}
    table = raw.rename(columns=names)
    table["year"] = 1900 + raw["year"]
    table["temp_air"] = raw["DryBulb"] / 10
    table["wind_speed"] = raw["Wspd"] / 10
    table["pressure"] = raw["Pressure"] * 100
    return Records(table, meta["TZ"], place_in(meta | {"town": site["town"]}, "town"))


def read_tmy3(lines: list[str]) -> Records:
    """Return the records of a TMY3 file."""
    from pvlib import iotools

    site, header, *data = rows_from(lines, r"Date \(MM", 1)
    stamps = np.array([re.findall(r"\d+", f"{row[0]} {row[1]}")[:4] for row in data], dtype=int)
    rows = [["01/01/2001", "01:00", *row[2 : len(header)]] for row in data]
    table, meta = through_pvlib(
        partial(iotools.read_tmy3, map_variables=True), [[cell.replace(",", " ") for cell in site[:7]], header, *rows]
    )
    table[["month", "day", "year", "hour"]] = stamps
    table["pressure"] *= 100
    return Records(table, meta["TZ"], place_in(meta, "Name"))


def read_dwd(lines: list[str]) -> Records:
    """Return the records of a test reference year of Germany's weather service."""
    start = next(k for k, line in enumerate(lines) if re.search(r"\bMM\s+DD\s+HH\b", line, re.I))
    rows = [line.replace(",", ".").split() for line in lines[start:] if not line.strip().startswith(("***", "#"))]
    raw, head = named_numbers(rows, ["MM", "DD", "HH", "T", "B", "D"], complete=True), "\n".join(lines[:start])
    names = {"MM": "month", "DD": "day", "HH": "hour", "T": "temp_air", "D": "dhi", "A": "ghi_infrared"}
    table = raw.rename(columns=names | {"RF": "relative_humidity", "WG": "wind_speed", "WR": "wind_direction"})
    beam = raw["B"].where(raw["B"].between(0, 1500))
    table = table.assign(year=0, ghi=beam + raw["D"], pressure=raw.get("P", np.nan) * 100)
    location: dict[str, Any] = {}
    if place := re.search(r"Lage\s*:\s*(\d+)\D+(\d+)\D+(\d+)\D+(\d+)\D+?(-?\d+)\s*Meter", head, re.I):
        a, b, c, d, height = map(float, place.groups())
        station = re.search(r"Station\s*:\s*(.*?)\s*(?:WMO|$)", head, re.M)
        location = {"latitude": a + b / 60, "longitude": c + d / 60, "altitude": height}
        location["name"] = station[1] if station else ""
    elif "RW" in raw and "HW" in raw:
        height_line = re.search(r"henlage\s*:\s*(-?\d+)", head, re.I)
        location = dict(
            zip(("latitude", "longitude"), _from_lambert(raw["RW"].iloc[0], raw["HW"].iloc[0]), strict=True)
        )
        location |= {"altitude": float(height_line[1]) if height_line else 0.0, "name": ""}
    return Records(table, 1, location, may_be_solar=True)


def read_knmi(lines: list[str]) -> Records:
    """Return the records of an hourly file of the Netherlands' weather service."""
    header, *data = rows_from(lines, r"STN\W+YYYYMMDD", 0)
    header = [{"H": "HH"}.get(name, name) for name in (cell.lstrip("# ").upper() for cell in header)]
    raw = named_numbers([header, *(row for row in data if row[0][:1].isdigit())], ["STN", "YYYYMMDD", "HH", "T"])
    if raw["STN"].nunique() > 1:
        raise ModelError(f"The file holds the stations {listing(raw['STN'].unique().astype(int))}. Download one.")
    day = raw["YYYYMMDD"]
    table = pd.DataFrame({"year": day // 10000, "month": day // 100 % 100, "day": day % 100, "hour": raw["HH"]})
    scales = {"T": ("temp_air", 0.1), "Q": ("ghi", 1e4 / 3600), "U": ("relative_humidity", 1), "P": ("pressure", 10)}
    for key, (name, factor) in (scales | {"FH": ("wind_speed", 0.1), "DD": ("wind_direction", 1)}).items():
        if key in raw:
            table[name] = (raw[key] * factor).round(10)
    figure = r"\s+(-?\d+\.\d+)"
    site = re.search(rf"^#\s*{raw['STN'].iloc[0]:.0f}:?{figure * 3}[ \t]+(.*)", "\n".join(lines[:200]), re.M)
    keys = ("longitude", "latitude", "altitude")
    location = dict(zip(keys, map(float, site.groups()[:3]), strict=True)) | {"name": site[4].strip()} if site else {}
    return Records(table, 0, location, local_zone=1)


def _from_lambert(east: float, north: float) -> tuple[float, float]:
    """Return latitude and longitude for the DWD's conformal conic grid, ETRS89-LCC (EPSG:3034)."""
    a, e = 6378137.0, 0.0818191910428

    def t(latitude: float) -> float:
        sine = e * math.sin(latitude)
        return math.tan(math.pi / 4 - latitude / 2) * ((1 + sine) / (1 - sine)) ** (e / 2)

    def m(latitude: float) -> float:
        return math.cos(latitude) / math.sqrt(1 - (e * math.sin(latitude)) ** 2)

    south, origin, upper = map(math.radians, (35, 52, 65))
    n = math.log(m(south) / m(upper)) / math.log(t(south) / t(upper))
    scale = a * m(south) / (n * t(south) ** n)
    x, y = east - 4_000_000, scale * t(origin) ** n - (north - 2_800_000)
    wanted, latitude = (math.hypot(x, y) / scale) ** (1 / n), origin
    for _ in range(8):
        latitude = math.pi / 2 - 2 * math.atan(wanted / t(latitude) * math.tan(math.pi / 4 - latitude / 2))
    return round(math.degrees(latitude), 4), round(10 + math.degrees(math.atan2(x, y) / n), 4)
