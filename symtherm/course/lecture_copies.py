"""Copying the lectures to a student's folder, where nothing of theirs is replaced."""

import hashlib
import json
from pathlib import Path

from symtherm.data import PathLike, as_path, write_file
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
    target = as_path(folder)
    try:
        target.mkdir(parents=True, exist_ok=True)
        present = {file.name: _digest(file.read_bytes()) for file in target.glob("*.ipynb") if file.is_file()}
    except OSError as error:
        raise ModelError(f"The folder '{target}' cannot be used: {error.strerror}. Name another.") from None
    try:
        record = dict(json.loads((target / _RECORD).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        record = {}
    written, kept = [], []
    for source in lecture_files():
        notebook, name = json.loads(source.read_text(encoding="utf-8")), source.name
        notebook["cells"] = [
            cell for cell in notebook["cells"] if solutions or "solution" not in cell["metadata"].get("tags", ())
        ]
        content = (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
        if name in present and present[name] not in (record.get(name), _digest(content)):
            kept.append(name)
            continue
        if present.get(name) != _digest(content):
            write_file(target / name, content, overwrite=name in present)
            written.append(name)
        record[name] = _digest(content)
    write_file(target / _RECORD, json.dumps(record, indent=1), overwrite=True)
    return written, kept


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
