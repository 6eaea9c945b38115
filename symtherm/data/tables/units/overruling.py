"""What overrules the unit that a heading seems to have: the user, and the numbers below it."""

import re
from collections.abc import Mapping

import numpy as np

from symtherm.data.tables.units.conversion import is_difference
from symtherm.data.tables.units.headings import Heading
from symtherm.data.tables.units.spelling import is_kept, one_of_unit, usual_spelling
from symtherm.data.tables.units.words import Verdict, quantities_in
from symtherm.quantities import LARGEST_DIFFERENCE, ModelError, warn

#: A column's median that is likelier in °F than in °C: from a cold room to the steam of a boiler.
_FAHRENHEIT_LIKE = (45, 250)
_KELVIN_LIKE = (240, 370)
_FREEZING_IN_FAHRENHEIT = 32
_OUTDOORS = re.compile(r"out|ext|amb|dew|au(?:ß|ss)en|buiten|\boa", re.IGNORECASE)


def checked_units(units: object) -> dict[str, str]:
    """Return the units that the user gave, by column. An empty one leaves the column as written."""
    if units is None or isinstance(units, bool):
        return {}
    if not isinstance(units, Mapping):
        raise ModelError(f"Give units by column, as in units={{'Q_h': 'kW'}}, or units=False; not {units!r}.")
    for column, unit in units.items():
        is_readable = isinstance(unit, str) and (is_kept(unit) or one_of_unit(unit) is not None)
        if not is_readable and unit not in (None, False, ""):
            raise ModelError(
                f"In units=, {unit!r} for '{column}' is not a known unit. Write one such as 'kW', or None."
            )
    return {str(column): unit or "" for column, unit in units.items()}


def with_given_unit(heading: Heading, unit: str) -> Heading:
    """Return a heading with the user's unit; or with none, and then with its whole text as the name."""
    if not unit:
        return Heading(heading.text, heading.text, "", Verdict.GIVEN)
    return heading._replace(word=unit, verdict=Verdict.GIVEN)


def checked_against(heading: Heading, values: np.ndarray, notes: list[str]) -> Heading:
    """Return a heading without a likely unit that its numbers speak against, and say what remains in doubt."""
    values = values[np.isfinite(values)]
    one = one_of_unit(heading.word) if heading.word and not is_kept(heading.word) else None
    if one is None or heading.verdict is Verdict.GIVEN or not len(values):
        return heading
    median = float(np.median(values))
    scale = usual_spelling(heading.word)
    if heading.verdict is Verdict.LIKELY and not _fits(heading, values):
        # Cold weather in °F looks like a room in °C.
        heading = heading.as_written(Verdict.UNLIKELY if scale == "°F" else Verdict.NAME)
    changes_numbers = scale == "°F" or (one.number != 1 and not one.celsius)

    if heading.unit:
        is_bare_letter = heading.word in ("F", "f") and bool(heading.stem)
        freezes_indoors = is_bare_letter and median < _FREEZING_IN_FAHRENHEIT and not _OUTDOORS.search(heading.text)
        if freezes_indoors or (heading.verdict is Verdict.LIKELY and changes_numbers):
            warn(
                f"In '{heading.text}', '{heading.word}' is taken as the unit. "
                f"If it is a part of the name, give units={{'{heading.text}': None}}."
            )
        return heading

    low, high = {"°F": _FAHRENHEIT_LIKE, "K": _KELVIN_LIKE}.get(scale or "", (0, 0))
    is_on_that_scale = low < median < high and quantities_in(heading.text) <= {"temperature", "time"}
    if changes_numbers or is_on_that_scale:
        notes.append(
            f"In '{heading.text}', '{heading.word}' is not taken as a unit, so the numbers stay as they are. "
            f"If it is one, give units={{'{heading.text}': '{scale or heading.word}'}}."
        )
        if heading.verdict is Verdict.UNLIKELY or is_on_that_scale:
            warn(notes[-1])
    return heading


def _fits(heading: Heading, values: np.ndarray) -> bool:
    """Tell whether a column's numbers could be in its likely unit."""
    median = np.median(values)
    scale = usual_spelling(heading.word)
    if scale == "°F":
        return bool(_FAHRENHEIT_LIKE[0] < median < _FAHRENHEIT_LIKE[1])
    if scale == "K":
        return bool(median > LARGEST_DIFFERENCE) or is_difference(heading.text)
    if heading.text == "KW":
        are_weeks = np.isin(values, range(1, 54)).all() and np.isin(np.diff(values), (0, 1, -51, -52)).all()
        return not are_weeks
    return True
