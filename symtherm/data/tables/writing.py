"""Tables written as CSV, in which nothing is a spreadsheet formula."""

import pandas as pd

from symtherm.data.files import PathLike, as_path, write_file
from symtherm.data.tables.cells import as_text
from symtherm.quantities import ModelError


def write_table(table: pd.DataFrame, path: PathLike, *, overwrite: bool, index: bool = True) -> None:
    """Write a table as a CSV file."""
    if as_path(path).suffix.lower() not in (".csv", ".txt", ""):
        raise ModelError(f"A table is written as CSV, so '{path}' would be misnamed. End it in .csv.")
    write_file(path, csv_text(table, index), overwrite=overwrite)


def csv_text(table: pd.DataFrame, index: bool) -> str:
    """Return a table as CSV in which no name or text is a spreadsheet formula."""
    safe = table.rename(columns=as_text).rename_axis(as_text(table.index.name or "time"))
    for column in safe.columns[[not pd.api.types.is_numeric_dtype(kind) for kind in safe.dtypes]]:
        safe[column] = safe[column].fillna("").map(as_text)
    return str(safe.to_csv(index=index, float_format="%.10g", lineterminator="\n"))
