"""The students' answers as they come in: which row is whose, and which column is which part."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from symtherm.course.problems.seeds import MAX_SEEDS, Seed, checked_seed, seed_key
from symtherm.data import read_bytes
from symtherm.data.tables import typed_rows
from symtherm.quantities import ModelError, listing, measure, one_of, suggestion, warn

MAX_BYTES = 20_000_000
#: "a", "(a)", "1 a", "Aufgabe 1.a)", each with a unit in brackets or without.
_HEADING = re.compile(
    r"(?:(?:problem|part|question|answer|aufgabe|teil|opgave|vraag)\s*)?(?P<number>\d+)?[\s._-]*\(?(?P<letter>[a-z])\)?"
    r"[.:]?\s*(?:[\[(](?P<unit>.+)[\])]|(?<=\s)in (?P<plain_unit>.+))?",
    re.IGNORECASE,
)
_SEED_HEADINGS = ("seed", "variant", "variante")
#: The headings of columns that cannot hold the seeds.
_ASIDE = re.compile(r"remarks?|comments?|notes?|bemerkung(en)?|opmerking(en)?|timestamp|zeitstempel|tijdstempel", re.I)
#: What a spreadsheet's last row is called. "Max" and "Min" are left out, since students are called so too.
_TOTALS = ("total", "totals", "sum", "summe", "gesamt", "totaal", "mean", "average", "mittelwert", "gemiddelde")
#: What a row of units has under a part without one.
_NO_ENTRY = (None, "-", "[-]")
#: A header is looked for in so many rows, since a title may stand above it.
_TOP_ROWS = 30


class TypedAnswers(NamedTuple):
    #: For each row, its seed as it was written, and what stands in its cells by part. None is an empty cell.
    seeds: list[Seed]
    cells: list[dict[str, Any]]
    #: For each part in the table, the unit that its heading gives, or "".
    units: dict[str, str]


def typed_answers(table: Any, parts: Sequence[str], column: str | None, sheet: str | None) -> TypedAnswers:
    """Return the answers in a DataFrame, in {seed: {part: answer}}, or in a file."""
    if isinstance(table, Mapping):
        if not all(isinstance(row, Mapping) for row in table.values()):
            raise ModelError("The answers are a table, a file, or a mapping such as {4711: {'a': '102 W'}}.")
        table = pd.DataFrame(list(table.values()), index=pd.Index(list(table), name="seed"), dtype=object)
    if isinstance(table, pd.DataFrame):
        header, rows = _of_frame(table, parts)
        return _from_rows(header, dict(enumerate(rows, 1)), parts, column)
    content = read_bytes(table, MAX_BYTES)
    try:
        typed = _from_rows(*_of_file(typed_rows(content, table, sheet), parts), parts, column)
    except ModelError as error:
        raise ModelError(f"'{table}': {error}") from None
    # A file has only text. A student's number becomes one again, unless it would lose a zero.
    return typed._replace(
        seeds=[int(seed) if re.fullmatch("0|[1-9][0-9]*", str(seed)) else seed for seed in typed.seeds]
    )


def check_seeds(typed: TypedAnswers, seeds: Sequence[Seed]) -> None:
    """Refuse a row whose seed is not one of the class. Misspelt, it would be held against another student's key."""
    rows = Counter(map(seed_key, typed.seeds))
    keys = set(map(seed_key, seeds))
    for seed in typed.seeds:
        if seed_key(seed) not in keys:
            raise ModelError(f"{seed!r} in the table is not among the seeds. {suggestion(seed, map(str, seeds))}")
    if absent := [seed for seed in seeds if not rows[seed_key(seed)]]:
        warn(f"The table has no row for {listing(absent)}.")
    if repeated := [seed for seed in seeds if rows[seed_key(seed)] > 1]:
        warn(f"The table has several rows for {listing(repeated)}. Each is marked.")


def _of_frame(table: pd.DataFrame, parts: Sequence[str]) -> tuple[list[str], list[list[Any]]]:
    """Return the header and the rows, with the index as a column if it may hold the seeds."""
    header = [str(name) for name in table.columns]
    rows = [list(row) for row in table.astype(object).itertuples(index=False)]
    has_other_columns = any(_part_in(heading, parts) is None for heading in header)
    is_row_count = table.index.name is None and table.index.equals(pd.RangeIndex(len(table)))
    if is_row_count and has_other_columns:
        return header, rows
    # Whole numbers without a name may be what a filter has left of the count of the rows.
    is_surely_seeds = table.index.name is not None or not pd.api.types.is_integer_dtype(table.index)
    name = str(table.index.name or "index")
    name = "seed" if is_surely_seeds and not {heading.casefold() for heading in header} & {*_SEED_HEADINGS} else name
    return [name, *header], [[seed, *row] for seed, row in zip(table.index, rows, strict=True)]


