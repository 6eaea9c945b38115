"""How a table lies in its file: the separator, the header, and the lines where the data start and end."""

import contextlib
import csv
import datetime
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from itertools import accumulate

import numpy as np

from symtherm.data.tables.cells import kind_of, number, usual_kind
from symtherm.data.tables.dates import date_part
from symtherm.data.tables.units import is_time, is_unit
from symtherm.quantities import ModelError, warn

MAX_COLUMNS = 5000

_SAMPLE_LINES = 600
_FOOTER_LINES = 200
_COMMENTS = ("#", "//", "%", "!")
_TOTAL = re.compile(
    r"(?:grand |sub)?(?:totals?|sum|summe|gesamt\w*|totaal|mean|average|avg|mittel\w*|min\w*|max\w*)\b", re.IGNORECASE
)
#: A whole cell in quotes, which may hold line breaks.
_QUOTED = re.compile(r'(?<![^\n,;\t| ])"(?:[^"]++|"")*+"(?![^\n,;\t| ])')
_STATISTICS = {"", "avg", "smp", "min", "max", "tot", "std", "wvc", "tmx", "tmn"}


@dataclass
class Layout:
    """A table's shape, as its first and last lines show it."""

    separator: str
    #: How many lines come before the data, and how many after them.
    skip: int
    footer: int
    names: list[str]
    units: list[str]
    #: For each column "date", "clock", "number", "text" or "empty".
    kinds: list[str]
    #: The column that every row of data has filled.
    key: int
    rows: list[list[str]]
    #: The lines above and below the data.
    legend: list[str]


def with_a_line_for_each_row(text: str) -> str:
    """Return a table without line breaks in its quoted cells, and without the empty rows below it."""
    end = text.find("\n", len(text.rstrip('\n\t ,;|"')))
    text = text[: end + 1] if end >= 0 else text
    if '"' not in text or not any(line.count('"') % 2 for line in io.StringIO(text)):
        return text

    def on_one_line(cell: re.Match[str]) -> str:
        first, *rest = cell[0].split("\n")
        for line in rest:
            if re.match(r"\s*-?\d[\d.:/T -]*[,;\t|]", line):
                warn(
                    f"The line '{line[:40]}' is read as a part of a cell in quotes. If it is a row, remove the quotes."
                )
        return " ".join([first, *rest])

    return _QUOTED.sub(on_one_line, text)


def _cells(line: str, separator: str) -> list[str]:
    if 0 < len(line) < 10_000 and '"' not in line:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def split_lines(lines: list[str], separator: str) -> list[list[str]]:
    """Return the stripped cells of each line."""
    try:
        if separator == " ":
            return [_cells(" ".join(line.split()), " ") if '"' in line else line.split() for line in lines]
        return [list(map(str.strip, _cells(line, separator))) for line in lines]
    except csv.Error as error:
        raise ModelError(f"This is not a table: {error}.") from None


def is_comment(cell: str) -> bool:
    """Tell whether a line's first cell makes it a comment."""
    return cell.startswith(_COMMENTS) and kind_of(cell) != "empty"


def is_total(cell: str) -> bool:
    """Tell whether a cell labels a row of sums or means."""
    return bool(_TOTAL.match(cell))


