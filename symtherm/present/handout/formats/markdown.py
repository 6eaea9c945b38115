"""A handout as Markdown, which is also how a notebook shows it."""

import base64
from collections.abc import Sequence

from symtherm.present.figure import as_bytes
from symtherm.present.handout.blocks import Heading, Picture, Table
from symtherm.present.handout.formats.numbering import Display, Numbered, SetBlock, Text
from symtherm.present.math import aligned, markdown_prose, markdown_text


def to_markdown(title: str, blocks: Sequence[SetBlock]) -> str:
    """Return Markdown with its mathematics between dollars and its pictures inside."""
    return "\n\n".join([f"## {markdown_text(title)}", *markdown_blocks(blocks)]) + "\n"


def markdown_blocks(blocks: Sequence[SetBlock]) -> list[str]:
    """Return blocks as paragraphs of Markdown."""
    parts = []
    for block in blocks:
        if isinstance(block, Heading):
            parts.append(f"### {markdown_text(block.text)}")
        elif isinstance(block, Text):
            parts.append(block.written(markdown_prose))
        elif isinstance(block, Display):
            # Each equation is a display of its own, so that a page can break between two.
            parts += [_equation(equation) for equation in block.equations]
        elif isinstance(block, Table):
            parts.append(_table(block))
        else:
            parts.append(_picture(block))
    return parts


def _equation(equation: Numbered) -> str:
    rows = [row.latex for row in equation.rows]
    body = aligned(rows) if len(rows) > 1 else rows[0]
    return f"$$\n{body} \\tag{{{equation.number}}}\n$$"


def _table(table: Table) -> str:
    header = [markdown_prose(cell) for cell in table.header]
    body = [[markdown_prose(cell) for cell in row] for row in table.body]
    # An export shares the page's width by the dashes.
    rule = [":-----------" if column == table.wrapped else ":--" for column in range(len(header))]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))


def _picture(picture: Picture) -> str:
    png = as_bytes(picture.scene.figure(), "png", 100)
    return f"![{markdown_text(picture.scene.description)}](data:image/png;base64,{base64.b64encode(png).decode()})"
