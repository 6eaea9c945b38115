"""A logger's file of one year of minutes, and of ten."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import symtherm as st
from tests.benchmarks.timing import best, peak_memory, size, within


def rows():
    times, memory = [], []
    with tempfile.TemporaryDirectory() as folder:
        for years in (1, 10):
            file, count = Path(folder) / f"{years}.csv", years * 525_600
            values = np.random.default_rng(0).normal(15, 5, (count, 3)).round(2)
            pd.DataFrame(
                values, pd.date_range("2016", periods=count, freq="min", name="time"), ["T_r", "T_u", "Q"]
            ).to_csv(file)
            ours, theirs = best(partial(st.read_table, file), partial(pd.read_csv, file, index_col=0, parse_dates=True))
            times.append(ours)
            if years == 1:
                error = abs(st.read_table(file).to_numpy() - values).max()
                yield within("reading a year of minutes", ours, "read_csv", theirs, f"{error:g}")
            memory.append(peak_memory(lambda file=file: st.read_table(file)))
    yield within("reading ten years of minutes: time", times[1], "one year", times[0])
    yield within("reading ten years of minutes: memory", memory[1], "one year", memory[0], shown=size)
