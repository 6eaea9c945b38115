"""Each lecture runs from top to bottom, has its parts, and states only numbers that hold."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from symtherm.course.lecture_copies import copy_lectures, lecture_files
from tests.course import prose
from tests.support import ROOT

LECTURES = [file.name for file in lecture_files()]
#: Run after each solution. An answer that is off by a quarter, or has the wrong sign, must fail.
WRONG = """
from symtherm.quantities.conversion import quantity as _read
assert st.check(answer, exercise="{0}")
assert not any(st.check(_read(answer, None, "") * factor, exercise="{0}") for factor in (1.25, -1))
"""
STATED = """
import sys
sys.path.append({0!r})
from tests.course.prose import misstated as _misstated
assert not (_found := _misstated({1!r}, globals())), _found
"""
PARTS = [
    *("**Goals.**", "**The question.**", "](pictures/", "## Slider study", "**Predict first.**", "<details>"),
    *("## Exercises", "**Open question.**", "## To remember", "**Read on.**"),
]
each_lecture = pytest.mark.parametrize("file", lecture_files(), ids=LECTURES)


def exercises(cells):
    return [key for cell in cells for key in re.findall(r'exercise="(.*?)"', cell.source)]


def is_solution(cell):
    return "solution" in cell.metadata.get("tags", ())


@pytest.mark.parametrize("name", LECTURES)
def test_a_lecture_runs_with_its_solutions(name):
    copy_lectures(".", True)
    notebook = nbformat.read(name, 4)
    cells = []
    for cell in notebook.cells:
        solved = exercises([cell]) if is_solution(cell) else []
        cells += [cell, *(nbformat.v4.new_code_cell(WRONG.format(key)) for key in solved)]
    assert len(cells) - len(notebook.cells) >= 3
    notebook.cells = [*cells, nbformat.v4.new_code_cell(STATED.format(str(ROOT), name))]
    NotebookClient(notebook, timeout=300, store_widget_state=False).execute()
    outputs = [output for cell in cells for output in cell.get("outputs", ())]
    warnings = [output.text for output in outputs if output.get("name") == "stderr" and "Warning" in output.text]
    assert len(warnings) == sum("is meant to appear" in cell.source for cell in cells), warnings
    assert any("symtherm-still" in output.get("data", {}).get("text/html", "") for output in outputs)


@each_lecture
def test_each_number_is_computed_or_given(file):
    assert prose.unaccounted(prose.text_of(nbformat.read(file, 4)), prose.record_of(file.name)) == []


def test_a_changed_number_is_noticed():
    record = {"given": "20", "computed": {"it needs 602": "30.1 * 20"}}
    assert prose.unaccounted("At 20 °C it needs 602 W.", record) == []
    assert prose.unaccounted("At 20 °C it needs 620 W.", record) == ["620", "it needs 602"]
    assert prose.unaccounted("At 20 °C it needs 602 W, or 9 %.", record) == ["9"]
    assert prose.is_stated("saves 8.3", 8.33) and prose.is_stated("about 900", 903)
    assert not prose.is_stated("saves 9", 8.33) and not prose.is_stated("needs 900", 903)


@each_lecture
def test_a_lecture_has_its_parts(file):
    notebook = nbformat.read(file, 4)
    nbformat.validate(notebook)
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown" and not is_solution(cell))
    places = [text.index(part) for part in PARTS]
    assert places == sorted(places)
    assert 3 <= text.count("$$") / 2 <= 8
    words = re.findall(r"\S*\w\S*", re.sub(r"\$\$.*?\$\$|\]\([^)]*\)", "", text, flags=re.S))
    assert 1000 <= len(words) <= 1500
    assert all((file.parent / name).is_file() for name in re.findall(r"\]\((?!http)(.*?)\)", text))
    assert all(cell.metadata.slideshow.slide_type for cell in notebook.cells)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    unsolved = [cell.source for cell in code if exercises([cell]) and not is_solution(cell)]
    assert unsolved == [
        f'answer = ...\nst.check(answer, exercise="{key}")' for key in exercises(filter(is_solution, code))
    ]
    for cell in code:
        assert not cell.outputs
        assert cell.source.count("\n") < 12
        assert not re.search(r"\._|matplotlib", cell.source)
