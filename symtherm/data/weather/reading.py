"""A weather file as one continuous year."""

import calendar
import dataclasses
import datetime
import io
import re
import zipfile
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from symtherm.data.files import PathLike, decode, read_bytes
from symtherm.data.tables import TYPICAL_LEAP_YEAR, TYPICAL_YEAR, with_gaps_handled
from symtherm.data.weather import formats, satellite_formats
from symtherm.data.weather.clock_check import checked_clock
from symtherm.data.weather.place_clock import clock_of_place
from symtherm.data.weather.records import COLUMNS, Records
from symtherm.data.weather.sun import checked_location
from symtherm.model import CLOCK
from symtherm.physics.outdoors import READINGS, with_beam
from symtherm.quantities import ModelError, listing, warn

MAX_WEATHER_BYTES = 100_000_000

#: What marks each format, and its reader.
_READERS = {
    satellite_formats.NSRDB_HEADER: satellite_formats.read_nsrdb,
    satellite_formats.POWER_HEADER: satellite_formats.read_power,
    satellite_formats.PVGIS_HEADER: satellite_formats.read_pvgis,
    r"^\W*LOCATION\W": formats.read_epw,
    r"Date \(MM/DD/YYYY\)": formats.read_tmy3,
    formats.TMY2_HEADER: formats.read_tmy2,
    r"\bMM\s+DD\s+HH\b": formats.read_dwd,
    r"STN\W+YYYYMMDD": formats.read_knmi,
}

_MODELICA = r"^#1\s*\n\s*double\s+\w+\("

# What no weather exceeds. The codes for a missing value, such as 99.9, 999 and 9999, all lie outside.
_POSSIBLE = dict.fromkeys(("ghi", "dni", "dhi"), (-20, 1600)) | {
    "temp_air": (-90, 70),
    "ghi_infrared": (1, 800),
    "relative_humidity": (0, 110),
    "pressure": (31_000, 120_000),
    "wind_speed": (0, 90),
    "wind_direction": (0, 360),
}


def read_weather(
    path: PathLike, location: Sequence[float] | None = None, *, year: int | None = None, fill: str | None = None
) -> pd.DataFrame:
    """Return a weather file, or a zip of one, indexed by the start of each interval.

    It may be EPW, TMY2, TMY3, DWD (2010, 2015), KNMI, or the CSV of PVGIS, NSRDB or NASA POWER. Its clock is checked
    against its sun, and ``attrs["notes"]`` says what was decided.

    The columns have pvlib's names: temp_air in °C; ghi, dni, dhi and ghi_infrared in W/m²; relative_humidity in %;
    pressure in Pa; wind_speed in m/s; wind_direction in degrees. ``attrs["location"]`` holds the place.

    A row holds the file's own numbers. Its air was measured at the interval's end in most formats, and at its start by
    PVGIS; a run puts each reading at its true time. Schedules follow the place's clock, also if the dates are in UTC.

    location
        (latitude, longitude) in degrees north and east, where the file has none.
    year
        The year to take from a file of several, or to date a typical year in (by default 2018).
    fill
        "linear" or "previous" fills missing values. Else they are nan, with a warning.

    >>> import pathlib, pvlib
    >>> year = read_weather(pathlib.Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")
    >>> str(year.index[0]), year.attrs["location"]["latitude"]
    ('2018-01-01 00:00:00-05:00', 36.1)
    """
    content, notes = read_bytes(path, MAX_WEATHER_BYTES), list[str]()
    try:
        records = _records(decode(_unpacked(content), path, notes))
        index, rows = _one_year(records, year, notes)
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None
    columns = {}
    for name in COLUMNS:
        if name in rows:
            values = pd.to_numeric(rows[name], errors="coerce").astype(float)
            values = values.where(values.between(*_POSSIBLE[name]))
            if values.notna().any() or name == "temp_air":
                columns[name] = (values if name == "temp_air" else values.clip(lower=0)).to_numpy() + 0.0
    if location is not None:
        records = dataclasses.replace(records, location=records.location or checked_location(location))
    table = pd.DataFrame(columns, index=index)
    records = checked_clock(table, records, path, notes)
    table = table.reindex(pd.date_range(index[0], index[-1], freq=_frequency(records.interval), name="time"))
    table = table.tz_localize(datetime.timezone(datetime.timedelta(hours=records.zone))).asfreq(table.index.freq)
    if len(table) * records.interval < 8760 * 3600:
        warn(f"'{path}' holds less than a year: {table.index[0]} to {table.index[-1]}.")
    table = with_gaps_handled(table, fill, [name for name in COLUMNS[:4] if name in table], path)
    place = records.location if location is None else checked_location(location)
    table.attrs |= {"location": place, "sun_offset": records.sun_offset, "interval": records.interval}
    table.attrs |= {"solar_time": records.is_solar, "notes": notes}
    if (hours := clock_of_place(records, place, notes)) is not None:
        table.attrs[CLOCK] = {"file": records.zone, "place": hours}
    air_offset = records.interval if records.air_offset is None else records.air_offset
    table.attrs[READINGS] = {"columns": ["temp_air"], "offset": air_offset, "interval": records.interval}
    table.attrs["units"] = {name: "°C" if name == "temp_air" else "W/m²" for name in COLUMNS[:5]}
    return with_beam(table) if place and "ghi" in table else table


def _frequency(interval: float) -> str:
    return "h" if interval == 3600 else f"{interval:.0f}s"


