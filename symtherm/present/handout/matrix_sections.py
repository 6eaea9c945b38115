"""The sections of a network's handout that write its balances as matrices."""

import re
from collections.abc import Iterator, Sequence

from symtherm.model import ONE, symbol
from symtherm.present.handout.blocks import Block
from symtherm.present.handout.page import Page
from symtherm.present.handout.subject import Subject
from symtherm.present.math import NOTATIONS, Line, rows
from symtherm.symbolic import assemble
from symtherm.symbolic.circuit import BackSubstitution
from symtherm.symbolic.results import Matrices, column, matrix, working_of


def _bold(text: str) -> str:
    return re.sub(r"(?<![\\\w{])([A-Zbfxuz])(?![a-z}])", r"\\mathbf{\1}", text)


#: For the notations that write Strelow's matrices: the temperatures, the conductances, the sources, the unit matrix.
_LETTERS = {
    "strelow": (r"\mathbf{T}", r"\mathbf{L}", r"\mathbf{Q}", r"\mathbf{E}"),
    "lectures": (r"\mathbf{T}", r"\mathbf{L}", r"\mathbf{Q}", r"\mathbf{I}"),
    "iso": (r"\boldsymbol{\theta}", r"\mathbf{H}", r"\boldsymbol{\Phi}", r"\mathbf{I}"),
}


def matrices(subject: Subject) -> Iterator[Block]:
    page, found, has_air = subject.page, Matrices(subject.net, subject.structure), bool(subject.structure.flows)
    form = "strelow" if subject.notation in _LETTERS else subject.notation
    T, L, Q, unit_matrix = _LETTERS.get(subject.notation, _LETTERS["strelow"])
    left_sides = {
        "T": T,
        "L": L,
        "Q": Q,
        "theta": r"\boldsymbol{\theta}",
        "Cdot": r"\dot{\mathbf{C}}",
        "M_kd": _bold(rf"M_\mathrm{{kd}} = K {L} K^\mathsf{{T}}"),
        "M_kv": _bold(rf"M_\mathrm{{kv}} = \dot{{\mathbf{{C}}}} ({unit_matrix} - S)"),
    }
    both = r"(M_\mathrm{kd} + M_\mathrm{kv})" if has_air else r"M_\mathrm{kd}"
    laws = {
        "strelow": rf"C\, \dot{{{T}}} = -{both}\, {T} + {Q}",
        "ghiaus": r"C\, \dot{\boldsymbol{\theta}} = A^\mathsf{T} G\, (b - A \boldsymbol{\theta}) + f",
        "linden": r"M\, \dot{\mathbf{T}} + S\, T = Q",
    }
    lines = []
    written = working_of(getattr(found, form, found)).written(subject.namer)
    for key, part, _ in written:
        left = left_sides.get(key.name) or _bold(key.name)
        if not subject.structure.links and key.name == "M_kd":
            left = left.split(" = ")[0]
        # Without links, the matrices of the links have no entries to show.
        if 0 in part.shape:
            continue
        # The list of temperatures fixes the order of the rows, so it stands in a worksheet too.
        role = "premise" if key.name in ("T", "theta") else "result"
        lines.append(Line(f"matrix {key}", left, part, role=role, letter=left.split(" = ")[0]))
    yield page.say(f"to {form}", _bold(laws[form]), refers_to=subject.balances)
    if any(0 in part.shape for _, part, _ in written):
        yield page.say("no links")
    if has_air and form == "strelow":
        yield page.say("to air matrices", unit_matrix)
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
