"""A drawing as lines, discs and labels in cm, which both matplotlib and TikZ can draw."""

import io
import warnings
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from symtherm.present.diagram.formula_text import FormulaText
from symtherm.present.figure import DRAWING, ZOOM_ON_SCREENS, Figure, extent, literal, typeset
from symtherm.present.math import tex_math, tex_words

COLOURS = {"black": "000000", "air": "0B6FB8", "heat": "C8401E", "white": "FFFFFF"}
COLOURS |= {"new": "00875A", "tint": "B5E6D2", "grey": "808080", "shade": "E4E4E4"}
COLOURS |= {"control": "7B3FA0"}
# What walls and rooms are made of. A pale colour is 30 % of its namesake on white.
COLOURS |= {"brick": "E3A587", "concrete": "BFC3C7", "wood": "D9C49A", "stone": "B7C9B0"}
COLOURS |= {"palebrick": "F7E4DB", "paleconcrete": "ECEDEE", "palewood": "F4EDE1", "palestone": "E9EFE7"}
COLOURS |= {"insulation": "F5DE6E", "glass": "A9D6F0", "gap": "F7F7F7"}
COLOURS |= {"paleinsulation": "FCF5D4", "paleglass": "E5F3FA", "palegap": "FDFDFD"}
COLOURS |= {"film": "EAF2F8", "roof": "B98A6A", "interior": "CFD2D6", "indoors": "FBFAF6", "note": "595959"}

#: At this size in points, words in matplotlib's font are about as wide as LaTeX sets them at 10 pt.
_WORD_POINTS = 9.0
#: What a label's box has beyond its width, in cm.
_SIDE_MARGINS = 0.12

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
    """Mathematics, or in its place plain ``words``, which print as typed."""

    centre: complex
    latex: str
    colour: str = "black"
    #: At 1 its letters have 10 pt on paper.
    scale: float = 1.0
    words: str = ""

    @property
    def width(self) -> float:
        """In cm, with a margin."""
        unscaled = _width_of_words(self.words) + _SIDE_MARGINS if self.words else size(self.latex)[0]
        return self.scale * unscaled

    @property
    def height(self) -> float:
        """In cm, with a margin. Words are as high as a line of mathematics."""
        return self.scale * size("x" if self.words else self.latex)[1]

    @property
    def box(self) -> Box:
        width, height = self.width, self.height
        x, y = self.centre.real, self.centre.imag
        return x - width / 2, y - height / 2, x + width / 2, y + height / 2


def size(latex: str) -> tuple[float, float]:
    """Return a label's width and height in cm, with a margin."""
    width, height = extent(latex) or (0.22 * len(latex), 0.35)
    return width + _SIDE_MARGINS, max(height, 0.3) + 0.13


@lru_cache(maxsize=4096)
def _width_of_words(words: str) -> float:
    """Return the width in cm of plain words, at the scale 1."""
    with DRAWING, warnings.catch_warnings():
        # A letter that the font lacks is reported when it is drawn.
        warnings.simplefilter("ignore")
        points, _, _ = text_to_path.get_text_width_height_descent(words, FontProperties(size=_WORD_POINTS), False)
    # On a coarse screen letters are fitted to the pixels, which can widen them by a few per cent.
    return 1.04 * points / 72 * 2.54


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
        figure = Figure(figsize=((x1 - x0) / 2.54 * ZOOM_ON_SCREENS, (y1 - y0) / 2.54 * ZOOM_ON_SCREENS))
        figure.description = f"{title}. {self.description}" if title and self.description else self.description
        axes = figure.add_axes((0, 0, 1, 1), xlim=(x0, x1), ylim=(y0, y1))
        self.draw(axes, ZOOM_ON_SCREENS)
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
        for centre, latex, colour, scale, words in self.labels:
            font_size = (_WORD_POINTS if words else 10) * scale * zoom
            look = {"ha": "center", "va": "center", "size": font_size, "math_fontfamily": "cm"}
            look["color"] = f"#{COLOURS[colour]}"
            if not words and (formula := typeset(latex)):
                axes.add_artist(FormulaText(centre, latex, formula, **look))
            else:
                axes.text(centre.real, centre.imag, literal(words or latex), **look)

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

        shapes: list[Stroke | Disc] = [*self.strokes, *self.discs]
        used = {colour for shape in shapes for colour in (shape.colour, shape.fill)}
        used |= {label.colour for label in self.labels}
        # Without the %, each line would put a space in front of the picture.
        lines = [rf"\definecolor{{st{name}}}{{HTML}}{{{code}}}%" for name, code in COLOURS.items() if name in used]
        lines.append(rf"\begin{{tikzpicture}}[scale={scale:.3f}, transform shape, semithick, inner sep=0pt]")
        lines += [rf"\path {at(point)};" for point in self.frame]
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
        for label in self.labels:
            style = f"st{label.colour}"
            if label.words or label.scale != 1:
                # These stand side by side in lines of text, and the anchor gives them one baseline.
                style += f", scale={label.scale:g}, anchor=mid"
            lines.append(rf"\node[{style}] at {at(label.centre)} {{\small{_in_latex(label)}}};")
        return "\n".join([*lines, r"\end{tikzpicture}"])


def _in_latex(label: Lettering) -> str:
    """Return what a label shows, for a node of TikZ."""
    if not label.words:
        return rf"$\displaystyle {tex_math(label.latex)}$"
    # The words were measured in matplotlib's font, and the document's may be wider.
    room = _width_of_words(label.words) + _SIDE_MARGINS / 2
    return tex_words(label.words, f"{room:.2f}cm")
