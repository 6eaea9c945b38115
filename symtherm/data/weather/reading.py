"""A weather file as one continuous year."""

import calendar
import datetime
import io
import zipfile
from collections.abc import Sequence

import numpy as np
import pandas as pd

from symtherm.data.files import PathLike, decode, read_bytes
from symtherm.data.tables import with_gaps_handled
from symtherm.data.weather.formats import COLUMNS, Records, reader_for
from symtherm.data.weather.sun import checked_location, with_beam
from symtherm.quantities import ModelError, listing, warn

MAX_WEATHER_BYTES = 100_000_000

#: The year that a typical year is dated in. It has 365 days and starts on a Monday.
TYPICAL_YEAR = 2018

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
    """Return an EPW, TMY3, DWD (2010, 2015) or KNMI file, or a zip of one, indexed by the start of each hour.

    The columns have pvlib's names: temp_air in °C; ghi, dni, dhi and ghi_infrared in W/m²; relative_humidity in %;
    pressure in Pa; wind_speed in m/s; wind_direction in degrees. ``attrs["location"]`` holds the place.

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
    content = read_bytes(path, MAX_WEATHER_BYTES)
    try:
        records = _records(decode(_unpacked(content), path))
        index, rows = _one_year(records, year)
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None
    columns = {}
    for name in COLUMNS:
        if name in rows:
            values = pd.to_numeric(rows[name], errors="coerce").astype(float)
            values = values.where(values.between(*_POSSIBLE[name]))
            if values.notna().any() or name == "temp_air":
                columns[name] = (values if name == "temp_air" else values.clip(lower=0)).to_numpy() + 0.0
    table = pd.DataFrame(columns, index=index).reindex(pd.date_range(index[0], index[-1], freq="h", name="time"))
    if len(table) < 8760:
        warn(f"'{path}' holds less than a year: {index[0]} to {index[-1]}.")
    table = with_gaps_handled(table, fill, [name for name in COLUMNS[:4] if name in table], path)
    place = records.location if location is None else checked_location(location)
    table.attrs |= {"location": place, "sun_offset": records.sun_offset}
    table.attrs["units"] = {name: "°C" if name == "temp_air" else "W/m²" for name in COLUMNS[:5]}
    return with_beam(table) if place and "ghi" in table else table


def _unpacked(content: bytes) -> bytes:
    if not content.startswith(b"PK\x03\x04"):
        return content
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        found = []
        for part in archive.infolist()[:1000]:
            with archive.open(part) as stream:
                if reader_for(stream.read(20_000).replace(b"\0", b"").decode("ascii", "ignore")):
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


def _records(text: str) -> Records:
    reader = reader_for(text[:20_000])
    if reader is None:
        raise ModelError("This is not an EPW, TMY3, DWD or KNMI weather file. For other tables use read_table.")
    try:
        lines = text.replace("−", "-").replace("\xa0", " ").split("\n")
        records = reader([line for line in lines if line.strip()])
    except ModelError:
        raise
    except (ValueError, KeyError, IndexError, TypeError, StopIteration, AttributeError) as error:
        raise ModelError(
            f"The weather file is damaged: {str(error).splitlines()[0][:100] if str(error) else 'a part is missing'}."
        ) from None
    stamps = records.table[["year", "month", "day", "hour"]]
    if stamps.empty or stamps.isna().any(axis=None) or not stamps["hour"].between(1, 24).all():
        raise ModelError("Each line of weather needs a date and an hour from 1 to 24.")
    return records


def _one_year(records: Records, year: int | None) -> tuple[pd.DatetimeIndex, pd.DataFrame]:
    """Return the start of each hour, rising, and the rows for them."""
    rows = records.table
    if year is not None and (not isinstance(year, int | np.integer) or not 1800 <= year <= 2200):
        raise ModelError(f"The year must be a whole number such as 2018, not {year!r}.")
    rows = rows.drop_duplicates([name for name in ("year", "month", "day", "hour", *COLUMNS) if name in rows])
    years = sorted(rows["year"].unique().astype(int))
    if len(years) > 1 and rows.duplicated(["month", "day", "hour"]).any():
        if year not in years:
            raise ModelError(f"The file holds the years {years[0]} to {years[-1]}. Choose one with year=.")
        rows = rows[rows["year"] == year]
    leap_day = bool(((rows["month"] == 2) & (rows["day"] == 29)).any())
    if year is None:
        own = years[0] if len(years) == 1 and 1800 <= years[0] <= 2200 else 0
        fits = own and (calendar.isleap(own) == leap_day or len(rows) < 8760)
        year = int(own) if fits else 2024 if leap_day else TYPICAL_YEAR
    elif leap_day and not calendar.isleap(year):
        raise ModelError(f"The file has a 29 February, so it does not fit the year {year}.")
    elif calendar.isleap(year) and len(rows) == 8760 and not leap_day:
        warn(f"The file lacks the 29 February of {year}, so the 28th comes twice.")
        rows = pd.concat([rows, rows[(rows["month"] == 2) & (rows["day"] == 28)].assign(day=29)], ignore_index=True)
    days = pd.to_datetime({"year": year, "month": rows["month"], "day": rows["day"]}, errors="coerce")
    if days.isna().any():
        wrong = rows[days.isna()].iloc[0]
        raise ModelError(f"Day {wrong['day']:g} of month {wrong['month']:g} is not a date.")
    index = pd.DatetimeIndex(days + pd.to_timedelta(rows["hour"] - 1, unit="h"))
    if not index.is_unique:
        raise ModelError(f"The hour from {index[index.duplicated()][0]} comes twice. Only hourly weather is read.")
    order = index.argsort()
    return index[order].tz_localize(datetime.timezone(datetime.timedelta(hours=records.zone))), rows.iloc[order]
