"""The marks of the functions that a ``Loop`` calls. They leave each function as it is."""

from collections.abc import Callable
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])

PARTS: set[Callable[..., Any]] = set()
VECTORIZED: set[Callable[..., Any]] = set()


def compilable(function: _Function) -> _Function:
    """Mark a function that a ``Loop`` calls.

    It may take numbers, records, arrays, and named tuples of those. Of an array it may use single entries, counted
    from 0 upwards, ``len`` and ``shape``; of a named tuple its fields. numba refuses other uses of them.
    """
    PARTS.add(function)
    return function


def vectorized(function: _Function) -> _Function:
    """Mark a ``compilable`` function that spends its time in plain loops over all nodes."""
    VECTORIZED.add(function)
    return compilable(function)
