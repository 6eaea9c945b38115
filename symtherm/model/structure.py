"""A network without its values: frozen, so that all that is derived from it can be cached."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import sympy

from symtherm.model.between_points import Wiring
from symtherm.model.elements import Controller, Flow, Link, Node, Slot, Source
from symtherm.model.rules import Rule
from symtherm.quantities import PI_NAMES, ModelError, Symbol, find_name, listing, parse, several, spell, suggestion
from symtherm.quantities.types import Names

#: The name of the input that is always 1. It carries the sources that are plain numbers.
ONE = "1"

MAX_NODES = 5000

# In a product such as g*A*I, the input is the factor whose name looks most like a power or an irradiance.
_INPUT_INITIALS = ("Q", "Φ", "Phi", "P", "W", "I", "q", "φ", "phi", "E", "G", "ghi", "T", "θ")


class Output(NamedTuple):
    """Something to report, as a formula of the temperatures and inputs."""

    name: str
    unit: str
    expr: sympy.Expr


class Between(NamedTuple):
    """An output that is written with an arrow, such as "total T_i->T_e"."""

    #: "air", "total", "conductance", or "" for the links that join the two points.
    kind: str
    start: str
    #: None for all the heat that leaves the start.
    end: str | None

    @property
    def name(self) -> str:
        points = self.start if self.end is None else f"{self.start}->{self.end}"
        return f"{self.kind} {points}".strip()


@dataclass(frozen=True)
class Structure:
    """The elements of a network, and the role that each symbol plays in them."""

    #: Nodes and boundaries, in the order in which they were added.
    points: tuple[Node, ...]
    links: tuple[Link, ...]
    flows: tuple[Flow, ...]
    sources: tuple[Source, ...]
    #: Symbols to take as inputs where a source's power leaves the choice open.
    preferred: tuple[str, ...] = ()
    controllers: tuple[Controller, ...] = ()
    #: The units that builders know symbols to have, such as "m" for a layer's thickness.
    declared: tuple[tuple[str, str], ...] = ()
    #: Powers that are formulas of the temperatures and inputs, once the controllers are written out.
    signals: tuple[tuple[str, sympy.Expr], ...] = ()
    #: Quantities that act only through the weather, such as an overhang's depth.
    exposed: tuple[Slot, ...] = ()
    #: Weighted means of temperatures that have a name, such as the operative temperature.
    means: tuple[tuple[str, sympy.Expr], ...] = ()
    #: Names in set points, limits and conditions that a run takes as inputs, so that they can run linearly.
    ramped: tuple[str, ...] = ()
    rules: tuple[Rule, ...] = ()

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        return Structure, self._fields

    @property
    def _fields(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in fields(self))

    @cached_property
    def _hash(self) -> int:
        return hash(self._fields)

    @cached_property
    def capacities(self) -> dict[str, sympy.Expr]:
        """The capacity of each node in J/K. Boundaries are left out."""
        return {point.name: point.capacity for point in self.points if point.capacity is not None}

    @cached_property
    def nodes(self) -> tuple[str, ...]:
        return tuple(self.capacities)

    @cached_property
    def boundaries(self) -> tuple[str, ...]:
        return tuple(point.name for point in self.points if point.capacity is None)

    @cached_property
    def temperatures(self) -> frozenset[str]:
        return frozenset(point.name for point in self.points)

    @cached_property
    def coefficients(self) -> tuple[Slot, ...]:
        """Every capacity, conductance, resistance and rate."""
        stores = (Slot(f"The capacity of '{name}'", C, "J/K") for name, C in self.capacities.items())
        return (*stores, *(link.slot for link in self.links), *(flow.slot for flow in self.flows))

    @cached_property
    def settings(self) -> tuple[Slot, ...]:
        """Every set point, limit and gain."""
        return tuple(slot for controller in self.controllers for slot in controller.slots)

    @cached_property
    def powers(self) -> tuple[str, ...]:
        """The names of the powers that controllers set."""
        return (*(controller.power for controller in self.controllers), *dict(self.signals))

    @cached_property
    def switches(self) -> tuple[str, ...]:
        """The names of the symbols that rules set to 1 or 0."""
        return tuple(rule.name for rule in self.rules)

    @cached_property
    def comparisons(self) -> tuple[Slot, ...]:
        """The left less the right side of each comparison in a rule. A slot's unit is "" where that is not known."""
        found = []
        for rule in self.rules:
            for left, _, right in rule.comparisons:
                found.append(Slot(f"A comparison in the rule of '{rule.name}'", left - right, "", signed=True))
        return tuple(found)

    @cached_property
    def compared(self) -> tuple[str, ...]:
        """The names in the rules' conditions."""
        return names_in(side for rule in self.rules for side in rule.sides)

    @cached_property
    def compared_outputs(self) -> tuple[str, ...]:
        """Those names in conditions that stand for a formula: a link's heat, a mean, or the heat between points."""
        named = {*self.link_names, *dict(self.means)} if self.rules else set()
        others = (name for name in self.compared if name not in self._in_elements)
        return tuple(name for name in others if name in named or self._is_between(name))

    def _is_between(self, name: str) -> bool:
        """Tell whether a name in a condition is one such as "a->b" or "total a"."""
        return "->" in name or (name.startswith("total ") and name.removeprefix("total ") in self.temperatures)

    @cached_property
    def _in_elements(self) -> frozenset[str]:
        """The names of all symbols, but for those that stand in conditions alone."""
        return self.temperatures.union(self.powers, self.switches, names_in(slot.expr for slot in self.slots))

    @cached_property
    def supplies(self) -> tuple[Source, ...]:
        """All that goes into Q: the sources, the links' offsets, and the controllers' powers."""
        found = list(self.sources)
        for link in self.links:
            if link.offset != 0:
                ends = (Source(link.start, -link.offset), Source(link.end, link.offset))
                found += [end for end in ends if end.node in self.capacities]
        for each in self.controllers:
            found += [Source(node, share * Symbol(each.power)) for node, share in each.acts_on + each.cooling_acts_on]
        return tuple(found)

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        """Every quantity."""
        return (*self.coefficients, *(source.slot for source in self.supplies), *self.settings, *self.exposed)

    @cached_property
    def source_symbols(self) -> tuple[str, ...]:
        """The symbols that stand in sources alone. Any of them can be made an input."""
        elsewhere = names_in(slot.expr for slot in self.coefficients + self.settings)
        taken = self.temperatures.union(self.powers, self.switches, elsewhere)
        return tuple(name for name in names_in(source.power for source in self.supplies) if name not in taken)

    @cached_property
    def set_points(self) -> tuple[str, ...]:
        """The names that stand for whole set points."""
        names = names_in(slot.expr for slot in self.settings if slot.unit == "°C" and slot.expr.is_Symbol)
        return tuple(name for name in names if name not in self.temperatures and name not in self.switches)

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        """The boundary temperatures, the set points, then the symbols that drive the sources."""
        declared = {source.input for source in self.sources}
        whole = {source.power.name for source in self.sources if source.power.is_Symbol}

        def rank(name: str) -> tuple[bool, bool, bool, int]:
            initial = (i for i, letters in enumerate(_INPUT_INITIALS) if name.startswith(letters))
            return name not in declared, name not in self.preferred, name not in whole, next(initial, 99)

        powers: dict[str, list[sympy.Expr]] = {}
        for source in self.supplies:
            for symbol in source.power.free_symbols:
                powers.setdefault(symbol.name, []).append(source.power)
        # Keep the heat balance linear if that can be: an input multiplies neither another nor a temperature.
        linear = set(self.temperatures.union(self.powers, self.set_points, self.ramped))
        for name in sorted(self.source_symbols, key=rank):
            slopes = names_in(power.diff(Symbol(name)) for power in powers[name])
            if name in PI_NAMES and name not in (*declared, *self.preferred, *whole):
                continue
            if name in declared or (name not in slopes and linear.isdisjoint(slopes)):
                linear.add(name)
        driving = [name for name in self.source_symbols if name in linear]
        return (*self.boundaries, *self.set_points, *self.ramped, *driving)

    @cached_property
    def variables(self) -> frozenset[str]:
        """The temperatures, inputs, controlled powers and switches."""
        return self.temperatures.union(self.inputs, self.powers, self.switches)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """Every other symbol."""
        names = dict.fromkeys((*names_in(slot.expr for slot in self.slots), *self.compared))
        taken = self.variables.union(self.compared_outputs)
        return tuple(name for name in names if name not in taken)

    @cached_property
    def units(self) -> dict[str, str | None]:
        """Every name that can have a value, with its unit if it is a temperature or a whole quantity."""
        units: dict[str, str | None] = dict.fromkeys((*self.parameters, *self.inputs))
        units |= {slot.expr.name: slot.unit for slot in reversed(self.slots) if slot.expr.is_Symbol}
        units |= {name: unit for name, unit in self.declared if name in units}
        units |= dict.fromkeys(self.powers, "W")
        units |= dict.fromkeys(self.switches, "")
        units |= {point.name: "°C" for point in self.points}
        # A threshold has the unit of what it is compared with.
        for left, _, right in (comparison for rule in self.rules for comparison in rule.comparisons):
            for threshold, other in ((left, right), (right, left)):
                if threshold.is_Symbol and units.get(threshold.name, "") is None:
                    units[threshold.name] = self._unit_of(other, units)
        return units

    def unit_of(self, formula: sympy.Expr) -> str | None:
        """Return the unit of a name or an output, or of a mean, a difference or a sum of those; None if it is open."""
        return self._unit_of(formula, self.units)

    def _unit_of(self, formula: sympy.Expr, units: Mapping[str, str | None]) -> str | None:
        if not formula.is_Symbol:
            terms = [(self._unit_of(symbol, units), formula.diff(symbol)) for symbol in formula.free_symbols]
            return _unit_of_sum([(unit or "", weight) for unit, weight in terms]) or None
        if formula.name in units:
            return units[formula.name]
        if formula.name in dict(self.means):
            return "°C"
        return "W" if formula.name in self.link_names or self._is_between(formula.name) else None

    @cached_property
    def link_names(self) -> tuple[str, ...]:
        """The name of each link's heat flow: its own, or q_1, q_2, … by position."""
        taken = {link.name for link in self.links}.union(self._in_elements)
        names = []
        for number, link in enumerate(self.links, 1):
            name = f"q_{number}"
            while name in taken:
                name += "x"
            names.append(link.name or name)
        return tuple(names)

    @cached_property
    def wiring(self) -> Wiring:
        actuators = [node for each in self.controllers for node, _ in each.acts_on + each.cooling_acts_on]
        return Wiring(self.nodes, self.links, self.flows, {*actuators, *(source.node for source in self.sources)})

    def with_inputs(self, names: Iterable[str]) -> "Structure":
        """Return the same network, read so that those of ``names`` that drive sources are its inputs."""
        wanted = tuple(name for name in names if name in self.source_symbols)
        return self if set(wanted) <= set(self.inputs) else _preferring(self, wanted)

    def with_ramps(self, names: Iterable[str]) -> "Structure":
        """Return the same network, with those of ``names`` as inputs that may run linearly between samples.

        They are those that stand in conditions, or linearly in set points and limits, and in no coefficient.
        """
        targets = [slot.expr for slot in self.settings if slot.unit in ("°C", "W")]
        tuning = [slot for slot in self.settings if slot.unit not in ("°C", "W")]
        candidates = {*names_in(targets), *self.compared}.intersection(names).difference(self.variables)
        if not candidates:
            return self
        candidates.difference_update(names_in(slot.expr for slot in (*self.coefficients, *tuning, *self.exposed)))
        formulas = targets + [source.power for source in self.supplies]
        ramped: list[str] = []
        for name in sorted(candidates):
            slopes = names_in(formula.diff(Symbol(name)) for formula in formulas)
            # A switch is constant between its turns, so a product with it stays linear.
            if self.variables.union(ramped, [name]).difference(self.switches).isdisjoint(slopes):
                ramped.append(name)
        return replace(self, ramped=tuple(ramped)) if ramped else self

    def check_switches(self, names: Iterable[str]) -> None:
        """Refuse switches that stand in a quantity which has to stay constant through a run."""
        switches = {Symbol(name) for name in names}
        if not switches:
            return
        fixed = [slot for slot in self.coefficients if slot.unit == "J/K"]
        for each in self.controllers:
            tuning = {"gain": each.gain, "reset_time": each.reset_time, "hysteresis": each.hysteresis}
            fixed += [each.slot(key, value) for key, value in tuning.items() if value is not None]
        for slot in (*fixed, *self.exposed):
            if found := sorted(map(str, slot.expr.free_symbols & switches)):
                raise ModelError(
                    f"{slot.what} depends on the switch {listing(found)}, but it must be constant. "
                    "A switch may stand in a conductance, a rate, a source, a share, a set point or a limit."
                )

    def sensed(self, controller: Controller) -> sympy.Expr:
        """Return what a controller senses, as a formula of the temperatures and inputs."""
        if controller.node in self.capacities:
            return Symbol(controller.node)
        return self.output(controller.node).expr

    def sensed_nodes(self, controller: Controller) -> list[str]:
        """Return the nodes that a controller senses, its own first."""
        nodes = [name for name in names_in([self.sensed(controller)]) if name in self.capacities]
        return sorted(nodes, key=lambda node: node != controller.own_node)

    def known_name(self, name: object) -> str:
        """Return the node, input or parameter that ``name`` means, or refuse it with the nearest match."""
        found = find_name(name, self.units)
        if found is None:
            raise ModelError(f"'{name}' is not in the network. {suggestion(name, self.units)}")
        return found

    def known_names(self, names: Names) -> list[str]:
        """Return the ``known_name`` of one name, or of each of several."""
        return [self.known_name(name) for name in several(names)]

    def output(self, name: object) -> Output:
        """Return a node, an input, a power, a switch, a link, a formula of those, or the heat ``between`` points."""
        text = _with_plain_arrow(name)
        means = dict(self.means)
        choices = (*self.nodes, *self.inputs, *self.powers, *self.switches, *self.link_names, *means)
        found = find_name(text, choices)
        if found in means and found not in self.units:
            return Output(found, "°C", means[found])
        if found in self.link_names:
            return Output(found, "W", self.links[self.link_names.index(found)].heat)
        if found is not None:
            return Output(found, self.units[found] or "", dict(self.signals).get(found, Symbol(found)))
        if (between := self.between(text)) is not None:
            return Output(between.name, "W", self._heat(between))
        if "->" not in text and re.search(r"[-+*/·×−]", text):
            return self._formula(text.strip())
        raise ModelError(
            f"'{text}' is not a node, an input or a link. {suggestion(text, choices)} "
            "For the heat flow between two nodes, write 'a->b', or for that of the air 'air a->b'."
        )

    def between(self, name: object) -> Between | None:
        """Return the points that an output such as "a->b", "air a->b" or "total a" names; None for other outputs."""
        first, *rest = (part.strip() for part in _with_plain_arrow(name).split("->"))
        kind, _, start = first.partition(" ")
        if kind not in ("air", "total", "conductance") or find_name(first, (*self.units, *self.link_names)):
            kind, start = "", first
        if len(rest) == 1:
            return Between(kind, self._point(start), self._point(rest[0]))
        if not rest and kind == "total" and find_name(start, self.temperatures):
            return Between(kind, self._point(start), None)
        return None

    def is_total(self, between: Between) -> bool:
        """Tell whether an output means all paths. "a->b" does for two boundaries that nothing joins directly."""
        ends = (between.start, between.end)
        if between.kind:
            return between.kind == "total"
        return set(ends) <= set(self.boundaries) and ends not in self.wiring.neighbours

    def _point(self, name: str) -> str:
        found = self.known_name(name)
        if found not in self.temperatures:
            raise ModelError(f"'{found}' is not a node or a boundary, so no heat flows from it or to it.")
        return found

    def _heat(self, between: Between) -> sympy.Expr:
        kind, start, end = between
        if end is None:
            return self.wiring.heat_leaving(start)
        if kind == "conductance":
            raise ModelError(
                f"'{between.name}' belongs to a linear network at rest, and does not change with time. "
                f"Ask stationary for it, or here for the heat 'total {start}->{end}'."
            )
        if self.is_total(between):
            return self.wiring.total_heat(start, end)
        return self.wiring.direct_heat(start, end, by_air=kind == "air")

    def _formula(self, text: str) -> Output:
        """Return an output such as "(T_r + T_w)/2". It must be linear, so that its means are exact too."""
        written = parse(text).xreplace({Symbol(name): sympy.pi for name in PI_NAMES if name not in self.units})
        parts = {Symbol(name): self._term(name) for name in names_in([written])}
        expr = written.xreplace({symbol: part.expr for symbol, part in parts.items()})
        slopes = {symbol: written.diff(symbol) for symbol in parts if symbol.name not in self.parameters}
        if any(slope.has(*slopes) for slope in slopes.values()):
            raise ModelError(
                f"The output '{text}' is not linear in the temperatures and heat flows. "
                "Ask for its parts, and work it out from the result's columns."
            )
        return Output(text, _unit_of_sum([(parts[symbol].unit, slope) for symbol, slope in slopes.items()]), expr)

    def _term(self, name: str) -> Output:
        if name in self.parameters:
            return Output(name, "", Symbol(name))
        if name not in (choices := (*self.units, *self.link_names, *dict(self.means))):
            raise ModelError(f"'{name}' in an output is not in the network. {suggestion(name, choices)}")
        return self.output(name)

    def outputs(self, names: object) -> tuple[Output, ...]:
        """Return the named outputs; by default the nodes, the controlled powers and the switches."""
        if names is None:
            return self._default_outputs
        listed = several(names) if isinstance(names, Iterable) else [str(names)]
        if not listed:
            raise ModelError("The list of outputs is empty. Name a node or a link, or leave it out.")
        return tuple(dict.fromkeys(map(self.output, listed)))

    @cached_property
    def _default_outputs(self) -> tuple[Output, ...]:
        temperatures = [Output(name, "°C", Symbol(name)) for name in self.nodes]
        switches = [Output(name, "", Symbol(name)) for name in self.switches]
        return (*temperatures, *map(self.output, self.powers), *switches)

    def written_out(self, outputs: Iterable[Output]) -> tuple[Output, ...]:
        """Return outputs with each controlled power replaced by its formula."""
        rule = {Symbol(name): power for name, power in self.signals}
        return tuple(output._replace(expr=output.expr.xreplace(rule)) for output in outputs)

    def rewritten(self, rule: Mapping[sympy.Expr, sympy.Expr], names: Mapping[str, str] | None = None) -> "Structure":
        """Return the network with symbols replaced by ``rule`` in each quantity, and with new ``names``."""

        def walk(part: Any) -> Any:
            if isinstance(part, sympy.Basic):
                return part.xreplace(rule)
            if isinstance(part, tuple):
                return getattr(type(part), "_make", tuple)(map(walk, part))
            return names.get(part, part) if names and isinstance(part, str) else part

        # Units are text too, but no names.
        declared = tuple((walk(name), unit) for name, unit in self.declared)
        new_names = dict(names or {})
        controllers = tuple(
            walk(each)._replace(node=self._renamed(each.node, new_names), unit=each.unit) for each in self.controllers
        )
        outputs = {Symbol(name): Symbol(self._renamed(name, new_names)) for name in self.compared_outputs}
        in_conditions = {**outputs, **rule}
        rules = tuple(
            each.with_sides(lambda side: side.xreplace(in_conditions))._replace(name=walk(each.name))
            for each in self.rules
        )
        return replace(Structure(*walk(self._fields)), declared=declared, controllers=controllers, rules=rules)

    def _renamed(self, output: str, names: Mapping[str, str]) -> str:
        """Return the text of an output with new names in it."""
        if output in names or output in self._in_elements or not names:
            return names.get(output, output)
        if (between := self.between(output)) is not None:
            end = between.end and names.get(between.end, between.end)
            return Between(between.kind, names.get(between.start, between.start), end).name

        def renamed(token: re.Match[str]) -> str:
            old = token[0].strip("`")
            return spell(Symbol(names[old])) if old in names else token[0]

        return re.sub(r"`[^`]+`|(?<![\w.])[^\W\d]\w*", renamed, output)


