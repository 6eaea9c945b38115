"""Dates and times of day, however they are spelt, as one rising index."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import count, repeat
from operator import getitem
from typing import Any

import numpy as np
import pandas as pd

from symtherm.quantities import ModelError, warn

_CLOCK = re.compile(
    r"(\d+):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?|uhr)?\s*(z|utc|gmt|me[s]?z|ce[s]?t)?\s*(?:([-+]\d\d?):?(\d\d)?)?"
)
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "mez": 3600, "cet": 3600, "mesz": 7200, "cest": 7200}
_MONTHS = "jan feb mar|mär|mrz|mrt|maa apr may|mai|mei jun jul aug sep oct|okt nov dec|dez"
# One zone for each hour at which clocks in Europe and North America change.
_CHANGING = ("Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York")
_EPOCH = datetime.date(1970, 1, 1)


def stamps(column: pd.Series, dayfirst: bool | None) -> pd.Index:
    """Return dates; or seconds, if the column has times of day alone. Its index holds the line of each cell."""
    # Ten years of minutes hold few distinct days and few distinct times, so each is read once.
    (days, day), (clocks, clock) = _halves(column.tolist())

    def read(parse: Any, distinct: dict[str, int], codes: np.ndarray) -> list[Any]:
        found = []
        for code, text in enumerate(distinct):
            try:
                found.append(parse(text.strip(" \t\xa0Tt,-_").lower()))
            except (ValueError, OverflowError):
                k = int(np.argmax(codes == code))
                raise ModelError(f"Line {column.index[k]}: '{column.iloc[k].strip()}' is not a date or time.") from None
        return found

    seconds, offsets = np.array(read(_clock, clocks, clock))[clock].T
    if not any(text.strip() for text in days):
        return pd.Index(seconds + 86400 * np.cumsum(np.diff(seconds, prepend=0) < -43200), name="t")
    parts = read(_date, days, day)
    swapped = _is_day_first(parts, len(column), dayfirst, next(iter(days)).strip())
    number = {text: code for code, text in enumerate(each.strip(" \t\xa0Tt,-_").lower() for each in days)}
    ordinals = np.array(read(lambda text: _days(parts[number[text]], swapped), days, day))
    has_offset = ~np.isnan(offsets)
    if has_offset.any() and not has_offset.all():
        raise ModelError(f"Line {column.index[has_offset.argmin()]} has no offset from UTC, and other lines have one.")
    micro = ordinals[day] * 86_400_000_000 + np.round((seconds - np.nan_to_num(offsets)) * 1e6).astype(np.int64)
    index = pd.DatetimeIndex(micro.view("M8[us]"), name="time")
    if not has_offset.any():
        return index
    return index.tz_localize("UTC").tz_convert(datetime.timezone(datetime.timedelta(seconds=offsets.min())))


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


def on_one_clock(index: pd.DatetimeIndex, timezone: str | None) -> pd.DatetimeIndex:
    """Return dates in ``timezone``; without one, with any change to or from summer time taken out."""
    if timezone is not None:
        try:
            zone = pd.Timestamp(0, tz=timezone).tz
        except (KeyError, ValueError, TypeError, OSError):
            raise ModelError(f"'{timezone}' is not a time zone. Write one such as 'Europe/Berlin'.") from None
        if index.tz is not None:
            return index.tz_convert(zone)
        if (found := _localized(index, zone)) is None:
            raise ModelError(f"The times do not follow summer time in '{timezone}'. Leave timezone= out.")
        return found
    steps = np.diff(index.to_numpy()) / np.timedelta64(1, "s") if index.tz is None else np.empty(0)
    usual = np.median(steps) if len(steps) else 0
    jumps = np.count_nonzero(abs(abs(steps - usual) - 3600) <= usual / 10)
    for name in _CHANGING if jumps else ():
        if (found := _localized(index, name)) is not None:
            steady = found.tz_convert(datetime.timezone(found[0].utcoffset())).tz_localize(None)
            left = np.diff(steady.to_numpy()) / np.timedelta64(1, "s")
            if np.count_nonzero(abs(abs(left - usual) - 3600) <= usual / 10) < jumps:
                warn(
                    f"The clock changes for summer time at {index[np.argmax(steady != index)]}. The times go on by "
                    "the clock of the first row. Give timezone= to keep the clock on the wall."
                )
                return steady
    return index


def _localized(index: pd.DatetimeIndex, zone: Any) -> pd.DatetimeIndex | None:
    # In the hour that comes twice, a time that is not later than all before it belongs to the second.
    first = np.append(True, index.asi8[1:] > np.maximum.accumulate(index.asi8)[:-1])
    found = index.tz_localize(zone, ambiguous=first, nonexistent="NaT")
    return None if found.hasnans else found


def _clock(text: str) -> tuple[float, float]:
    """Return the seconds since midnight, and the offset from UTC or nan."""
    match = _CLOCK.fullmatch(text or "0:00")
    if not match or int(match[2]) > 59 or (match[4] and int(match[1]) > 12):
        raise ValueError(text)
    hour = int(match[1]) % 12 + 12 * (match[4] == "p") if match[4] else int(match[1])
    offset = float(_ZONES.get(match[5], np.nan))
    if match[6]:
        offset = (-1 if match[6][0] == "-" else 1) * (3600 * abs(int(match[6])) + 60 * int(match[7] or 0))
    return 3600 * hour + 60 * int(match[2]) + float((match[3] or "0").replace(",", ".")), offset


def _date(text: str) -> tuple[int, int, int, str]:
    """Return the year, the other two numbers as written, and the mark between them if their order is open."""
    parts = re.findall(r"\d+|[^\W\d]+", text)
    if len(parts) != 3:
        raise ValueError(text)
    if word := next((part for part in parts if not part.isdigit()), None):
        month = [bool(re.match(names, word)) for names in _MONTHS.split()].index(True) + 1
        day, year = (int(part) for part in parts if part != word)
        return (year, month, day, "") if day < 100 else (day, month, year, "")
    a, b, c = map(int, parts)
    return (a, b, c, "") if len(parts[0]) == 4 else (c, a, b, "." if "." in text else "/")


def _days(parts: tuple[int, int, int, str], dayfirst: bool) -> int:
    year, a, b, mark = parts
    year += 0 if year > 99 else 2000 if year < 70 else 1900
    return (datetime.date(year, *((b, a) if mark and dayfirst else (a, b))) - _EPOCH).days


def _is_day_first(dates: list[tuple[int, int, int, str]], rows: int, dayfirst: bool | None, example: str) -> bool:
    open_dates = [each for each in dates if each[3]]
    if dayfirst is not None:
        return dayfirst
    if any(a > 12 for _, a, _, _ in open_dates) or all(a == b or mark == "." for _, a, b, mark in open_dates):
        return True
    if any(b > 12 for _, _, b, _ in open_dates):
        return False
    # Several readings a day go on from one day to the next, not from one month to the next.
    for choice in (True, False) if rows > 2 * len(dates) > 2 and all(a * b for _, a, b, _ in dates) else ():
        if (np.diff(np.unique([_days(each, choice) for each in dates])) == 1).all():
            return choice
    raise ModelError(f"In dates such as '{example}' the day or the month may come first. Give dayfirst=True or False.")
