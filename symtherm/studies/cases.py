"""The cases of a parameter study: all combinations of some values, or the rows of a table."""

import math
from collections.abc import Collection, Mapping, Sized
from typing import Any

import numpy as np
import pandas as pd

from symtherm.model import Network, contents_of, structure_of
from symtherm.quantities import ModelError, find_name, number_array
from symtherm.quantities.types import Quantity, Series

MAX_CASES = 20_000_000


class Cases:
    """``axes`` holds each name's values in SI, shaped to broadcast to ``shape``."""

    def __init__(
        self, net: Network, given: Mapping[str, Quantity | Series] | pd.DataFrame, own: Collection[str]
    ) -> None:
        if isinstance(given, list | tuple) and given and all(isinstance(row, Mapping) for row in given):
            given = pd.DataFrame(list(given))
        if not isinstance(given, Mapping | pd.DataFrame) or not len(list(given)):
            raise ModelError(
                "Say what to vary, as in {'L_1': [50, 100, 200]}, or give a table with a row for each case."
            )
        is_table, self.axes = isinstance(given, pd.DataFrame), dict[str, np.ndarray]()
        sizes = [len(given)] if is_table else [_count(each) for each in given.values()]
        if math.prod(sizes) > MAX_CASES:
            raise ModelError(f"The study has {math.prod(sizes):,} cases; the limit is {MAX_CASES:,}. Use fewer values.")
        for k, (key, values) in enumerate(given.items()):
            name = find_name(key, own) or structure_of(net).known_name(key)
            if name in structure_of(net).switches:
                raise ModelError(f"A rule sets the switch '{name}', so it cannot be varied. Vary its threshold.")
            raw = values.to_numpy() if isinstance(values, pd.Series) else values
            is_own = name not in structure_of(net).units
            array = np.atleast_1d(
                number_array(raw, None, f"A value of '{name}'") if is_own else contents_of(net).array_in_si(name, raw)
            )
            if array.ndim > 1 or not array.size or name in self.axes:
                raise ModelError(f"Give '{name}' once, with a flat list of at least one value.")
            self.axes[name] = array if is_table else array.reshape([-1] + [1] * (len(sizes) - k - 1))
        self.shape = tuple(sizes)

    def __len__(self) -> int:
        return math.prod(self.shape)

    def flat(self, array: Any) -> np.ndarray:
        """Return a value for each case, the last axis changing fastest."""
        whole = isinstance(array, np.ndarray) and array.shape == self.shape and array.flags.writeable
        return array.ravel() if whole else np.broadcast_to(array, self.shape).flatten()

    def columns(self) -> dict[str, np.ndarray]:
        return {name: np.broadcast_to(axis, self.shape).flatten() for name, axis in self.axes.items()}


def _count(values: Any) -> int:
    is_one = isinstance(values, str) or not isinstance(values, Sized) or getattr(values, "shape", None) == ()
    return 1 if is_one else len(values)
