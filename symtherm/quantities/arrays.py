"""Many values at once, as arrays in SI."""

from typing import Any

import numpy as np

from symtherm.quantities.types import Numbers
from symtherm.quantities.units import has_unit, to_number


def number_array(value: Any, unit: str | None, what: str) -> np.ndarray:
    """Return a number, or many, as floats in SI."""
    if has_unit(value) and not isinstance(value, str):
        zero, one = (to_number(type(value)(number, value.units), unit, what) for number in (0.0, 1.0))
        return zero + (one - zero) * np.asarray(value.magnitude, dtype=float)
    if isinstance(value, list | tuple) and value and any(map(has_unit, (value[0], value[-1]))):
        return np.array([to_number(item, unit, what) for item in value])
    array = np.asarray(value)
    if array.dtype.kind in "iufb":
        return array.astype(float, copy=False)
    items = array if array.dtype.kind == "m" else np.asarray(value, dtype=object)
    return np.array([to_number(item, unit, what) for item in items.ravel()]).reshape(array.shape)


def plain(array: Numbers) -> Any:
    """Return an array as it is, but a single number as a Python number."""
    return np.asarray(array).item() if np.ndim(array) == 0 else array
