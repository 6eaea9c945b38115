"""Gaps in a table: reported always, and filled on request."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from symtherm.data.tables.row_order import seconds_between
from symtherm.quantities import ModelError, one_of, warn

MAX_ROWS = 20_000_000


def with_gaps_handled(table: pd.DataFrame, fill: str | None, watched: Iterable[str], name: object) -> pd.DataFrame:
    """Return the table, filled if ``fill`` is "linear" or "previous". ``attrs["gaps"]`` describes what was missing."""
    if fill is not None:
        one_of("fill", fill, ["linear", "previous"])
    gaps = [
        f"'{column}' lacks {empty.sum()} value(s), the first at {table.index[empty.argmax()]}"
        for column in watched
        if (empty := table[column].isna().to_numpy()).any()
    ]
    starts, counts, step = _missing_rows(table.index)
    if len(starts):
        gaps.append(f"{counts.sum()} row(s) are missing, the first after {table.index[starts[0]]}")
    if gaps and fill is None:
        warn(f"'{name}' has gaps: {'; '.join(gaps)}. To fill them, give fill='linear'.")
    elif fill is not None:
        if len(table) + counts.sum() > MAX_ROWS:
            raise ModelError(f"Filled, '{name}' would have more than the limit of {MAX_ROWS:,} rows. Check its dates.")
        if len(starts):
            places = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts) + 1
            table = table.reindex(table.index.union(table.index[np.repeat(starts, counts)] + places * step))
        numeric = table.select_dtypes("number").columns
        if fill == "linear":
            table[numeric] = table[numeric].interpolate("index")
        table = table.ffill().bfill()
    table.attrs["gaps"] = gaps
    return table


def _missing_rows(index: pd.Index) -> tuple[np.ndarray, np.ndarray, object]:
    """Return the rows after which some are missing, how many, and the usual step. Uneven sampling has no gaps."""
    seconds = seconds_between(index)
    if len(seconds) < 2 or seconds.max() < 1.5 * seconds.min():
        return np.empty(0, dtype=int), np.empty(0, dtype=int), 0
    steps = index[1:] - index[:-1]
    step = steps.sort_values()[(len(steps) - 1) // 2]
    ratios = np.asarray(steps / step)
    regular = np.mean(abs(ratios - 1) < 0.1) > 0.7
    starts = np.flatnonzero(ratios > (1.5 if regular else 20))
    return starts, np.round(ratios[starts]).astype(int) - 1, step
