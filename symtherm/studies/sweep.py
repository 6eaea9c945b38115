"""A parameter study: some measures for each of many cases."""

from collections.abc import Collection, Mapping
from concurrent.futures import BrokenExecutor, Executor
from typing import Any

import numpy as np
import pandas as pd

from symtherm.model import Network, names_in, structure_of, with_values
from symtherm.numeric import operating_point
from symtherm.numeric.drive import by_name, idle_symbols
from symtherm.quantities import ModelError, find_name, listing, warn
from symtherm.quantities import progress as counted
from symtherm.quantities.types import Quantity, Series, Values
from symtherm.studies.cases import Cases
from symtherm.studies.formula_sweep import columns_of, impossible, is_formula, own_names
from symtherm.studies.function_sweep import Measures, Outcome, outcomes_of
from symtherm.symbolic.results import Result, working_of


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
    cases: Mapping[str, Quantity | Series] | pd.DataFrame,
    measure: Any,
    executor: Executor | None = None,
    *,
    values: Values | None = None,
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
    net = with_values(net, values)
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
        named = by_name(with_values(net, _first_case(net, study)), each.inputs) if hasattr(each, "unit") else {}
        fixed: Collection[str] = named
        if hasattr(each, "unit") and (idle := [name for name in idle_symbols(net, named) if name in study.axes]):
            raise ModelError(
                f"{listing(idle)} acts through the sun. Give the measure the weather, or room.inputs(weather)."
            )
        if isinstance(each, Result):
            origin = working_of(each)
            fixed = structure_of(origin.net).units.keys() - origin.structure.units.keys()
        if clash := [name for name in study.axes if name in fixed]:
            raise ModelError(f"{listing(clash)} is varied, but the measure fixes it too. Leave it out of one.")
        if hasattr(each, "unknown") and (clash := [name for name in study.axes if name in each.unknown]):
            raise ModelError(f"{listing(clash)} is a result of this formula. To vary it, make it given.")


def _first_case(net: Network, study: Cases) -> dict[str, float]:
    """Return values for those varied symbols that the sun needs, since they may have no default."""
    needed = names_in(slot.expr for slot in structure_of(net).exposed)
    return {name: float(axis.flat[0]) for name, axis in study.axes.items() if name in needed}


def _unit(net: Network, output: str) -> str:
    try:
        return structure_of(net).output(output).unit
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


def _run(net: Network, functions: Measures, table: _Table, executor: Executor | None, shown: bool) -> None:
    table.done[:] = False
    names = [name for name in table.swept if find_name(name, structure_of(net).units)]
    rows = np.column_stack([table.swept[name] for name in names] or [np.empty((len(table.done), 0))])
    outcomes = outcomes_of(net, functions, names, rows, executor)
    try:
        with counted(len(rows), "case", shown) as count:
            for row, outcome in outcomes:
                table.record(row, outcome)
                count(1)
    except (KeyboardInterrupt, BrokenExecutor) as cause:
        what = "interrupted" if isinstance(cause, KeyboardInterrupt) else "cut short by a worker's death"
        warn(f"The study was {what}: {table.done.sum()} of {len(rows)} cases are finished.")
    finally:
        outcomes.close()
