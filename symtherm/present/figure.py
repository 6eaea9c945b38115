"""Figures that show themselves in a notebook, with no pyplot and no magic."""

import base64
import html
import io
import math
import re
import threading
import warnings
from functools import lru_cache
from typing import Any, NamedTuple

import matplotlib.figure
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from symtherm.data import PathLike, as_path, write_file
from symtherm.quantities import latex_name, one_of

#: matplotlib's parser of mathematics serves one thread at a time, and a kernel may run widgets in a second.
DRAWING = threading.RLock()

#: A drawing is this much larger on a screen than on paper.
ZOOM_ON_SCREENS = 1.25
#: At this zoom a letter of 10 pt has 10 pixels.
_SMALLEST_ZOOM = 0.75

_FONT = FontProperties(size=10, math_fontfamily="cm")
_QUANTITY = re.compile(r"(-?[\d.]+)\\,(\\mathrm\{.*\})")
#: In points.
_THIN_SPACE = 1.5
_MOST_PIXELS = 40e6


class Figure(matplotlib.figure.Figure):
    """A matplotlib figure that shows itself as the last line of a cell, or with ``show()``."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        FigureCanvasAgg(self)
        #: What a drawing shows, in plain words, for screen readers.
        self.description = ""

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write a .png, .svg or .pdf file. One that holds something else is replaced only with ``overwrite``."""
        kind = as_path(path).suffix.lower()
        one_of("The ending of a picture's name", kind, [".png", ".svg", ".pdf"])
        write_file(path, as_bytes(self, kind[1:], 200), overwrite=overwrite)

    def show(self, warn: bool = True) -> None:
        """Show the figure now: in the notebook, or from a script in a window."""
        from IPython import get_ipython

        if hasattr(get_ipython(), "kernel"):
            from IPython.display import display

            display(self)
        else:
            from matplotlib import pyplot

            manager = pyplot.figure(figsize=tuple(self.get_size_inches())).canvas.manager
            if manager is not None:
                manager.canvas.figure = self
                self.set_canvas(manager.canvas)
            pyplot.show()

    def _repr_mimebundle_(self, **_: object) -> Any:
        picture = base64.b64encode(as_bytes(self, "png", 160)).decode()
        width = round(self.get_figwidth() * 100)
        if not self.description:
            return {"image/png": picture}, {"image/png": {"width": width}}
        # JupyterLab gives a bare image no text for screen readers, and lets it shrink without limit.
        page = legible_image(f"data:image/png;base64,{picture}", self.description, width)
        return {"image/png": picture, "text/html": page}, {"image/png": {"width": width, "alt": self.description}}


def legible_image(source: str, description: str, width: float, zoom: float = ZOOM_ON_SCREENS) -> str:
    """Return HTML for a drawing that is ``width`` pixels wide, and ``zoom`` times as large as with letters of 10 pt.

    On a narrow screen it shrinks while its letters stay legible, and then it scrolls sideways.
    """
    narrowest = min(width, width / zoom * _SMALLEST_ZOOM)
    look = f"width: {width:.0f}px; max-width: 100%; min-width: {narrowest:.0f}px; height: auto"
    image = f'<img alt="{html.escape(description)}" style="{look}" src="{html.escape(source)}">'
    return f'<div class="drawing" style="overflow-x: auto">{image}</div>'


def as_bytes(figure: Figure, kind: str, dpi: int, is_clear: bool = False) -> bytes:
    """Return a figure as the content of a "png", "svg" or "pdf" file."""
    stream = io.BytesIO()
    # The diagram of a tangle may be metres wide.
    dpi = min(dpi, int(math.sqrt(_MOST_PIXELS / (figure.get_figwidth() * figure.get_figheight()))))
    with DRAWING:
        figure.savefig(stream, format=kind, dpi=dpi, facecolor="none" if is_clear else "white")
    return stream.getvalue()


class Typeset(NamedTuple):
    """Mathematics at 10 pt, in points. Its outline starts at x = 0, and reaches ``depth`` below y = 0."""

    outline: Path
    width: float
    height: float
    depth: float


@lru_cache(maxsize=4096)
def typeset(latex: str) -> Typeset | None:
    """Return some mathematics as matplotlib sets it; None if it cannot."""
    if quantity := _QUANTITY.fullmatch(latex):
        # A unit takes far longer to set than the number before it, and is the same all over a drawing.
        number, unit = map(typeset, quantity.groups())
        if number and unit:
            return _side_by_side(number, unit)
    try:
        with DRAWING, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            size = text_to_path.get_text_width_height_descent(mathtext(latex), _FONT, ismath=True)
            corners, codes = text_to_path.get_text_path(_FONT, mathtext(latex), ismath=True)
    except ValueError:
        return None
    in_points = np.reshape(corners, (-1, 2)) * _FONT.get_size_in_points() / text_to_path.FONT_SCALE
    return Typeset(Path(in_points, codes), *size)


def _side_by_side(left: Typeset, right: Typeset) -> Typeset:
    start = left.width + _THIN_SPACE
    outline = Path.make_compound_path(left.outline, right.outline.transformed(Affine2D().translate(start, 0)))
    depth = max(left.depth, right.depth)
    above = max(left.height - left.depth, right.height - right.depth)
    return Typeset(outline, start + right.width, above + depth, depth)


def extent(latex: str) -> tuple[float, float] | None:
    """Return the width and height in cm of mathematics at 10 pt; None if matplotlib cannot set it."""
    found = typeset(latex)
    return None if found is None else (found.width / 72 * 2.54, found.height / 72 * 2.54)


def mathtext(latex: str) -> str:
    """Return LaTeX as matplotlib's own dialect."""
    return "$" + latex.replace(r"\&", "&").replace(r"\frac", r"\dfrac") + "$"


def literal(text: object) -> str:
    """Return a user's text so that matplotlib finds no mathematics in it."""
    return str(text).replace("$", r"\$")


def label(name: object) -> str:
    """Return a name for a legend or an axis: symbols in it as mathematics, words as they are."""
    words = str(name).replace("->", " → ").split(" ")

    def word(text: str) -> str:
        core = text.rstrip(":,")
        is_symbol = core.isidentifier() and (
            "_" in core[1:] or (len(core) == 1 and not str(name)[:1].isdigit()) or len(words) == 1 and len(core) < 4
        )
        if (
            is_symbol
            and (len(core.split("_")[0]) < 4 or "mathrm" not in latex_name(core)[:8])
            and extent(latex_name(core))
        ):
            return mathtext(latex_name(core)) + text[len(core) :]
        return literal(text)

    # matplotlib leaves a label that starts with _ out of the legend.
    return (" " if str(name).startswith("_") else "") + " ".join(map(word, words))
