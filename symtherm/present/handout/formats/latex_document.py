"""A handout as a whole LaTeX document. Its numbers are written out, so that one pass of pdflatex is enough."""

from collections.abc import Sequence
from itertools import zip_longest

from symtherm.present.handout.blocks import Heading, Picture, Table
from symtherm.present.handout.formats.latex_text import breakable, table_rows, tabular, wrapped_column
from symtherm.present.handout.formats.numbering import Display, SetBlock, Text
from symtherm.present.math import LINE, Row, at_most, no_wider_than, tex_math, tex_prose, tex_text

_PREAMBLE = r"""\documentclass[11pt,a4paper,fleqn]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,longtable,tikz}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\mathindent}{1em}
\begin{document}
\raggedright
\allowdisplaybreaks \interlinepenalty=10000"""
#: A table with more rows may break over pages.
_UNBROKEN_ROWS = 22
#: A display with fewer rows leaves room on its page for a picture.
_ROWS_ABOVE_A_PICTURE = 12
#: The width of an equation beside its number.
_ROOM = r"\dimexpr\linewidth-4.2em\relax"


def to_latex(title: str, blocks: Sequence[SetBlock]) -> str:
    """Return a document for pdflatex."""
    return latex_document([rf"{{\Large\bfseries {breakable([title])}\par}}", *latex_blocks(blocks)])


def latex_document(body: Sequence[str]) -> str:
    """Return some lines of LaTeX as a whole document."""
    return "\n".join([_PREAMBLE, *body, r"\end{document}", ""])


def latex_blocks(blocks: Sequence[SetBlock]) -> list[str]:
    """Return blocks as lines for such a document."""
    lines = []
    for block, after in zip_longest(blocks, blocks[1:]):
        if isinstance(block, Heading):
            lines.append(f"\n\\subsection*{{{tex_text(block.text)}}}")
        elif isinstance(block, Text):
            lines.append("\n" + block.written(tex_prose))
        elif isinstance(block, Display):
            lines += _display(block, before_picture=isinstance(after, Picture))
        elif isinstance(block, Table):
            lines += _table(block)
        else:
            lines.append(centred("\n" + block.scene.tikz()))
    return lines


def _display(display: Display, before_picture: bool) -> list[str]:
    equations = []
    for rows, number in display.equations:
        # The star keeps a page from breaking within an equation.
        body = " \\\\*[1ex]\n".join(map(_row, rows))
        equations.append(rf"{body} \tag{{{number}}}")
    # A picture stays on the page of the step that it shows.
    row_count = sum(len(equation.rows) for equation in display.equations)
    penalty = 10000 if before_picture and row_count < _ROWS_ABOVE_A_PICTURE else 0
    return [
        rf"\postdisplaypenalty={penalty} \interdisplaylinepenalty={penalty}\relax",
        r"\begin{align*}",
        " \\\\[1ex]\n".join(equations),
        r"\end{align*}",
    ]


def _row(row: Row) -> str:
    may_be_too_wide = row.width > 0.8 * LINE
    return "& " + tex_math(at_most(row.latex, _ROOM, always=may_be_too_wide))


def _table(table: Table) -> list[str]:
    rows = table_rows(table, wrapped_column(table, letters=40), "7cm")
    column_count = len(table.header)
    if len(table.body) <= _UNBROKEN_ROWS:
        # A formula in a cell cannot break, so the table may have to shrink.
        return [centred(no_wider_than(r"\linewidth", tabular(rows, column_count)))]
    header, *body = rows
    return [
        # Set in one chunk and with no repeated head, its columns line up in the first pass.
        rf"\setcounter{{LTchunksize}}{{999}}\begin{{longtable}}{{{'l' * column_count}}}",
        rf"{header} \\* \hline \noalign{{\smallskip}}",
        *(rf"{row} \tabularnewline" for row in body),
        r"\end{longtable}",
    ]


def centred(latex: str, keeps_next: bool = False) -> str:
    """Return a picture or a table in the middle of its own line, on the page of the text before it."""
    no_break = r"\nopagebreak" if keeps_next else ""
    return rf"\par\nopagebreak\smallskip{{\centering{latex}\par}}{no_break}\smallskip"
