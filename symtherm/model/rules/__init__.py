"""Rules that turn a switch on and off: what their conditions are, and how those are read from text."""

from symtherm.model.rules.conditions import Comparison, Condition, Rule
from symtherm.model.rules.reading import read_condition
