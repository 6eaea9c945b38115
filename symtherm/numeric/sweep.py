"""A parameter study: some measures for each of many cases."""

import pickle
from collections.abc import Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import ModelError, listing, warn
from ..model.network import Network, checked_network
from ..model.symbols import find_name
from ..model.units import to_number
from .cases import Cases
from .formula_sweep import columns_of, impossible, is_formula, own_names
from .inputs import by_name
from .marching import operating_point

#: Each measure with the name that the caller gave it, if any.
Measures = list[tuple[str | None, Any]]
#: A case's numbers by name, or what went wrong.
Outcome = dict[str, float] | str

_IN_FLIGHT = 256


class _Table:
    """The columns of the result, filled in any order."""

    def __init__(self, cases: Cases) -> None:
        self.swept = cases.columns()
        self.results: dict[str, np.ndarray] = {}
        self.errors: dict[int, str] = {}
        self.done = np.ones(len(cases), dtype=bool)

    def record(self, row: int, outcome: Outcome) -> None:
        if isinstance(outcome, str):
            self.errors.setdefault(row, outcome)
        else:
            for name, value in outcome.items():
                if name not in self.results:
                    self.results[name] = np.full(len(self.done), np.nan)
                self.results[name][row] = value
        self.done[row] = True

    def frame(self) -> pd.DataFrame:
        if clash := [name for name in self.results if name in self.swept]:
            raise ModelError(f"{listing(clash)} is both varied and measured. Give the measure another name.")
        frame = pd.DataFrame(self.swept | self.results, copy=False)
        if self.errors:
            notes = np.full(len(frame), "", dtype=object)
            notes[list(self.errors)] = list(self.errors.values())
            frame["error"] = notes
            first = self.errors[min(self.errors)]
            warn(f"{len(self.errors)} of {len(frame)} cases failed; see the column 'error'. {first}")
        return frame if self.done.all() else frame[self.done]


