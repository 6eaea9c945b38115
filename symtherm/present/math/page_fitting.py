"""Equations set within the width of a page: sums broken, large parts named, matrices as matrices where they fit."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import sympy

from symtherm.present.math.formula_latex import Style, height, quantity_latex, readable, text_width, width
from symtherm.quantities import Symbol, fresh

#: The width of a line beside its number, in em.
LINE = 38.0
_MAX_HEIGHT = 5
#: A row may be this much too wide, and is then set smaller.
_SQUEEZE = 1.3


class Line(NamedTuple):
    """An equation. ``key`` says what it gives, so that the text can refer to it."""

    key: str
    #: As LaTeX.
    left: str
    right: sympy.Basic
    #: The symbol that it defines, if it defines one.
    name: str = ""
    #: "result"; "helper" if it only serves a result; "premise" if it belongs to the task.
    role: str = "result"
    #: Its value in SI and the unit, to stand at its end.
    value: tuple[float, str] | None = None
    #: The values to put in for its symbols, and whether the formula is left out before them.
    put_in: Mapping[str, tuple[float, str]] = {}
    is_repeated: bool = False
    #: The letter for a matrix's entries, as LaTeX, where ``left`` is more than that.
    letter: str = ""
    relation: str = "="
    #: True if the terms of its sum are to stay in their order.
    is_ordered: bool = False


class Row(NamedTuple):
    """A row of LaTeX, its width in em, and the keys of the equations that end in it."""

    latex: str
    width: float
    keys: tuple[str, ...] = ()
    #: True if another may stand beside it.
    is_sociable: bool = False


def named(symbol: sympy.Symbol, right: sympy.Basic, style: Style, role: str = "helper") -> Line:
    """Return the equation that defines a symbol."""
    return Line(symbol.name, style.name(symbol.name), right, symbol.name, role)


def fitted(lines: Iterable[Line], taken: set[str], style: Style, room: float = LINE) -> list[Line]:
    """Return the same equations, with a name for each part that would be too wide or too high."""
    result: list[Line] = []
    known: dict[sympy.Expr, sympy.Symbol] = {}

    def size(expr: sympy.Expr) -> float:
        return width(readable(expr), style)

    def name(expr: sympy.Expr, role: str = "helper") -> sympy.Symbol:
        if expr not in known:
            right = fit(expr, room - 6)
            known[expr] = fresh("m", taken, numbered=True)
            result.append(named(known[expr], right, style, role))
        return known[expr]

    def shrunk(term: sympy.Expr, limit: float) -> sympy.Expr:
        while size(term) > limit or height(term) > _MAX_HEIGHT:
            # Names go to what stands in brackets or under a line, the largest first.
            parts = [each.base if each.is_Pow else each for each in (term.args if term.is_Mul else [term])]
            parts = list(term.args) if parts == [term] else parts
            large = max(parts, key=lambda part: size(part) + 10 * height(part), default=term)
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

    def narrowed(line: Line) -> sympy.Basic:
        """Return a matrix with names for its widest entries, if that lets it stand as a matrix."""
        matrix = line.right.applyfunc(lambda entry: fit(entry, room - 12))
        limits = sorted({size(entry) for entry in matrix.values()}, reverse=True)
        for limit in limits if _as_list(matrix) is None else ():
            wide = [entry for entry in matrix.values() if size(entry) > limit and len(entry.free_symbols) > 1]
            trial = matrix.applyfunc(lambda entry, wide=wide: Symbol("m_10") if entry in wide else entry)
            if _fits(line._replace(right=trial), style, room):
                return matrix.applyfunc(lambda entry, wide=wide: name(entry) if entry in wide else entry)
        return matrix

    for line in lines:
        limit = max(room - _left_width(line), 12) * 1.1
        right = narrowed(line) if line.right.is_Matrix else fit(line.right, limit)
        result.append(line._replace(right=right, put_in=line.put_in if right == line.right else {}))
    return result


def rows(lines: Sequence[Line], style: Style, room: float = LINE, *, share_all: bool = False) -> list[Row]:
    """Return ``fitted`` equations as rows. Small matrices share a row; with ``share_all``, all short equations do."""
    found: list[Row] = []
    for row in (row for line in lines for row in _rows_of(line, style, room)):
        row = row._replace(is_sociable=row.is_sociable or (share_all and not row.latex.startswith(r"\qquad")))
        last = found[-1] if found else Row("", room)
        if last.is_sociable and row.is_sociable and last.width + row.width + 2.3 <= room:
            found[-1] = Row(
                rf"{last.latex}, \qquad {row.latex}", last.width + row.width + 2.3, last.keys + row.keys, True
            )
        else:
            found.append(row)
    return found


def aligned(found: Sequence[str]) -> str:
    """Return rows as one block, flush left."""
    body = " \\\\[1ex]\n".join(f"& {row}" for row in found)
    return f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"


def _left_width(line: Line) -> float:
    return sum(map(text_width, line.left.split())) + 1.5


def _rows_of(line: Line, style: Style, room: float) -> list[Row]:
    found = (_of_matrix if line.right.is_Matrix else _of_formula)(line, style, room)
    return [*found[:-1], found[-1]._replace(keys=(line.key,))]


def _of_formula(line: Line, style: Style, room: float) -> list[Row]:
    """Return the rows of: left = formula = the same with numbers = value."""
    right, start, sides = readable(line.right), _left_width(line), []
    is_value = line.value is not None and right.is_Number
    with_numbers = style._replace(numbers=line.put_in)
    if (
        line.put_in
        and not right.is_Atom
        and max(width(each, with_numbers) for each in sympy.Add.make_args(right)) < room * 1.1
    ):
        sides.append(_terms(right, with_numbers, line.is_ordered))
    if not is_value and not (line.is_repeated and sides):
        sides.insert(0, _terms(right, style, line.is_ordered))
    if line.value is not None:
        text = quantity_latex(*line.value, style.comma)
        sides.append([(text, text_width(text))])
    found = [Row(line.left, start - 1.5)]
    for number, side in enumerate(sides):
        whole = sum(size for _, size in side) + 1.5
        for k, (text, size) in enumerate(side):
            text, size = (text, size) if k else (f" {'=' if number else line.relation} {text}", size + 1.5)
            # A side that does not fit into the row starts one of its own, or its first term would pass for the whole.
            needed = size if k else whole
            if (number or k) and found[-1].width + needed > room:
                found.append(Row(r"\qquad {}", 2.0))
            found[-1] = Row(found[-1].latex + text, found[-1].width + size)
    # Plain values, and the names that only make a matrix fit, need no row each.
    is_sociable = len(found) == 1 and (is_value or bool(re.fullmatch(r"m_\d+|", line.key)))
    return [found[0]._replace(is_sociable=True)] if is_sociable else found


def _terms(expr: sympy.Expr, style: Style, is_ordered: bool) -> list[tuple[str, float]]:
    first, *rest = sympy.Add.make_args(expr) if is_ordered else style.terms(expr)
    return [
        (style.latex(first), width(first, style)),
        *((style.signed(each), width(each, style) + 1.25) for each in rest),
    ]


def _matrix_width(line: Line, style: Style) -> float:
    columns = zip(*readable(line.right).tolist(), strict=True)
    # A minus in front is wider than width() takes it to be within a sum.
    widths = ([width(entry, style) + 0.5 * entry.could_extract_minus_sign() for entry in column] for column in columns)
    return _left_width(line) + 1.5 + sum(max(column) + 0.9 for column in widths)


def _fits(line: Line, style: Style, room: float) -> bool:
    tall = sum(max(map(height, row)) for row in line.right.tolist())
    return line.right.cols <= 16 and tall <= 28 and _matrix_width(line, style) <= room * _SQUEEZE


def _as_list(matrix: sympy.Basic) -> list[sympy.Expr] | None:
    """Return the entries of a long column or of a long diagonal, which take less room in a row."""
    if matrix.cols == 1 and matrix.rows > 7:
        return list(matrix)
    return list(matrix.diagonal()) if matrix.rows == matrix.cols > 5 and matrix.is_diagonal() else None


def _of_matrix(line: Line, style: Style, room: float) -> list[Row]:
    right, start = readable(line.right), _left_width(line)
    entries = _as_list(right)
    if entries is not None and max(width(entry, style) for entry in entries) < room - start - 8:
        opening, closing = (
            (r"\operatorname{diag}\bigl(", r"\bigr)") if right.cols > 1 else (r"\bigl(", r"\bigr)^{\mathsf{T}}")
        )
        found = [Row(f"{line.left} = {opening}", start + 4)]
        for entry, end in zip(entries, [r",\;"] * (len(entries) - 1) + [closing], strict=True):
            size = width(entry, style) + 0.9
            found += [Row(r"\qquad {}", 2.0)] if found[-1].width + size > room - 2 else []
            found[-1] = Row(found[-1].latex + style.latex(entry) + end, found[-1].width + size)
        return found
    if _fits(line, style, room):
        table = right.tolist()
        tallest = max(map(height, right), default=1)
        space = "2.4ex" if tallest == 2 else "4.8ex"
        cell, gap = (r"\displaystyle ", rf" \\[{space}] ") if tallest > 1 else ("", r" \\ ")
        body = gap.join(" & ".join(cell + style.latex(entry) for entry in row) for row in table)
        # pmatrix takes ten columns at most.
        frame = (r"\begin{pmatrix}", r"\end{pmatrix}")
        frame = frame if right.cols <= 10 else (rf"\left(\begin{{array}}{{{'c' * right.cols}}}", r"\end{array}\right)")
        return [Row(f"{line.left} = {frame[0]} {body} {frame[1]}", _matrix_width(line, style), (), True)]
    letter = line.letter or line.left
    found = [Row(rf"{line.left} \in \mathbb{{R}}^{{{right.rows} \times {right.cols}}}:", room)]
    for (i, j), entry in sorted(line.right.todok().items()):
        left = rf"({letter})_{{{i + 1},{j + 1}}}" if "_" in letter else rf"{letter}_{{{i + 1},{j + 1}}}"
        found += _of_formula(Line("", left, entry), style, room)
    return found
