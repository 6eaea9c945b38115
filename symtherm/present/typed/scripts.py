"""What a page needs to read typed text: the scripts, and the tables that they take."""

import json
import re
from collections.abc import Iterable
from importlib.resources import files
from typing import Any

from symtherm.present.typed.handwriting import UNIT_OF_WORD
from symtherm.quantities import GREEK, unit_tables

#: Each needs only those before it.
_SCRIPTS = ("handwriting", "formulas", "unit_spelling", "units")


def reading_scripts() -> list[str]:
    return [(files(__package__) / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS]


def reading_tables() -> dict[str, Any]:
    greek = {letter: command.lstrip("\\") for letter, command in GREEK.items()}
    return unit_tables() | {"greek": greek, "unitOfWord": UNIT_OF_WORD}


def one_script(modules: Iterable[str]) -> str:
    """Return some modules as one script, since a page that is a single file has nothing to import from."""
    return re.sub(r"(?m)^import [^;]*;\n|^export ", "", "\n".join(modules))


def as_json(content: object) -> str:
    """Return JSON that may stand within a script element, whatever its texts hold."""
    return json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
