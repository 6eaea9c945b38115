"""The network that a user writes."""

import copy
import os
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import pairwise

import sympy

from symtherm import hooks
from symtherm.model.contents import Contents
from symtherm.model.controllers import checked_controller
from symtherm.model.elements import Controller, Flow, Link, Node, Slot, Source, filled
from symtherm.model.from_matrices import Table, read_circuit
from symtherm.model.including import join
from symtherm.model.meanings import checked_description, in_language
from symtherm.model.rules import Rule
from symtherm.model.schedules import read_schedule
from symtherm.model.structure import Structure
from symtherm.model.switches import checked_rule
from symtherm.quantities import ModelError, Symbol, checked_name, find_name, suggestion, to_number
from symtherm.quantities.types import Quantity, Values

#: Where a controller's power goes: a node, or a share for each of several.
Actuator = str | Mapping[str, Quantity]


class Network:
    """A thermal network: nodes that store heat, joined by links and air flows, heated by sources.

    A quantity is a number in SI, a number with a unit ("75 kJ/K"), a name, an expression
    ("lambda*A/d") or a sympy expression. Temperatures are in °C.

    >>> room = Network("One room")
    >>> room.boundary("T_u")
    >>> room.node("T_r", capacity="C")
    >>> room.link("T_r", "T_u", "L")
    >>> room.source("T_r", "Q")
    >>> room.set(C="75 kJ/K", L=100, T_u=0, Q="0.8 kW")
    >>> room.inputs, room.parameters, room.values["Q"]
    (['T_u', 'Q'], ['C', 'L'], 800.0)
    """

    def __init__(self, title: str = "") -> None:
        if not isinstance(title, str):
            raise ModelError(f"The title must be text, not {title!r}.")
        self.title = title
        self._contents = Contents()

    def boundary(self, name: str, *, at: Sequence[float] | None = None) -> None:
        """Add a place whose temperature is an input, such as the outdoor air.

        ``at`` is an optional (x, y) in the diagram, in grid steps.
        """
        self._add_point(Node(checked_name(name), None), at)

    def node(self, name: str, capacity: Quantity | None = 0, *, at: Sequence[float] | None = None) -> None:
        """Add a node with a heat capacity in J/K. Without one it is massless, like a surface.

        ``at`` is an optional (x, y) in the diagram, in grid steps.
        """
        name = checked_name(name)
        slot = Slot(f"The capacity of '{name}'", 0 if capacity is None else capacity, "J/K")
        self._add_point(Node(name, expr := filled(slot)), at)
        self._contents.added(capacity, expr)

    def link(
        self,
        start: str,
        end: str,
        conductance: Quantity | None = None,
        *,
        resistance: Quantity | None = None,
        name: str | None = None,
        signed: bool = False,
        offset: Quantity = 0,
    ) -> None:
        """Join two nodes by a conductance in W/K, or by a resistance in K/W.

        The heat flow from ``start`` to ``end`` is called ``name``, by default q_1, q_2, … in the order
        of the links. ``signed`` allows a negative value, which higher-order wall meshes need.
        ``offset`` is heat in W that flows on top of L ΔT, such as "L*b" for a temperature source b.
        """
        start, end = self._contents.point(start), self._contents.point(end)
        if start == end:
            raise ModelError(f"A link joins two different nodes, but both ends are '{start}'.")
        if (conductance is None) == (resistance is None):
            raise ModelError(f"The link between '{start}' and '{end}' needs a conductance or a resistance: give one.")
        if name is not None:
            name = self._unused(checked_name(name))
        given = resistance if conductance is None else conductance
        link = Link(start, end, given, conductance is None, name, bool(signed))
        extra = filled(Slot(f"The offset between '{start}' and '{end}'", offset, "W", signed=True))
        link = link._replace(value=filled(link.slot), offset=extra)
        if link.is_resistance and link.value == 0:
            raise ModelError(f"{link.slot.what} is zero. Make the two nodes one.")
        self._contents.add(link)
        self._contents.added(given, link.value)
        self._contents.note_order(offset)

    def flow(self, path: Sequence[str], rate: Quantity) -> None:
        """Let air or water pass the nodes of ``path`` in turn, at the heat capacity rate ṁc in W/K.

        Paths may merge, split and loop, so long as each node passes on all that it takes in.
        """
        if isinstance(path, str) or not isinstance(path, Iterable) or len(path := list(path)) < 2:
            raise ModelError(f"A flow's path is a list of nodes, such as ['T_u', 'T_r', 'T_u'], not {path!r}.")
        flow = Flow(tuple(map(self._contents.point, path)), rate)
        for before, after in pairwise(flow.path):
            if before == after:
                raise ModelError(f"The flow goes from '{before}' straight to '{after}'. Name it once.")
        self._contents.add(flow._replace(rate=filled(flow.slot)))
        self._contents.added(rate, self._contents.flows[-1].rate)

    def source(self, node: str, power: Quantity, *, input: str | None = None) -> None:
        """Heat a node with a power in W; a negative power cools it.

        In a product such as "g*A*I", ``input`` says which symbol is the input and so which are parameters.
        """
        node = self._contents.point(node)
        if self._contents.points[node].capacity is None:
            raise ModelError(f"'{node}' is a boundary, so a source cannot warm it. Put the source on a node.")
        expr = filled(Source(node, power).slot)
        names = sorted(symbol.name for symbol in expr.free_symbols)
        if expr.is_Symbol and expr.name in self._contents.points:
            raise ModelError(f"'{expr}' is a temperature, so it cannot be a power too. Choose another name.")
        if input is not None and input not in names:
            raise ModelError(f"The input '{input}' is not in the power {expr}. {suggestion(input, names)}")
        self._contents.add(Source(node, expr, input))
        self._contents.added(power, expr)

    def set(self, values: Values | None = None, /, **named: Quantity) -> None:
        """Give parameters and inputs their default values, as keywords or as a mapping.

        A node may have a value too, for when its temperature is given in a stationary problem.
        """
        own = self._contents
        checked = {} if values is None else own.checked(values)
        checked |= own.checked(named, checked)
        own.defaults |= checked
        for name in checked:
            own.schedules.pop(name, None)

    def schedule(self, name: str, switches: Mapping[str, float | str]) -> None:
        """Let an input or a parameter follow the clock, in place of its default value.

        Each value holds from its time until the next. A time such as "06:00" comes every day, one such
        as "Mon-Fri 06:00" or "Sat,Sun 08:00" on those days, and "Jun-Aug 22:00" on those dates. Dates without a time,
        as "24 Dec-2 Jan", are whole days. Where entries meet, the one with the fewest dates wins.
        A run without dates starts on Monday, 1 January, at 0:00.

        >>> import symtherm as st
        >>> room = st.examples.one_mass()
        >>> room.schedule("Q_h", {"06:00": "1.5 kW", "22:00": 0})
        >>> st.simulate(room, dt="6 h", duration="1 d", outputs="Q_h")["Q_h"].tolist()
        [0.0, 1500.0, 1500.0, 1500.0, 0.0]
        """
        own = self._contents
        name = own.known_name(name)
        if isinstance(own.index.owner(name), Rule):
            raise ModelError(f"A rule sets the switch '{name}'. Schedule another name, and use that in its condition.")
        if self._is_node(name) or isinstance(own.index.owner(name), Controller):
            raise ModelError(f"'{name}' is a result, so it cannot follow a schedule. Schedule a set point instead.")
        own.schedules[name] = read_schedule(name, switches, lambda value: own.in_si({name: value})[name])
        own.defaults.pop(name, None)

    def thermostat(
        self,
        node: str,
        power: str,
        heat: Quantity | None = None,
        cool: Quantity | None = None,
        max_heating: Quantity | None = None,
        max_cooling: Quantity | None = None,
        hysteresis: Quantity | None = None,
        acts_on: Actuator | None = None,
        *,
        cooling_acts_on: Actuator | None = None,
    ) -> None:
        """Hold a node between the set points ``heat`` and ``cool`` in °C, with at most so many W each way.

        ``power`` names the result, heating positive. If a source already has that symbol, the thermostat
        takes it over; else it acts on ``acts_on``, a node or {node: share}, by default ``node`` itself.
        In place of a node it can sense any output, such as "T_op" or "(T_r + T_w)/2".
        With a ``hysteresis`` in K it switches full power on and off, half of that below and above the set point.

        >>> import symtherm as st
        >>> room = st.examples.one_mass()
        >>> room.thermostat("T_r", "Q_h", heat=20, max_heating=3000)
        >>> st.simulate(room, {"T_u": [0, 0]}, dt="1 h").iloc[-1].round().to_dict()
        {'T_r': 20.0, 'Q_h': 2000.0}
        """
        settings = {"heat": heat, "cool": cool, "max_heating": max_heating, "max_cooling": max_cooling}
        self._control(node, power, settings | {"hysteresis": hysteresis}, acts_on, cooling_acts_on)

    def controller(
        self,
        node: str,
        power: str,
        set_point: Quantity,
        gain: Quantity,
        reset_time: Quantity | None = None,
        *,
        max_heating: Quantity | None = None,
        max_cooling: Quantity | None = None,
        acts_on: Actuator | None = None,
    ) -> None:
        """Add a P controller with a gain in W/K, or with a ``reset_time`` in s a PI controller.

        Without limits it is linear, so closed forms exist. With limits in W (``max_cooling=0`` for a
        heater) its integral does not wind up. ``power`` and ``acts_on`` are as for ``thermostat``.

        >>> import symtherm as st
        >>> room = st.examples.one_mass()
        >>> room.controller("T_r", "Q_h", "T_set", gain="K_p")
        >>> st.stationary(room)["T_r"]
        K_p*(T_set - T_u)/(K_p + L) + T_u
        """
        if gain is None or set_point is None:
            raise ModelError(f"The controller of '{node}' needs a set point and a gain.")
        settings = {"heat": set_point, "cool": set_point, "max_heating": max_heating, "max_cooling": max_cooling}
        self._control(node, power, settings | {"gain": gain, "reset_time": reset_time}, acts_on, None)

    def switch(self, name: str, on: str, off: str | None = None) -> sympy.Symbol:
        """Add a rule that sets the symbol ``name`` to 1 or 0, as for a window, a blind or a pump.

        The symbol may stand in any conductance, rate, source, share, set point or limit, before or after this call.

        Parameters
        ----------
        name
            The switch. It starts at 0, and is a column of a run.
        on
            When it turns on: comparisons, joined by "and", "or" and "not". They may hold nodes, inputs,
            parameters, other switches and outputs. A name alone, such as a scheduled "night", is true above 0.5.
        off
            When it turns off, even if ``on`` holds too. Without this, it is 1 exactly while ``on`` holds.

        Returns
        -------
        The switch as a sympy symbol.

        >>> import symtherm as st
        >>> room = st.examples.one_mass()
        >>> room.switch("open", on="T_r > T_open and T_u < T_r - 2", off="T_r < 22 °C")
        open
        >>> room.flow(["T_u", "T_r", "T_u"], "150*open")
        >>> room.parameters
        ['C', 'L', 'T_open']
        """
        own = self._contents
        rule, units = own.asked(partial(checked_rule, name=name, on=on, off=off), _words(name), _words(on, off))
        own.add(rule)
        own.release(rule.name)
        own.declare(units)
        return Symbol(rule.name)

    def include(self, part: "Network", suffix: str, *, shared: Iterable[str] = ()) -> None:
        """Add a copy of another network, with ``_suffix`` after each of its names, as a room joins a building.

        Its boundaries and the names in ``shared`` stay as they are, so that all parts have them in common.

        >>> import symtherm as st
        >>> house = st.Network()
        >>> house.include(st.examples.one_mass(), "east")
        >>> house.include(st.examples.one_mass(), "west", shared=["L"])
        >>> house.nodes, house.parameters
        (['T_r_east', 'T_r_west'], ['C_east', 'C_west', 'L_east', 'L'])
        """
        join(self._contents, checked_network(part)._contents, suffix, shared)

    @staticmethod
    def from_matrices(
        A: Table, G: Table, C: Table = None, b: Table = None, f: Table = None, *, names: Sequence[str] | None = None
    ) -> "Network":
        """Return the thermal circuit C dθ/dt = Aᵀ G (b - A θ) + f, as Ghiaus writes it.

        A is branches by nodes. G (W/K) and C (J/K) are lists or diagonal matrices. b holds a temperature's
        name or 0 for each branch, and f a power for each node. The nodes are θ0, θ1, … or ``names``.

        >>> wall = Network.from_matrices([[1], [-1]], G=[25, "U"], C=[4e6], b=["To", "-Ti"], f=["Q"])
        >>> wall.nodes, wall.inputs
        (['θ0'], ['To', 'Ti', 'Q'])
        """
        net, circuit = Network(), read_circuit(A, G, C, b, f, names)
        for point in circuit.points:
            net.boundary(point.name) if point.capacity is None else net.node(*point)
        for link in circuit.links:
            net.link(link.start, link.end, link.value, name=link.name, offset=link.offset)
        for source in circuit.sources:
            net.source(source.node, source.power)
        net.set(circuit.temperatures)
        return net

    def bind(self, columns: Mapping[str, str] | None = None, /, **named: str) -> None:
        """Say which column of a weather or data table feeds an input, as in ``bind(T_u="temp_air")``."""
        bound = {}
        for key, column in {**(columns or {}), **named}.items():
            name = self._contents.known_name(key)
            if self._is_node(name):
                raise ModelError(f"'{name}' is a node, whose temperature is a result. Bind a boundary or a source.")
            if isinstance(self._contents.index.owner(name), Rule):
                raise ModelError(f"A rule sets the switch '{name}'. Bind another name, and use that in its condition.")
            if not isinstance(column, str):
                raise ModelError(f"The column for '{name}' must be a name such as 'temp_air', not {column!r}.")
            bound[name] = column
        self._contents.columns |= bound
        self._contents.grown()

    def describe(
        self, meanings: Mapping[str, str | Mapping[str, str]] | None = None, /, **named: str | Mapping[str, str]
    ) -> None:
        r"""Say what symbols stand for, as keywords or as a mapping. Results and handouts show it.

        For handouts in several languages give {"en": …, "de": …, "nl": …}. An empty text takes a meaning away.
        A meaning may hold mathematics between dollars. The key "latex" says how the symbol itself is printed.

        >>> room = Network()
        >>> room.node("T_r", "C")
        >>> room.describe(T_r="room air", C="its heat capacity")
        >>> room.meanings
        {'T_r': 'room air', 'C': 'its heat capacity'}
        >>> room.describe(T_r={"latex": r"\vartheta_i"}, C=r"heat capacity $\rho c V$")
        """
        if meanings is not None and not isinstance(meanings, Mapping):
            raise ModelError(f"Give meanings by name, as in describe(T_r='room air'); not {meanings!r}.")
        own = self._contents
        checked = {}
        for key, given in {**(meanings or {}), **named}.items():
            name = own.asked(partial(_link_or_symbol, key), [key])
            checked[name] = checked_description(name, given)
        for name, (meaning, latex) in checked.items():
            if meaning is not None:
                own.meanings[name] = meaning
            if latex:
                own.latex[name] = latex
            elif latex is not None:
                own.latex.pop(name, None)

    def copy(self) -> "Network":
        """Return an independent copy."""
        twin = copy.copy(self)
        twin._contents = self._contents.copy()
        return twin

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write a model file that ``symtherm.load`` reads back equal, or a thermal-circuit table (.csv).

        A file that holds something else is replaced only with ``overwrite=True``.
        """
        hooks.save_network(self, path, overwrite)

    @property
    def nodes(self) -> list[str]:
        """The names of the nodes, without the boundaries."""
        return list(self._contents.structure.nodes)

    @property
    def boundaries(self) -> list[str]:
        """The names of the boundaries."""
        return list(self._contents.structure.boundaries)

    @property
    def links(self) -> list[str]:
        """The names of the heat flows through the links."""
        return list(self._contents.structure.link_names)

    @property
    def inputs(self) -> list[str]:
        """The names of the boundary temperatures and of the symbols that drive the sources."""
        return list(self._contents.structure.inputs)

    @property
    def parameters(self) -> list[str]:
        """The names of all other symbols."""
        return list(self._contents.structure.parameters)

    @property
    def values(self) -> dict[str, float]:
        """A copy of the default values, in SI and °C."""
        return self._contents.merged()

    @property
    def units(self) -> dict[str, str]:
        """The SI unit of each node, input and parameter for which it can be told."""
        return self._contents.units()

    @property
    def meanings(self) -> dict[str, str]:
        """A copy of what each symbol that has been described stands for; in English where there is a choice."""
        return {name: in_language(meaning, "en") for name, meaning in self._contents.described().items()}

    def symbol(self, name: str) -> sympy.Symbol:
        """Return the sympy symbol of a node, input or parameter."""
        return Symbol(self._contents.structure.known_name(name))

    def __eq__(self, other: object) -> bool:
        mine = (self.title, self.values, self._contents)
        return isinstance(other, Network) and mine == (other.title, other.values, other._contents)

    def __repr__(self) -> str:
        structure = self._contents.structure
        kinds = ("nodes", "boundaries", "links", "flows", "sources", "rules")
        parts = {kind: getattr(structure, kind) for kind in kinds}
        counts = ", ".join(f"{kind}: {len(members)}" for kind, members in parts.items() if members)
        return f"<Network {self.title!r}, {counts or 'empty'}>"

    def _control(
        self, node: str, power: str, settings: Mapping[str, Quantity | None], *places: Actuator | None
    ) -> None:
        own = self._contents

        def checked(structure: Structure) -> Controller:
            return checked_controller(structure, own.point, node, power, settings, *places)

        sensed = "->".join(map(str, node)) if isinstance(node, tuple) else node
        actuators = [name for place in places for name in (place if isinstance(place, Mapping) else [place])]
        own.add(own.asked(checked, [*_words(sensed, power), *actuators]))
        own.note_order(*settings.values())
        for place in places:
            if isinstance(place, Mapping):
                own.note_order(*place.values())
        own.release(own.controllers[-1].power)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return hooks.show_network(self)

    def _unused(self, name: str) -> str:
        own = self._contents
        if name in own.points or isinstance(own.index.owner(name), Link | Rule):
            raise ModelError(f"The name '{name}' is already in the network. Choose another.")
        return name

    def _is_node(self, name: str) -> bool:
        points = self._contents.points
        return name in points and points[name].capacity is not None

    def _add_point(self, point: Node, at: Sequence[float] | None) -> None:
        self._unused(point.name)
        if at is not None:
            what = f"The position of '{point.name}'"
            if not isinstance(at, tuple | list) or len(at) != 2:
                raise ModelError(f"{what} must be a pair (x, y), not {at!r}.")
            self._contents.positions[point.name] = (to_number(at[0], "", what), to_number(at[1], "", what))
        self._contents.add(point)


def _words(*texts: object) -> list[str]:
    """Return all that may be a name in some texts: each as a whole, its words, and what stands in backticks."""
    words = []
    for text in (unicodedata.normalize("NFC", str(text)).strip() for text in texts):
        words += [text, *re.findall(r"`([^`]+)`", text), *re.findall(r"\w+", text)]
    return words


def _link_or_symbol(name: object, structure: Structure) -> str:
    return find_name(name, structure.link_names) or structure.known_name(name)


def contents_of(net: Network) -> Contents:
    """Return the inner interface of a network."""
    return net._contents


def structure_of(net: Network) -> Structure:
    """Return the frozen elements of a network."""
    return net._contents.structure


def checked_network(net: object) -> Network:
    """Return ``net`` if it is a network with something to solve for."""
    if not isinstance(net, Network):
        advice = "Give its network()." if hasattr(net, "network") else "Build one, or read a file with load()."
        raise ModelError(f"Expected a Network, not a {type(net).__name__}. {advice}")
    if not structure_of(net).nodes:
        raise ModelError("The network has no nodes. Add one with node().")
    return net


def with_values(net: object, *values: Values | None) -> Network:
    """Return a checked copy of a network, with other defaults."""
    twin = checked_network(net).copy()
    for each in values:
        twin.set(each)
    return twin


def with_fixed_switches(net: Network, positions: Mapping[str, float | None]) -> Network:
    """Return a copy of a network in which some switches have lost their rules, and have these values or none."""
    twin = net.copy()
    own = twin._contents
    own.rules = [rule for rule in own.rules if rule.name not in positions]
    own.changed()
    left = own.structure.units
    for name in structure_of(net).units.keys() - left.keys():
        own.release(name)
        own.declared.pop(name, None)
    own.declare({name: "" for name in positions if name in left})
    twin.set({name: position for name, position in positions.items() if name in left and position is not None})
    return twin


def numbers_in(given: object) -> Values | None:
    """Return an argument that is some names, if it maps them to numbers too."""
    return given if isinstance(given, Mapping) else None
