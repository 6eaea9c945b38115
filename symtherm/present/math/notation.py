"""How a user wants things written: in which language, with which letters, and under which names."""

from collections.abc import Mapping
from typing import NamedTuple

from symtherm.model import Network, structure_of
from symtherm.present.math.formula_latex import Style

#: For each notation: the letter of a conductance, and the two matrices of the state space.
NOTATIONS = {
    "strelow": ("L", r"\mathbf{M}_T", r"\mathbf{M}_E"),
    "ghiaus": ("G", r"\mathbf{A}_S", r"\mathbf{B}_S"),
    "linden": ("S", r"\mathbf{A}", r"\mathbf{B}"),
}


class Writing(NamedTuple):
    """The arguments of ``derive`` that say how a page is written."""

    language: str = "en"
    notation: str = "strelow"
    #: For a symbol or a helper, what it is to be called.
    names: Mapping[str, str] = {}

    @property
    def conductance_letter(self) -> str:
        return NOTATIONS[self.notation][0]


def style_of(net: Network, writing: Writing | None = None) -> Style:
    """Return the style in which a network's formulas are printed."""
    writing = writing or Writing()
    return Style(writing.language != "en", structure_of(net).temperatures)