def _of_file(readings: Mapping[str, list[list[str]]], parts: Sequence[str]) -> tuple[list[str], dict[int, list[Any]]]:
    """Return the header and the rows by their numbers. ``readings`` has the rows of each sheet or separator."""

    def count(row: Sequence[str]) -> int:
        return len({found[0] for cell in row if (found := _part_in(cell, parts))})

    best = {name: max(map(count, rows[:_TOP_ROWS]), default=0) for name, rows in readings.items()}
    most = max(best.values(), default=0)
    if not most:
        raise ModelError(f"No row has the headings of the parts, which are {listing(parts)}.")
    names = [name for name in best if best[name] == most]
    if len(names) > 1 and all(name.startswith("sheet ") for name in names):
        titles = listing(name.removeprefix("sheet ") for name in names)
        raise ModelError(f"The sheets {titles} all have answers. Choose one with sheet=.")
    rows = readings[names[0]]
    top = next(place for place, row in enumerate(rows) if count(row) == most)
    header = rows[top]
    body: dict[int, list[Any]] = {}
    for number, row in enumerate(rows[top + 1 :], top + 2):
        if any(row[len(header) :]) or (names[0] == "," and len(row) > len(header)):
            raise ModelError(
                f"Row {number} has more cells than the header. If commas are both the separator and the decimal mark, "
                "save the file again with semicolons."
            )
        is_comment = bool(row) and row[0].startswith(("#", "```")) and not any(row[1:])
        if row != header and not is_comment:
            body[number] = row + [""] * (len(header) - len(row))
    return header, body


def _from_rows(
    header: list[str], rows: Mapping[int, Sequence[Any]], parts: Sequence[str], column: str | None
) -> TypedAnswers:
    if len(rows) > 10 * MAX_SEEDS:
        raise ModelError(f"The table has more than {10 * MAX_SEEDS} rows. Split the class.")
    rows = {number: [None if _is_empty(cell) else cell for cell in row] for number, row in rows.items()}
    places, units = _columns_of_parts(header, parts)
    filled = [place for place in range(len(header)) if any(row[place] is not None for row in rows.values())]
    others = [place for place in filled if place not in places.values()]
    if not filled:
        raise ModelError("The table has no rows of answers.")
    seed_place = _column_of_seeds(header, others, column)
    missing = [part for part in parts if part not in places]
    strangers = [header[place] for place in others if place != seed_place]
    if missing and (strangers or not places):
        beside = f", but there are {listing(strangers)}" if strangers else ""
        raise ModelError(f"No column is headed {listing(missing)}{beside}. Head each by its part.")

    seeds: list[Seed] = []
    cells = []
    for number, row in rows.items():
        answers = {part: row[places[part]] for part in parts if part in places}
        if not seeds and row[seed_place] is None and (given := _units_in_row(answers)):
            units |= given
        elif str(row[seed_place]).strip(" :").casefold() in _TOTALS:
            warn(f"The row '{row[seed_place]}' is taken for no student's, and is left out.")
        elif row[seed_place] is not None:
            seeds.append(checked_seed(row[seed_place]))
            cells.append(answers)
        elif any(answer not in _NO_ENTRY for answer in answers.values()):
            raise ModelError(f"Row {number} has answers, but nothing under '{header[seed_place]}'. Whose are they?")
    return TypedAnswers(seeds, cells, {part: units[part] for part in parts if part in places})


def _units_in_row(cells: Mapping[str, Any]) -> dict[str, str]:
    """Return the units of the parts, if a row holds nothing else."""
    units = {part: _unit_in(str(cell).strip("[]")) for part, cell in cells.items() if cell not in _NO_ENTRY}
    return units if all(units.values()) else {}


def _columns_of_parts(header: Sequence[str], parts: Sequence[str]) -> tuple[dict[str, int], dict[str, str]]:
    """Return the place of each part's column, and the unit in its heading."""
    places, units = {}, {}
    for place, heading in enumerate(header):
        if found := _part_in(heading, parts):
            part, unit = found
            if part in places:
                raise ModelError(f"Two columns are headed '{part}'. Keep one.")
            places[part] = place
            units[part] = unit
        elif (match := _HEADING.fullmatch(heading.strip())) and len(heading.strip()) <= len(parts[-1]) + 1:
            raise ModelError(f"There is no part '{match[0]}'. The parts are {listing(parts, most=30)}.")
    return places, units


def _part_in(heading: str, parts: Sequence[str]) -> tuple[str, str] | None:
    """Return the part that a heading names, and the unit that it gives."""
    match = _HEADING.fullmatch(heading.strip())
    if match is None:
        return None
    part = f"{match['number'] or ''}{match['letter'].lower()}"
    if part not in parts:
        return None
    # Brackets may hold the points, too.
    return part, _unit_in(match["unit"] or match["plain_unit"] or "")


def _unit_in(text: str) -> str:
    """Return a text if it is a unit, and else ""."""
    unit = text.strip()
    if not re.match(r"[^\W\d]|[°%]|1/", unit):
        return ""
    try:
        return unit if measure(f"1 {unit}", "It").dimension else ""
    except ModelError:
        return ""


def _column_of_seeds(header: Sequence[str], others: Sequence[int], column: str | None) -> int:
    if column is not None:
        one_of("column", column, [header[place] for place in others])
        return header.index(column)
    named = [place for place in others if header[place].strip().casefold() in _SEED_HEADINGS]
    candidates = named or [place for place in others if not _ASIDE.fullmatch(header[place].strip())]
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise ModelError("No column says whose the answers are. Add one with each student's seed.")
    headings = [header[place] for place in candidates]
    raise ModelError(f"Which of {listing(headings)} holds the seeds? Say so, as in column={headings[0]!r}.")


def _is_empty(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell.strip(" \t\r\n\xa0\u200b")
    return cell is None or cell is pd.NA or cell is pd.NaT or (isinstance(cell, float) and cell != cell)
