"""The sections of a network's handout that set the problem up: diagram, symbols and balances."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import sympy

from symtherm.model import contents_of, in_language, integral, names_in
from symtherm.present.diagram import circuit
from symtherm.present.handout.blocks import Block, Picture
from symtherm.present.handout.subject import Subject
from symtherm.present.math import LONGEST, Line, named, number, readable, unit
from symtherm.present.phrases import PHRASES, Prose, prose, run_together
from symtherm.quantities import Symbol, fresh, handy_unit
from symtherm.symbolic import constants_of
from symtherm.symbolic.algebra import is_long


def diagram(subject: Subject) -> Iterator[Block]:
    yield subject.page.say("to diagram")
    if subject.structure.flows:
        yield subject.page.say("to air")
    yield Picture(circuit(subject.net, {}, subject.drawn, subject.page.style))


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
        body.append([["", page.name(name)], text, ["", value], ["", unit(shown)]])
    yield page.say("to symbols")
    yield page.table("header", body, wrapped=1)
    if lines := [
        named(name, expr, page.style, "premise") for name, expr in subject.long.items() if not is_long(expr, LONGEST)
    ]:
        yield page.say("to abbreviations")
        yield page.block(lines)
    for name, expr in subject.long.items():
        if is_long(expr, LONGEST):
            yield page.say("long formula", page.name(name.name), ", ".join(map(page.name, names_in([expr]))))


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
        stores += [named(store, C, page.style, "premise")] if C.is_Add else []
        rate = rf"{page.style.latex(readable(store))}\, \frac{{\mathrm{{d}}{page.name(node)}}}{{\mathrm{{d}}t}}"
        left = rate if C != 0 else rf"{page.name(node)}\colon \quad 0"
        lines.append(Line(f"balance {node}", left, sympy.Add(*gains[node], evaluate=False), is_ordered=True))
    yield page.say("to balance")
    yield page.block(stores + lines)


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
            text = prose(key, language, *map(subject.page.name, points))
            return text if expr == Symbol(name) else run_together(kind, [" ("], text, [")"])
    return kind
