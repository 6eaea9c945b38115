"""Parameter studies."""

import multiprocessing
import threading
import uuid
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import symtherm as st
from tests.support import refused

GRID = {"L": [50, 100, 400], "C": ["1 MJ/K", "2 MJ/K"]}
L, C = np.repeat([50, 100, 400], 2), np.tile([1e6, 2e6], 3)


def test_formulas_measures_and_functions_agree_with_the_hand():
    net, x = st.examples.one_mass(), 2 * np.pi / 86400 * C / L
    cooling = {"inputs": {"Q_h": 0}, "dt": "1 min", "duration": "1 d", "initial": 20}
    wanted = {
        "formula": (st.eigen(net).time_constants[0], C / L),
        "tau": (st.measures.time_constant(), C / L),
        "function": (lambda case: 1 / case.values["L"], 1 / L),
        "amplitude": (st.measures.amplitude("T_r", "T_u"), 1 / np.hypot(1, x)),
        "lag": (st.measures.lag("T_r", "T_u"), np.arctan(x) / x * C / L),
        "peak": (st.measures.peak("T_r", duration="1 h"), 2000 / L),
        "lowest": (st.measures.lowest("T_r", **cooling), 20 * np.exp(-86400 * L / C)),
        "energy": (st.measures.energy("q_1", **cooling), 20 * C * (1 - np.exp(-86400 * L / C))),
        "hours": (st.measures.hours_above("T_r", 10, **cooling), np.round(np.log(2) * C / L / 60) / 60),
    }
    table = st.sweep(net, GRID, {name: measure for name, (measure, _) in wanted.items()})
    assert list(table) == ["L", "C", *wanted]
    assert_allclose(table, np.column_stack([L, C, *(numbers for _, numbers in wanted.values())]), atol=1e-12)
    assert (table.attrs["units"]["formula"], table.attrs["units"]["energy"]) == ("s", "J")


def test_a_table_of_cases():
    net = st.examples.one_mass()
    table = st.sweep(net, pd.DataFrame({"L": [100, 50], "Q_h": [500, 1000]}), st.stationary(net)["T_r"])
    assert (table["value"].tolist(), table.attrs["units"]["value"]) == ([5, 20], "°C")


@pytest.mark.parametrize("kind", ["formula", "function"])
def test_a_failing_case_is_reported_in_its_row(kind):
    net = st.examples.one_mass()
    with pytest.warns(UserWarning, match="2 of 4 cases failed"):
        table = st.sweep(net, {"L": [100, -1, 0, 200]}, st.stationary(net) if kind == "formula" else st.operating_point)
    assert_allclose(table["T_r"], [20, np.nan, np.nan, 10])
    assert "cannot be negative" in table["error"][1]
    assert table["error"].astype(bool).tolist() == [False, True, True, False]


def test_an_interrupted_study_keeps_its_rows():
    def measure(net):
        if net.values["L"] == 3:
            raise KeyboardInterrupt
        return {"double": 2 * net.values["L"]}

    with pytest.warns(UserWarning, match="interrupted: 2 of 4"):
        table = st.sweep(st.examples.one_mass(), {"L": [1, 2, 3, 4]}, measure)
    assert table.to_dict("list") == {"L": [1, 2], "double": [2, 4]}


def test_serial_pool_and_dask_give_the_same_table():
    from dask.distributed import Client, LocalCluster

    net, weather = st.examples.one_mass(), st.examples.weather()[:300]
    study = (net, GRID, [st.measures.peak("T_r", weather), st.measures.time_constant()])
    serial = st.sweep(*study)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        pd.testing.assert_frame_equal(st.sweep(*study, executor=pool), serial)
        notebook = {"__name__": "__main__", "st": st}
        exec("def hours(case): return st.system(case).time_constants[0] / 3600", notebook)
        assert st.sweep(net, {"L": [50, 100]}, notebook["hours"], pool)["hours"].tolist() == pytest.approx([20, 10])
        lock = threading.Lock()
        with refused("cannot be sent"):
            st.sweep(net, GRID, lambda case: lock.locked(), pool)
    place = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=1, threads_per_worker=2, **place) as cluster, Client(cluster) as client:
        for executor in (client.get_executor(), client):
            pd.testing.assert_frame_equal(st.sweep(*study, executor=executor), serial)
            drawn = st.sweep(net, pd.DataFrame({"L": [50] * 4}), lambda case: uuid.uuid4().int % 10**12, executor)
            assert drawn["value"].nunique() == 4


@pytest.mark.parametrize(
    ("cases", "measure", "message"),
    [
        ({"l": [1]}, st.measures.time_constant(), "Did you mean 'L'"),
        ({"L": range(1, 10**6), "C": range(1, 10**6)}, st.measures.time_constant(), "the limit is"),
        ({"T_r": [18, 22]}, st.measures.time_constant(), "varying it does nothing"),
        ({"L": [1]}, st.matrices(st.examples.one_mass()).M_kd, "A matrix cannot be a measure"),
        ({"L": [1]}, "peak", "A measure is"),
        ({"T_u": [1]}, st.measures.peak("T_r", {"T_u": [1, 2]}, dt=60), "the measure fixes it too"),
    ],
)
def test_bad_input(cases, measure, message):
    with refused(message):
        st.sweep(st.examples.one_mass(), cases, measure)


def test_finished_rows_outlive_a_lost_dask_worker():
    from dask.distributed import KilledWorker

    def lost():
        raise KilledWorker("task", None, 3)

    class Losing(ThreadPoolExecutor):
        def submit(self, function, net, measures, names, rows, *rest):
            if rows[0, 0] < 200:
                return super().submit(function, net, measures, names, rows, *rest)
            return super().submit(lost)

    with Losing(1) as executor, pytest.warns(UserWarning, match="2 of 3 cases"):
        table = st.sweep(st.examples.one_mass(), {"L": [50, 100, 200]}, lambda case: case.values["L"], executor)
    assert table["value"].tolist() == [50, 100]
