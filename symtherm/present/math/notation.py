"""How a user wants things written: in which language, with which letters, and under which names."""

from collections.abc import Mapping
from typing import NamedTuple

from symtherm.model import Network, Structure, contents_of, names_in
from symtherm.present.math.formula_latex import Style
from symtherm.present.math.spelling import Spelling, chosen_names

#: For each notation: the letter of a conductance, and the two matrices of the state space.
NOTATIONS = {
    "strelow": ("L", r"\mathbf{M}_T", r"\mathbf{M}_E"),
    "ghiaus": ("G", r"\mathbf{A}_S", r"\mathbf{B}_S"),
    "linden": ("S", r"\mathbf{A}", r"\mathbf{B}"),
    "lectures": ("L", r"\mathbf{A}", r"\mathbf{B}"),
    # Its helpers are named as usual. Their L becomes H where they are printed, like that of any conductance.
    "iso": ("L", r"\mathbf{A}", r"\mathbf{B}"),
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
    own = contents_of(net)
    structure = own.structure
    known = own.likely_units()
    units = {name: known.get(name) for name in structure.units} | dict.fromkeys(structure.link_names, "W")
    spelling = Spelling(units, own.latex, chosen_names(writing.names), is_iso=writing.notation == "iso")
    return Style(writing.language != "en", structure.temperatures, {}, spelling, own.factor_order(), _places(structure))


def _places(structure: Structure) -> dict[str, int]:
    """Return for each parameter the number of the first link or flow that holds it."""
    quantities = [*(link.value for link in structure.links), *(flow.rate for flow in structure.flows)]
    places: dict[str, int] = {}
    for place, quantity in enumerate(quantities):
        for name in names_in([quantity]):
            places.setdefault(name, place)
    return {name: place for name, place in places.items() if name not in structure.variables}
