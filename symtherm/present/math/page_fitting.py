"""Equations set within the width of a page: sums broken, large parts named, large matrices by their entries."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import sympy

from symtherm.present.math.formula_latex import (
    height,
    number,
    printer,
    readable,
    signed,
    terms,
    text_width,
    unit,
    width,
)
from symtherm.quantities import fresh, latex_name

#: The width of a line, in em.
LINE = 40.0

_MAX_HEIGHT = 3
_MAX_SHOWN = 150


class Line(NamedTuple):
    """An equation. ``key`` says what it gives; a definition's key is the name of its symbol."""

    key: str
    #: As LaTeX.
    left: str
    right: sympy.Basic
    unit: str = ""
    #: The letter for a matrix's entries, as LaTeX, where ``left`` is more than that.
    letter: str = ""

    @property
    def is_premise(self) -> bool:
        """True for a list of names, which fixes the order of the rows and so stands in a worksheet too."""
        return self.key in ("matrix T", "matrix theta", "partition z_u", "partition z_g", "states", "inputs")


def named(symbol: sympy.Symbol, right: sympy.Basic) -> Line:
    """Return the equation that defines a symbol."""
    return Line(symbol.name, latex_name(symbol.name), right)


def fitted(lines: Iterable[Line], taken: set[str], room: float = LINE) -> list[Line]:
    """Return the same equations, with a name for each part that would be too wide or too high."""
    result: list[Line] = []
    known: dict[sympy.Expr, sympy.Symbol] = {}

    def name(expr: sympy.Expr) -> sympy.Symbol:
        if expr not in known:
            right = fit(expr, room - 6)
            known[expr] = fresh("h", taken, numbered=True)
            result.append(named(known[expr], right))
        return known[expr]

    def shrunk(term: sympy.Expr, limit: float) -> sympy.Expr:
        while width(readable(term)) > limit or height(term) > _MAX_HEIGHT:
            # Names go to what stands in brackets or under a line, the largest first.
            parts = [each.base if each.is_Pow else each for each in (term.args if term.is_Mul else [term])]
            parts = list(term.args) if parts == [term] else parts
            large = max(parts, key=lambda part: width(part) + 10 * height(part), default=term)
            if large.is_Atom and len(term.args) < 3:
                break
            half = term.args[len(term.args) // 2 :]
            if large.is_Atom:
                term = term.func(*term.args[: -len(half)], name(term.func(*half)))
            else:
                term = term.xreplace({large: name(large)})
        return term

    def fit(expr: sympy.Expr, limit: float) -> sympy.Expr:
        parts = sympy.Add.make_args(expr)
        small = [shrunk(term, limit) for term in parts]
        return expr if tuple(small) == parts else sympy.Add(*small)

    for line in lines:
        limit = max(room - 6 - _left_width(line), 12)
        right = line.right.applyfunc(lambda e: fit(e, room - 12)) if line.right.is_Matrix else fit(line.right, limit)
        result.append(line._replace(right=right))
    return result


def rows(lines: Sequence[Line], comma: bool = False, room: float = LINE) -> list[str]:
    """Return ``fitted`` equations as rows of LaTeX. Short ones share a row."""
    pieces = [
        (text, room if line.key.startswith("balance") else size)
        for line in lines
        for text, size in _pieces(line, comma, room)
    ]
    found: list[str] = []
    free = 0.0
    for text, size in pieces:
        if found and size + 2.3 <= free:
            found[-1], free = rf"{found[-1]}, \qquad {text}", free - size - 2.3
        else:
            found, free = [*found, text], room - size
    return found


def display(equations: Sequence[tuple[sympy.Symbol, sympy.Basic]], taken: set[str], room: float = LINE + 10) -> str:
    """Return equations as mathematics for a notebook."""
    lines = fitted((named(left, right) for left, right in equations[-_MAX_SHOWN:]), taken, room)
    found = rows(lines, room=room)
    if len(found) > _MAX_SHOWN or len(equations) > _MAX_SHOWN:
        found = [r"\text{(only the last lines are shown)}", *found[-_MAX_SHOWN:]]
    return rf"$\displaystyle {aligned(found)}$"


def aligned(found: Sequence[str], environment: str = "aligned") -> str:
    """Return rows as one block, flush left."""
    body = " \\\\[1ex]\n".join(f"& {row}" for row in found)
    return f"\\begin{{{environment}}}\n{body}\n\\end{{{environment}}}"


def _left_width(line: Line) -> float:
    return sum(map(text_width, line.left.split())) + 2


def _pieces(line: Line, comma: bool, room: float) -> list[tuple[str, float]]:
    """Return an equation's rows, each with its width; a row that others must not join has the whole ``room``."""
    right, show, start = readable(line.right), printer(comma), _left_width(line)
    if (line.unit or right.is_Float) and right.is_Number:
        text = rf"{line.left} = {number(float(right), 4, comma)}\;{unit(line.unit)}"
        return [(text, start + width(right) + 0.7 * len(line.unit))]
    if not right.is_Matrix:
        first, *rest = terms(right)
        parts = [(show.doprint(first), width(first)), *((signed(each, show), width(each) + 1.25) for each in rest)]
        return _broken(f"{line.left} = ", start, parts, room)
    suffix = rf"\;{unit(line.unit)}" if line.unit else ""
    table = right.tolist()
    size = start + 2 + 0.7 * len(line.unit) + sum(max(map(width, column)) + 1 for column in zip(*table, strict=True))
    entries = (
        right.diagonal() if right.rows == right.cols > 4 and right.is_diagonal() else right if right.cols == 1 else None
    )
    tall = sum(max(map(height, row)) for row in table)
    if right.cols <= 10 and tall <= 24 and size <= room and not (entries is not None and len(entries) > 7):
        gap = r" \\[2.2ex] " if tall > right.rows else r" \\ "
        cell = r"\displaystyle " if tall > right.rows else ""
        body = gap.join(" & ".join(cell + show.doprint(entry) for entry in row) for row in table)
        return [(rf"{line.left} = \begin{{pmatrix}} {body} \end{{pmatrix}}{suffix}", size)]
    if entries is not None and max(map(width, entries)) < room - start - 8:
        opening, closing = (
            (r"\operatorname{diag}\bigl(", r"\bigr)") if right.cols > 1 else (r"\bigl(", r"\bigr)^{\mathsf{T}}")
        )
        ends = [r",\;"] * (len(entries) - 1) + [closing + suffix]
        parts = [(show.doprint(entry) + end, width(entry) + 0.9) for entry, end in zip(entries, ends, strict=True)]
        return _broken(f"{line.left} = {opening}", start + 5, parts, room - 2)
    letter = line.letter or line.left
    pieces = [(rf"{line.left} \in \mathbb{{R}}^{{{right.rows} \times {right.cols}}}:", room)]
    for (i, j), entry in sorted(line.right.todok().items()):
        left = rf"({letter})_{{{i + 1},{j + 1}}}" if "_" in letter else rf"{letter}_{{{i + 1},{j + 1}}}"
        pieces += _pieces(Line("", left, entry, line.unit), comma, room)
    return pieces


def _broken(head: str, used: float, parts: Sequence[tuple[str, float]], room: float) -> list[tuple[str, float]]:
    found = [head]
    for k, (text, size) in enumerate(parts):
        if k and used + size > room:
            found, used = [*found, r"\qquad {}"], 2.0
        found[-1], used = found[-1] + text, used + size
    return [(found[0], used)] if len(found) == 1 else [(row, room) for row in found]
