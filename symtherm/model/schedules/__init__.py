"""Values that follow the clock and the calendar."""

from symtherm.model.schedules.entries import DAY, WEEK, YEAR, Date, Entry
from symtherm.model.schedules.schedule import CLOCK, Schedule, clock_attrs, read_schedule
