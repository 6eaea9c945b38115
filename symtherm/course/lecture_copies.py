"""Copying the lectures to a student's folder, where nothing of theirs is replaced."""

import json
from pathlib import Path

from symtherm.course.own_files import update_folder
from symtherm.data import PathLike, read_bytes
from symtherm.quantities import ModelError

#: It records what was copied, which tells an untouched lecture from a student's work.
_RECORD = ".symtherm-lectures.json"


def lecture_files() -> list[Path]:
    """Return the lectures that came with the package, in order."""
    package = Path(__file__).parent.parent
    # A wheel has them inside the package, and a checkout beside it.
    folder = package / "lectures" if (package / "lectures").is_dir() else package.parent / "lectures"
    if not (found := sorted(folder.glob("*.ipynb"))):
        raise ModelError("The lectures are missing from this installation. Install symtherm again.")
    return found


def copy_lectures(folder: PathLike, solutions: bool) -> tuple[list[str], list[str]]:
    """Copy the lectures, and return the names of those that were written and of those kept because they changed."""
    sources = lecture_files()
    contents = {source.name: handed_out(source, solutions) for source in sources} | pictures(sources[0].parent)
    written, kept = update_folder(folder, contents, _RECORD)
    return [name for name in written if name.endswith(".ipynb")], kept


def handed_out(source: Path, solutions: bool) -> bytes:
    """Return a notebook's file, with or without the cells that are tagged as solutions."""
    try:
        notebook = json.loads(read_bytes(source))
        notebook["cells"] = [
            cell for cell in notebook["cells"] if solutions or "solution" not in cell["metadata"].get("tags", ())
        ]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ModelError(f"'{source}' is not a notebook, or it is damaged.") from None
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def pictures(folder: Path) -> dict[str, bytes]:
    """Return the pictures that go with a folder of lectures, by the names under which those refer to them."""
    found = sorted(file for file in (folder / "pictures").glob("[!.]*") if file.is_file())
    return {f"pictures/{file.name}": read_bytes(file) for file in found}
