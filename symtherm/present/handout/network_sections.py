"""The sections of a network's handout that set the problem up: diagram, symbols, balances and matrices."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import sympy

from symtherm.model import ONE, Network, contents_of, in_language, integral, names_in, structure_of, symbol
from symtherm.present.diagram import circuit
from symtherm.present.handout.blocks import Block, Picture
from symtherm.present.handout.page import Page
from symtherm.present.math import LONGEST, Line, named, number, readable, rows, unit
from symtherm.present.phrases import PHRASES, Prose, prose, run_together
from symtherm.quantities import Measure, Symbol, fresh, handy_unit, latex_name
from symtherm.quantities.types import Names
from symtherm.symbolic import assemble, constants_of, linear, partition
from symtherm.symbolic.algebra import Equation, Namer, abridged, is_long, values_of
from symtherm.symbolic.circuit import BackSubstitution, StateEquations
from symtherm.symbolic.results import Matrices, column, matrix, prepared, working_of

#: For each notation: the letter of a conductance, and the two matrices of the state space.
NOTATIONS = {
    "strelow": ("L", r"\mathbf{M}_T", r"\mathbf{M}_E"),
    "ghiaus": ("G", r"\mathbf{A}_S", r"\mathbf{B}_S"),
    "linden": ("S", r"\mathbf{A}", r"\mathbf{B}"),
}
_MOST_LINES = 130


def _bold(text: str) -> str:
    return re.sub(r"(?<![\\\w{])([A-Zbfxuz])(?![a-z}])", r"\\mathbf{\1}", text)


_PRODUCTS = {
    "theta": r"\boldsymbol{\theta}",
    "Cdot": r"\dot{\mathbf{C}}",
    "M_kd": _bold(r"M_\mathrm{kd} = K L K^\mathsf{T}"),
    "M_kv": _bold(r"M_\mathrm{kv} = \dot{\mathbf{C}} (E - S)"),
}


class Subject:
    """A network, what is asked about it, and the page that it is written on."""

    def __init__(self, net: Network, given: Names | None, notation: str, language: str) -> None:
        self.net, self.notation, self.is_chosen = net, notation, given is not None
        whole = prepared(net, None)
        #: With names for the long quantities, before and after the controllers are written out.
        self.drawn, self.long = abridged(structure_of(net))
        self.structure = structure = linear(self.drawn)
        self.parameters = list(dict.fromkeys([*whole.parameters, *structure.parameters]))
        self.given, self.unknown = partition(structure, given)
        self.states = [node for node, capacity in structure.capacities.items() if capacity != 0]
        known = {name: value for name, value in net.values.items() if name not in self.unknown}
        known |= values_of([Equation(*each) for each in self.long.items()], known)
        self.namer = Namer(structure, NOTATIONS[notation][0], _MOST_LINES)
        self.namer.taken.update(whole.units)
        units = net.units | {name: unit for name, unit in structure.units.items() if unit}
        self.page = Page(language, self.namer.taken, known, units, structure.temperatures)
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


def diagram(subject: Subject) -> Iterator[Block]:
    yield subject.page.say("to diagram")
    if subject.structure.flows:
        yield subject.page.say("to air")
    yield Picture(circuit(subject.net, {}, subject.drawn))


def symbols(subject: Subject) -> Iterator[Block]:
    page, structure, described = subject.page, subject.structure, contents_of(subject.net).described()
    body = []
    constants = constants_of(subject.net)
    for name in dict.fromkeys((*structure.nodes, *structure.inputs, *structure.powers, *subject.parameters)):
        if name in constants:
            continue
        text = [in_language(described[name], page.language)] if name in described else _by_its_place(subject, name)
        is_set = name in page.values and name not in (*subject.unknown, *structure.powers)
        worth, shown = handy_unit(page.values[name] if is_set else 0, page.units.get(name, ""))
        size = page.values.get(name, 0) / worth
        # A value that was typed keeps its digits.
        value = number(size, 6 if math.isclose(float(f"{size:.6g}"), size) else 4, page.style.comma) * is_set
        body.append([["", latex_name(name)], text, ["", value], ["", unit(shown)]])
    yield page.say("to symbols")
    yield page.table("header", body, wrapped=1)
    if lines := [named(name, expr, "premise") for name, expr in subject.long.items() if not is_long(expr, LONGEST)]:
        yield page.say("to abbreviations")
        yield page.block(lines)
    for name, expr in subject.long.items():
        if is_long(expr, LONGEST):
            yield page.say("long formula", latex_name(name.name), ", ".join(map(latex_name, names_in([expr]))))


def balance(subject: Subject) -> Iterator[Block]:
    page, structure, stores, lines = subject.page, subject.structure, [], []
    gains: dict[str, list[sympy.Expr]] = {point.name: [] for point in structure.points}
    pulls = [(a, b, link.conductance) for link in structure.links for a, b in (link[:2], link[1::-1])]
    pulls += [(node, upstream, flow.rate) for flow in structure.flows for upstream, node in pairwise(flow.path)]
    for node, other, L in pulls:
        # Three factors, so that sympy does not multiply a number into the bracket.
        gains[node].append(sympy.Mul(*sympy.Mul.make_args(L), Symbol(other) - Symbol(node), evaluate=not L.is_Number))
    for source in structure.supplies:
        gains[source.node].append(source.power)
    for node, C in structure.capacities.items():
        store = fresh(f"C_{node.removeprefix('T_')}", page.taken) if C.is_Add else C
        stores += [named(store, C, "premise")] if C.is_Add else []
        rate = rf"{page.style.latex(readable(store))}\, \frac{{\mathrm{{d}}{latex_name(node)}}}{{\mathrm{{d}}t}}"
        left = rate if C != 0 else rf"{latex_name(node)}\colon \quad 0"
        lines.append(Line(f"balance {node}", left, sympy.Add(*gains[node], evaluate=False), is_ordered=True))
    yield page.say("to balance")
    yield page.block(stores + lines)


def matrices(subject: Subject) -> Iterator[Block]:
    page, found, has_air = subject.page, Matrices(subject.net, subject.structure), bool(subject.structure.flows)
    both = r"(M_\mathrm{kd} + M_\mathrm{kv})" if has_air else r"M_\mathrm{kd}"
    laws = {
        "strelow": rf"C\, \dot{{\mathbf{{T}}}} = -{both}\, T + Q",
        "ghiaus": r"C\, \dot{\boldsymbol{\theta}} = A^\mathsf{T} G\, (b - A \boldsymbol{\theta}) + f",
        "linden": r"M\, \dot{\mathbf{T}} + S\, T = Q",
    }
    lines = []
    written = working_of(getattr(found, subject.notation, found)).written(subject.namer)
    for key, part, _ in written:
        left = _PRODUCTS.get(key.name) or _bold(key.name)
        if not subject.structure.links and key.name == "M_kd":
            left = left.split(" = ")[0]
        # Without links, the matrices of the links have no entries to show.
        if 0 in part.shape:
            continue
        # The list of temperatures fixes the order of the rows, so it stands in a worksheet too.
        role = "premise" if key.name in ("T", "theta") else "result"
        lines.append(Line(f"matrix {key}", left, part, role=role, letter=left.split(" = ")[0]))
    yield page.say(f"to {subject.notation}", _bold(laws[subject.notation]), refers_to=subject.balances)
    if any(0 in part.shape for _, part, _ in written):
        yield page.say("no links")
    if has_air and subject.notation == "strelow":
        yield page.say("to air matrices")
    yield from _with_note_on_entries(page, lines)


def elimination(subject: Subject) -> Iterator[Block]:
    if 0 < len(subject.states) < len(subject.structure.nodes):
        solved = BackSubstitution(subject.state_equations.circuit).shortest(own_balances=True)
        yield subject.page.say("to elimination", refers_to=subject.balances)
        yield from subject.page.explained(subject.namer.write(list(solved.known.values()))[0], "massless ")


def given_and_sought(subject: Subject) -> Iterator[Block]:
    page, parts = subject.page, assemble(subject.structure)
    given = subject.given + [ONE] * (ONE in parts.inputs)
    if given:
        leaving = parts.M | {place: -entry for place, entry in parts.G.items()}
        sides = {"z_u": column(list(map(symbol, subject.unknown))), "z_g": column(list(map(symbol, given)))}
        sides |= {"M_u": matrix(leaving, parts.nodes, subject.unknown), "M_g": -matrix(leaving, parts.nodes, given)}
        law = r"\mathbf{M}_u\, \mathbf{z}_u = \mathbf{M}_g\, \mathbf{z}_g"
        yield page.say("to partition", law, refers_to=subject.balances)
        lines = [
            Line(
                f"partition {key}",
                rf"\mathbf{{{key[0]}}}{key[1:]}",
                part,
                role="premise" if key[0] == "z" else "result",
            )
            for key, part in sides.items()
        ]
        yield from _with_note_on_entries(page, lines)


def state_space(subject: Subject) -> Iterator[Block]:
    if subject.states:
        page, model, (_, A, B) = subject.page, subject.state_equations, NOTATIONS[subject.notation]
        helpers, entries = subject.namer.write(
            [term for table in model.terms[:2] for row in table for term in row], few_more=False
        )
        lines = [Line("states", r"\mathbf{x}", column(list(map(symbol, model.states))), role="premise")]
        lines += [Line("inputs", r"\mathbf{u}", column(list(map(symbol, model.inputs))), role="premise")]
        lines += map(Line, ("state A", "state B"), (A, B), model.filled(entries, 2))
        law = rf"\dot{{\mathbf{{x}}}} = {A}\, \mathbf{{x}} + {B}\, \mathbf{{u}}"
        yield page.say("to state_space", law, refers_to=[f"massless {node}" for node in subject.structure.nodes])
        yield from _with_note_on_entries(page, page.lines(helpers) + [line for line in lines if len(line.right)])
        yield from page.meanings(helpers)


def _with_note_on_entries(page: Page, lines: Sequence[Line]) -> Iterator[Block]:
    block = page.block(lines)
    if any(r"\mathbb" in row.latex for row in rows([line for line in block.lines if line.right.is_Matrix], page.style)):
        yield page.say("to entries", aside=True)
    yield block


def _by_its_place(subject: Subject, name: str) -> Prose:
    """Return what a symbol that nobody has described is, from where it stands in the network."""
    structure, language = subject.drawn, subject.page.language
    places: list[tuple[sympy.Expr, str, Sequence[str]]] = []
    for each in structure.controllers:
        places += [
            (getattr(each, key), f"a {key}", [each.node])
            for key in ("heat", "gain", "reset_time")
            if getattr(each, key)
        ]
        places += [
            (Symbol(each.power), "a power", [each.node]),
            (Symbol(integral(structure, each)), "an integral", [each.node]),
        ]
    if name in structure.temperatures:
        role = "boundary" if name in structure.boundaries else "node" if name in subject.states else "massless"
        return prose(f"a {role}", language)
    by_unit = f"a {subject.page.units.get(name)}"
    kind = prose(by_unit if by_unit in PHRASES else "a parameter", language)
    places += [(C, "a capacity", [node]) for node, C in structure.capacities.items()]
    places += [
        (link.value, "a resistance" if link.is_resistance else "a conductance", link[:2]) for link in structure.links
    ]
    places += [(flow.rate, "a rate", flow.path[:2]) for flow in structure.flows]
    places += [(source.power, "a source", [source.node]) for source in structure.supplies]
    for expr, key, points in sorted(places, key=lambda place: place[0] != Symbol(name)):
        if name in names_in([expr, expr.xreplace(subject.long)]):
            text = prose(key, language, *map(latex_name, points))
            return text if expr == Symbol(name) else run_together(kind, [" ("], text, [")"])
    return kind
