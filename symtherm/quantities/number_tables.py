"""Numbers that show themselves as a small table: as text, HTML or LaTeX."""

import html
import math
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple, TypeVar

import numpy as np

from symtherm import hooks
from symtherm.quantities.readable import rounded, with_unit
from symtherm.quantities.writing import without_latex

_Class = TypeVar("_Class", bound=type)
_MOST_ROWS = 40
_LEFT = '"text-align: left"'


class NumberTable(NamedTuple):
    """Rows of text, each of which starts with a name."""

    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()
    note: str = ""


def _shortened(table: NumberTable) -> NumberTable:
    rows = table.rows
    return table if len(rows) <= _MOST_ROWS else table._replace(rows=[*rows[: _MOST_ROWS - 5], ["…"], *rows[-4:]])


def _as_text(table: NumberTable) -> str:
    rows = [table.header, *table.rows] if table.header else table.rows
    widths = [max(map(len, column)) for column in zip_longest(*rows, fillvalue="")]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([*lines, table.note] if table.note else lines)


def _as_html(table: NumberTable) -> str:
    def cells(tag: str, row: Sequence[str], names: int) -> str:
        texts = [html.escape(cell) for cell in row]
        texts[:names] = [re.sub(r"(?<![\w.])(\w{1,3})_(\w+)", r"\1<sub>\2</sub>", text) for text in texts[:names]]
        return f"<tr>{''.join(f'<{tag} style={_LEFT}>{text}</{tag}>' for text in texts)}</tr>"

    head = f"<thead>{cells('th', table.header, len(table.header))}</thead>" if table.header else ""
    note = f"<p>{html.escape(table.note)}</p>" if table.note else ""
    return f"<table>{head}<tbody>{''.join(cells('td', row, 1) for row in table.rows)}</tbody></table>{note}"


def shown_as_tables(cls: _Class) -> _Class:
    """Let the objects of a class show what their ``_tables()`` returns: as text, HTML or LaTeX."""

    def shown(style: Callable[[NumberTable], str], gap: str) -> Callable[[Any], str]:
        return lambda self: gap.join(style(_shortened(table)) for table in self._tables())

    cls.__repr__, cls._repr_html_ = shown(_as_text, "\n\n"), shown(_as_html, "")  # type: ignore[assignment,attr-defined]
    cls._repr_latex_ = shown(hooks.export_table, "\n\n")  # type: ignore[attr-defined]
    return cls


def matrix_table(name: str, matrix: np.ndarray, rows: Sequence[str] = (), columns: Sequence[str] = ()) -> NumberTable:
    """Return a matrix under its name. Of many cases, the first stands for all."""
    first, cases = matrix[(0,) * (matrix.ndim - 2)], math.prod(matrix.shape[:-2])
    cells = [[rounded(entry) for entry in row[:12]] + ["…"] * (len(row) > 12) for row in first.tolist()]
    header = [name, *columns[:12]] + [""] * (min(first.shape[1], 13) - len(columns[:12]))
    body = [[label, *row] for label, row in zip(rows or [""] * len(cells), cells, strict=True)]
    return NumberTable(body, header, f"The first of {cases} cases." if cases > 1 else "")


@shown_as_tables
class NamedNumbers(dict[str, Any]):
    """A dict of numbers in SI and °C, which shows itself with their units and meanings."""

    def __init__(
        self, numbers: Mapping[str, Any], units: Mapping[str, str | None], meanings: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(numbers)
        self._units, self._meanings = units, meanings or {}

    def _tables(self) -> list[NumberTable]:
        rows = [
            [str(name), with_unit(value, self._units.get(name) or ""), without_latex(self._meanings.get(name, ""))]
            for name, value in self.items()
        ]
        return [NumberTable(rows)]


class NumberList(np.ndarray):
    """An array in SI that shows itself as numbered rows with units. What is computed from it is a plain array."""

    _letter = _unit = ""

    def __array_wrap__(self, array: np.ndarray, context: object = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()] if return_scalar else np.asarray(array)

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[key]

    def __str__(self) -> str:
        return str(np.asarray(self))

    def __repr__(self) -> str:
        return repr(self._rows() if self._unit else np.asarray(self))

    def _repr_html_(self) -> str | None:
        return self._rows()._repr_html_() if self._unit else None  # type: ignore[attr-defined]

    def _repr_latex_(self) -> str | None:
        return self._rows()._repr_latex_() if self._unit else None  # type: ignore[attr-defined]

    def _rows(self) -> NamedNumbers:
        numbers = {f"{self._letter}_{k}": each for k, each in enumerate(np.moveaxis(np.asarray(self), -1, 0), 1)}
        return NamedNumbers(numbers, dict.fromkeys(numbers, self._unit))


def numbered(array: np.ndarray, letter: str, unit: str) -> np.ndarray:
    """Return an array that shows its last axis as letter_1, letter_2, …, in a unit."""
    view = np.asarray(array).view(NumberList)
    vars(view).update(_letter=letter, _unit=unit)
    return view
