"""What the symbols that builders make stand for, in English, German and Dutch. @1 and @2 are gaps."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from symtherm.model import LANGUAGES, MAX_MEANING, Meaning, Network, contents_of, in_language

#: Quantities, each with what it stands for.
Meanings = list[tuple[object, Meaning]]


def meaning(key: str, *gaps: str | int | Meaning) -> Meaning:
    """Return the phrase under a key of ``builder_meanings.toml``, with its gaps filled."""

    def filled(text: str, language: str) -> str:
        words = [in_language(gap, language) if isinstance(gap, dict) else str(gap) for gap in gaps]
        return re.sub(r"@(\d)", lambda gap: words[int(gap[1]) - 1], text)[:MAX_MEANING]

    return {language: filled(text, language) for language, text in zip(LANGUAGES, _phrases()[key], strict=True)}


def material(name: str, number: int) -> Meaning:
    """Return what to call a layer: by its material, by its own name, or by its number."""
    if f"material {name}" in _phrases():
        return meaning(f"material {name}")
    return dict.fromkeys(LANGUAGES, " ".join(name.split())) if name.strip() else meaning("layer", number)


def explain(net: Network, parts: Iterable[tuple[object, Meaning]]) -> None:
    """Give meanings to those of some quantities that are lone symbols or names, unless they have one."""
    names = ((getattr(quantity, "name", quantity), text) for quantity, text in parts)
    contents_of(net).explain({name.strip(): text for name, text in reversed(list(names)) if isinstance(name, str)})


@cache
def _phrases() -> dict[str, list[str]]:
    return tomllib.loads((files(__package__) / "builder_meanings.toml").read_text(encoding="utf-8"))
