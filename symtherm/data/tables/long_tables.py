"""Tables in which a column names the sensor of each row, and rows that log an event and no reading.

A column of text is as often a mode, a flag or a note. It names sensors only where the table shows that: the rows of
its labels share their times, or they take turns, or they stand beside a column that is just called "value".
"""

import re
import unicodedata
from collections.abc import Collection

import numpy as np
import pandas as pd

from symtherm.data.tables.cells import kind_of
from symtherm.quantities import ModelError, listing, warn

MAX_SENSORS = 1000

_SENSOR = re.compile(
    r"entity|sensor|device|channel|kanal|variable|parameter|field|measurement|metric|topic|station|location|probe"
    r"|f(?:ü|ue)hler|messstelle|messpunkt|meetpunt|standort|locatie|series"
    r"|^(?:name|tag|key|room|raum|kamer|ruimte|ort|zone|point|item)$|(?:^|[ _])id$",
    re.IGNORECASE,
)
#: Headings of what describes a row, even beside a word for a sensor: "sensor status", "weather_id".
_REMARK = re.compile(
    r"mod(?:e|us)(?!l)|stat(?:us|e)|zustand|toestand|betrieb|flag|quali|kwali|error|fehler|alarm|event|ereignis|note"
    r"|notiz|comment|kommentar|remark|[ob][pe]merk|weather|wetter|condition|tari[fe]|day|wochentag|dag$|time|zeit|tijd",
    re.IGNORECASE,
)
#: Labels that are states or days.
_STATE = re.compile(
    r"on|off|an|ein|aus|aan|uit|yes|no|ja|nein|nee|true|false|open|closed|auf|zu|dicht|ok|night|nacht|[ap]m"
    r"|\w*(?:day|tag|dag)|mittwoch|mon?|tue?|wed?|thu?|fri?|sat?|sun?|di|mi|do|so|ma|wo|vr|za|zo"
)
_VALUE = re.compile(r"_?(?:value|state|reading|(?:mess)?wert|waarde)", re.IGNORECASE)
_UNIT = re.compile(r"units?(?:_of_measurement)?|uom|einheit|eenheid", re.IGNORECASE)
_SWITCH = {"on": "1", "off": "0", "true": "1", "false": "0", "open": "1", "closed": "0"}


def with_plain_states(column: pd.Series, name: str) -> pd.Series:
    """Return a column of states of several sensors with 1 and 0 for on and off, and without a meter's dates."""
    if not _VALUE.fullmatch(name) or pd.api.types.is_numeric_dtype(column):
        return column
    column = column.map(lambda cell: _SWITCH.get(str(cell).strip().casefold(), cell))
    dates = [cell for cell in column.dropna().unique() if ":" in str(cell) and kind_of(str(cell)) == "date"]
    is_date = column.isin(dates)
    if is_date.any() and not is_date.all():
        warn(f"The column '{name}' holds dates such as '{dates[0]}' among its numbers. They count as gaps.")
        return column.mask(is_date)
    return column


