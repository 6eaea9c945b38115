"""Points for typed answers. What may be right, but cannot be judged, is left to the lecturer."""

import datetime
import math
import re
from typing import Any

import pandas as pd

from symtherm.course.check import bare_number, check
from symtherm.course.problems.answer_tables import TypedAnswers
from symtherm.course.problems.choices import printed
from symtherm.course.problems.parts import PartKey
from symtherm.course.problems.sheets import Exam
from symtherm.data import PathLike
from symtherm.data.tables import write_cells
from symtherm.present.typed import comma_question, readings
from symtherm.quantities import (
    DATE,
    PI_NAMES,
    ModelError,
    handy_unit,
    has_unit,
    measure,
    progress,
    quantity,
    unquestioned,
    warn,
)

MAX_LENGTH = 500
_MOST_LISTED = 20
_IS_A_DATE = "It is a date. The spreadsheet may have made that of a number."
#: "18-19" and "102 +- 2" would be read as sums.
_RANGE = re.compile(r"\d\s*(?:\+/?-|-)\s*\d")
#: A point that may mark thousands, as it does in German and Dutch.
_POINT_BEFORE_THREE = re.compile(r"(?<![\d.,])([1-9]\d{0,2})\.(\d{3})(?![\d.,])")
_UNIT_WORD = re.compile(r"°?[^\W\d²³]+|°")
#: Any other word may be misread: pint takes the "St" of Stunden for stokes, and the "dag" of Dutch for decagrams.
_EVERYDAY_UNIT = re.compile(r"[mcdkMG]?(?:W|Wh|J|K|m|g|s|Pa)|min|[hdlL]|°[CF]")


class _Unread(Exception):
    """An answer that a person must look at. The message says why."""


def marked(typed: TypedAnswers, exam: Exam) -> pd.DataFrame:
    """Return the points by seed and part, with NaN for each answer in ``attrs["unread"]``."""
    parts = exam.parts()
    rows, unread = [], []
    with progress(len(typed.seeds), "students") as count:
        for row, (seed, cells) in enumerate(zip(typed.seeds, typed.cells, strict=True)):
            points = {}
            for part, answer in cells.items():
                task, place = parts[part]
                key = task.variant(seed).keys[place]
                try:
                    is_right = answer is not None and _is_right(answer, key, typed.units[part])
                    points[part] = task.asks[place].points if is_right else 0.0
                except _Unread as reason:
                    points[part] = math.nan
                    unread.append(
                        {"seed": seed, "part": part, "answer": str(answer), "reason": str(reason), "row": row}
                    )
            rows.append(points)
            count(1)
    table = pd.DataFrame(rows, index=pd.Index(typed.seeds, name="seed"), columns=list(typed.units), dtype=float)
    table.attrs["unread"] = unread
    if unread:
        warn(_list_of(unread))
    return table


def save_marks(points: pd.DataFrame, path: PathLike, overwrite: bool) -> None:
    """Write the points with their sums. A row with an answer that was not read has no sum yet, but a remark."""
    remarks: list[list[str]] = [[] for _ in points.index]
    for each in points.attrs["unread"]:
        remarks[each["row"]].append(f"({each['part']}) '{each['answer']}' was not read. {each['reason']}")
    rows: list[list[Any]] = [["seed", *points.columns, "total", "remarks"]]
    for (seed, *of_parts), own_remarks in zip(points.itertuples(), remarks, strict=True):
        numbers = [None if math.isnan(number) else number for number in (*of_parts, sum(of_parts))]
        rows.append([seed, *numbers, " ".join(own_remarks)])
    write_cells(rows, path, overwrite=overwrite)


