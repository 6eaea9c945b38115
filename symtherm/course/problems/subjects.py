"""What a problem is about. A network and a wall each say which values they have, and how a student's are put in."""

from collections.abc import Mapping
from typing import NamedTuple

from symtherm.course.problems.choices import Printed, printed, rounded_for_print
from symtherm.model import Meaning, Network, checked_network, contents_of, names_in, structure_of
from symtherm.physics import AROUND, Wall, construction_of, material, meaning, with_construction
from symtherm.present.handout.answers import Legend, Part, network_legend, part_of, part_of_outputs, wall_legend
from symtherm.present.math import Writing
from symtherm.quantities import ModelError, fresh, one_of, to_number, unquestioned
from symtherm.studies.questions import WallQuestion, wall_output, wall_outputs
from symtherm.symbolic import check_elements, constants_of


class Names(NamedTuple):
    """The symbols of a subject."""

    #: The SI unit of each that may get a value, or None where that cannot be told.
    units: dict[str, str | None]
    #: The values that they have unless they vary, as they are printed.
    fixed: dict[str, Printed]
    #: The same in SI.
    numbers: dict[str, float]
    #: Those that stand in capacities alone, and so play no part at rest.
    of_storage: set[str]


class NetworkSubject:
    def __init__(self, net: Network) -> None:
        self._net = checked_network(net).copy()
        contents, structure = contents_of(self._net), structure_of(self._net)
        likely = contents.likely_units()
        results = (*structure.powers, *structure.switches)
        units = {name: likely.get(name) for name in structure.units if name not in results}
        # Air that is shared out must still add up, so several rates keep all their digits.
        rates = names_in(flow.rate for flow in structure.flows)
        constants = constants_of(self._net)
        fixed = {}
        for name in [name for name in units if name in contents.defaults and name not in constants]:
            amount = contents.defaults[name]
            fixed[name] = printed(amount.text or amount.number, f"The value of '{name}'")
            if not (name in rates and len(rates) > 1):
                with unquestioned():
                    self._net.set({name: fixed[name].as_value})
        elsewhere = names_in(slot.expr for slot in structure.slots if slot.unit != "J/K")
        of_storage = set(names_in(structure.capacities.values())).difference(elsewhere, structure.compared)
        self.names = Names(units, fixed, self._net.values, of_storage)
        #: Their values count only where a part's function takes them as given.
        self.results = self._net.nodes

    def units_with(self, sample: Mapping[str, Printed]) -> dict[str, str | None]:
        """Return the units. Some can be told only once the symbols that vary have values."""
        contents = contents_of(self._with(sample))
        likely = contents.expected | contents.units()
        return {name: likely.get(name) for name in self.names.units}

    def in_si(self, name: str, value: Printed) -> float:
        return contents_of(self._net).in_si({name: value.as_value})[name]

    def with_values(self, values: Mapping[str, Printed], numbers: Mapping[str, float]) -> Network:
        """Return one student's network, refusing one with an impossible element. ``numbers`` has the values in SI."""
        net = self._with(values)
        check_elements(structure_of(net), net.values)
        return net

    def copy_of(self, net: Network) -> Network:
        return net.copy()

    def check_output(self, name: str) -> None:
        """Refuse a name that is no result at rest."""
        structure = structure_of(self._net)
        between = structure.between(name)
        if between is not None and between.kind == "conductance":
            return
        found = structure.output(name).name
        if found in structure.inputs:
            raise ModelError(
                f"'{found}' is an input, so it is given and not sought. To seek it, ask "
                f"lambda net: st.solve(net, '{found}', {{…}})."
            )

    def output(self, net: Network, name: str) -> Part:
        return part_of_outputs(net, None, name)

    def is_about_it(self, part: Part) -> bool:
        """Tell whether a working is about this network, and not about one that a function has made of it."""
        return structure_of(part.net) == structure_of(self._net)

    def legend(self, sample: Mapping[str, Printed], writing: Writing) -> Legend:
        """``sample`` has a value for each symbol that varies."""
        return network_legend(self._with(sample), writing)

    def _with(self, values: Mapping[str, Printed]) -> Network:
        net = self._net.copy()
        # Each choice was questioned when the problem was written.
        with unquestioned():
            net.set({name: value.as_value for name, value in values.items()})
        return net


