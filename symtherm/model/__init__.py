"""What a network is: nodes, links, flows, sources, controllers and rules, and the values of their symbols.
Users write a ``Network``. The other parts read its ``Contents``, and cache their work on its frozen ``Structure``.

It offers users Network; and the other parts what is imported here.
"""

from symtherm.model.control_loops import Channel, closed_loop, influences, integral, open_loop
from symtherm.model.controllers import crossed
from symtherm.model.elements import Controller, Node, Slot, Source
from symtherm.model.exposures import ALBEDO, KINDS, SKIES, Exposure
from symtherm.model.meanings import LANGUAGES, MAX_MEANING, Meaning, in_language
from symtherm.model.network import (
    Network,
    checked_network,
    contents_of,
    numbers_in,
    structure_of,
    with_fixed_switches,
    with_values,
)
from symtherm.model.reachability import adrift
from symtherm.model.rules import Comparison, Condition, Rule, spell_condition
from symtherm.model.schedules import CLOCK, DAY, WEEK, YEAR, Date, Entry, Schedule, clock_attrs
from symtherm.model.structure import ONE, Between, Output, Structure, check_size, names_in, symbol
from symtherm.model.values import check_above_zero, is_pi, require
