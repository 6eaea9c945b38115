"""A table's columns: the name of each, and its cells as numbers, stamps or text."""

from collections.abc import Mapping

import pandas as pd

from symtherm.data.tables.cells import MISSING, kind_of, numbers, typed_unit, usual_kind
from symtherm.data.tables.layout import Layout
from symtherm.data.tables.long_tables import with_plain_states
from symtherm.data.tables.time_columns import Columns
from symtherm.data.tables.units import Heading, Verdict, checked_against, read_headings, with_given_unit
from symtherm.quantities import ModelError


def named_headings(cells: pd.DataFrame, layout: Layout) -> dict[str, Heading]:
    """Return the headings by name. Nameless columns that say nothing are dropped."""
    found = {}
    for j, heading in enumerate(read_headings(layout.names, layout.units, layout.legend)):
        if not heading.name:
            counts_rows = j == 0 and layout.kinds[0] == "number" and any(layout.names) and _counts(cells[0])
            if counts_rows or cells[j].isna().all():
                continue
            heading = heading._replace(text=f"column_{j + 1}", name=f"column_{j + 1}")
        if heading.name in found:
            raise ModelError(f"Two columns are called '{heading.name}'. Rename one.")
        found[heading.name] = heading._replace(position=j)
    return found


def read_columns(
    cells: pd.DataFrame,
    layout: Layout,
    decimal: str | None,
    headings: dict[str, Heading],
    given: Mapping[str, str],
    is_as_written: bool,
) -> Columns:
    """Return the columns by name, with numbers as floats. A unit in the cells is entered in ``headings``."""
    found = Columns({}, {}, {}, cells.index, [])
    for name, heading in headings.items():
        written = cells[heading.position]
        kind = layout.kinds[heading.position]
        column = with_plain_states(written, name)
        is_numeric = column.dtype.kind in "if"
        if not is_numeric and (kind == "empty" or (kind in ("text", "date") and column is not written)):
            # The first rows have not shown what it holds.
            kind = usual_kind(kind_of(str(cell)) for cell in column.dropna().unique()[:1000])
        if kind == "empty" and written.isna().all():
            found.blank.append(name)
        if kind in ("date", "clock", "text") and given.get(name):
            raise ModelError(f"The column '{name}' holds no numbers, so units= cannot give it a unit.")
        if kind in ("date", "clock"):
            found.stamped[name] = kind
            found.values[name] = column.to_numpy()
        elif kind == "text":
            is_missing = column.astype(str).str.strip().str.lower().isin(MISSING)
            found.values[name] = column.mask(is_missing).to_numpy(object)
        else:
            found.values[name] = column.to_numpy(float) if is_numeric else numbers(column, decimal, name)
            if not (is_numeric or is_as_written or name in given) and (unit := typed_unit(column, name)):
                # 1F and 2F may be floors.
                is_sure = unit != "F" or column.astype(str).str.contains(r"[.,\s]|\d\d").any()
                headings[name] = heading._replace(word=unit, verdict=Verdict.UNIT if is_sure else Verdict.LIKELY)
            found.units[name] = given.get(name, headings[name].unit)
    return found


def settled_headings(
    table: pd.DataFrame, headings: Mapping[str, Heading], given: Mapping[str, str], notes: list[str]
) -> dict[str, Heading]:
    """Return the headings of a table's columns by their final names, once the user and the numbers have had a say."""
    found = {}
    for name in table:
        heading = headings[name]
        if table[name].dtype.kind != "f":
            heading = heading._replace(word="")
        elif name in given:
            heading = with_given_unit(heading, given[name])
        else:
            heading = checked_against(heading, table[name].to_numpy(), notes)
        if heading.name in found:
            raise ModelError(f"Two columns are called '{heading.name}'. Rename one.")
        found[heading.name] = heading
    return found


def _counts(column: pd.Series) -> bool:
    return bool((pd.to_numeric(column, errors="coerce").diff().iloc[1:] == 1).all())