def _with_plain_arrow(name: object) -> str:
    return "->".join(map(str, name)) if isinstance(name, tuple) else str(name).replace("→", "->")


def _unit_of_sum(terms: list[tuple[str, sympy.Expr]]) -> str:
    """Return the unit of a mean or a difference of temperatures, or of a sum of powers; else none."""
    units, weights = {unit for unit, _ in terms}, [weight for _, weight in terms]
    if units == {"W"} and all(weight in (1, -1) for weight in weights):
        return "W"
    total = sympy.cancel(sympy.Add(*weights))
    if units == {"°C"} and total == 0:
        return "K" if all(weight.is_number for weight in weights) and sum(map(abs, weights)) == 2 else ""
    return "°C" if units == {"°C"} and total == 1 else ""


def names_in(expressions: Iterable[sympy.Expr]) -> tuple[str, ...]:
    """Return the names of the symbols in some expressions, each once, in a repeatable order."""
    return tuple(dict.fromkeys(n for e in expressions for n in sorted(s.name for s in e.free_symbols)))


@lru_cache(maxsize=32)
def _preferring(structure: Structure, names: tuple[str, ...]) -> Structure:
    return replace(structure, preferred=names)


def symbol(name: str) -> sympy.Expr:
    """Return the symbol of a temperature or input."""
    return sympy.S.One if name == ONE else Symbol(name)


def check_size(structure: Structure) -> None:
    """Refuse a network whose matrices would not fit in memory."""
    if len(structure.nodes) > MAX_NODES:
        raise ModelError(f"The network has {len(structure.nodes)} nodes; the limit is {MAX_NODES}. Use coarser meshes.")
