"""Functions of a network over the cases of a study: one after another, or spread over an executor."""

import pickle
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from typing import Any
from uuid import uuid4

import cloudpickle
import numpy as np

from symtherm.model import Network
from symtherm.quantities import ModelError, to_number
from symtherm.studies.questions import Answer

#: Each measure with the name that the caller gave it, if any.
Measures = list[tuple[str | None, Any]]
#: A case's numbers by name, or what went wrong.
Outcome = dict[str, float] | str
_IN_FLIGHT = 256
#: What Dask raises for a lost worker and after a restart.
_LOST = ("KilledWorker", "CancelledError", "FutureCancelledError")


def outcomes_of(
    net: Network, functions: Measures, names: list[str], rows: np.ndarray, executor: Executor | None
) -> Generator[tuple[int, Outcome], None, None]:
    """Yield the number and the outcome of each row of values, as it is finished."""
    if executor is None:
        yield from enumerate(_case(net, functions, names, row) for row in rows)
        return
    executor = executor.get_executor() if hasattr(executor, "get_executor") else executor
    if not isinstance(executor, Executor):
        raise ModelError("executor= takes a concurrent.futures.Executor, such as a ProcessPoolExecutor.")
    sent: Measures | bytes = functions
    if isinstance(executor, ProcessPoolExecutor):
        try:
            # A new process cannot import a notebook, so its functions travel whole.
            sent = cloudpickle.dumps(functions)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise ModelError(f"This measure cannot be sent to another process: {error}. Leave out executor=.") from None
    size = max(1, min(200, len(rows) // 64))
    starts = iter(range(0, len(rows), size))
    running: dict[Future[list[Outcome]], int] = {}
    try:
        while True:
            while len(running) < _IN_FLIGHT and (start := next(starts, None)) is not None:
                running[executor.submit(_batch, net, sent, names, rows[start : start + size], uuid4().hex)] = start
            if not running:
                return
            done = wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done
            # What is finished is handed over before a failure ends the study.
            for future in sorted(done, key=lambda each: each.cancelled() or each.exception() is not None):
                if future.cancelled() or type(future.exception()).__name__ in _LOST:
                    raise BrokenExecutor
                yield from enumerate(future.result(), running.pop(future))
    finally:
        for future in running:
            future.cancel()


def _batch(net: Network, sent: Measures | bytes, names: list[str], rows: np.ndarray, _: str) -> list[Outcome]:
    """The last argument keeps Dask from merging equal batches, whose measures may draw random numbers."""
    functions = pickle.loads(sent) if isinstance(sent, bytes) else sent
    return [_case(net, functions, names, row) for row in rows]


def _case(net: Network, functions: Measures, names: list[str], row: np.ndarray) -> Outcome:
    found: dict[str, float] = {}
    try:
        for label, function in functions:
            case = net.copy()
            case.set(dict(zip(names, row.tolist(), strict=True)))
            result = function(case)
            if not hasattr(result, "items"):
                own = getattr(function, "name", None) or getattr(function, "__name__", "").strip("<>")
                result, label = {label or (own if own not in ("", "lambda") else "value"): result}, None
            for key, value in result.items():
                name = str(key) if label is None else f"{label} {key}"
                if name in found:
                    raise ModelError(f"Two measures are called '{name}'. Name them, as in {{'a': …, 'b': …}}.")
                is_number = isinstance(value, float | bool | np.bool_ | Answer)
                found[name] = float(value) if is_number else to_number(value, None, f"The measure '{name}'")
    except Exception as error:  # A user's function may raise anything, and the other cases must go on.
        return str(error) if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"
    return found
