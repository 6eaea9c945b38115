"""Writing the sheets of a class into one file, or into a file for each student."""

import re
from collections.abc import Sequence
from pathlib import Path

from symtherm.course.problems.seeds import Seed
from symtherm.course.problems.sheets.contents import SetSheet, Setter
from symtherm.course.problems.sheets.latex_sheets import latex_sheets
from symtherm.course.problems.sheets.markdown_sheets import markdown_sheets
from symtherm.course.problems.sheets.moodle_questions import moodle_questions
from symtherm.course.problems.sheets.practice_page import practice_page
from symtherm.data import PathLike, as_path, check_writable, write_file
from symtherm.present.handout.formats import to_pdf
from symtherm.quantities import ModelError, one_of, progress

_PLACE = "{seed}"
_WRITERS = {".html": practice_page, ".xml": moodle_questions, ".md": markdown_sheets}


def save_sheets(path: PathLike, seeds: Sequence[Seed], setter: Setter, overwrite: bool) -> None:
    """Write the sheets. All are made, and all names are tried, before the first file is written."""
    file = as_path(path)
    one_of("The ending of the file's name", file.suffix.lower(), [".pdf", ".tex", *_WRITERS])
    by_file = _file_for_each(file, seeds) if _PLACE in file.name else {file: seeds}
    contents: dict[Path, str | bytes] = {}
    with progress(len(seeds), "sheets") as count:
        for target, own_seeds in by_file.items():
            sheets = []
            for seed in own_seeds:
                sheets.append(setter.sheet(seed))
                count(1)
            contents |= _files_of(target, sheets, setter)
    for target, content in contents.items():
        check_writable(target, content, overwrite=overwrite)
    for target, content in contents.items():
        write_file(target, content, overwrite=overwrite)


def _files_of(file: Path, sheets: Sequence[SetSheet], setter: Setter) -> dict[Path, str | bytes]:
    ending = file.suffix.lower()
    if ending in _WRITERS:
        return {file: _WRITERS[ending](sheets, setter)}
    latex, pictures = latex_sheets(sheets, setter)
    if ending == ".pdf":
        return {file: to_pdf(latex, pictures)}
    return {file: latex} | {file.with_name(name): content for name, content in pictures.items()}


def _file_for_each(pattern: Path, seeds: Sequence[Seed]) -> dict[Path, Sequence[Seed]]:
    """Return each student's file. Of a name, only letters and digits enter it."""
    by_name: dict[str, Seed] = {}
    by_file: dict[Path, Sequence[Seed]] = {}
    for seed in seeds:
        words = "-".join(re.findall(r"\w+", str(seed))) or "x"
        file = pattern.with_name(pattern.name.replace(_PLACE, words))
        other = by_name.setdefault(file.name.casefold(), seed)
        if other != seed:
            raise ModelError(f"The seeds {other!r} and {seed!r} would both be saved as '{file.name}'. Change one.")
        by_file[file] = [seed]
    return by_file