class WallSubject:
    """Its names are those of ``solve``: d_k and λ_k for layer k, R_si, R_se, A, T_i and T_e, or else the user's own."""

    def __init__(self, wall: Wall) -> None:
        self._question = WallQuestion(wall, "U", None)
        parts = self._question.symbolic
        self._written = construction_of(wall)._replace(layers=list(wall.layers))
        self._outputs = wall_outputs(wall)
        units = {**dict.fromkeys(AROUND, "°C"), **parts.units, **self._circuit_units()}
        numbers = AROUND | self._question.values
        #: The values that printing changes. A film that is the usual one must not be given, or it would stay.
        self._rounded = {name: rounded_for_print(x) for name, x in numbers.items() if rounded_for_print(x) != x}
        fixed = {name: printed(numbers[name], name) for name in units if name in numbers}

        # Only a question about the wall's mass needs these. As plain numbers they have no symbols of their own.
        self._meanings: dict[str, Meaning] = {}
        of_storage = set(names_in(part for slab in parts.slabs for part in slab.parts[2:]))
        taken = set(units)
        for k, (layer, slab) in enumerate(zip(parts.layers, parts.slabs, strict=True), 1):
            for letter, unit, part in zip("ρc", ("kg/m³", "J/(kg K)"), slab.parts[2:], strict=True):
                if slab.C != 0 and part.is_number:
                    name = fresh(f"{letter}_{k}", taken).name
                    units[name] = unit
                    fixed[name] = printed(float(part), name)
                    self._meanings[name] = meaning(f"layer {unit}", material(layer.name, k))
        in_si = {name: value.number for name, value in fixed.items()}
        self.names = Names(units, fixed, in_si, of_storage | set(self._meanings))
        self.results: list[str] = []

    def units_with(self, sample: Mapping[str, Printed]) -> dict[str, str | None]:
        return self.names.units

    def in_si(self, name: str, value: Printed) -> float:
        if name in self._meanings:
            raise ModelError(f"'{name}' is a plain number of its layer. To vary it, write its name in the Layer.")
        if name in AROUND:
            return contents_of(self._question.net).in_si({name: value.as_value})[name]
        number = to_number(value.as_value, self.names.units[name], f"The value of '{name}'")
        if number < 0:
            raise ModelError(f"The value of '{name}' is {value.as_value}, but it cannot be negative.")
        return number

    def with_values(self, values: Mapping[str, Printed], numbers: Mapping[str, float]) -> Wall:
        """Return one student's wall, in numbers. ``solve`` still finds its symbols."""
        return self._question.in_numbers(self._rounded | {name: numbers[name] for name in values})

    def copy_of(self, wall: Wall) -> Wall:
        return with_construction(wall, construction_of(wall))

    def check_output(self, name: str) -> None:
        one_of("The output of a wall", name, self._outputs)

    def output(self, wall: Wall, name: str) -> Part:
        return part_of(wall_output(wall, name))

    def is_about_it(self, part: Part) -> bool:
        symbols = set(self._question.net.parameters)
        return bool(part.question.subject) and symbols <= set(part.net.parameters) <= set(self.names.units)

    def legend(self, sample: Mapping[str, Printed], writing: Writing) -> Legend:
        return wall_legend(self._question, self._written, self._meanings, writing)

    def _circuit_units(self) -> dict[str, str]:
        """Return the units that only the circuit knows, such as that of a window's U."""
        net = self._question.net
        return {name: unit for name, unit in net.units.items() if name in net.parameters}


AnySubject = NetworkSubject | WallSubject


def subject_of(given: object) -> AnySubject:
    if isinstance(given, Wall):
        return WallSubject(given)
    if not isinstance(given, Network):
        raise ModelError(f"A problem is about a Network or a Wall, not a {type(given).__name__}. A Room has network().")
    return NetworkSubject(given)
