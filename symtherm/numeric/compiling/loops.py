"""A loop that starts as Python. Loading numba takes as long as a few simulated days do, so a short run goes without."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

#: In s: how long a loop runs as Python, in all the runs of a process together.
PATIENCE = 0.25
# A run of so many intervals would take at least so long as Python.
_LONG_RUN = 4000
_LONG_RUN_SECONDS = 0.5


class Loop:
    """A function that runs as Python at first, and later as machine code."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._machine_code: Callable[..., Any] | None = None
        self._busy = 0.0

    @property
    def is_fast(self) -> bool:
        """True if the next call runs as machine code."""
        return self._busy >= PATIENCE

    def prepare(self, intervals: int) -> None:
        """Skip the wait before a run that will outlast it in any case."""
        if intervals > _LONG_RUN:
            self._busy += _LONG_RUN_SECONDS

    def __call__(self, *arguments: Any) -> Any:
        if not self.is_fast:
            start = time.perf_counter()
            with np.errstate(all="ignore"):
                result = self._function(*arguments)
            self._busy += time.perf_counter() - start
            return result

        if self._machine_code is None:
            from symtherm.numeric.compiling.machine_code import compiled

            self._machine_code = compiled(self._function)
        return self._machine_code(*arguments)
