"""The unit of a column: how it is spelt, where it stands in a heading, and the numbers in SI."""

from symtherm.data.tables.units.conversion import in_si, with_mean_powers
from symtherm.data.tables.units.headings import Heading, is_time, read_headings
from symtherm.data.tables.units.overruling import checked_against, checked_units, with_given_unit
from symtherm.data.tables.units.spelling import is_unit, one_of_unit
from symtherm.data.tables.units.words import Verdict
