"""All that a problem says of its network or its wall, apart from the values, which differ from student to student."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

import sympy

from symtherm.model import Meaning, Network, Structure, contents_of, in_language, structure_of
from symtherm.physics import Construction, meaning
from symtherm.present.diagram import LayerLabels, Scene, WallLabels, Wording, can_be_drawn, labelled_wall, maths
from symtherm.present.handout import network_sections, nonlinear_sections
from symtherm.present.handout.blocks import Block, Picture
from symtherm.present.handout.subject import MAX_NODES, Subject
from symtherm.present.math import LONGEST, Writing, readable, style_of, unit
from symtherm.present.phrases import Prose, phrase, prose
from symtherm.quantities import PI_NAMES, ModelError, Symbol, listing, split_at_math
from symtherm.studies.questions import WallQuestion
from symtherm.symbolic.algebra import Equation, is_long, values_of
from symtherm.symbolic.working import named_elements

#: Gives a row of a table of data, for one student's values.
Row = Callable[[Mapping[str, float]], list[Prose]]


class Legend(NamedTuple):
    #: For each name: its LaTeX, and what it stands for.
    symbols: Mapping[str, tuple[str, Prose]]
    #: The elements that hold numbers of their own. Capacities do not count at rest.
    elements: list[Row]
    capacities: list[Row]
    #: Says what the schedules and the controllers do; and for a state at rest, that a schedule counts with its mean.
    notes: Callable[[bool], list[Block]]
    #: Draws the picture, or returns None if it would be too large. It shows symbols, and never a result.
    picture: Callable[[], Scene | None]


def network_legend(net: Network, writing: Writing) -> Legend:
    """Return the legend of a network, with the names that the working of its answers has."""
    subject = Subject(net, None, writing, named_elements)
    symbols = {
        name: (subject.page.name(name), network_sections.meaning_of_symbol(subject, name))
        for name in structure_of(net).units
    }
    rows: dict[bool, list[Row]] = {False: [], True: []}
    formulas = []
    for own, drawn in zip(_elements(structure_of(net)), _elements(subject.drawn), strict=True):
        if own.formula != 0 and (own.formula.is_number or _holds_data(own.formula)):
            rows[own.unit == "J/K"].append(_row_of(subject, own, drawn.formula))
            formulas.append(subject.labels.book.of(own.formula))
    others = [*nonlinear_sections.book_symbols(subject, formulas), *nonlinear_sections.controllers(subject)]

    def notes(is_at_rest: bool) -> list[Block]:
        return [*network_sections.schedules(subject, with_means=is_at_rest), *others]

    def picture() -> Scene | None:
        if not can_be_drawn(subject.drawn, MAX_NODES):
            return None
        return next(block.scene for block in network_sections.diagram(subject) if isinstance(block, Picture))

    return Legend(symbols, rows[False], rows[True], notes, cache(picture))


def wall_legend(question: WallQuestion, drawn: Construction, more: Mapping[str, Meaning], writing: Writing) -> Legend:
    """Return the legend of a wall. ``drawn`` gives the picture its proportions, and ``more`` explains further names."""
    style, parts = style_of(question.net, writing), question.symbolic
    meanings = {"T_i": meaning("room air"), "T_e": meaning("beyond" if drawn.faces.beyond else "outdoor air"), **more}
    # The circuit knows a window's own symbols.
    for symbol, text in [*parts.meanings(None), *contents_of(question.net).meanings.items()]:
        if isinstance(symbol, str | sympy.Symbol):
            meanings[str(symbol)] = text
    unknown = dict.fromkeys(parts.units, phrase("a parameter", writing.language))
    texts = unknown | {name: in_language(text, writing.language) for name, text in meanings.items()}
    symbols = {name: (style.name(name), split_at_math(text)) for name, text in texts.items()}

    def picture() -> Scene:
        wording = Wording(writing.language, style)
        layers = [
            LayerLabels(None if slab.is_gap else wording.stated(slab.parts[0], "m"), wording.stated(slab.R, ""), None)
            for slab in parts.slabs
        ]
        temperatures = maths(style.name("T_i")), maths(style.name("T_e"))
        films = wording.stated(parts.inside, ""), wording.stated(parts.outside, "")
        return labelled_wall(drawn, WallLabels(layers, temperatures, films), wording)

    return Legend(symbols, [], [], lambda is_at_rest: [], cache(picture))


class _Element(NamedTuple):
    formula: sympy.Expr
    unit: str
    #: The key of a phrase, and the points for its gaps.
    meaning: str
    points: tuple[str, ...]


def _elements(structure: Structure) -> Iterator[_Element]:
    for link in structure.links:
        kind = "a resistance" if link.is_resistance else "a conductance"
        yield _Element(link.value, link.slot.unit, kind, (link.start, link.end))
    for flow in structure.flows:
        yield _Element(flow.rate, "W/K", "a rate", flow.path[:2])
    for source in structure.sources:
        yield _Element(source.power, "W", "a source", (source.node,))
    for node, capacity in structure.capacities.items():
        yield _Element(capacity, "J/K", "a capacity", (node,))


def _holds_data(formula: sympy.Expr) -> bool:
    """Tell whether a formula has a number that no student could know: the 8 of 8 A, but not the 2 of 2 π r."""
    if formula.is_number:
        return formula not in (0, 1, -1, sympy.pi)
    if formula.is_Pow:
        return not formula.exp.is_Integer or _holds_data(formula.base)
    factors = sympy.Mul.make_args(formula)
    is_geometry = any(str(factor.as_base_exp()[0]) in PI_NAMES for factor in factors)
    parts = [part for part in formula.args if not (is_geometry and part.is_Rational and 4 % part.p == 4 % part.q == 0)]
    return any(map(_holds_data, parts))


def _row_of(subject: Subject, element: _Element, drawn: sympy.Expr) -> Row:
    """Return an element's row: its name in the diagram if it has one, what it is, and its formula.

    A number stands for a formula that nobody could work with, such as that of a reduced wall.
    """
    page, formula = subject.page, element.formula
    name = page.name(drawn.name) if isinstance(drawn, Symbol) else ""
    what = prose(element.meaning, page.language, *map(page.name, element.points))
    if not formula.is_number and not is_long(formula, LONGEST):
        latex = page.style.latex(readable(subject.labels.book.of(formula)))
        return lambda values: [["", name], what, ["", latex], ["", unit(element.unit)]]

    def row(values: Mapping[str, float]) -> list[Prose]:
        value = values_of([Equation(Symbol(" "), formula)], {**page.values, **values}).get(" ")
        if value is None:
            raise ModelError(
                f"The element at {listing(element.points)} has a formula that is too long for a sheet, "
                "and no one value. Write it in a simpler way."
            )
        size, shown_unit = network_sections.in_handy_unit(value, element.unit, page.style.comma)
        return [["", name], what, ["", size], ["", unit(shown_unit)]]

    return row
