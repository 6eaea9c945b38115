"""Each lecture runs from top to bottom, with and without its solutions."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from symtherm.course.lecture_copies import copy_lectures, lecture_files

LECTURES = [file.name for file in lecture_files()]
#: Run after each solution. An answer that is off by a quarter, or has the wrong sign, must fail.
WRONG = """
from symtherm.quantities.conversion import quantity as _read
assert st.check(answer, exercise="{0}")
assert not any(st.check(_read(answer, None, "") * factor, exercise="{0}") for factor in (1.25, -1))
"""


def exercises(cells):
    return [key for cell in cells for key in re.findall(r'exercise="(.*?)"', cell.source)]


@pytest.mark.parametrize("solutions", [False, True], ids=["for students", "with solutions"])
@pytest.mark.parametrize("name", LECTURES)
def test_a_lecture_runs(name, solutions):
    copy_lectures(".", solutions)
    notebook = nbformat.read(name, 4)
    cells = []
    for cell in notebook.cells:
        solved = exercises([cell]) if "solution" in cell.metadata.get("tags", ()) else []
        cells += [cell, *(nbformat.v4.new_code_cell(WRONG.format(key)) for key in solved)]
    assert len(cells) - len(notebook.cells) >= 3 if solutions else len(cells) == len(notebook.cells)
    notebook.cells = cells
    NotebookClient(notebook, timeout=300, store_widget_state=False).execute()
    outputs = [output for cell in cells for output in cell.get("outputs", ())]
    warnings = [output.text for output in outputs if output.get("name") == "stderr" and "Warning" in output.text]
    assert len(warnings) == sum("is meant to appear" in cell.source for cell in cells), warnings
    panels = [output.data for output in outputs if "application/vnd.jupyter.widget-view+json" in output.get("data", ())]
    assert any("image/png" in panel for panel in panels)


@pytest.mark.parametrize("file", lecture_files(), ids=LECTURES)
def test_a_lecture_has_its_parts(file):
    notebook = nbformat.read(file, 4)
    nbformat.validate(notebook)
    text, code = ([cell for cell in notebook.cells if cell.cell_type == kind] for kind in ("markdown", "code"))
    for part in ("**Goals.**", "**The question.**", "**Predict first.**"):
        assert any(part in cell.source for cell in text)
    solved = [cell for cell in code if "solution" in cell.metadata.get("tags", ())]
    assert exercises(solved) == exercises(cell for cell in code if cell not in solved)
    for cell in code:
        assert not cell.outputs
        assert cell.source.count("\n") < 12
        assert not re.search(r"\._|matplotlib", cell.source)