def sweep(
    net: Network,
    cases: Mapping[str, Any] | pd.DataFrame,
    measure: Any,
    executor: Executor | None = None,
    *,
    values: Mapping[str, Any] | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Return a table with a row for each case: the values that were varied, then the measures, all in SI.

    cases
        {name: values} for all combinations, or a table with a row for each case.
    measure
        A closed form, which is evaluated for all cases at once; one of ``measures``; or a function that takes
        the network with a case's values and returns a number or a mapping. Or a list of these, or {name: measure}.
    executor
        Spreads the cases over processes, or with ``client.get_executor()`` over a Dask cluster.

    A case that fails gets its message in a column "error". An interrupted study returns the rows that are finished.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> sweep(room, {"L": [100, 200]}, st.stationary(room)).to_dict("list")
    {'L': [100.0, 200.0], 'T_r': [20.0, 10.0]}
    """
    net = checked_network(net).copy()
    net.set(values)
    measures = _listed(measure)
    formulas = [(label, each) for label, each in measures if is_formula(each)]
    functions = [(label, each) for label, each in measures if not is_formula(each)]
    study = Cases(net, cases, set().union(*(own_names(each, net) for _, each in formulas)))
    _check_effect(net, study, measures)
    table, units = _Table(study), {"t": "s"} | net.units
    if formulas:
        units |= _evaluate(net, study, formulas, table)
    if functions:
        _run(net, functions, table, executor, progress)
    for label, each in functions:
        if hasattr(each, "unit"):
            units[label or each.name] = each.unit if each.unit is not None else _unit(net, each.output)
    frame = table.frame()
    frame.attrs = {"title": net.title, "swept": list(study.axes), "units": {k: units[k] for k in frame if units.get(k)}}
    return frame


def _listed(measure: Any) -> Measures:
    if isinstance(measure, Mapping) and not is_formula(measure):
        measures: Measures = [(str(label), each) for label, each in measure.items()]
    else:
        measures = [(None, each) for each in (measure if isinstance(measure, list | tuple) else [measure])]
    if not measures or not all(is_formula(each) or callable(each) for _, each in measures):
        raise ModelError("A measure is a formula, one of st.measures, or a function that takes a network.")
    names = [label or getattr(each, "name", None) or "value" for label, each in measures]
    counted = [f"{name} {k}" if names.count(name) > 1 else None for k, name in enumerate(names, 1)]
    plain = [hasattr(each, "free_symbols") or hasattr(each, "unit") for _, each in measures]
    return [
        (label or (new if single else None), each)
        for (label, each), new, single in zip(measures, counted, plain, strict=True)
    ]


def _check_effect(net: Network, study: Cases, measures: Measures) -> None:
    """Refuse to vary what a measure's own inputs would override, or what a formula has as a number."""
    if not any(callable(each) and not hasattr(each, "unit") and each is not operating_point for _, each in measures):
        used = {
            str(name)
            for _, each in measures
            for name in (*getattr(each, "free_symbols", ()), *getattr(each, "given", ()))
        }
        if nodes := [name for name in study.axes if name in net.nodes and name not in used]:
            raise ModelError(
                f"{listing(nodes)} is a result here, so varying it does nothing. Make it given, or vary a set point."
            )
    for _, each in measures:
        fixed: Any = by_name(net, each.inputs) if hasattr(each, "unit") else {}
        if hasattr(each, "_net"):
            fixed = each._net._structure.units.keys() - each._structure.units.keys()
        if clash := [name for name in study.axes if name in fixed]:
            raise ModelError(f"{listing(clash)} is varied, but the measure fixes it too. Leave it out of one.")
        if hasattr(each, "unknown") and (clash := [name for name in study.axes if name in each.unknown]):
            raise ModelError(f"{listing(clash)} is a result of this formula. To vary it, make it given.")


def _unit(net: Network, output: str) -> str:
    try:
        return net._structure.output(output).unit
    except ModelError:
        return ""


def _evaluate(net: Network, study: Cases, formulas: Measures, table: _Table) -> dict[str, str]:
    values, units = net.values | study.axes, {}
    failed = list(impossible(net, study, values))
    for label, formula in formulas:
        for name, unit, numbers in columns_of(net, formula, label, values):
            if name in table.results:
                raise ModelError(f"Two measures are called '{name}'. Name them, as in {{'a': …, 'b': …}}.")
            table.results[name], units[name] = study.flat(numbers), unit
            broken = np.isnan(numbers) if unit == "s" else ~np.isfinite(numbers)
            if broken.any():
                failed.append((broken, "With these values the formula divides by zero."))
    for mask, message in reversed(failed):
        table.errors |= dict.fromkeys(np.flatnonzero(study.flat(mask)).tolist(), message)
    for name in table.results if table.errors else ():
        table.results[name] = table.results[name] * 1.0
        table.results[name][list(table.errors)] = np.nan
    return units


def _run(net: Network, functions: Measures, table: _Table, executor: Any, progress: bool) -> None:
    from tqdm.auto import tqdm

    table.done[:] = False
    names = [name for name in table.swept if find_name(name, net._structure.units)]
    rows = np.column_stack([table.swept[name] for name in names] or [np.empty((len(table.done), 0))])
    if executor is None:
        outcomes: Any = ((k, _case(net, functions, names, row)) for k, row in enumerate(rows))
    else:
        outcomes = _spread(executor, net, functions, names, rows)
    bar = tqdm(total=len(rows), delay=2, disable=not progress or len(rows) < 2, leave=False, unit="case")
    try:
        for row, outcome in outcomes:
            table.record(row, outcome)
            bar.update()
    except (KeyboardInterrupt, BrokenExecutor) as cause:
        what = "interrupted" if isinstance(cause, KeyboardInterrupt) else "cut short by a worker's death"
        warn(f"The study was {what}: {table.done.sum()} of {len(rows)} cases are finished.")
    finally:
        outcomes.close()
        bar.close()


def _spread(
    executor: Any, net: Network, functions: Measures, names: list[str], rows: np.ndarray
) -> Iterator[tuple[int, Outcome]]:
    executor = executor.get_executor() if hasattr(executor, "get_executor") else executor
    if not isinstance(executor, Executor):
        raise ModelError("executor= takes a concurrent.futures.Executor, such as a ProcessPoolExecutor.")
    if isinstance(executor, ProcessPoolExecutor):
        try:
            pickle.dumps(functions)
        except (pickle.PicklingError, AttributeError, TypeError):
            raise ModelError(
                "This measure cannot be sent to another process. Write it, and any input function, with def "
                "at the top of a module, or use Dask."
            ) from None
    size = max(1, min(200, len(rows) // 64))
    starts = iter(range(0, len(rows), size))
    running: dict[Future[list[Outcome]], int] = {}
    try:
        while True:
            while len(running) < _IN_FLIGHT and (start := next(starts, None)) is not None:
                running[executor.submit(_batch, net, functions, names, rows[start : start + size])] = start
            if not running:
                return
            for future in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                yield from enumerate(future.result(), running.pop(future))
    finally:
        for future in running:
            future.cancel()


def _batch(net: Network, functions: Measures, names: list[str], rows: np.ndarray) -> list[Outcome]:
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
                is_number = isinstance(value, float | bool | np.bool_)
                found[name] = float(value) if is_number else to_number(value, None, f"The measure '{name}'")
    except Exception as error:  # A user's function may raise anything, and the other cases must go on.
        return str(error) if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"
    return found
