"""What every format of weather is read to, and the steps that their readers share."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import pandas as pd

from symtherm.data.files import scratch_folder
from symtherm.data.tables import number, split_lines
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
    """Values in SI, with the columns year (0 if there is none), month, day and the hour at which each row ends."""

    table: pd.DataFrame
    #: The file's clock, in hours ahead of UTC.
    zone: float
    location: dict[str, Any] = field(default_factory=dict)
    #: When within its interval the sun stood as the irradiance says, in s.
    sun_offset: float = 1800.0
    #: The length of a row's interval in s.
    interval: float = 3600.0
    #: Another clock that files of this format are known to be on.
    other_zone: float | None = None
    #: Whether the sun's columns may follow the sundial, and whether they do.
    may_be_solar: bool = False
    is_solar: bool = False
    #: When within its interval the air was measured, in s; None if at the end.
    air_offset: float | None = None
    #: The place's standard time in hours ahead of UTC, where the format tells it apart from the file's clock.
    local_zone: float | None = None
    #: Whether the file's clock goes by the longitude alone, and not by the country.
    is_by_longitude: bool = False


def rows_from(lines: list[str], sign: str, before: int) -> list[list[str]]:
    """Return the cells of each line from the one that bears ``sign`` on. A spreadsheet may have changed the commas."""
    start = next(k for k, line in enumerate(lines) if re.search(sign, line, re.I))
    separator = max(",;\t", key=lines[start].count)
    rows = split_lines(lines[max(start - before, 0) :], separator)
    has_commas = separator != "," and any(re.fullmatch(r"-?\d+,\d\d?", cell) for row in rows[:50] for cell in row)
    grouped = re.compile(rf"[1-9]\d{{0,2}}(?:[ {'.' if has_commas else ','}]\d{{3}})+(?=[.,]0$|$)")
    if separator != "," or any('"' in line for line in lines[start + 9 :]):
        rows = [
            [re.sub(r"\D", "", m[0]) if (m := grouped.match(c)) else c.replace(",", ".") for c in row] for row in rows
        ]
    return [row for row in rows if any(row)]


def through_pvlib(reader: Callable[..., Any], rows: list[list[str]]) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return what one of pvlib's readers makes of some rows, written out as it expects them."""
    text = "".join("\0".join(row) + "\n" for row in rows).replace(",", " ").replace('"', "").replace("\0", ",")
    with scratch_folder("the weather file") as folder:
        file = folder / "weather.csv"
        file.write_bytes(text.encode("ascii", "backslashreplace"))
        table, meta = reader(str(file))
    return table.reset_index(drop=True), meta


def named_numbers(rows: list[list[str]], required: list[str], complete: bool = False) -> pd.DataFrame:
    """Return a header and its rows as a table of numbers, with names in upper case."""
    header = [name.upper() for name in rows[0]]
    if missing := [name for name in required if name not in header]:
        raise ModelError(f"The column {listing(missing)} is missing.")
    for row in rows[1:]:
        if any(row[len(header) :]) or len(row) < (len(header) if complete else len(required)):
            raise ModelError(f"The line '{' '.join(row)[:40]}' does not have the {len(header)} values of the header.")
    if len(set(header) - {""}) < len(header) - header.count(""):
        raise ModelError("Two columns have the same name.")
    padded = [list(map(plain_number, (row + [""] * len(header))[: len(header)])) for row in rows[1:]]
    return pd.DataFrame(padded, columns=header).apply(pd.to_numeric, errors="coerce")


@lru_cache(maxsize=20_000)
def plain_number(cell: str) -> str:
    """Return a cell as Python reads a number, however a spreadsheet has spelt it; "nan" if it holds none."""
    try:
        return f"{number(cell, '.'):.15g}"
    except ModelError:
        return "nan"


def place_in(meta: dict[str, Any], key: str) -> dict[str, Any]:
    """Return the location in what pvlib has read. ``key`` holds its name."""
    name = re.sub(r"\\x(..)|\\u(....)", lambda code: chr(int(code[1] or code[2], 16)), str(meta[key]))
    return {part: float(meta[part]) for part in ("latitude", "longitude", "altitude")} | {"name": name}