def _unpacked(content: bytes) -> bytes:
    if not content.startswith(b"PK\x03\x04"):
        return content
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        found = []
        for part in archive.infolist()[:1000]:
            with archive.open(part) as stream:
                if _reader_for(stream.read(20_000).replace(b"\0", b"").decode("ascii", "ignore")):
                    found.append(part)
        # Archives of EPW files carry reports that quote the header.
        found = [part for part in found if part.filename.lower().endswith(".epw")] or found
        if len(found) != 1:
            names = listing(part.filename for part in found)
            raise ModelError(
                f"The zip holds {names}. Unpack the one you want." if found else "The zip holds no weather."
            )
        if found[0].file_size > MAX_WEATHER_BYTES:
            raise ModelError(f"Unpacked, it is larger than the limit of {MAX_WEATHER_BYTES / 1e6:g} MB.")
        return archive.read(found[0])
    except (zipfile.BadZipFile, RuntimeError, EOFError, zipfile.zlib.error) as error:  # type: ignore[attr-defined]
        raise ModelError(f"The zip cannot be read: {error}.") from None


def _reader_for(head: str) -> Callable[[list[str]], Records] | None:
    return next((reader for sign, reader in _READERS.items() if re.search(sign, head, re.I | re.M)), None)


def _records(text: str) -> Records:
    # Its comments quote the header of an EPW file.
    if re.search(_MODELICA, text[:2000], re.M):
        raise ModelError(
            "This is Modelica's weather (.mos), which is not read. Take the EPW file that it was made from."
        )
    reader = _reader_for(text[:20_000])
    if reader is None:
        raise ModelError(
            "This is not an EPW, TMY3, DWD or KNMI weather file, nor one of TMY2, PVGIS, NSRDB or NASA POWER. "
            "For other tables use read_table."
        )
    try:
        lines = text.replace("−", "-").replace("\xa0", " ").split("\n")
        records = reader([line for line in lines if line.strip()])
    except ModelError:
        raise
    except (ValueError, KeyError, IndexError, TypeError, StopIteration, AttributeError, ArithmeticError) as error:
        raise ModelError(
            f"The weather file is damaged: {str(error).splitlines()[0][:100] if str(error) else 'a part is missing'}."
        ) from None
    stamps = records.table[["year", "month", "day", "hour"]]
    if stamps.empty or stamps.isna().any(axis=None) or not stamps["hour"].between(0.01, 24.001).all():
        raise ModelError("Each line of weather needs a date and an hour from 1 to 24.")
    if "temp_air" not in records.table:
        raise ModelError("The file has no air temperature. Download it with that column.")
    if not (-12 <= records.zone <= 14 and 60 <= records.interval <= 3600 and abs(records.sun_offset) <= 7200):
        raise ModelError("The weather file is damaged: its time zone or its step is impossible.")
    if records.location:
        checked_location([records.location[key] for key in ("latitude", "longitude", "altitude")])
    return records


def _one_year(records: Records, year: int | None, notes: list[str]) -> tuple[pd.DatetimeIndex, pd.DataFrame]:
    """Return the start of each interval, rising and without a zone, and the rows for them."""
    rows, whole = records.table, round(8760 * 3600 / records.interval)
    if year is not None and (not isinstance(year, int | np.integer) or not 1800 <= year <= 2200):
        raise ModelError(f"The year must be a whole number such as 2018, not {year!r}.")
    rows = rows.drop_duplicates([name for name in ("year", "month", "day", "hour", *COLUMNS) if name in rows])
    years = sorted(rows["year"].unique().astype(int))
    is_several = len(years) > 1 and rows.duplicated(["month", "day", "hour"]).any()
    if is_several and year not in years:
        raise ModelError(f"The file holds the years {years[0]} to {years[-1]}. Choose one with year=.")
    # A file may run across New Year. The months of a typical year jump between years instead.
    crosses = np.cumsum(np.diff(rows["month"].to_numpy(), prepend=0) < -6)
    runs_on = crosses[-1] == 1 and (rows["year"] - crosses).nunique() == 1 and 1800 <= years[0] <= 2200
    if is_several or (runs_on and year in years):
        rows = rows[rows["year"] == year]
    leap_day = bool(((rows["month"] == 2) & (rows["day"] == 29)).any())
    if year is None and runs_on:
        dated = rows["year"]
    elif year is None:
        own = years[0] if len(years) == 1 and 1800 <= years[0] <= 2200 else 0
        fits = own and (calendar.isleap(own) == leap_day or len(rows) < whole)
        dated = int(own) if fits else TYPICAL_LEAP_YEAR if leap_day else TYPICAL_YEAR
        if not fits:
            notes.append(f"The file is a typical year, and is dated in {dated}.")
    elif leap_day and not calendar.isleap(year):
        raise ModelError(f"The file has a 29 February, so it does not fit the year {year}.")
    else:
        dated = year
        if calendar.isleap(year) and len(rows) == whole and not leap_day:
            warn(f"The file lacks the 29 February of {year}, so the 28th comes twice.")
            extra = rows[(rows["month"] == 2) & (rows["day"] == 28)].assign(day=29)
            rows = pd.concat([rows, extra], ignore_index=True)
    if len(rows) == len(crosses) < whole and crosses[-1] == 1 and np.ndim(dated) == 0:
        dated = dated + crosses
    is_date = rows["month"].between(1, 12) & rows["day"].between(1, 31)
    days = pd.to_datetime(
        {"year": dated, **{key: rows[key].where(is_date, 0) for key in ("month", "day")}}, errors="coerce"
    )
    if days.isna().any():
        wrong = rows[days.isna()].iloc[0]
        raise ModelError(f"Day {wrong['day']:g} of month {wrong['month']:g} is not a date.")
    index = pd.DatetimeIndex(days + pd.to_timedelta((3600 * rows["hour"] - records.interval).round(), unit="s"))
    if not index.is_unique:
        raise ModelError(f"The time {index[index.duplicated()][0]} comes twice with different values. Remove one row.")
    order = index.argsort()
    return index[order], rows.iloc[order]