def layout_of(
    text: str, separator: str | None, header: bool | None, date_format: str | None, notes: list[str]
) -> Layout:
    """Return the layout of a table."""
    kind = cache(partial(_kind_in_format, date_format) if date_format else kind_of)
    lines = text[:4_000_000].split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    separator = separator or _separator(lines, kind)
    sample = _Sample(split_lines(lines, separator), kind)
    first, names, units = sample.header(header, separator, notes)
    columns = sample.columns
    used = max(j for j, each in enumerate(columns) if each != "empty") + 1
    if names and names[0] and len(names) == used - 1:
        nameless = _nameless_column(names, columns, lines[first])
        if nameless is not None:
            names = [*names[:nameless], "", *names[nameless:]]
            units = [*units[:nameless], "", *units[nameless:]]
        elif columns[0] == "number" and separator != ",":
            warn(
                f"The header has {len(names)} names for {used} columns, and they are given to the first ones. "
                "If that is wrong, add the missing name."
            )
    if names and "number" in columns[len(names) :] and separator == ",":
        raise ModelError(
            f"The header has {len(names)} cells and the rows have {used}. If commas are both the separator and the "
            "decimal mark, save the file again with semicolons; for one column give separator=';'."
        )
    width = max(len(columns), len(names))
    names, units, columns = (
        [*part, *[pad] * width][:width] for part, pad in ((names, ""), (units, ""), (columns, "empty"))
    )
    last_lines = text[-1_000_000:].rsplit("\n", _FOOTER_LINES)[1:]
    footer = last_lines[len(last_lines) - sample.footer(split_lines(last_lines, separator), notes) :]
    if first > 1 + any(units):
        notes.append(f"The data start in line {first + 1}.")
    rows = [row for row in sample.rows[first:] if sample.is_data(row)]
    legend = [line.strip('"') for line in lines[:first] + footer]
    return Layout(separator, first, len(footer), names, units, columns, sample.key, rows, legend)


def _nameless_column(names: list[str], kinds: list[str], first_row: str) -> int | None:
    """Return which column has no name in a header that is one short, if the table shows it."""
    starts_with_time = is_time(names[0])
    if kinds[:2] == ["date", "clock"] and starts_with_time:
        # One heading stands over the date and the time of day, unless the next speaks of a time too.
        has_own_name = len(names) > 1 and re.search("time|zeit|tijd|hour|uur|^h", names[1], re.IGNORECASE)
        return None if has_own_name else 1
    if kinds[0] in ("date", "clock"):
        return 0 if kinds[0] == "date" and not starts_with_time else None
    # R writes the names of its rows first, in quotes, and its numbers without.
    has_row_name = first_row.startswith('"') and first_row.count('"') < 2 * (len(names) + 1)
    is_shifted = starts_with_time and kinds[1] in ("date", "clock")
    return 0 if has_row_name or is_shifted else None


