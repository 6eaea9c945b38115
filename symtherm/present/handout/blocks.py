"""What a handout is made of, apart from the format that it is written in."""

from collections.abc import Sequence
from typing import NamedTuple

from symtherm.present.diagram import Scene
from symtherm.present.math import Line, Style
from symtherm.present.phrases import Prose


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    """Sentences. Those that follow each other are run together, unless one ``starts`` anew."""

    parts: Prose
    #: The keys of the equations that #1 in it stands for.
    refers_to: tuple[str, ...] = ()
    #: True if it belongs to the solution, which a worksheet leaves out.
    is_aside: bool = False
    starts: bool = False
    #: False if it tells a fact that stands nowhere else, so that it stays in a handout without sentences.
    is_stock: bool = True


class Equations(NamedTuple):
    """A worksheet leaves out the helpers among them, and shows only the left sides of the results."""

    lines: list[Line]
    style: Style


class Table(NamedTuple):
    """The cells of the column ``wrapped`` may take several lines."""

    header: Sequence[Prose]
    body: Sequence[Sequence[Prose]]
    wrapped: int | None = None
    is_aside: bool = False


class Picture(NamedTuple):
    scene: Scene
    is_aside: bool = False


Block = Heading | Paragraph | Equations | Table | Picture
