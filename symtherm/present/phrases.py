"""The words of results and handouts in English, German and Dutch. They stand in the folder ``wording``.

Mathematics stands between dollars, and @1 is a gap. #1 is the number of an equation; what stands with it between
[[ and ]] is left out where that equation is not on the page.
"""

import re
import tomllib
from collections.abc import Sequence
from importlib.resources import files

from symtherm.model import LANGUAGES

#: Text and mathematics by turns, starting with text.
Prose = Sequence[str]
PHRASES: dict[str, list[str]] = {}
for _file in (files(__package__) / "wording").iterdir():
    if _file.name.endswith(".toml"):
        PHRASES |= tomllib.loads(_file.read_text(encoding="utf-8"))


def phrase(key: str, language: str) -> str:
    """Return a phrase as it stands."""
    return PHRASES[key][LANGUAGES.index(language)]


def prose(key: str, language: str, *gaps: str) -> Prose:
    """Return a phrase with its gaps filled."""
    return [re.sub(r"@(\d)", lambda gap: gaps[int(gap[1]) - 1], part) for part in phrase(key, language).split("$")]


def run_together(*pieces: Prose) -> Prose:
    """Return pieces of prose as one."""
    whole = [""]
    for piece in pieces:
        whole[-1:] = [whole[-1] + piece[0], *piece[1:]] + [""] * (len(piece) % 2 == 0)
    return whole
