"""Writing files into a user's folder, where nothing of theirs is replaced."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from symtherm.data import PathLike, as_path, write_file
from symtherm.quantities import ModelError


def usable_folder(folder: PathLike) -> Path:
    """Return a folder, which is made if it is not there."""
    target = as_path(folder)
    try:
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ModelError(f"The folder '{target}' cannot be used: {error.strerror}. Name another.") from None
    return target


def update_folder(
    folder: PathLike, contents: Mapping[str, bytes], record_name: str, *, tidy: bool = False
) -> tuple[list[str], list[str]]:
    """Write files by name, and return the names of those written and of those kept because the user changed them.

    A hidden record of what was written tells the two apart. With ``tidy``, what was written earlier, is unchanged and
    is no longer wanted is removed.
    """
    target = usable_folder(folder)
    try:
        record = dict(json.loads((target / record_name).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        record = {}
    written, kept = [], []
    try:
        for name, content in contents.items():
            present = _present(target / name)
            if present not in (None, record.get(name), _digest(content)):
                kept.append(name)
                continue
            if present != _digest(content):
                usable_folder((target / name).parent)
                write_file(target / name, content, overwrite=present is not None)
                written.append(name)
            record[name] = _digest(content)
        for name in sorted(record.keys() - contents.keys()) if tidy else ():
            file = target / name
            if record.pop(name) == _present(file) and file.resolve().is_relative_to(target.resolve()):
                file.unlink()
    finally:
        write_file(target / record_name, json.dumps(record, indent=1), overwrite=True)
    return written, kept


def _present(file: Path) -> str | None:
    try:
        return _digest(file.read_bytes()) if file.is_file() else None
    except OSError as error:
        raise ModelError(f"'{file}' cannot be read: {error.strerror}. Name another folder.") from None


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