class _Sample:
    """The first rows of a file, and what its typical ones hold."""

    def __init__(self, rows: list[list[str]], kind: Callable[[str], str]) -> None:
        self.rows, self.kind = rows, kind
        self.kinds = kinds = [list(map(kind, row)) for row in rows]
        self.filled = [k for k, row in enumerate(rows) if any(row)]
        likely = [k for k in self.filled if _has_values(kinds[k]) and not is_comment(rows[k][0])]
        if not likely:
            raise ModelError("No rows of numbers were found. Is the file a table, and is its separator= unusual?")
        dated = [k for k in likely if "date" in kinds[k] and "number" in kinds[k]]
        likely = dated if len(dated) > max(2, len(likely) / 5) else likely
        # A preamble may have many lines, but it has few values.
        passed = list(accumulate(len(kinds[k]) - kinds[k].count("text") - kinds[k].count("empty") for k in likely))
        self.typical = [k for k, count in zip(likely, passed, strict=True) if count > passed[-1] / 3][:200]
        width = max(len(rows[k]) for k in self.typical)
        if width > MAX_COLUMNS:
            raise ModelError(f"The table has {width} columns; the limit is {MAX_COLUMNS}.")
        self.columns = [usual_kind(kinds[k][j] for k in self.typical if j < len(kinds[k])) for j in range(width)]
        if "number" not in self.columns:
            raise ModelError("No column holds plain numbers. Put units and remarks in the header, not in the cells.")
        self.key = self.columns.index(next(each for each in ("date", "clock", "number") if each in self.columns))

    def is_data(self, row: list[str]) -> bool:
        kinds, columns, key = list(map(self.kind, row)), self.columns, self.key
        found = kinds[key] if key < len(kinds) else "empty"
        if not any(row) or is_comment(row[0]) or (columns[key] != "number" and found != columns[key]):
            return False
        pairs = [pair for pair in zip(kinds, columns, strict=False) if pair[1] == "number"]
        return columns[key] != "number" or (found != "text" and pairs.count(("number", "number")) > len(pairs) / 3)

    def is_heading(self, k: int) -> bool:
        words = [found == "text" for found, each in zip(self.kinds[k], self.columns, strict=False) if each == "number"]
        return not self.is_data(self.rows[k]) and sum(words) > self.columns.count("number") / 2

    def header(self, given: bool | None, separator: str, notes: list[str]) -> tuple[int, list[str], list[str]]:
        """Return the first row of data, the names, and the units."""
        rows, kinds, filled, key, start = self.rows, self.kinds, self.filled, self.key, self.typical[0]
        # Lines above a header may look like data, as "Logged on 01.02.2024" does.
        first = next((k for k in filled if self.is_data(rows[k]) and ("number" in kinds[k] or k >= start)), start)
        # A first row may have a time and no good value.
        for k in reversed([k for k in filled if k < first]):
            if len(rows[k]) < max(2, key + 1) or kinds[k][key] != self.columns[key] or is_comment(rows[k][0]):
                break
            first = k
        above = [k for k in filled if k < first and self.is_heading(k)]
        later = [k for k in filled if first < k < start and self.is_heading(k) and not is_comment(rows[k][0])]
        if later and not any(rows[k] == rows[later[-1]] for k in above):
            above, first = (
                above + later,
                next(k for k in filled if k > later[-1] and (self.is_data(rows[k]) or k == start)),
            )
        if given is False:
            return first, [], []
        if not any(self._spans_the_values(k) for k in above):
            # Columns may be named by numbers, such as depths.
            before = [k for k in filled if k < first][-1:]
            if before and self._spans_the_values(before[0]) and not is_comment(rows[before[0]][0]):
                above = before
            elif before and self._is_short_header(before[0], separator):
                above = above or before
            elif not above and first < filled[-1] and (given or self._is_numeric_header(first)):
                notes.append(f"Line {first + 1} is taken as the header. If it holds data, give header=False.")
                above, first = [first], next(k for k in filled if k > first)
        plain = [k for k in above if not is_comment(rows[k][0]) or rows[k][0] == "#"] or above
        return first, *_names_and_units([rows[k] for k in filled if k < first and (k in plain or _is_units(rows[k]))])

    def footer(self, last_rows: list[list[str]], notes: list[str]) -> int:
        """Return how many of a file's last rows come after its data."""
        count, left_out = 0, []
        for row in reversed(last_rows):
            kinds = [*map(self.kind, row), *["empty"] * len(self.columns)]
            has_total = any(map(is_total, (c for c, each in zip(row, self.columns, strict=False) if each != "text")))
            is_total_row = has_total and kinds[self.key] not in ("date", "clock")
            has_key = kinds[self.key] != "empty" and row[self.key].lstrip("-+.(−")[:1].isdigit()
            if not is_total_row and (self.is_data(row) or (has_key and kinds[self.key] == self.columns[self.key])):
                break
            if has_key and not is_total_row and len(row) >= len(self.columns) > 1 and "number" in kinds:
                break
            count += 1
            if any(row) and not is_comment(row[0]):
                left_out.append(" ".join(" ".join(row).split())[:40])
                if not is_total_row and ("number", "number") in zip(kinds, self.columns, strict=False):
                    warn(f"The line '{left_out[-1]}' at the end is no row of the table, and is left out.")
        if left_out:
            notes.append(f"A footer of {len(left_out)} line(s) is left out, from '{left_out[-1]}'.")
        return count

    def _spans_the_values(self, k: int) -> bool:
        cells = [*self.rows[k], *[""] * len(self.columns)]
        named = [bool(cells[j]) for j, each in enumerate(self.columns) if each == "number"]
        return sum(named) > len(named) / 2 and (len(self.rows[k]) > 1 or len(self.columns) == 1)

    def _is_short_header(self, k: int, separator: str) -> bool:
        """Tell whether a row of words is a header, though it has fewer cells than the data."""
        row = self.rows[k]
        if len(row) < 2 or set(self.kinds[k]) != {"text"}:
            return False
        # Between spaces, any title has several cells.
        lacks_one_name = len(row) == len(self.columns) - 1 and (separator != " " or is_time(row[0]))
        return separator == "," or lacks_one_name

    def _is_numeric_header(self, k: int) -> bool:
        """Tell whether a row of numbers names the columns: it rises, and is unlike the rows below it."""
        row, below = self.rows[k], [each for each in self.rows[k + 1 :] if self.is_data(each)]
        top, rest = _numbers([row], len(row))[0], _numbers(below, len(row))
        named = ~np.isnan(top)
        if len(below) < 2 or named.sum() < 2 or not (np.diff(top[named]) > 0).all() or "date" in self.kinds[k]:
            return False
        if not row[0] and all(each[0] for each in below) and named[1 : named.sum() + 1].all():
            return True
        if np.isnan(rest[:, named]).all(axis=0).any():
            return False
        low, high = np.nanmin(rest[:, named], axis=0), np.nanmax(rest[:, named], axis=0)
        is_far = (np.maximum(low - top[named], top[named] - high) > 2 * (high - low)).all()
        is_counted = (np.diff(top[named]) == 1).all() and not re.search("[.,]", "".join(row))
        if is_counted and (is_far or all(re.search("[.,]", cell) for each in below for cell in each if cell)):
            return True
        if is_far:
            warn(f"Line {k + 1} is unlike the rest, but is taken as data. If it is the header, give header=True.")
        return False


