"""A bar for work that turns out to be long."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# In s. Shorter work shows nothing, and does not even load the bar's library.
_PATIENCE = 2.0
_inside: ContextVar[bool] = ContextVar("inside", default=False)


@contextmanager
def progress(total: int, unit: str, shown: bool = True) -> Iterator[Callable[[int], None]]:
    """Yield a function that counts finished units. Work inside other counted work gets no bar of its own."""
    shown, start, done, bar = shown and not _inside.get(), time.monotonic(), 0, None

    def count(units: int) -> None:
        nonlocal bar, done
        done += units
        if bar is not None:
            bar.update(units)
        elif shown and done < total and time.monotonic() - start >= _PATIENCE:
            from tqdm.auto import tqdm

            bar = tqdm(total=total, initial=done, leave=False, unit=unit)

    token = _inside.set(True)
    try:
        yield count
    finally:
        _inside.reset(token)
        if bar is not None:
            bar.close()
