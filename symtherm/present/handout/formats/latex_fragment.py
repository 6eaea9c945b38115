r"""A handout as a fragment, which a lecturer's script or Beamer talk takes in with \input.

LaTeX numbers its equations. Only LaTeX knows how large the page or the slide is, so it also does the fitting, with
the commands in ``fragment.tex``. Each fragment holds a copy of them, and so needs no file beside it.
"""

import hashlib
import textwrap
from collections.abc import Mapping, Sequence
from importlib.resources import files

from symtherm.present.handout.blocks import Heading, Picture, Table
from symtherm.present.handout.formats.labels import labels_of, plain_name
from symtherm.present.handout.formats.latex_text import breakable, table_rows, tabular, wrapped_column
from symtherm.present.handout.formats.numbering import Display, Numbered, SetBlock, Text
from symtherm.present.math import tex_math, tex_text

#: The width of a row in em: what a text of 12 cm, or a slide, has beside an equation's number.
FRAGMENT_LINE = 27.0
#: A table with more rows may break, since a slide would not hold it.
_UNBROKEN_ROWS = 12
#: So may an equation with more rows.
_UNBROKEN_EQUATION = 6
#: A column on a slide is no narrower than this, in em, so that a table of symbols fits into it.
_NARROWEST_COLUMN = 21.0

Labels = Mapping[int, Sequence[str]]


def to_fragment(title: str, blocks: Sequence[SetBlock], stem: str | None = None) -> str:
    """Return a fragment. Its labels start with the ``stem`` of its file, or else with a mark of its content."""
    mark = _mark(title, blocks)
    name = f"st-{mark}" if stem is None else plain_name(stem)
    labels = labels_of(blocks, name)
    has_picture = any(isinstance(block, Picture) for block in blocks)
    lines = [
        rf"% Needs \usepackage{{amsmath,amssymb,{'tikz' if has_picture else 'graphicx'}}}",
        f"% {tex_text(title)}",
        *_list_of(labels),
        r"\par\begingroup\makeatletter",
        rf"\def\st@name{{{name}}}\def\st@mark{{{mark}}}\def\st@narrowest{{{_column_width(blocks):.0f}em}}%",
        (files(__package__) / "fragment.tex").read_text(encoding="utf-8"),
        r"\def\st@content{%",
        *_content(blocks, labels),
        "}%",
        r"\@ifundefined{ver@beamer.cls}{\st@onpage}{\st@inframe}%",
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"


def _mark(title: str, blocks: Sequence[SetBlock]) -> str:
    """Return eight characters that tell this fragment from any other, such as its worksheet or another seed."""
    # The coordinates in a picture may differ from one computer to the next.
    written = [block for block in blocks if not isinstance(block, Picture)]
    return hashlib.sha256(ascii((title, written)).encode()).hexdigest()[:8]


def _list_of(labels: Labels) -> list[str]:
    """Return a comment that names the labels."""
    if not labels:
        return []
    names = "  ".join(label for row in labels.values() for label in row)
    lines = textwrap.wrap(names, 110, break_long_words=False, break_on_hyphens=False)
    return [r"% Its labels, for \eqref:", *(f"%   {line}" for line in lines)]


def _column_width(blocks: Sequence[SetBlock]) -> float:
    """Return the width in em that a column on a slide needs."""
    displays = [block for block in blocks if isinstance(block, Display)]
    widths = [row.width for display in displays for equation in display.equations for row in equation.rows]
    # A row's width is estimated on the wide side, by about the room that its number takes.
    widest = max([_NARROWEST_COLUMN, *widths])
    return min(widest, FRAGMENT_LINE) + 2


def _content(blocks: Sequence[SetBlock], labels: Labels) -> list[str]:
    def refer(number: int) -> str:
        return rf"\eqref{{{labels[number][0]}\st@twin}}"

    lines = []
    for before, block, after in zip([None, *blocks], blocks, [*blocks[1:], None], strict=False):
        lines += _between(before, block)
        if isinstance(block, Heading):
            lines.append(rf"\st@heading{{{tex_text(block.text)}}}")
        elif isinstance(block, Text):
            lines.append(block.written(breakable, refer))
        elif isinstance(block, Display):
            if not isinstance(before, Text):
                # Without this, LaTeX would put an empty line of text above the equations.
                lines.append(r"\noindent")
            lines += _display(block, labels)
        elif isinstance(block, Picture):
            command = r"\st@pair" if _is_pair(block, after) else r"\st@centred"
            lines.append(f"{command}{{%\n{block.scene.tikz()}}}%")
        elif _is_pair(before, block):
            lines.append(f"{{{_short_table(block)}}}")
        elif len(block.body) <= _UNBROKEN_ROWS:
            lines.append(rf"\st@centred{{{_short_table(block)}}}")
        else:
            lines += _long_table(block)
    return lines


def _between(before: SetBlock | None, block: SetBlock) -> list[str]:
    """Return what stands between two blocks: whether a page or a slide may well break there."""
    if before is None or isinstance(before, Heading) or _is_pair(before, block):
        return []
    if isinstance(before, Text) and isinstance(block, Display):
        # They are one paragraph.
        return []
    is_led_to = isinstance(before, Text) and isinstance(block, Table | Picture)
    shows_a_step = isinstance(before, Display) and isinstance(block, Picture)
    return [r"\st@keep"] if is_led_to or shows_a_step else ["", r"\st@break"]


def _is_pair(first: SetBlock | None, second: SetBlock | None) -> bool:
    """Return whether two blocks are a picture and a table that may stand side by side."""
    return isinstance(first, Picture) and isinstance(second, Table) and len(second.body) <= _UNBROKEN_ROWS


def _display(display: Display, labels: Labels) -> list[str]:
    equations = [_equation(equation, labels[equation.number]) for equation in display.equations]
    body = _next_row(r"\st@good").join(equations)
    return [r"\begin{flalign}", body, r"\end{flalign}"]


def _next_row(penalty: str) -> str:
    """Return the end of a row, with the penalty for a break there."""
    # Beamer overlooks the depth of a row at amsmath's own breaks, which come before the space.
    return rf" \\[0.5ex] \noalign{{\penalty{penalty}}}" + "\n"


def _equation(equation: Numbered, labels: Sequence[str]) -> str:
    rows = [rf"& \st@row{{{tex_math(row.latex)}}} &" for row in equation.rows]
    penalty = r"\st@good" if len(rows) > _UNBROKEN_EQUATION else r"\st@bad"
    body = (r" \notag" + _next_row(penalty)).join(rows)
    first, *others = labels
    further = "".join(rf"\st@also{{{label}\st@twin}}" for label in others)
    return rf"{body} \label{{{first}\st@twin}}{further}"


def _rows(table: Table) -> list[str]:
    return table_rows(table, wrapped_column(table, letters=36), "14em")


def _short_table(table: Table) -> str:
    return rf"\small{tabular(_rows(table), len(table.header))}"


def _long_table(table: Table) -> list[str]:
    header, *body = _rows(table)
    return [r"\st@longtable{%", rf"{header} \cr \noalign{{\hrule\smallskip}}", *(rf"{row} \cr" for row in body), "}"]
