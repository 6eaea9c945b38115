"""The manual's exam for a class and for one student. Each measurement has a process of its own."""

import multiprocessing
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import symtherm as st
from tests.benchmarks.timing import ROUNDS, once, span, within
from tests.exams import of_the_manual

CLASS = 80


def saved(exam, students):
    with tempfile.TemporaryDirectory() as folder:
        exam.save(Path(folder) / "exam.tex", range(students), solutions=True)


def in_a_new_session(students):
    """All that a lecturer waits for after the import: the exam is written, and saved."""
    return lambda: saved(of_the_manual()["exam"], students)


def after_another_problem(students):
    """That has loaded the libraries for formulas, units, searching and drawing."""
    other = st.Problem(st.examples.room(), "Another", "", {"L_1": ["80 W/K", "0.09 kW/K"]}, picture="diagram")
    other.ask("", lambda net: st.solve(net, "Q_h", {"T_r": 20}))
    saved(other, 1)
    return in_a_new_session(students)


def marking(students):
    exam = of_the_manual()["exam"]
    typed = of_the_manual()["exam"].answers(range(students)).map("{:.3g}".format)
    return lambda: exam.mark(typed)


def timed(prepare, students):
    return once(prepare(students))


def fresh(prepare, students):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        return [pool.submit(timed, prepare, students).result() for _ in range(ROUNDS)]


def rows():
    task = f"the LaTeX of {CLASS} exams with their solutions"
    yield within(f"{task}, in a new session", fresh(in_a_new_session, CLASS), "one", fresh(in_a_new_session, 1))
    yield within(
        "the same, with all libraries loaded",
        fresh(after_another_problem, CLASS),
        "one",
        fresh(after_another_problem, 1),
    )
    yield f"marking {CLASS} exams of eight parts", span(fresh(marking, CLASS)), "", "", ""
