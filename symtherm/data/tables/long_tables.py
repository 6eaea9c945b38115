"""Tables in which a column names the sensor of each row, and rows that log an event and no reading."""

import re

import numpy as np
import pandas as pd

from symtherm.data.tables.row_order import seconds_between
from symtherm.quantities import ModelError, listing

MAX_SENSORS = 1000

_SENSOR = re.compile(
    r"entity|sensor|device|channel|kanal|variable|parameter|field|measurement|metric|topic|station|location|probe"
    r"|f(?:ü|ue)hler|messstelle|series|^(?:name|tag|key|room|raum|zone|point|item)$|(?:^|[ _])id$",
    re.IGNORECASE,
)
_VALUE = re.compile(r"_?(?:value|state|reading|(?:mess)?wert|waarde)", re.IGNORECASE)
_UNIT = re.compile(r"units?(?:_of_measurement)?|uom|einheit|eenheid", re.IGNORECASE)
_SWITCH = {"on": "1", "off": "0", "true": "1", "false": "0", "open": "1", "closed": "0"}


def with_switches(column: pd.Series, name: str) -> pd.Series:
    """Return a column of states of several sensors with 1 and 0 for on and off."""
    if not _VALUE.fullmatch(name) or pd.api.types.is_numeric_dtype(column):
        return column
    return column.map(lambda cell: _SWITCH.get(str(cell).strip().casefold(), cell))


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
    notes.append(f"{is_event.sum()} row(s) hold events and no reading, and are left out.")
    return table[~is_event]


def by_sensor(table: pd.DataFrame, units: dict[str, str], notes: list[str]) -> list[pd.DataFrame]:
    """Return a table for each sensor, with columns named after it, and enter those in ``units``."""
    keys = _keys(table)
    values = [name for name in table.select_dtypes("number") if name not in keys]
    main = [name for name in values if _VALUE.fullmatch(name)][:1] or values
    unit_column = next((name for name in table if _UNIT.fullmatch(name) and name not in values), None)
    if not keys:
        if unit_column and len(main) == 1:
            units[main[0]] = units.get(main[0]) or _one_unit(table[unit_column], main[0])
        return [table]
    groups = table.groupby([table[key].fillna("").to_numpy() for key in keys], sort=False)
    if groups.ngroups > MAX_SENSORS:
        raise ModelError(f"{listing(keys)} names {groups.ngroups} sensors; the limit is {MAX_SENSORS}.")
    found, labels = [], []
    for parts, rows in groups:
        labels.append(" ".join(f"{part:.15g}" if isinstance(part, float) else str(part).strip() for part in parts))
        names = {name: labels[-1] if len(main) == 1 else f"{labels[-1]} {name}" for name in main}
        for name, new in names.items():
            own = _one_unit(rows[unit_column], new) if unit_column and len(main) == 1 else ""
            units[new] = own or units.get(name, "")
        found.append(rows[main].rename(columns=names))
    if len(set(labels)) < len(labels):
        raise ModelError(f"Two sensors in {listing(keys)} differ only in spaces. Rename one.")
    notes.append(f"The column {listing(keys)} names sensors, so each gets its own column: {listing(labels)}.")
    return found


def _keys(table: pd.DataFrame) -> list[str]:
    """Return the columns that tell which sensor a row belongs to."""
    likely = [name for name in table if table[name].dtype.kind not in "if" or _SENSOR.search(name)]
    if not likely or isinstance(table.index, pd.RangeIndex) or table.select_dtypes("number").empty:
        return []
    steps = seconds_between(table.index)
    # Rows of one sensor run one way, but for a change of the clock.
    is_mixed = not ((steps > 0).all() or (steps < 0).all())
    keys: list[str] = []
    for name in sorted(likely, key=lambda name: not _SENSOR.search(name)):
        column, is_named = table[name], bool(_SENSOR.search(name))
        is_text, count = column.dtype.kind not in "if", column.nunique()
        if not 2 <= count <= max(len(table) / 2, 2) or column.isna().any() or _UNIT.fullmatch(name):
            continue
        if keys and table.groupby([*keys, name]).ngroups == table.groupby(keys).ngroups:
            continue
        changes = column.to_numpy()[1:] != column.to_numpy()[:-1]
        separates = is_mixed and _faults(table, [*keys, name]) < _faults(table, keys) / 2
        if is_text:
            is_key = is_named or separates or (not keys and len(table) > 5 and changes.mean() > 0.9)
        else:
            is_key = not (column % 1).any() and (separates or bool(re.search(r"(?i)(^|[ _])id$", name)))
        if is_key and len(table.select_dtypes("number").columns) > (not is_text):
            keys.append(name)
    return keys


def _faults(table: pd.DataFrame, keys: list[str]) -> int:
    """Return how often, within the rows of one sensor, the time stands still or turns round."""
    groups = table.groupby(keys).indices.values() if keys else [np.arange(len(table))]
    steps = np.concatenate([seconds_between(table.index[rows]) for rows in groups])
    return int(min(np.count_nonzero(steps <= 0), np.count_nonzero(steps >= 0)))


def _one_unit(column: pd.Series, name: str) -> str:
    found = sorted({str(cell).strip() for cell in column.dropna().unique()})
    if len(found) > 1:
        raise ModelError(f"The column '{name}' mixes the units {listing(found)}. Use one.")
    return "".join(found)
