"""Blocks as they stand on the page: equations numbered, references filled in, a worksheet's results left blank."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from symtherm.present.handout.blocks import Block, Equations, Heading, Paragraph, Picture, Table
from symtherm.present.math import LINE, Line, Row, Style, rows
from symtherm.present.phrases import Prose, run_together

_BLANK = r"\underline{\hspace{16em}}"


class Display(NamedTuple):
    """Rows of mathematics, each with the LaTeX of its number or with nothing."""

    rows: list[tuple[Row, str]]


SetBlock = Heading | Paragraph | Display | Table | Picture


def set_blocks(blocks: Sequence[Block], style: Style, blank: bool) -> list[SetBlock]:
    """Return the blocks of a handout, or of its worksheet."""
    numbers: dict[str, int] = {}
    found: list[SetBlock] = []
    count = itertools.count(1)
    for block in blocks:
        if isinstance(block, Equations):
            tagged = []
            for row in _blanks(block.lines, style) if blank else rows(block.lines, style):
                numbers |= dict.fromkeys(row.keys, next(count)) if row.keys else {}
                tagged.append((row, rf" \tag{{{numbers[row.keys[0]]}}}" if row.keys else ""))
            found += [Display(tagged)] if tagged else []
        elif blank and getattr(block, "is_aside", False):
            continue
        elif isinstance(block, Paragraph):
            parts = _with_numbers(block.parts, [numbers[key] for key in block.refers_to if key in numbers])
            if found and isinstance(before := found[-1], Paragraph) and not block.starts:
                found[-1] = Paragraph(run_together(before.parts, [" "], parts))
            else:
                found.append(Paragraph(parts))
        else:
            found.append(block)
    # A heading may have lost all that stood under it.
    return [
        a
        for a, b in zip(found, [*found[1:], Heading("")], strict=True)
        if not isinstance(a, Heading) or not isinstance(b, Heading)
    ]


def _blanks(lines: Sequence[Line], style: Style) -> list[Row]:
    found = rows([line._replace(value=None) for line in lines if line.role == "premise"], style)
    for line in lines:
        if line.role == "result":
            height = 7 if line.right.is_Matrix else 4
            found.append(Row(rf"{line.left} = \rule{{0pt}}{{{height}ex}}{_BLANK}", LINE, (line.key,)))
    return found


def _with_numbers(parts: Prose, numbers: Sequence[int]) -> Prose:
    """Return prose with the numbers of some equations in it, or without the words that would refer to them."""
    low, high = min(numbers, default=0), max(numbers, default=0)
    reference = f"({low})" if low == high else f"({low}), ({high})" if high == low + 1 else f"({low})–({high})"
    text = re.sub(r"\[\[(.*?)\]\]", lambda words: words[1].replace("#1", reference) * bool(numbers), "\0".join(parts))
    return text.split("\0")
