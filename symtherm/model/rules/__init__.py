"""Rules that turn a switch on and off: what their conditions are, and how those are read and spelt."""

from symtherm.model.rules.conditions import Comparison, Condition, Rule
from symtherm.model.rules.reading import read_condition
from symtherm.model.rules.spelling import spell_condition