def _is_right(answer: Any, key: PartKey, unit_of_column: str) -> bool:
    if isinstance(answer, datetime.date):
        raise _Unread(_IS_A_DATE)
    if not isinstance(answer, str):
        _check_is_number(answer)
        if _fits(answer, key, unit_of_column):
            return True
        _check_unit_is_clear(answer, key, unit_of_column)
        return False
    if len(answer) > MAX_LENGTH:
        raise _Unread(f"It is longer than {MAX_LENGTH} characters.")
    text = " ".join(answer.split())
    if DATE.match(text):
        raise _Unread(_IS_A_DATE)
    reading = readings(text)[0]
    if _RANGE.search(reading.text):
        raise _Unread("It may be a range or a difference.")
    if _fits(text, key, unit_of_column):
        return True

    _check_is_number(reading.text)
    if reading.doubtful:
        meanings = [text.replace(reading.doubtful, reading.doubtful.replace(",", mark)) for mark in ("", ".")]
        if any(_fits(meaning, key, unit_of_column) for meaning in meanings):
            raise _Unread(comma_question(reading.doubtful).removesuffix(" Write one of those."))
    grouped = _POINT_BEFORE_THREE.search(text)
    if grouped and _fits(text.replace(grouped[0], grouped[1] + grouped[2]), key, unit_of_column):
        raise _Unread(f"It is right if the point in '{grouped[0]}' marks thousands.")
    _check_unit_is_clear(reading.text, key, unit_of_column)
    _check_unit_is_understood(reading.text, key)
    return False


def _check_unit_is_understood(answer: str, key: PartKey) -> None:
    """Leave an answer to the lecturer if its unit seems to be of the wrong kind, but is no everyday one."""
    if not has_unit(answer) or key.dimension in (None, measure(answer, "It").dimension):
        return
    for word in _UNIT_WORD.findall(printed(answer, "It").unit):
        if not _EVERYDAY_UNIT.fullmatch(word):
            raise _Unread(f"Its unit does not fit, unless '{word}' was misunderstood.")


def _check_unit_is_clear(answer: Any, key: PartKey, unit_of_column: str) -> None:
    """Leave a wrong answer to the lecturer if its number is right, and either it or the key lacks the unit."""
    number = bare_number(answer)
    if number is not None and not (unit_of_column or key.asked_in):
        _, as_in_the_solution = handy_unit(key.value, key.unit or "")
        if check(f"{number!r} {as_in_the_solution}", **key.for_check):
            raise _Unread(f"It has no unit, and is right in {as_in_the_solution}.")
    lacks_unit = key.unit is None and has_unit(answer)
    if lacks_unit and check(printed(answer, "It").number, **key.for_check):
        raise _Unread("Its number is right, but the part has no unit to compare with. Give it one with unit=.")


def _fits(answer: Any, key: PartKey, unit_of_column: str) -> bool:
    """Tell whether an answer is right. A bare number may count in the unit that was asked for, or in SI."""
    reading = readings(answer)[0] if isinstance(answer, str) else None
    number = bare_number(reading.text if reading else answer)
    if number is not None and (unit := unit_of_column or key.asked_in):
        is_doubtful = reading is not None and str(reading.doubtful).endswith("0")
        if not is_doubtful and check(f"{number!r} {unit}", **key.for_check):
            return True
        if unit_of_column:
            return False
    return bool(check(answer, **key.for_check))


def _check_is_number(answer: Any) -> None:
    try:
        with unquestioned():
            formula = quantity(answer, None, "")
    except ModelError as error:
        about_unit = str(error).removeprefix(": ")
        raise _Unread(about_unit if has_unit(answer) else "It is not one number.") from None
    if {symbol.name for symbol in formula.free_symbols} - set(PI_NAMES):
        raise _Unread("It holds words or symbols.")


def _list_of(unread: list[dict[str, Any]]) -> str:
    lines = [f"  {each['seed']} ({each['part']}): {each['answer'][:60]!r}. {each['reason']}" for each in unread]
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = ["  The others are in attrs['unread']."]
    count = "One answer" if len(unread) == 1 else f"{len(unread)} answers"
    return "\n".join([f"{count} could not be read. Give the points yourself, in place of NaN:", *lines])
