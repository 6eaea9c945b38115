"""What the sections of a network's handout are about."""

from functools import cached_property

from symtherm.model import Network, contents_of, structure_of
from symtherm.present.handout.page import Page
from symtherm.present.math import Writing, style_of
from symtherm.quantities import Measure
from symtherm.quantities.types import Names
from symtherm.symbolic import linear, partition
from symtherm.symbolic.algebra import Equation, Namer, abridged, values_of
from symtherm.symbolic.circuit import StateEquations
from symtherm.symbolic.results import prepared

_MOST_LINES = 130


class Subject:
    """A network, what is asked about it, and the page that it is written on."""

    def __init__(self, net: Network, given: Names | None, writing: Writing) -> None:
        self.net, self.notation, self.is_chosen = net, writing.notation, given is not None
        whole = prepared(net, None)
        #: With names for the long quantities, before and after the controllers are written out.
        self.drawn, self.long = abridged(structure_of(net))
        self.structure = structure = linear(self.drawn)
        self.parameters = list(dict.fromkeys([*whole.parameters, *structure.parameters]))
        self.given, self.unknown = partition(structure, given)
        self.states = [node for node, capacity in structure.capacities.items() if capacity != 0]
        known = {name: value for name, value in net.values.items() if name not in self.unknown}
        known |= values_of([Equation(*each) for each in self.long.items()], known)
        self.namer = Namer(structure, writing.conductance_letter, _MOST_LINES)
        self.namer.taken.update(whole.units)
        units = net.units | {name: unit for name, unit in structure.units.items() if unit}
        self.page = Page(writing.language, style_of(net, writing), self.namer.taken, known, units)
        #: The network with the values of its long quantities, for results that work with numbers.
        self.valued = net.copy()
        contents_of(self.valued).defaults |= {
            str(name): Measure(known[str(name)]) for name in self.long if str(name) in known
        }

    @property
    def balances(self) -> list[str]:
        """The keys of the heat balances."""
        return [f"balance {node}" for node in self.structure.nodes]

    @cached_property
    def state_equations(self) -> StateEquations:
        return StateEquations(self.structure)
