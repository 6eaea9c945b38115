"""Many values at once, as arrays in SI."""

from collections.abc import Callable
from typing import Any

import numpy as np

from symtherm.quantities.errors import ModelError
from symtherm.quantities.types import Numbers
from symtherm.quantities.units import Measure, has_unit, measure, to_number


def number_array(value: Any, unit: str | None, what: str, read: Callable[[Any], float] | None = None) -> np.ndarray:
    """Return a number, or many, as floats in SI. Those that have a unit may be left to ``read``."""

    def one(item: Any) -> float:
        return read(item) if read and has_unit(item) else to_number(item, unit, what)

    if has_unit(value) and not isinstance(value, str):
        zero, first = (measure(type(value)(number, value.units), what).to(unit, what) for number in (0.0, 1.0))
        sizes = np.asarray(value.magnitude, dtype=float)
        if read and np.isfinite(sizes).any():
            # One value shows where ``read`` puts the zero of the scale.
            largest = type(value)(float(sizes[np.isfinite(sizes)].max()), value.units)
            shift = read(largest) - to_number(largest, unit, what)
            zero, first = zero + shift, first + shift
        return zero + (first - zero) * sizes
    if isinstance(value, list | tuple) and value and any(map(has_unit, (value[0], value[-1]))):
        return np.array(list(map(one, value)))
    array = np.asarray(value)
    if array.dtype.kind == "M":
        raise ModelError(f"{what} must be a number, with or without a unit, not a date.")
    if array.dtype.kind in "iufb":
        if unit == "°C" and array.size and array.flat[0] > 240 and array.min() > 240:
            Measure(float(np.median(array))).question_scale(what)
        return array.astype(float, copy=False)
    items = array if array.dtype.kind == "m" else np.asarray(value, dtype=object)
    return np.array(list(map(one, items.ravel()))).reshape(array.shape)


def plain(array: Numbers) -> Any:
    """Return an array as it is, but a single number as a Python number."""
    return np.asarray(array).item() if np.ndim(array) == 0 else array
