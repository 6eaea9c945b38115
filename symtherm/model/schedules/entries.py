"""One entry of a schedule, such as "Oct-Apr Mon-Fri 06:00": read from text, and the days that it is meant for."""

import calendar
import re
from typing import NamedTuple

import numpy as np

from symtherm.quantities import ModelError

DAY = 86400.0
WEEK = 7 * DAY
#: The year of a run without dates. It has no leap day, like a weather file.
YEAR = 365 * DAY
#: Dates are numbered as in a leap year, from 0 for 1 January, so that each has the same number in all years.
DATES = 366
LEAP_DAY = 59

_A_LEAP_YEAR = 2024
_MONTH_LENGTHS = [calendar.monthrange(_A_LEAP_YEAR, month)[1] for month in range(1, 13)]
_MONTHS = ["january", "february", "march", "april", "may", "june", "july", "august", "september", "october"]
_MONTHS += ["november", "december"]
_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
_WEEKDAY = rf"(?:{'|'.join(_WEEKDAYS)})[a-z]*"
_SOME_WEEKDAYS = rf"(?<![a-z]){_WEEKDAY}(?:\s*[-,]\s*{_WEEKDAY})*"
_TIME = r"(?<![\d:])(\d\d?):([0-5]\d)(?::00)?\s*([ap]m)?$"
_DAY_OF_MONTH = r"(\d\d?)(?:\.|st|nd|rd|th)?"


class Date(NamedTuple):
    """A month from 1 to 12, and a day in it. Without a day it stands for the whole month."""

    month: int
    day: int | None

    def number(self, *, is_end: bool) -> int:
        """Return the date's number. A whole month gives that of its first day, or at the end of a range its last."""
        day = self.day or (_MONTH_LENGTHS[self.month - 1] if is_end else 1)
        return sum(_MONTH_LENGTHS[: self.month - 1]) + day - 1


class Entry(NamedTuple):
    """When a schedule takes a value."""

    #: Ranges from a first to a last date, which both count. Empty for the whole year.
    dates: tuple[tuple[Date, Date], ...]
    #: Monday is 0.
    weekdays: tuple[int, ...]
    #: In s from midnight. None if the entry holds for whole days.
    time: float | None

    @property
    def covered(self) -> np.ndarray:
        """For each date's number, whether the entry is meant for it."""
        is_covered = np.full(DATES, not self.dates)
        for start, end in self.dates:
            first = start.number(is_end=False)
            last = end.number(is_end=True)
            # A range may run across the new year.
            count = (last - first) % DATES + 1
            is_covered[(first + np.arange(count)) % DATES] = True
        return is_covered

    @property
    def breadth(self) -> int:
        """How many dates it covers. Where entries meet the narrower wins, and one without dates is the broadest."""
        return int(self.covered.sum()) if self.dates else DATES + 1


def read_entry(when: str, name: str) -> Entry:
    """Return the entry that ``when`` spells in the schedule of ``name``."""
    refusal = ModelError(
        f"'{when}' in the schedule of '{name}' is not a time. "
        "Write '06:00', 'Mon-Fri 06:00', 'Jun-Aug 22:00', '24 Dec-2 Jan' or '15 Oct'."
    )
    text = when.lower().replace("–", "-").strip()
    time = None
    if clock := re.search(_TIME, text):
        time = _seconds_from_midnight(clock, refusal)
        text = text[: clock.start()]
    weekdays = tuple(range(7))
    if named := re.search(_SOME_WEEKDAYS, text):
        weekdays = _weekdays(named[0])
        text = f"{text[: named.start()]} {text[named.end() :]}"
    text = text.strip().strip(", ")
    dates = tuple(_range(part, refusal) for part in text.split(",")) if text else ()
    if time is None and not dates:
        raise refusal
    for month, day in (date for ends in dates for date in ends):
        if day is not None and not 1 <= day <= _MONTH_LENGTHS[month - 1]:
            raise ModelError(f"'{when}' in the schedule of '{name}': {_MONTHS[month - 1].title()} has no day {day}.")
    return Entry(dates, weekdays, time)


def _seconds_from_midnight(clock: re.Match[str], refusal: ModelError) -> float:
    hour = int(clock[1])
    minute = int(clock[2])
    half_of_day = clock[3]
    if (hour, minute) > ((12, 59) if half_of_day else (24, 0)):
        raise refusal
    if half_of_day:
        hour = hour % 12 + (12 if half_of_day == "pm" else 0)
    return 3600.0 * hour + 60 * minute


def _weekdays(text: str) -> tuple[int, ...]:
    days: set[int] = set()
    for span in text.split(","):
        ends = [_WEEKDAYS.index(word.strip()[:3]) for word in span.split("-")]
        count = (ends[-1] - ends[0]) % 7 + 1
        days.update((ends[0] + k) % 7 for k in range(count))
    return tuple(sorted(days))


def _range(text: str, refusal: ModelError) -> tuple[Date, Date]:
    """Read "oct", "15 oct", "oct 15", two of those with a dash between them, "15-20 oct" or "oct 15-20"."""
    ends = [_month_and_day(end.strip(), refusal) for end in text.split("-")]
    first_month, first_day = ends[0]
    last_month, last_day = ends[-1]
    month = first_month or last_month
    if len(ends) > 2 or month is None:
        raise refusal
    shares_month = first_month is None or last_month is None
    if shares_month and (first_day is None or last_day is None or first_day > last_day):
        raise refusal
    return Date(month, first_day), Date(last_month or month, last_day)


def _month_and_day(text: str, refusal: ModelError) -> tuple[int | None, int | None]:
    match = re.fullmatch(rf"(?:{_DAY_OF_MONTH}\s*)?(?:([a-z]{{3,}})\.?)?(?:\s*(?<!\d){_DAY_OF_MONTH})?", text)
    if not text or not match or (match[1] and match[3]):
        raise refusal
    digits = match[1] or match[3]
    day = int(digits) if digits else None
    if not match[2]:
        return None, day
    months = [number for number, month in enumerate(_MONTHS, 1) if month.startswith(match[2])]
    if not months:
        raise refusal
    return months[0], day
