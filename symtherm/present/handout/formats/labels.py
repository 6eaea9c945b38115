"""The labels by which a lecturer's document refers to the equations of a fragment."""

import re
import unicodedata
from collections.abc import Sequence

from symtherm.present.handout.formats.numbering import Display, SetBlock
from symtherm.quantities import GREEK, fresh


def labels_of(blocks: Sequence[SetBlock], name: str) -> dict[int, list[str]]:
    """Return for each number of a fragment its labels: one for each equation that stands in that row."""
    displays = [block for block in blocks if isinstance(block, Display)]
    taken: set[str] = set()
    labels = {}
    for display in displays:
        for rows, number in display.equations:
            wanted = [f"{name}:{plain_name(key)}" for key in rows[-1].keys]
            labels[number] = [fresh(label, taken).name for label in wanted]
    return labels


def plain_name(text: str) -> str:
    """Return any text in letters, digits, _ and -, which are safe in a label.

    >>> plain_name("balance θ_Küche #1")
    'balance-theta_Kuche-1'
    """
    # This takes an accent apart from its letter.
    letters = unicodedata.normalize("NFKD", text)
    spelt = "".join(map(_in_ascii, letters))
    return "-".join(re.findall(r"\w+", spelt)) or "x"


def _in_ascii(letter: str) -> str:
    if letter.isascii():
        return letter
    if letter in GREEK:
        return GREEK[letter].removeprefix("\\")
    if unicodedata.combining(letter):
        return ""
    return f"u{ord(letter):04x}" if letter.isalnum() else " "
