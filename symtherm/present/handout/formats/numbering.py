"""Blocks as they stand on the page: equations numbered, references filled in, a worksheet's results left blank."""

import itertools
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from symtherm.present.handout.blocks import Block, Equations, Heading, Paragraph, Picture, Table
from symtherm.present.math import LINE, Line, Row, Style, rows
from symtherm.present.phrases import Prose

_LINE_TO_WRITE_ON = r"\underline{\hspace{16em}}"
#: Finds the blank at the end of a worksheet's row.
BLANK = re.compile(r"\\rule\{0pt\}\{(?P<height>\w+)\}" + re.escape(_LINE_TO_WRITE_ON))
#: Finds the commas of a list in a formula. After a backslash, a comma is a thin space.
LIST_COMMA = re.compile(r"(?<!\\), ")
#: No phrase and no name holds these characters, so they can mark places in a sentence.
_NEXT_PART = "\0"
_REFERENCE = "\1"


class Numbered(NamedTuple):
    """One equation in its rows, or several short ones in one row. The first of a handout has the number 1."""

    rows: list[Row]
    number: int


class Display(NamedTuple):
    """Equations that stand below each other."""

    equations: list[Numbered]


class Text(NamedTuple):
    """A paragraph: prose, and between it the numbers of the equations that it refers to."""

    pieces: list[Prose | int]

    def written(self, write: Callable[[Prose], str], refer: Callable[[int], str] = "({})".format) -> str:
        """Return the paragraph in a format, given how that writes prose and how it refers to an equation."""
        return "".join(refer(piece) if isinstance(piece, int) else write(piece) for piece in self.pieces)


SetBlock = Heading | Text | Display | Table | Picture


def set_blocks(blocks: Sequence[Block], blank: bool, room: float = LINE) -> list[SetBlock]:
    """Return the blocks of a handout, or of its worksheet, with rows that are ``room`` em wide."""
    numbers: dict[str, int] = {}
    count = itertools.count(1)
    found: list[SetBlock] = []
    for block in blocks:
        if isinstance(block, Equations):
            block_rows = _blanks(*block, room) if blank else _rows_within(*block, room)
            equations = [Numbered(group, next(count)) for group in _by_equation(block_rows)]
            for equation in equations:
                numbers |= dict.fromkeys(equation.rows[-1].keys, equation.number)
            if equations:
                found.append(Display(equations))
        elif blank and getattr(block, "is_aside", False):
            continue
        elif isinstance(block, Paragraph):
            referred_to = [numbers[key] for key in block.refers_to if key in numbers]
            pieces = _with_references(block.parts, referred_to)
            if found and isinstance(found[-1], Text) and not block.starts:
                found[-1] = Text([*found[-1].pieces, [" "], *pieces])
            else:
                found.append(Text(pieces))
        else:
            found.append(block)
    return _without_bare_headings(found)


def _rows_within(lines: Sequence[Line], style: Style, room: float) -> list[Row]:
    """Return equations as rows. One that would lose by a narrow line keeps the full one, and is later set smaller."""
    if room == LINE:
        return rows(lines, style)

    def unbroken(line: Line, width: float) -> str:
        return "".join(row.latex.removeprefix(r"\qquad {}") for row in rows([line], style, width))

    def room_for(line: Line) -> float:
        # For lack of room a matrix would become a list of its entries, and a formula would lose its numbers.
        return room if unbroken(line, room) == unbroken(line, LINE) else LINE

    found = []
    for width, group in itertools.groupby(lines, room_for):
        found += rows(list(group), style, width)
    return found


def _blanks(lines: Sequence[Line], style: Style, room: float) -> list[Row]:
    premises = [line._replace(value=None) for line in lines if line.role == "premise"]
    found = _rows_within(premises, style, room)
    for line in lines:
        if line.role == "result":
            height = 7 if line.right.is_Matrix else 4
            found.append(Row(rf"{line.left} = \rule{{0pt}}{{{height}ex}}{_LINE_TO_WRITE_ON}", LINE, (line.key,)))
    return found


def _by_equation(block_rows: Sequence[Row]) -> list[list[Row]]:
    """Return rows in groups. Each ends with a row in which an equation ends."""
    groups = []
    pending = []
    for row in block_rows:
        pending.append(row)
        if row.keys:
            groups.append(pending)
            pending = []
    return groups


def _with_references(parts: Prose, numbers: Sequence[int]) -> list[Prose | int]:
    """Return prose with the numbers of some equations in it, or without the words that would refer to them."""

    def resolved(words: re.Match[str]) -> str:
        # After a backslash, #1 belongs to a user's name.
        return re.sub(r"(?<!\\)#1", _REFERENCE, words[1]) if numbers else ""

    text = re.sub(r"\[\[(.*?)\]\]", resolved, _NEXT_PART.join(parts))
    first, *others = text.split(_REFERENCE)
    pieces: list[Prose | int] = [first.split(_NEXT_PART)]
    for stretch in others:
        pieces += _reference(numbers)
        pieces.append(stretch.split(_NEXT_PART))
    return pieces


def _reference(numbers: Sequence[int]) -> list[Prose | int]:
    """Return the pieces of "(3)", of "(3), (4)" or of "(3)–(7)"."""
    if not numbers:
        return []
    low = min(numbers)
    high = max(numbers)
    if low == high:
        return [low]
    between = ", " if high == low + 1 else "–"
    return [low, [between], high]


def _without_bare_headings(blocks: Sequence[SetBlock]) -> list[SetBlock]:
    """Return the blocks without those headings that have lost all that stood under them."""
    kept = []
    for block, after in itertools.pairwise([*blocks, None]):
        is_bare = isinstance(block, Heading) and (after is None or isinstance(after, Heading))
        if block is not None and not is_bare:
            kept.append(block)
    return kept
