"""The sections of a network's handout that set the problem up: diagram, symbols and balances."""

import math
from collections.abc import Iterator, Sequence

import sympy

from symtherm.model import Date, Schedule, contents_of, in_language, integral, names_in
from symtherm.present.diagram import Readings, heat_paths, laid_out
from symtherm.present.handout import nonlinear_sections
from symtherm.present.handout.blocks import Block, Paragraph, Picture
from symtherm.present.handout.page import Page
from symtherm.present.handout.subject import Subject
from symtherm.present.math import LONGEST, Line, as_sensed, named, number, readable, unit
from symtherm.present.phrases import PHRASES, Prose, prose, run_together
from symtherm.quantities import Symbol, fresh, handy_unit, split_at_math
from symtherm.symbolic import constants_of
from symtherm.symbolic.algebra import is_long

#: The settings of a controller that a symbol may stand for.
_SETTINGS = ("heat", "cool", "gain", "reset_time", "max_heating", "max_cooling", "hysteresis")


def diagram(subject: Subject) -> Iterator[Block]:
    yield subject.page.say("to diagram")
    if subject.structure.flows:
        yield subject.page.say("to air")
    if subject.drawn.controllers:
        yield subject.page.say("to controller")
    drawing = laid_out(subject.net, subject.drawn, subject.labels, Readings(), subject.page.language)
    if len(set(drawing.dots.values())) < len(drawing.dots):
        yield subject.page.say("to repeated boundary")
    subject.labels.add_legend(drawing.scene, subject.page.values)
    yield Picture(drawing.scene)


def symbols(subject: Subject) -> Iterator[Block]:
    """Yield the table of the symbols, and then their schedules and abbreviations."""
    page = subject.page
    listed = list(dict.fromkeys(_all_names(subject)))
    # A student can work these out, and their formulas follow with their values.
    worked_out = [name.name for name, formula in subject.long.items() if not is_long(formula, LONGEST)]
    results = {*subject.unknown, *subject.structure.powers, *subject.structure.switches, *worked_out}
    constants = constants_of(subject.net)
    body = [row(subject, name, is_set=name not in results) for name in listed if name not in constants]
    if not body:
        return
    yield page.say("to symbols")
    yield page.table("header", body, wrapped=1)
    yield from schedules(subject)
    yield from abbreviations(subject)


def row(subject: Subject, name: str, *, is_set: bool, meaning: Prose | None = None) -> list[Prose]:
    """Return a symbol's row in a table: its meaning, its value if it ``is_set`` and has one, and its unit."""
    page = subject.page
    if meaning is None:
        meaning = meaning_of_symbol(subject, name)
    has_value = is_set and name in page.values
    value, shown_unit = in_handy_unit(page.values[name] if has_value else 0, page.units.get(name, ""), page.style.comma)
    remark = f" ({page.word('mean')})" if has_value and name in subject.schedules else ""
    return [["", page.name(name)], meaning, ["", value if has_value else "", remark], ["", unit(shown_unit)]]


def in_handy_unit(value: float, si_unit: str, comma: bool) -> tuple[str, str]:
    """Return a value as LaTeX, and the unit that it is then in."""
    worth, shown_unit = handy_unit(value, si_unit)
    size = value / worth
    # A value that was typed keeps its digits.
    digits = 6 if math.isclose(float(f"{size:.6g}"), size) else 4
    return number(size, digits, comma), shown_unit


def meaning_of_symbol(subject: Subject, name: str) -> Prose:
    """Return what a symbol stands for: in the user's words, or else by its place in the network."""
    described = contents_of(subject.net).meanings.get(name)
    return split_at_math(in_language(described, subject.page.language)) if described else _by_its_place(subject, name)


def schedules(subject: Subject, with_means: bool = True) -> Iterator[Block]:
    """Yield the schedules with their means."""
    page = subject.page
    for name, schedule in subject.schedules.items():
        own_unit = page.units.get(name, "")
        yield page.say("to schedule", page.name(name), starts=True)
        yield Paragraph(_switches(page, schedule, own_unit), is_stock=False)
        if schedule.is_dated and len({entry.breadth for entry in schedule.entries}) > 1:
            yield page.say("to fewest dates")
        if with_means:
            yield page.say("to schedule mean", page.quantity(schedule.mean, own_unit))


def abbreviations(subject: Subject) -> Iterator[Block]:
    """Yield what the abbreviations stand for, unless the page has said so before."""
    page = subject.page
    lines, too_long = [], []
    for name, formula, label in subject.abbreviations:
        if name.name in page.shown:
            continue
        if is_long(formula, LONGEST):
            too_long.append(name)
            continue
        value = (page.values[name.name], label.unit) if name.name in page.values else None
        lines.append(named(name, formula, page.style, "premise")._replace(value=value))
    if lines:
        yield page.say("to abbreviations", starts=True)
        yield page.block(lines)
        yield from nonlinear_sections.book_symbols(subject, [line.right for line in lines])
    for name in too_long:
        arguments = ", ".join(map(page.name, names_in([subject.long[name]])))
        page.shown.add(name.name)
        yield page.say("long formula", page.name(name.name), arguments)