def without_events(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Return the table without rows in which a mostly empty column of text is all that is filled."""
    events = [name for name in table if table[name].dtype.kind not in "if" and table[name].isna().mean() > 0.5]
    if not events:
        return table
    numbers = table.select_dtypes("number")
    readings = numbers.loc[:, ~(numbers.diff().iloc[1:] == 1).all()]
    is_event = (readings.isna().all(axis=1) & table[events].notna().any(axis=1)).to_numpy()
    if readings.empty or not is_event.any() or is_event.all():
        return table
    notes.append(f"{is_event.sum()} row(s) hold events and no reading, and are left out. time=False keeps every row.")
    return table[~is_event]


def by_sensor(
    table: pd.DataFrame, keys: list[str], units: dict[str, str], given: Collection[str], notes: list[str]
) -> list[pd.DataFrame]:
    """Return a table for each sensor that the columns ``keys`` name, and enter its columns in ``units``.

    A column of units is read too, but not for the columns whose unit is ``given``.
    """
    values = [name for name in table.select_dtypes("number") if name not in keys]
    main = [name for name in values if _VALUE.fullmatch(name)][:1] or values
    unit_columns = [name for name in table if _UNIT.fullmatch(name) and name not in values]
    has_units = bool(unit_columns) and len(main) == 1 and main[0] not in given
    if not keys:
        if has_units and not units.get(main[0]):
            units[main[0]] = _one_unit(table[unit_columns[0]], main[0])
        return [table]
    if not main:
        raise ModelError(f"Beside {listing(keys)}, the table has no column of numbers.")
    for key in keys:
        if (is_empty := table[key].isna().to_numpy()).any():
            raise ModelError(
                f"The column '{key}' names sensors, but is empty at {table.index[is_empty.argmax()]}. "
                "Fill it in, or give sensors=False."
            )
    groups = table.groupby([_labels(table[key]) for key in keys], sort=False)
    if groups.ngroups > MAX_SENSORS:
        raise ModelError(f"{listing(keys)} names {groups.ngroups} sensors; the limit is {MAX_SENSORS}.")
    found = []
    labels = []
    for parts, rows in groups:
        label = " ".join(parts)
        if label in labels:
            raise ModelError(f"Two sensors in {listing(keys)} would both be called '{label}'. Rename one.")
        labels.append(label)
        names = {name: label if len(main) == 1 else f"{label} {name}" for name in main}
        for name, new in names.items():
            own = _one_unit(rows[unit_columns[0]], new) if has_units and new not in given else ""
            units[new] = own or units.get(name, "")
        found.append(rows[main].rename(columns=names))
    notes.append(
        f"The column {listing(keys)} names sensors, so each gets its own column: {listing(labels)}. "
        "To keep the rows as they are, give sensors=False."
    )
    return found


def sensor_columns(table: pd.DataFrame, stamped: Collection[str], notes: list[str]) -> list[str]:
    """Return the columns that tell which sensor a row belongs to. The ``stamped`` ones hold dates or times."""
    if isinstance(table.index, pd.RangeIndex):
        return []
    candidates = [name for name in table if name not in stamped and _may_hold_labels(table, name)]
    if not candidates:
        return []
    rows = _Rows(table)
    labels = {name: pd.factorize(_labels(table[name]))[0] for name in candidates}
    named = [name for name in candidates if _is_named_for_sensors(table[name])]
    # Of the others, the one that explains most of the shared times comes first.
    others = sorted((name for name in candidates if name not in named), key=lambda name: rows.clashes(labels[name]))
    keys = []
    groups = np.zeros(len(table), dtype=int)
    for name in named + others:
        finer = pd.factorize(groups * len(table) + labels[name])[0]
        if finer.max() > groups.max() and _names_sensors(table[name], rows, groups, finer, notes):
            keys.append(name)
            groups = finer
    return keys


class _Rows:
    """A table's rows, to be tried in groups. ``groups`` has for each row the number of its group."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.times = pd.Series(_seconds(table.index))
        self.numbers = table.select_dtypes("number").reset_index(drop=True)

    def clashes(self, groups: np.ndarray) -> int:
        """Return how many rows have a time that their group has passed already, whichever way it runs."""
        counts = []
        for times in (self.times, -self.times):
            reached = times.groupby(groups).cummax().groupby(groups).shift()
            counts.append(int((times <= reached).sum()))
        return min(counts)

    def are_even(self, groups: np.ndarray) -> bool:
        """Tell whether the rows of each group follow each other at one step."""
        steps = self.times.groupby(groups).diff().abs().dropna()
        usual = steps.median() if len(steps) else 0
        return bool(usual > 0 and np.mean(abs(steps - usual) <= 0.1 * usual) > 0.8)

    def are_smoother(self, finer: np.ndarray, groups: np.ndarray) -> bool:
        """Tell whether each column that varies jumps far less within the finer groups."""
        jumps = self.numbers.groupby(groups).diff().abs().mean()
        finer_jumps = self.numbers.groupby(finer).diff().abs().mean()
        varies = jumps > 0
        return bool(varies.any() and (finer_jumps[varies] < jumps[varies] / 2).all())


def _names_sensors(column: pd.Series, rows: _Rows, groups: np.ndarray, finer: np.ndarray, notes: list[str]) -> bool:
    """Tell whether a column, which splits ``groups`` of rows into ``finer`` ones, names sensors."""
    is_named = _is_named_for_sensors(column)
    sizes = pd.Series(finer).groupby(groups).value_counts()
    # The rows that do not bear the commonest label of their group.
    split_off = len(column) - sizes.groupby(level=0).max().sum()

    # Most rows of a second sensor clash with those of the first. One time that comes twice is no evidence.
    remaining = rows.clashes(finer)
    explained = rows.clashes(groups) - remaining
    if explained > split_off / 2 and (explained > 1 or is_named or len(column) < 4):
        return True
    # Where the room and the quantity name a sensor together, each explains a part of the clashes at every time.
    if explained > max(1, rows.times.nunique() / 2) and not _is_remark(column):
        return True
    if is_named and explained > 0 and remaining == 0:
        return True
    if not is_named and (column.dtype.kind in "if" or _is_remark(column) or groups.any() or len(column) < 6):
        return False

    before = pd.Series(finer).groupby(groups).shift().dropna()
    changes = (before != finer[before.index]).to_numpy()
    # Blocks of rows, as from a logger that was carried to the next room, change their label once each.
    take_turns = changes.sum() > max(len(sizes), split_off / 5)
    alternate = take_turns and changes.mean() > 0.9
    has_bare_values = any(_VALUE.fullmatch(name) for name in rows.numbers)
    has_one_rhythm = rows.are_even(groups)
    differ = take_turns and rows.are_smoother(finer, groups)

    if is_named:
        has_own_times = not has_one_rhythm and (take_turns or has_bare_values)
        if alternate or differ or has_own_times or (has_bare_values and split_off > 1):
            return True
        is_doubtful = split_off > 1
    else:
        # A logger asks its sensors one after the other, and then waits.
        come_in_bursts = alternate and rows.are_even(finer) and not has_one_rhythm
        if come_in_bursts or (has_bare_values and differ):
            return True
        if alternate and (has_bare_values or differ):
            warn(f"The labels in '{column.name}' take turns, so they are taken as sensors. If not, give sensors=False.")
            return True
        is_doubtful = differ
    if is_named or alternate or is_doubtful:
        notes.append(
            f"The rows are taken as one series, whatever their label in '{column.name}'. "
            f"If those are sensors, give sensors='{column.name}'."
        )
    if is_doubtful:
        warn(f"{notes[-1]} If not, give sensors=False.")
    return False


def _may_hold_labels(table: pd.DataFrame, name: str) -> bool:
    column = table[name]
    is_text = column.dtype.kind not in "if"
    if _UNIT.fullmatch(name) or not (is_text or _SENSOR.search(name)):
        return False
    if not is_text and (column % 1 != 0).any():
        return False
    has_values_beside = len(table.select_dtypes("number").columns) > (0 if is_text else 1)
    # A sensor's name may have been forgotten here and there. A column with more gaps holds notes.
    is_filled = column.isna().mean() <= (0.2 if _SENSOR.search(name) else 0)
    return has_values_beside and is_filled and 2 <= column.nunique() <= max(len(table) / 2, 2) + 1


def _is_named_for_sensors(column: pd.Series) -> bool:
    """Tell whether a heading speaks of sensors. Over numbers it must be an id: "sensor 1" holds readings."""
    name = str(column.name)
    if column.dtype.kind in "if" and not re.search(r"(?i)(^|[ _])id$", name):
        return False
    return bool(_SENSOR.search(name)) and not _is_remark(column)


def _is_remark(column: pd.Series) -> bool:
    """Tell whether a column describes its rows, by its heading or by its labels."""
    labels = [str(label).strip(" .").casefold() for label in column.dropna().unique()]
    return bool(_REMARK.search(str(column.name))) or all(map(_STATE.fullmatch, labels))


def _labels(column: pd.Series) -> np.ndarray:
    """Return a column as text, with one spelling for labels that differ only in how they were typed."""
    spelt = {}
    for label in column.value_counts(sort=False).sort_values(ascending=False, kind="stable").index:
        spelt[label] = f"{label:.15g}" if isinstance(label, float) else " ".join(str(label).split())
    usual: dict[str, str] = {}
    for text in spelt.values():
        usual.setdefault(_folded(text), text)
    as_typed = column.map(spelt).fillna("").to_numpy(object)
    if len(usual) == len(set(spelt.values())):
        return as_typed
    merged = column.map({label: usual[_folded(text)] for label, text in spelt.items()}).fillna("").to_numpy(object)
    # T and t are two sensors if they have readings at the same times.
    readings = [pd.MultiIndex.from_arrays([column.index, labels]).nunique() for labels in (merged, as_typed)]
    are_two = readings[1] - readings[0] > np.count_nonzero(merged != as_typed) / 2
    return as_typed if are_two else merged


def _folded(label: str) -> str:
    return unicodedata.normalize("NFKC", label).casefold().rstrip(".")


def _seconds(index: pd.Index) -> np.ndarray:
    if isinstance(index, pd.DatetimeIndex):
        return (index - index[0]).total_seconds().to_numpy()
    return index.to_numpy()


def _one_unit(column: pd.Series, name: str) -> str:
    found = sorted({str(cell).strip() for cell in column.dropna().unique()})
    if len(found) > 1:
        raise ModelError(f"The column '{name}' mixes the units {listing(found)}. Use one, or give sensors= or units=.")
    return "".join(found)
