"""A column of stamps as an index. Where a date can be read in several ways, the order of the rows decides."""

import contextlib
import datetime
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count, repeat
from operator import getitem
from typing import Any

import numpy as np
import pandas as pd

from symtherm.data.tables.stamps import Date, plain_stamp, read_clock, read_date
from symtherm.quantities import ModelError, warn

#: The year that a typical year is dated in. It has 365 days and starts on a Monday.
TYPICAL_YEAR = 2018
#: The same for one that has a 29 February.
TYPICAL_LEAP_YEAR = 2024

_EPOCH = datetime.date(1970, 1, 1)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d(\.\d{1,6})?)?")
_WORDS = {"D": "day", "M": "month", "Y": "year"}


def stamps(column: pd.Series, dayfirst: bool | None, date_format: str | None, notes: list[str]) -> pd.Index:
    """Return dates; or seconds, if the column has times of day alone. Its index holds the line of each cell."""
    first = column.iloc[0].strip()
    if whole := date_format or ("ISO8601" if _ISO.fullmatch(first) else None):
        with contextlib.suppress(ValueError, re.error):
            return _at_once(column, whole)
    texts = column.tolist()
    if not date_format and any(plain_stamp(text.strip()) != text.strip() for text in (first, texts[-1])):
        texts = [plain_stamp(text.strip()) for text in texts]
    # Ten years of minutes hold few distinct days and few distinct times, so each is read once.
    (days, day), (clocks, clock) = _halves(texts)

    def refusal(row: Any) -> ModelError:
        wanted = f"in the format '{date_format}'" if date_format else "or time. If it is, give date_format="
        return ModelError(f"Line {column.index[row]}: '{column.iloc[row].strip()}' is not a date {wanted}.")

    def read(parse: Callable[[str], Any], distinct: dict[str, int], codes: np.ndarray) -> list[Any]:
        found = []
        for code, text in enumerate(distinct):
            try:
                found.append(parse(text.strip(" \t\xa0,-_").removesuffix("T").removesuffix("t").lower()))
            except (ValueError, OverflowError, re.error):
                raise refusal(np.argmax(codes == code)) from None
        return found

    seconds, offsets = np.array(read(read_clock, clocks, clock))[clock].T
    if not any(text.strip() for text in days):
        return pd.Index(seconds + 86400 * np.cumsum(np.diff(seconds, prepend=0) < -43200), name="t")
    dates = read(lambda text: _formatted(text, date_format) if date_format else read_date(text), days, day)
    readings = _readings(dates, day, dayfirst)
    if not (valid := {order: each for order, each in readings.items() if not np.isnan(each).any()}):
        raise refusal(np.isnan(min(readings.values(), key=lambda each: np.isnan(each).sum())).argmax())
    order = _likeliest(valid, len(clocks) > 1, first, notes)
    if "Y" not in order:
        notes.append(f"The dates have no year, so they start in {1970 + int(valid[order][0] // 365.25)}.")
    has_offset = ~np.isnan(offsets)
    if has_offset.any() and not has_offset.all():
        raise ModelError(f"Line {column.index[has_offset.argmin()]} has no offset from UTC, and other lines have one.")
    micro = np.round((seconds - np.nan_to_num(offsets)) * 1e6).astype(np.int64)
    index = pd.DatetimeIndex((valid[order].astype(np.int64) * 86_400_000_000 + micro).view("M8[us]"), name="time")
    if not has_offset.any():
        return index
    return index.tz_localize("UTC").tz_convert(datetime.timezone(datetime.timedelta(seconds=offsets.min())))


def years_for(months: np.ndarray, days: np.ndarray) -> np.ndarray:
    """Return a year for each of some dates that have none. It goes up at each New Year."""
    steps = np.diff(months, prepend=months[0])
    passed: np.ndarray = np.cumsum(steps < -6) - np.cumsum(steps > 9)
    leap = (months == 2) & (days == 29)
    return passed + (TYPICAL_LEAP_YEAR - passed[leap.argmax()] if leap.any() else TYPICAL_YEAR)


def date_part(date_format: str) -> str:
    """Return the part of a format that comes before the time of day."""
    return re.split(r"[ T,_]*%[HI]", date_format)[0]


def _at_once(column: pd.Series, date_format: str) -> pd.DatetimeIndex:
    if date_format != "ISO8601" and not re.search("%[yYcx]", date_format):
        raise ValueError(date_format)
    index = pd.DatetimeIndex(pd.to_datetime(column.to_numpy(), format=date_format, cache=False), name="time")
    if index.hasnans or index.min().year < 1700:
        raise ValueError(date_format)
    return index.as_unit("us")