def _numbers(rows: list[list[str]], width: int) -> np.ndarray:
    found = np.full((len(rows), width), np.nan)
    for k, row in enumerate(rows):
        for j, cell in enumerate(row[:width]):
            with contextlib.suppress(ModelError):
                found[k, j] = number(cell, ".")
    return found


def _kind_in_format(date_format: str, cell: str) -> str:
    for each in (date_format, date_part(date_format)):
        with contextlib.suppress(ValueError, re.error):
            # A leap year admits 29 February where the format has no year.
            lead = ("", "") if re.search("%[yYcx]", each) else ("2000 ", "%Y ")
            if each and len(cell) > 4 and datetime.datetime.strptime(lead[0] + cell, lead[1] + each):
                is_whole = not cell.isdigit() or len(cell) == len(f"{datetime.datetime(2000, 1, 1):{each}}")
                return "date" if is_whole else kind_of(cell)
    return kind_of(cell)


def _separator(lines: list[str], kind: Callable[[str], str]) -> str:
    if lines and (stated := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE)):
        return stated[1]
    body = [line for line in lines if re.search(r"\d", line) and not is_comment(line.strip())]
    body = body[len(body) // 3 :][:100]
    fits = {
        mark: sum(len(row) > 1 and _has_values(list(map(kind, row))) for row in split_lines(body, mark))
        for mark in "\t;|,"
    }
    # A comma may be a decimal mark, so it is the last choice.
    for mark, count in fits.items():
        if count > max(max(fits.values()) / 2, len(body) / 5):
            return mark
    return " " if sum(len(line.split()) > 1 for line in body) > len(body) / 2 else ";"


def _has_values(kinds: list[str]) -> bool:
    return "number" in kinds or (len(kinds) > 1 and ("date" in kinds or "clock" in kinds))


def _is_units(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    return sum(is_unit(cell) and not cell.isdigit() for cell in cells) >= max(1, len(cells) / 2)


def _names_and_units(rows: list[list[str]]) -> tuple[list[str], list[str]]:
    """Return the names and the units, from the rows above the data that could be either."""
    if len(rows) > 2 and _STATISTICS.issuperset(map(str.casefold, rows[-1])):
        rows = rows[:-1]
    if not rows:
        return [], []
    has_units = len(rows) > 1 and _is_units(rows[-1])
    names = list(rows[-1 - has_units])
    names[0] = names[0].lstrip("#/! ")
    while names and not names[-1]:
        names.pop()
    return names, rows[-1] if has_units else []
