"""Values that follow the clock, day by day or week by week."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from symtherm.quantities import ModelError
from symtherm.quantities.types import Quantity

DAY = 86400.0
WEEK = 7 * DAY

#: Where a table's ``attrs`` keep the clocks of its "file" and of its "place", in hours ahead of UTC.
CLOCK = "clock"

_DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class Schedule(NamedTuple):
    """When a value changes."""

    #: As written, with the values in SI.
    switches: tuple[tuple[str, float], ...]
    #: Seconds from Monday at 0:00, rising, and the value from each.
    times: tuple[float, ...]
    values: tuple[float, ...]

    @property
    def mean(self) -> float:
        """The mean over time: each value counts for as long as it holds."""
        # The last value of a week holds until the first switch of the next.
        ends = (*self.times[1:], self.times[0] + WEEK)
        spans = zip(self.times, ends, self.values, strict=True)
        return sum((end - start) * value for start, end, value in spans) / WEEK

    def repeats_after(self, period: float) -> bool:
        """Tell whether the same switches come again after a ``period`` in s of whole days."""
        switches = set(zip(self.times, self.values, strict=True))
        later = {((time + period) % WEEK, value) for time, value in switches}
        return period % DAY == 0 and later == switches

    def by_time_of_day(self) -> dict[tuple[float, float], list[int]]:
        """Return for each time of day in s and value the days that have this switch. Monday is 0."""
        days: dict[tuple[float, float], list[int]] = {}
        for time, value in zip(self.times, self.values, strict=True):
            days.setdefault((time % DAY, value), []).append(int(time // DAY))
        return days


def clock_attrs(table: Any) -> dict[str, Any]:
    """Return the ``attrs`` by which a series that was worked out from a table keeps the clock of its place."""
    return {CLOCK: table.attrs[CLOCK]} if CLOCK in table.attrs else {}


def read_schedule(name: str, switches: object, number: Callable[[Quantity], float]) -> Schedule:
    """Return the schedule of ``name``. ``number`` checks a value and converts it to SI."""
    if not isinstance(switches, Mapping) or not switches:
        raise ModelError(f"The schedule of '{name}' must map times to values, as in {{'06:00': 21, '22:00': 17}}.")
    written = tuple((str(when), number(value)) for when, value in switches.items())
    week: dict[float, float] = {}
    for when, value in written:
        for time in _times(when, name):
            if week.setdefault(time, value) != value:
                raise ModelError(f"The schedule of '{name}' has two values at '{when}'. Keep one.")
    times = tuple(sorted(week))
    return Schedule(written, times, tuple(week[time] for time in times))


def _times(when: str, name: str) -> list[float]:
    day = rf"(?:{'|'.join(_DAYS)})[a-z]*"
    match = re.fullmatch(
        rf"\s*({day}(?:\s*[-–,]\s*{day})*)?\s*(\d\d?):([0-5]\d)(?::00)?\s*([ap]m)?", when.lower().strip()
    )
    if not match or (int(match[2]), int(match[3])) > ((12, 59) if match[4] else (24, 0)):
        raise ModelError(f"'{when}' in the schedule of '{name}' is not a time. Write '06:00' or 'Mon-Fri 06:00'.")
    days: list[int] = []
    for span in (match[1] or "mon-sun").split(","):
        ends = [_DAYS.index(each.strip()[:3]) for each in re.split("[-–]", span)]
        days += range(ends[0], ends[0] + (ends[-1] - ends[0]) % 7 + 1)
    hour = int(match[2]) % 12 + 12 * (match[4] == "pm") if match[4] else int(match[2])
    return [(each * DAY + 3600 * hour + 60 * int(match[3])) % WEEK for each in days]
