"""A handout as one HTML file that prints on A4. It has no script, and loads nothing.

Without a script nothing can be measured, so a formula that may be too wide is set smaller by an estimate.
"""

import base64
import html
import re
from collections.abc import Sequence
from importlib.resources import files

from symtherm.present.figure import legible_image
from symtherm.present.handout.blocks import Heading, Picture, Table
from symtherm.present.handout.formats.numbering import BLANK, LIST_COMMA, Display, Numbered, SetBlock, Text
from symtherm.present.math import Row, mathml
from symtherm.present.phrases import Prose

#: The room for a row beside its number, in em. A4 has 39; the rest is for fonts that are wider than LaTeX's.
_ROW_ROOM = 36.0
#: The room for a formula in a sentence, and in the cell of a table.
_SENTENCE_ROOM = 34.0
_CELL_ROOM = 14.0
#: The width of a letter, in em, on the wide side.
_LETTER = 0.55
#: A name that is written out as a word. Some fonts make a row of such names this much wider than its estimate.
_WORD = re.compile(r"\\mathrm\{(?:[a-zA-Z]|\\_){10}")
_WIDER_BY_WORDS = 1.25
#: A table with more rows may break over pages.
_UNBROKEN_ROWS = 22
_PIXELS_PER_CM = 96 / 2.54


def to_html(title: str, blocks: Sequence[SetBlock], language: str) -> str:
    """Return a page with its mathematics as MathML and its pictures as SVG."""
    return html_document(title, [f"<h1>{html.escape(title)}</h1>", *html_blocks(blocks)], language)


def html_document(title: str, body: Sequence[str], language: str, head: Sequence[str] = ()) -> str:
    """Return some lines of HTML as a whole page in the style of a handout."""
    style = (files(__package__) / "handout.css").read_text(encoding="utf-8")
    lines = [
        "<!DOCTYPE html>",
        f'<html lang="{language}">',
        "<head>",
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{html.escape(title)}</title>",
        f"<style>\n{style}</style>",
        *head,
        "</head>",
        "<body>",
    ]
    return "\n".join([*lines, *body, "</body>", "</html>", ""])


def html_blocks(blocks: Sequence[SetBlock], anchor: str = "equation") -> list[str]:
    """Return blocks as lines for such a page. The id of each equation starts with ``anchor``."""

    def link(number: int) -> str:
        return f'<a href="#{anchor}-{number}">({number})</a>'

    lines = []
    for block in blocks:
        if isinstance(block, Heading):
            lines.append(f"<h2>{html.escape(block.text)}</h2>")
        elif isinstance(block, Text):
            lines.append(f"<p>{block.written(html_prose, link)}</p>")
        elif isinstance(block, Display):
            lines += [_equation(equation, anchor) for equation in block.equations]
        elif isinstance(block, Table):
            lines += _table(block)
        else:
            lines.append(_picture(block))
    return lines


def html_prose(parts: Prose, room: float = _SENTENCE_ROOM) -> str:
    """Return text and mathematics as HTML. A formula that is wider than ``room`` em is set smaller."""
    written = []
    for place, part in enumerate(parts):
        is_math = place % 2 == 1
        if is_math and part:
            # A browser breaks no line within a formula, so the symbols of a list are set one by one.
            formulas = [_within(room, mathml(item), _width_of(item)) for item in _items(part)]
            written.append(", ".join(formulas))
        else:
            written.append(html.escape(part))
    return "".join(written)


def _items(latex: str) -> list[str]:
    """Return the items of a list such as "a, b, c". Any other formula is one item."""
    items = LIST_COMMA.split(latex)
    for item in items:
        if item.count("{") != item.count("}") or item.count("(") != item.count(")") or r"\left" in item:
            return [latex]
    return items


def _letters(latex: str) -> str:
    """Return what a formula shows, as plain text."""
    return html.unescape(re.sub(r"<[^>]*>", "", mathml(latex)))


def _width_of(latex: str) -> float:
    """Return about how wide a formula without fractions is, in em."""
    return _LETTER * len(_letters(latex))


def _within(room: float, formula: str, width: float) -> str:
    """Return MathML that is set smaller if it is wider than its room."""
    if width <= room:
        return formula
    # Browsers follow a size in % only down to 6 pixels.
    return f'<span style="font-size: calc({room / width:.3f} * var(--letters))">{formula}</span>'


def _equation(equation: Numbered, anchor: str) -> str:
    rows = "".join(f"<div>{_row(row)}</div>" for row in equation.rows)
    number = equation.number
    return f'<div class="equation" id="{anchor}-{number}"><div class="rows">{rows}</div><span>({number})</span></div>'


def _row(row: Row) -> str:
    blank = BLANK.search(row.latex)
    if blank is None:
        width = row.width * _WIDER_BY_WORDS if _WORD.search(row.latex) else row.width
        return _within(_ROW_ROOM, mathml(row.latex), width)
    # Browsers draw no line under an empty space in a formula.
    left = row.latex[: blank.start()]
    formula = _within(_ROW_ROOM / 2, mathml(left), _width_of(left))
    return f'{formula}<span class="blank" style="height: {blank["height"]}"></span>'


def _table(table: Table) -> list[str]:
    def row(tag: str, cells: Sequence[Prose]) -> str:
        written = []
        for column, parts in enumerate(cells):
            kind = ' class="wrapped"' if column == table.wrapped else ""
            written.append(f"<{tag}{kind}>{html_prose(parts, _CELL_ROOM)}</{tag}>")
        return f"<tr>{''.join(written)}</tr>"

    kind = "table short" if len(table.body) <= _UNBROKEN_ROWS else "table"
    return [
        f'<div class="{kind}"><table>',
        f"<thead>{row('th', table.header)}</thead>",
        *(row("td", cells) for cells in table.body),
        "</table></div>",
    ]


def _picture(picture: Picture) -> str:
    scene = picture.scene
    source = "data:image/svg+xml;base64," + base64.b64encode(scene.svg()).decode()
    x0, _, x1, _ = scene.bounds
    width = scene.scale_on_paper * (x1 - x0) * _PIXELS_PER_CM
    return f"<figure>{legible_image(source, scene.description, width, scene.scale_on_paper)}</figure>"
