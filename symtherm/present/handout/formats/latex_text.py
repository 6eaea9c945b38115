"""Prose and tables as LaTeX, for a whole document and for a fragment alike."""

import re
from collections.abc import Sequence

from symtherm.present.handout.blocks import Table
from symtherm.present.handout.formats.numbering import LIST_COMMA
from symtherm.present.math import tex_prose, tex_text
from symtherm.present.phrases import Prose


def breakable(parts: Prose) -> str:
    """Return prose in which even a long word, or a long list of symbols, can break."""
    written = []
    for place, part in enumerate(parts):
        is_math = place % 2 == 1
        if is_math:
            pieces = LIST_COMMA.split(part)
            written.append(tex_prose(["", r", \allowbreak ".join(pieces)]))
        else:
            stretches = re.sub(r"(\S{24})", "\\1\n", part.replace("\n", " ")).split("\n")
            written.append(r"\allowbreak{}".join(map(tex_text, stretches)))
    return "".join(written)


def wrapped_column(table: Table, letters: int) -> int | None:
    """Return the column that may take several lines, if one of its cells has more than so many letters."""
    if table.wrapped is None:
        return None
    longest = max((len("".join(row[table.wrapped])) for row in table.body), default=0)
    return table.wrapped if longest > letters else None


def table_rows(table: Table, wrapped: int | None, width: str) -> list[str]:
    """Return the header and the rows, without their ends. The column ``wrapped`` gets a ``width``."""

    def cell(column: int, parts: Prose) -> str:
        if column == wrapped:
            return rf"\parbox[t]{{{width}}}{{\raggedright\strut {breakable(parts)}\strut}}"
        return tex_prose(parts)

    def row(cells: Sequence[Prose]) -> str:
        return " & ".join(cell(column, parts) for column, parts in enumerate(cells))

    return [row(cells) for cells in (table.header, *table.body)]


def tabular(rows: Sequence[str], column_count: int) -> str:
    """Return a header and its rows as a table that stays in one piece."""
    header, *body = rows
    lines = [rf"\begin{{tabular}}{{{'l' * column_count}}}"]
    lines.append(rf"{header} \tabularnewline \hline \noalign{{\smallskip}}")
    lines += [rf"{row} \tabularnewline" for row in body]
    lines.append(r"\end{tabular}")
    return "\n".join(lines)