def balance(subject: Subject) -> Iterator[Block]:
    """Yield the balance of each node. If they are not linear, what the controllers do and why they are not follow."""
    page, stores, lines = subject.page, [], []
    gains = _gains(subject)
    for node, C in subject.structure.capacities.items():
        store = fresh(f"C_{node.removeprefix('T_')}", page.taken) if C.is_Add else C
        stores += [named(store, C, page.style, "premise")] if C.is_Add else []
        rate = rf"{page.style.latex(readable(store))}\, {nonlinear_sections.rate_of_change(page, node)}"
        left = rate if C != 0 else rf"{page.name(node)}\colon \quad 0"
        lines.append(Line(f"balance {node}", left, sympy.Add(*gains[node], evaluate=False), is_ordered=True))
    yield page.say("to balance")
    if not subject.is_linear:
        yield from nonlinear_sections.radiation(subject)
    yield page.block(stores + lines)
    if not subject.is_linear:
        yield from nonlinear_sections.book_symbols(subject, [line.right for line in lines])
        yield from nonlinear_sections.controllers(subject)
        yield from nonlinear_sections.no_closed_form(subject)


def _gains(subject: Subject) -> dict[str, list[sympy.Expr]]:
    """Return the terms of the heat that flows into each node."""
    structure = subject.structure
    gains: dict[str, list[sympy.Expr]] = {point.name: [] for point in structure.points}
    if not subject.is_linear:
        for flow in nonlinear_sections.heat_flows(subject):
            gains[flow.end].append(flow.heat)
            if flow.start:
                gains[flow.start].append(flow.heat_back)
        return gains
    pulls = [(a, b, link.conductance) for link in structure.links for a, b in (link[:2], link[1::-1])]
    pulls += [(node, upstream, rate) for upstream, node, rate in structure.wiring.hops]
    for node, other, L in pulls:
        gains[node].append(nonlinear_sections.driven(L, other, node))
    for node in structure.nodes:
        powers = [source.power for source in structure.supplies if source.node == node]
        whole = subject.labels.name_of(sympy.Add(*powers))
        gains[node] += [whole] if whole in subject.long else powers
    return gains


def _all_names(subject: Subject) -> list[str]:
    structure = subject.structure
    names = [*structure.nodes, *structure.inputs, *structure.powers, *structure.switches, *subject.parameters]
    # An input may stand in an abbreviation alone.
    return [*names, *subject.net.inputs, *(name.name for name in subject.long)]


def _switches(page: Page, schedule: Schedule, own_unit: str) -> Prose:
    """Return a schedule in words, such as 21 °C from 06:00 (Mon–Fri); 17 °C from 22:00."""
    pieces: list[Prose] = []
    for entry, value in schedule.in_short():
        amount = page.quantity(value, own_unit, 6)
        days = [_dates(page, first, last) for first, last in entry.dates]
        if len(entry.weekdays) < 7:
            days.append(_days(page, entry.weekdays))
        remark = f" ({', '.join(days)})" if days else ""
        if entry.time is None:
            pieces.append(prose("a switch for whole days", page.language, amount, remark))
        else:
            hour, minute = divmod(round(entry.time / 60), 60)
            pieces.append(prose("a switch", page.language, amount, f"{hour:02}:{minute:02}{remark}"))
        pieces.append(["; "])
    return run_together(*pieces[:-1], ["."])


def _dates(page: Page, first: Date, last: Date) -> str:
    """Return a range of dates in words, such as Jun–Aug or 24 Dec–2 Jan."""
    months = page.word("months").split("|")
    ends = []
    for month, day in dict.fromkeys([first, last]):
        name = months[month - 1]
        ends.append(name if day is None else prose("a date", page.language, str(day), name)[0])
    return "–".join(ends)


def _days(page: Page, days: Sequence[int]) -> str:
    """Return some days of the week, of which Monday is 0, in words."""
    names = page.word("weekdays").split("|")
    if len(days) > 2 and days[-1] - days[0] == len(days) - 1:
        return f"{names[days[0]]}–{names[days[-1]]}"
    return ", ".join(names[day] for day in days)


def _by_its_place(subject: Subject, name: str) -> Prose:
    """Return what a symbol that nobody has described is, from where it stands in the network."""
    structure, language = subject.drawn, subject.page.language
    places: list[tuple[sympy.Expr, str, Sequence[str | sympy.Expr]]] = []
    if name in structure.switches:
        return prose("a rule", language)
    for each in structure.controllers:
        sensed = [as_sensed(each, structure)]
        places += [(getattr(each, key), f"a {key}", sensed) for key in _SETTINGS if getattr(each, key)]
        places += [(Symbol(each.power), "a power", sensed), (Symbol(integral(structure, each)), "an integral", sensed)]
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
    for path in heat_paths(structure):
        if path.kind == "source":
            places.append((path.heat, "a source", [path.end]))
        elif path.kind == "air":
            places.append((path.label, "a rate", [path.start, path.end]))
    places = [(subject.labels.name_of(expr), key, points) for expr, key, points in places]
    for expr, key, points in sorted(places, key=lambda place: place[0] != Symbol(name)):
        # The abbreviation of a source may hold that of a share.
        opened = expr.xreplace(subject.long)
        if name in names_in([expr, opened, opened.xreplace(subject.long)]):
            text = prose(key, language, *map(subject.page.formula, points))
            if expr == Symbol(name):
                return text
            # A unit says enough of a symbol that the diagram shows in its place.
            return kind if by_unit in PHRASES else run_together(kind, [" ("], text, [")"])
    for rule in structure.rules:
        if name in names_in(rule.sides):
            return run_together(kind, [" "], prose("a condition", language, subject.page.name(rule.name)))
    return kind