def _formatted(text: str, date_format: str) -> Date:
    if re.search("%[yYcx]", date_format):
        found = datetime.datetime.strptime(text, date_part(date_format))
        return Date((found.year, found.month, found.day), ("YMD",))
    found = datetime.datetime.strptime(f"2000 {text}", f"%Y {date_part(date_format)}")
    return Date((found.month, found.day), ("MD",))


def _readings(dates: list[Date], day: np.ndarray, dayfirst: bool | None) -> dict[str, np.ndarray]:
    """Return for each order of day, month and year the days since 1970 of every row; nan where that is no date."""
    orders = max((date.orders for date in dates), key=len)
    if dayfirst is not None and len(orders) > 1:
        orders = (orders[0 if dayfirst else 1],)
    found = {}
    for order in orders:
        own = [date.orders[0] if len(date.orders) == 1 else order for date in dates]
        fields = [dict(zip(each, date.numbers, strict=False)) for each, date in zip(own, dates, strict=True)]
        if "Y" not in order:
            years = years_for(*(np.array([each.get(key, 0) for each in fields]) for key in "MD"))
            fields = [{"Y": int(year)} | each for year, each in zip(years, fields, strict=True)]
        found[order] = np.array(list(map(_days, fields)))[day]
    return found


def _days(fields: dict[str, int]) -> float:
    try:
        year = fields["Y"] + (0 if fields["Y"] > 99 else 2000 if fields["Y"] < 70 else 1900)
        return (datetime.date(year, fields["M"], fields["D"]) - _EPOCH).days if 1700 <= year <= 2250 else np.nan
    except (ValueError, KeyError, OverflowError):
        return np.nan


def _likeliest(readings: dict[str, np.ndarray], within_days: bool, example: str, notes: list[str]) -> str:
    """Return the order of day, month and year under which the rows follow each other most evenly."""
    distinct = {each.tobytes(): order for order, each in reversed(readings.items())}
    if len(distinct) == 1:
        return next(iter(readings))
    steps = {order: np.diff(readings[order]) for order in readings if order in distinct.values()}
    steps = {order: each[each != 0] for order, each in steps.items()}
    faults = {order: _unevenness(each, within_days) for order, each in steps.items()}
    # The year seldom comes first, so that reading must be quite even.
    if faults.get("YMD"):
        faults["YMD"] = max(faults.values()) + 1 if faults["YMD"] > len(steps["YMD"]) / 4 else faults["YMD"]
    best, *rivals = (order for order in faults if faults[order] == min(faults.values()))
    # Dots mean that the day comes first, by a custom that only the rows can overrule.
    if any(order != "YMD" for order in rivals) and not re.match(r"\d+\.", example):
        raise ModelError(
            f"In dates such as '{example}' the day or the month may come first. Give dayfirst=True or False."
        )
    said = f"Dates such as '{example}' are read as {', '.join(_WORDS[key] for key in best)}."
    is_one_day = not len(steps[best])
    if ("YMD" in rivals and is_one_day) or (
        not is_one_day and any(steps[each][0] == 1 for each in rivals if len(steps[each]))
    ):
        warn(f"{said} If that is wrong, give dayfirst= or date_format=, such as '%y.%m.%d'.")
    notes.append(said)
    return best


def _unevenness(steps: np.ndarray, within_days: bool) -> int:
    """Return how many changes of date break the rhythm. Several rows a day go on to the next day."""
    if not len(steps):
        return 0
    usual = np.median(steps)
    usual = (np.sign(usual) or 1) if within_days or abs(usual) > 300 else usual
    return int(np.count_nonzero(abs(steps - usual) > 0.12 * abs(usual)))


def _halves(texts: list[str]) -> list[tuple[dict[str, int], np.ndarray]]:
    """Return the distinct dates and the distinct times of day, each with the number that every row has among them."""
    cut = _cut(texts[0]) if texts else 0
    # Mostly the time of day starts at the same place in every row, and the distinct parts show whether it does.
    found = [_numbered(text[:cut] for text in texts), _numbered(text[cut:] for text in texts)]
    dates_fit = not any(":" in each or each[-1:].isdigit() for each in found[0][0])
    if dates_fit and all(":" in each and _cut(each) == 0 for each in found[1][0]):
        return found
    cuts = list(map(_cut, texts))
    parts = (map(slice, repeat(0), cuts), map(slice, cuts, repeat(None)))
    return [_numbered(map(getitem, texts, part)) for part in parts]


def _cut(text: str) -> int:
    """Return where the time of day starts."""
    return len(text.partition(":")[0].rstrip("0123456789")) if ":" in text else len(text)


def _numbered(texts: Iterable[str]) -> tuple[dict[str, int], np.ndarray]:
    distinct: dict[str, int] = defaultdict(count().__next__)
    return distinct, np.fromiter(map(distinct.__getitem__, texts), np.int64)
