"""The four formats of weather files, each read to the same hourly records."""

import csv
import io
import math
import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from symtherm.data.tables import split_lines
from symtherm.quantities import ModelError, listing

#: The columns of the result, where the file has them.
COLUMNS = (
    "temp_air",
    "ghi",
    "dni",
    "dhi",
    "ghi_infrared",
    "relative_humidity",
    "pressure",
    "wind_speed",
    "wind_direction",
)


@dataclass
class Records:
    """Hourly values in SI, with the columns year (0 if there is none), month, day and the hour that ends them."""

    table: pd.DataFrame
    #: The file's clock, in hours ahead of UTC.
    zone: float
    location: dict[str, Any] = field(default_factory=dict)
    #: When within its hour the sun stood as the irradiance says, in s.
    sun_offset: float = 1800.0


def reader_for(head: str) -> Callable[[list[str]], Records] | None:
    """Return the reader for a file that starts with ``head``."""
    signs = {
        r"^\W*LOCATION\W": _epw,
        r"Date \(MM/DD/YYYY\)": _tmy3,
        r"\bMM\s+DD\s+HH\b": _dwd,
        r"STN\W+YYYYMMDD": _knmi,
    }
    return next((reader for sign, reader in signs.items() if re.search(sign, head, re.I | re.M)), None)


def _epw(lines: list[str]) -> Records:
    from pvlib.iotools import read_epw

    rows = _rows(lines, "LOCATION", 0)
    data = [row[:35] for row in rows if re.fullmatch(r"\d{1,4}", row[0])]
    # pvlib expects eight lines of header, and a year that has each day.
    table, meta = _through(read_epw, [rows[0][:10], *[["-"]] * 7, *(["2000", *row[1:]] for row in data)])
    table["year"] = [int(row[0]) for row in data]
    offset = re.search(r"Irradiance Time Offset \(h\):\s*(-?\d+(?:[.,]\d+)?)", "\n".join(lines[:40]), re.I)
    table = table.rename(columns={"atmospheric_pressure": "pressure"})
    if offset:
        # PVGIS counts the hours in UTC, whatever zone its header names.
        return Records(table, 0, _place(meta, "city"), 3600 * (1 + float(offset[1].replace(",", "."))))
    return Records(table, meta["TZ"], _place(meta, "city"))


def _tmy3(lines: list[str]) -> Records:
    from pvlib.iotools import read_tmy3

    site, header, *data = _rows(lines, r"Date \(MM", 1)
    stamps = np.array([re.findall(r"\d+", f"{row[0]} {row[1]}")[:4] for row in data], dtype=int)
    rows = [["01/01/2001", "01:00", *row[2 : len(header)]] for row in data]
    table, meta = _through(
        partial(read_tmy3, map_variables=True), [[cell.replace(",", " ") for cell in site[:7]], header, *rows]
    )
    table[["month", "day", "year", "hour"]] = stamps
    table["pressure"] *= 100
    return Records(table, meta["TZ"], _place(meta, "Name"))


def _dwd(lines: list[str]) -> Records:
    start = next(k for k, line in enumerate(lines) if re.search(r"\bMM\s+DD\s+HH\b", line, re.I))
    rows = [line.replace(",", ".").split() for line in lines[start:] if not line.strip().startswith(("***", "#"))]
    raw, head = _numbers(rows, ["MM", "DD", "HH", "T", "B", "D"], complete=True), "\n".join(lines[:start])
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
    return Records(table, 1, location)


def _knmi(lines: list[str]) -> Records:
    header, *data = _rows(lines, r"STN\W+YYYYMMDD", 0)
    header = [{"H": "HH"}.get(name, name) for name in (cell.lstrip("# ").upper() for cell in header)]
    raw = _numbers([header, *(row for row in data if not row[0].startswith("#"))], ["STN", "YYYYMMDD", "HH", "T"])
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
    return Records(table, 0, location)


def _rows(lines: list[str], sign: str, before: int) -> list[list[str]]:
    """Return the cells of each line from the one that bears ``sign`` on. A spreadsheet may have changed the commas."""
    start = next(k for k, line in enumerate(lines) if re.search(sign, line, re.I))
    separator = max(",;\t", key=lines[start].count)
    rows = split_lines(lines[max(start - before, 0) :], separator)
    has_commas = separator != "," and any(re.fullmatch(r"-?\d+,\d\d?", cell) for row in rows[:50] for cell in row)
    grouped = re.compile(rf"[1-9]\d{{0,2}}(?:[ {'.' if has_commas else ','}]\d{{3}})+")
    if separator != "," or any('"' in line for line in lines[start + 9 :]):
        rows = [[re.sub(r"\D", "", c) if grouped.fullmatch(c) else c.replace(",", ".") for c in row] for row in rows]
    return [row for row in rows if any(row)]


def _through(reader: Callable[..., Any], rows: list[list[str]]) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return what one of pvlib's readers makes of some rows, written out as it expects them."""
    text = io.StringIO()
    cleaned = ([cell.replace(",", " ").replace('"', "") for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(cleaned)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "weather.csv"
        file.write_bytes(text.getvalue().encode("ascii", "backslashreplace"))
        table, meta = reader(str(file))
    return table.reset_index(drop=True), meta


def _numbers(rows: list[list[str]], required: list[str], complete: bool = False) -> pd.DataFrame:
    header = [name.upper() for name in rows[0]]
    if missing := [name for name in required if name not in header]:
        raise ModelError(f"The column {listing(missing)} is missing.")
    for row in rows[1:]:
        if any(row[len(header) :]) or len(row) < (len(header) if complete else len(required)):
            raise ModelError(f"The line '{' '.join(row)[:40]}' does not have the {len(header)} values of the header.")
    padded = [(row + [""] * len(header))[: len(header)] for row in rows[1:]]
    return pd.DataFrame(padded, columns=header).apply(pd.to_numeric, errors="coerce")


def _place(meta: dict[str, Any], key: str) -> dict[str, Any]:
    name = re.sub(r"\\x(..)|\\u(....)", lambda code: chr(int(code[1] or code[2], 16)), str(meta[key]))
    return {part: float(meta[part]) for part in ("latitude", "longitude", "altitude")} | {"name": name}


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
