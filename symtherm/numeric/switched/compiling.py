"""The solvers' inner loops are plain Python, which numba compiles once they have been busy for a while.

Loading numba takes about as long as a few simulated days do without it, so a short run does not wait for it. The
machine code is kept on disk. It is the same for all networks, and no text of a user's goes into it.
"""

import hashlib
import inspect
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

#: In s: how long a loop runs as Python, in all the runs of a session together.
PATIENCE = 0.25

# Division by zero gives inf, as in numpy. The loops make no arrays, so numba's memory management can stay out of
# them, which halves the time that it takes to compile.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}

_Function = TypeVar("_Function", bound=Callable[..., Any])
_parts: list[Callable[..., Any]] = []
_known_to_numba: set[Callable[..., Any]] = set()


def compilable(function: _Function) -> _Function:
    """Mark a function that a ``Loop`` calls. It may use numbers, arrays that it is given, and tuples of those."""
    _parts.append(function)
    return function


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

    def __call__(self, *arguments: Any) -> Any:
        if self.is_fast:
            if self._machine_code is None:
                self._machine_code = _compiled(self._function)
            return self._machine_code(*arguments)
        start = time.perf_counter()
        with np.errstate(all="ignore"):
            result = self._function(*arguments)
        self._busy += time.perf_counter() - start
        return result


def _compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return a function as machine code, from the disk if it is there."""
    import numba.extending

    for part in _parts:
        if part not in _known_to_numba:
            numba.extending.register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(part)
            _known_to_numba.add(part)

    # numba watches only the file of the outermost function, and the values that this function encloses.
    sources = sorted(Path(inspect.getfile(function)).parent.glob("*.py"))
    version = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()

    def outermost(*arguments: Any) -> Any:
        _ = version
        return function(*arguments)

    outermost.__qualname__ = function.__name__
    try:
        return numba.njit(cache=True, no_cfunc_wrapper=True, **_OPTIONS)(outermost)
    except RuntimeError:
        # No folder can be written to, so each session compiles anew.
        return numba.njit(no_cfunc_wrapper=True, **_OPTIONS)(outermost)
