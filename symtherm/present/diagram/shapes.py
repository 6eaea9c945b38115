"""A drawing as lines, discs and labels in cm, which both matplotlib and TikZ can draw."""

import io
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import matplotlib
import numpy as np

from symtherm.present.figure import DRAWING, Figure, extent, literal, mathtext
from symtherm.present.math import tex_math

COLOURS = {"black": "000000", "air": "0B6FB8", "heat": "C8401E", "white": "FFFFFF"}
COLOURS |= {"new": "00875A", "tint": "B5E6D2", "grey": "808080", "shade": "E4E4E4"}
COLOURS |= {"control": "7B3FA0"}

#: x0, y0, x1, y1.
Box = tuple[float, float, float, float]


class Stroke(NamedTuple):
    """A line through points, which are complex numbers x + iy; closed and filled if it has a ``fill``."""

    points: tuple[complex, ...]
    colour: str = "black"
    fill: str | None = None
    dashed: bool = False
    #: In points.
    weight: float = 0.6


class Disc(NamedTuple):
    centre: complex
    radius: float
    colour: str = "black"
    fill: str = "white"


class Lettering(NamedTuple):
    centre: complex
    latex: str
    colour: str = "black"

    @property
    def box(self) -> Box:
        width, height = size(self.latex)
        x, y = self.centre.real, self.centre.imag
        return x - width / 2, y - height / 2, x + width / 2, y + height / 2


def size(latex: str) -> tuple[float, float]:
    """Return a label's width and height in cm, with a margin."""
    width, height = extent(latex) or (0.22 * len(latex), 0.35)
    return width + 0.12, max(height, 0.3) + 0.13


@dataclass
class Scene:
    strokes: list[Stroke] = field(default_factory=list)
    discs: list[Disc] = field(default_factory=list)
    labels: list[Lettering] = field(default_factory=list)
    #: Its size on paper, if the page is wide enough.
    scale: float = 1.0
    #: What it shows, in plain words, for those who cannot see it.
    description: str = ""
    #: Points that lie within its bounds though nothing is drawn there, so that several pictures line up.
    frame: tuple[complex, ...] = ()

    @property
    def bounds(self) -> Box:
        points = [point for stroke in self.strokes for point in stroke.points]
        points += [disc.centre + sign * disc.radius * (1 + 1j) for disc in self.discs for sign in (1, -1)]
        points += [complex(*corner) for each in self.labels for corner in (each.box[:2], each.box[2:])]
        z = np.array([*points, *self.frame])
        return z.real.min() - 0.2, z.imag.min() - 0.2, z.real.max() + 0.2, z.imag.max() + 0.2

    @property
    def scale_on_paper(self) -> float:
        """Its ``scale``, or less if it would not fit on a page."""
        x0, y0, x1, y1 = self.bounds
        return min(self.scale, 15.5 / (x1 - x0), 19 / (y1 - y0))

    def figure(self, title: str = "") -> Figure:
        """Return the drawing, a quarter larger than on paper."""
        x0, y0, x1, y1 = self.bounds
        spare = max(0.0, 0.2 * len(title[:120]) - (x1 - x0)) / 2
        x0, x1, y1 = x0 - spare, x1 + spare, y1 + 0.6 * bool(title)
        figure = Figure(figsize=((x1 - x0) / 2.54 * 1.25, (y1 - y0) / 2.54 * 1.25))
        figure.description = f"{title}. {self.description}" if title and self.description else self.description
        axes = figure.add_axes((0, 0, 1, 1), xlim=(x0, x1), ylim=(y0, y1))
        self.draw(axes, 1.25)
        if title:
            axes.text((x0 + x1) / 2, y1 - 0.15, literal(title[:120]), ha="center", va="top", size=11)
        return figure

    def draw(self, axes: Any, zoom: float) -> None:
        """Draw onto matplotlib's axes, on which a cm of the drawing is ``zoom`` cm."""
        from matplotlib.patches import Circle, Polygon

        axes.set_axis_off()
        for points, colour, fill, dashed, weight in self.strokes:
            corners = [(point.real, point.imag) for point in points]
            face = f"#{COLOURS[fill]}" if fill else "none"
            look: dict[str, Any] = {
                "ec": f"#{COLOURS[colour]}",
                "fc": face,
                "ls": (0, (4, 2)) if dashed else "-",
                "lw": 1.44 * zoom * weight,
            }
            axes.add_artist(Polygon(corners, closed=bool(fill), **look))
        for centre, radius, colour, inner in self.discs:
            look = {"ec": f"#{COLOURS[colour]}", "fc": f"#{COLOURS[inner]}", "lw": 0.88 * zoom}
            axes.add_artist(Circle((centre.real, centre.imag), radius, zorder=1 if radius < 0.2 else 0.9, **look))
        for centre, latex, colour in self.labels:
            text = mathtext(latex) if extent(latex) else literal(latex)
            look = {"ha": "center", "va": "center", "size": 10 * zoom, "math_fontfamily": "cm"}
            axes.text(centre.real, centre.imag, text, color=f"#{COLOURS[colour]}", **look)

    def svg(self) -> bytes:
        """Return the drawing as an SVG file that needs no font, with the same bytes each time."""
        stream = io.BytesIO()
        # Without a salt, matplotlib would give random names to the file's parts.
        with DRAWING, matplotlib.rc_context({"svg.hashsalt": "symtherm", "svg.fonttype": "path"}):
            self.figure().savefig(stream, format="svg", facecolor="white", metadata={"Date": None, "Creator": None})
        return stream.getvalue()

    def tikz(self) -> str:
        """Return the drawing for LaTeX, scaled down if it would not fit on a page."""
        scale = self.scale_on_paper

        def at(point: complex) -> str:
            return f"({point.real:.3f},{point.imag:.3f})"

        # Without the %, each line would put a space in front of the picture.
        lines = [rf"\definecolor{{st{name}}}{{HTML}}{{{code}}}%" for name, code in COLOURS.items()]
        lines.append(rf"\begin{{tikzpicture}}[scale={scale:.3f}, transform shape, semithick, inner sep=0pt]")
        discs = [
            rf"\draw[st{colour}, fill=st{fill}] {at(centre)} circle ({r:.2f});"
            for centre, r, colour, fill in self.discs
        ]
        lines += [text for text, disc in zip(discs, self.discs, strict=True) if disc.radius >= 0.2]
        for points, colour, fill, dashed, weight in self.strokes:
            style = f"st{colour}" + (f", fill=st{fill}" if fill else "") + (", densely dashed" if dashed else "")
            style += "" if weight == 0.6 else f", line width={weight}pt, line join=round"
            lines.append(rf"\draw[{style}] {' -- '.join(map(at, points))}{' -- cycle' if fill else ''};")
        lines += [text for text, disc in zip(discs, self.discs, strict=True) if disc.radius < 0.2]
        for centre, latex, colour in self.labels:
            lines.append(rf"\node[st{colour}] at {at(centre)} {{\small$\displaystyle {tex_math(latex)}$}};")
        return "\n".join([*lines, r"\end{tikzpicture}"])
