"""Values that follow the clock: day by day, week by week, or through the year.

Each value holds from its switch until the next. Where entries with and without dates meet, the one with the fewest
dates wins. An entry with dates but no time holds for those whole days, so broader entries pause meanwhile.
"""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from symtherm.model.schedules.entries import DATES, DAY, LEAP_DAY, WEEK, YEAR, Entry, read_entry
from symtherm.quantities import ModelError, listing, warn
from symtherm.quantities.types import Quantity

#: Where a table's ``attrs`` keep the clocks of its "file" and of its "place", in hours ahead of UTC.
CLOCK = "clock"

# In days: how far back to look for the switch whose value holds at the start. "29 Feb Mon" may be 40 years ago.
_LOOK_BACK = (8, DATES + 1, 41 * DATES)
# The usual 1000 harmonics of a year follow so many switches, but not one for each day.
_MOST_IN_A_CYCLE = 50


@dataclass(frozen=True)
class Schedule:
    """When a value changes."""

    #: As written, with the values in SI.
    switches: tuple[tuple[str, float], ...]
    #: The time of each of those, as it was read.
    entries: tuple[Entry, ...]

    @property
    def is_dated(self) -> bool:
        """True if it names months or dates, and so does not repeat each week."""
        return any(entry.dates for entry in self.entries)

    @property
    def times(self) -> tuple[float, ...]:
        """The seconds from Monday at 0:00 to each switch of a week; with dates, of the year from 1 January."""
        return self._first_round[0]

    @property
    def values(self) -> tuple[float, ...]:
        """The value from each of the ``times``."""
        return self._first_round[1]

    @property
    def mean(self) -> float:
        """The mean over time: each value counts for as long as it holds."""
        period = YEAR if self.is_dated else WEEK
        # The last value of a round holds until the first switch of the next.
        ends = (*self.times[1:], self.times[0] + period)
        spans = zip(self.times, ends, self.values, strict=True)
        return sum((end - start) * value for start, end, value in spans) / period

    def repeats_after(self, period: float) -> bool:
        """Tell whether a cycle of ``period`` s can follow it: the same switches come again after whole days."""
        if self.is_dated:
            ignores_weekdays = all(len(entry.weekdays) == 7 for entry in self.entries)
            return period == YEAR and ignores_weekdays and len(self.times) <= _MOST_IN_A_CYCLE
        switches = set(zip(self.times, self.values, strict=True))
        later = {((time + period) % WEEK, value) for time, value in switches}
        return period % DAY == 0 and later == switches

    def in_short(self) -> list[tuple[Entry, float]]:
        """Return entries that say the same, with their values. Those of a week are gathered by their time of day."""
        if self.is_dated:
            return [(entry, value) for entry, (_, value) in zip(self.entries, self.switches, strict=True)]
        days: dict[tuple[float, float], list[int]] = {}
        for time, value in zip(self.times, self.values, strict=True):
            days.setdefault((time % DAY, value), []).append(int(time // DAY))
        return [(Entry((), tuple(weekdays), time), value) for (time, value), weekdays in days.items()]

    def changes(self, start: float, end: float, origin: datetime.date | None) -> tuple[np.ndarray, np.ndarray]:
        """Return ``start`` and each time up to ``end`` at which the value changes, and the value from each.

        Times are in s on the clock, from the midnight before ``origin``. Without that, they count from a Monday that
        is 1 January, and every year has 365 days.
        """
        for look_back in _LOOK_BACK:
            days = np.arange(int(start // DAY) - look_back, int(end // DAY) + 1)
            times, places = self._winners(*_dates_and_weekdays(days, origin))
            times += days[0] * DAY
            if len(times) and times[0] <= start:
                break
        in_force = np.searchsorted(times, start, side="right") - 1
        wanted = slice(in_force, np.searchsorted(times, end, side="right"))
        values = np.array([value for _, value in self.switches])[places[wanted]]
        is_change = np.append(True, values[1:] != values[:-1])
        return np.maximum(times[wanted], start)[is_change], values[is_change]

    def check(self, name: str) -> None:
        """Refuse entries that contradict each other, and warn of those that do nothing."""
        # Seven leap years in a row bring each date on each day of the week.
        days = np.arange(7 * DATES if self.is_dated else 8)
        times, places, breadths = self._candidates(days % DATES, days % 7)
        values = np.array([value for _, value in self.switches])[places]
        is_tie = (np.diff(times) == 0) & (np.diff(breadths) == 0)
        clashing = places[1:][is_tie & (np.diff(values) != 0)]
        if len(clashing):
            raise ModelError(
                f"The schedule of '{name}' has two values at '{self.switches[clashing.min()][0]}'. Keep one."
            )
        if not self.is_dated:
            return
        if all(np.flatnonzero(entry.covered).tolist() == [LEAP_DAY] for entry in self.entries):
            raise ModelError(f"The schedule of '{name}' has no value but in leap years. Add another date.")
        _, winning = self._winners(days % DATES, days % 7)
        reached = {self.switches[place][1] for place in winning.tolist()}
        if hidden := [when for when, value in self.switches if value not in reached]:
            warn(f"{listing(hidden)} in the schedule of '{name}' never counts: entries with fewer dates cover it.")
        elif len(reached) == 1:
            warn(
                f"The schedule of '{name}' has one value, which holds until the next switch and so all year. "
                "Give the other dates a value too."
            )

    @cached_property
    def _first_round(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        if self.is_dated:
            # Entries are on whole minutes, so the year's last second leaves out only the next year's first.
            times, values = self.changes(0, YEAR - 1, None)
            return tuple(times.tolist()), tuple(values.tolist())
        week: dict[float, float] = {}
        for entry, (_, value) in zip(self.entries, self.switches, strict=True):
            week |= {(day * DAY + (entry.time or 0)) % WEEK: value for day in entry.weekdays}
        rising = tuple(sorted(week))
        return rising, tuple(week[time] for time in rising)

    def _winners(self, dates: np.ndarray, weekdays: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each time at which an entry switches on some days in a row, and the place of the entry that counts."""
        times, places, _ = self._candidates(dates, weekdays)
        distinct, first = np.unique(times, return_index=True)
        return distinct, places[first]

    def _candidates(self, dates: np.ndarray, weekdays: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return for each switch its time from the first midnight, and its entry's place and breadth.

        They are in the order of time, and at the same time the narrowest comes first.
        """
        own_days = [np.flatnonzero(entry.covered[dates] & np.isin(weekdays, entry.weekdays)) for entry in self.entries]
        breadths = np.array([entry.breadth for entry in self.entries])
        # For each day, the breadth of the narrowest entry that takes it whole. "24:00" may reach one day further.
        claimed = np.full(len(dates) + 1, breadths.max())
        for entry, days, breadth in zip(self.entries, own_days, breadths, strict=True):
            if entry.time is None:
                claimed[days] = np.minimum(claimed[days], breadth)
        own_times = [days * DAY + (entry.time or 0) for entry, days in zip(self.entries, own_days, strict=True)]
        times = np.concatenate(own_times)
        places = np.repeat(np.arange(len(self.entries)), [len(days) for days in own_days])
        is_heard = breadths[places] <= claimed[(times // DAY).astype(int)]
        times = times[is_heard]
        places = places[is_heard]
        order = np.lexsort((places, breadths[places], times))
        return times[order], places[order], breadths[places[order]]


def clock_attrs(table: Any) -> dict[str, Any]:
    """Return the ``attrs`` by which a series that was worked out from a table keeps the clock of its place."""
    return {CLOCK: table.attrs[CLOCK]} if CLOCK in table.attrs else {}


def read_schedule(name: str, switches: object, number: Callable[[Quantity], float]) -> Schedule:
    """Return the schedule of ``name``. ``number`` checks a value and converts it to SI."""
    if not isinstance(switches, Mapping) or not switches:
        raise ModelError(f"The schedule of '{name}' must map times to values, as in {{'06:00': 21, '22:00': 17}}.")
    written = tuple((str(when), number(value)) for when, value in switches.items())
    schedule = Schedule(written, tuple(read_entry(when, name) for when, _ in written))
    schedule.check(name)
    return schedule


def _dates_and_weekdays(days: np.ndarray, origin: datetime.date | None) -> tuple[np.ndarray, np.ndarray]:
    """Return the number of the date, and the day of the week, for some counts of days from ``origin``."""
    if origin is None:
        in_year = days % round(YEAR / DAY)
        return in_year + (in_year >= LEAP_DAY), days % 7
    dates = np.datetime64(origin, "D") + days
    years = dates.astype("datetime64[Y]")
    new_year = years.astype("datetime64[D]")
    in_year = (dates - new_year).astype(int)
    year_length = ((years + 1).astype("datetime64[D]") - new_year).astype(int)
    skips_leap_day = (year_length < DATES) & (in_year >= LEAP_DAY)
    return in_year + skips_leap_day, (origin.weekday() + days) % 7
