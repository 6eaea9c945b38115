"""Running a lecture for the site."""

import re
import shutil
from contextlib import suppress
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from symtherm.data import scratch_folder
from symtherm.quantities import ModelError

_CALL = "__import__('importlib').import_module('symtherm.course.site.in_kernel').{}(get_ipython())"
_UNANSWERED = re.compile(r"^answer = \.\.\.$", re.M)
_LONGEST_CELL = 600


def run_lecture(content: bytes, source: Path) -> tuple[list[NotebookNode], list[NotebookNode]]:
    """Return a notebook's cells with their outputs, and the outputs that hold its handout.

    It runs in a copy of its folder, so it can read the files beside it, and what it writes replaces none of them.
    """
    notebook = _read(content, source)
    # A page cannot check an answer, so the cells that wait for one are left out.
    cells = [cell for cell in notebook.cells if not (cell.cell_type == "code" and _UNANSWERED.search(cell.source))]
    first, last = (nbformat.v4.new_code_cell(_CALL.format(name)) for name in ("show_panels_as_pages", "show_handout"))
    notebook.cells = [first, *cells, last]
    with scratch_folder("the lecture") as folder:
        for file in source.parent.iterdir():
            if file.is_file() and file.suffix != ".ipynb":
                shutil.copy(file, folder)
        client = NotebookClient(
            notebook,
            kernel_name=NATIVE_KERNEL_NAME,
            kernel_manager_class=_OwnPython,
            timeout=_LONGEST_CELL,
            store_widget_state=False,
            coalesce_streams=True,
            extra_arguments=["--HistoryManager.enabled=False", "--log-level=ERROR"],
            resources={"metadata": {"path": str(folder)}},
        )
        try:
            client.execute()
        except CellExecutionError as error:
            failed = next(cell for cell in notebook.cells if any("ename" in each for each in cell.get("outputs", ())))
            start = failed.source.strip().partition("\n")[0]
            raise ModelError(f"In {source.name}, the cell '{start}' fails. {error.ename}: {error.evalue}") from None
        except (CellTimeoutError, DeadKernelError):
            raise ModelError(f"In {source.name}, a cell stopped Python, or ran for over ten minutes.") from None
    return notebook.cells[1:-1], notebook.cells[-1].outputs


def _read(content: bytes, source: Path) -> NotebookNode:
    # nbformat only logs most faults of a cell, and the page would then lack that cell.
    with suppress(ValueError, TypeError, AttributeError, AssertionError, nbformat.ValidationError):
        notebook: NotebookNode = nbformat.reads(content.decode(), 4)
        if all(
            cell.cell_type in ("code", "markdown", "raw") and isinstance(cell.source, str) for cell in notebook.cells
        ):
            return notebook
    raise ModelError(f"'{source}' is not a notebook, or it is damaged.")


class _OwnPython(AsyncKernelManager):
    """Starts the Python that symtherm is installed in, whichever kernels the user has registered."""

    def __init__(self, **options: object) -> None:
        super().__init__(**options, kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
