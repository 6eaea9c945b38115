"""What a circuit diagram shows, apart from where."""

from typing import NamedTuple

from symtherm.present.diagram.layout import Join


class Text(NamedTuple):
    """One line of a label."""

    latex: str
    colour: str = "black"
    #: If it has a name here, it only keeps room for the number of that name, which a panel writes later.
    slot: str = ""


Caption = tuple[Text, ...]


class Point(NamedTuple):
    """A "boundary", a "mass", a "massless" node, or a "part" that stands for many nodes."""

    name: str
    kind: str
    label: Caption
    reading: Caption = ()


class Branch(NamedTuple):
    """A link, or air or water on its way."""

    name: str
    join: Join
    label: Caption
    reading: Caption = ()
    #: +1 or -1 for an arrow that shows the heat going to the end or to the start.
    heading: int = 0
    is_new: bool = False

    @property
    def colour(self) -> str:
        return "new" if self.is_new else "black" if self.join.kind == "link" else "air"


class Hung(NamedTuple):
    """A "capacity" or a "source" at a node."""

    name: str
    kind: str
    node: str
    label: Caption
    reading: Caption = ()
    is_new: bool = False

    @property
    def colour(self) -> str:
        return "new" if self.is_new else "black" if self.kind == "capacity" else "heat"


class Control(NamedTuple):
    """A controller that senses a node and drives some sources."""

    senses: str
    sources: tuple[str, ...]
    label: Caption
    #: Its power, as LaTeX.
    power: str


class Schematic(NamedTuple):
    points: list[Point]
    branches: list[Branch]
    hung: list[Hung]
    controls: list[Control]
    language: str = "en"

    @property
    def heated(self) -> dict[str, str]:
        """The node of each source, by that source's name."""
        return {hung.name: hung.node for hung in self.hung if hung.kind == "source"}
