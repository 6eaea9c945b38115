"""What a handout is made of, apart from the format that it is written in."""

from collections.abc import Sequence
from typing import NamedTuple

from symtherm.present.diagram import Scene
from symtherm.present.math import Line

#: Text and mathematics by turns, starting with text.
Prose = Sequence[str]


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    parts: Prose
    #: True if it explains how the results are written, which a worksheet does not need.
    is_aside: bool = False


class Equations(NamedTuple):
    """``results`` rest on ``definitions``. A worksheet shows only the results' left sides."""

    definitions: list[Line]
    results: list[Line]


class Table(NamedTuple):
    header: list[str]
    body: list[list[Prose]]


Block = Heading | Paragraph | Equations | Table | Scene
