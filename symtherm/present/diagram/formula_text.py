"""Mathematics in a drawing, set once.

Setting a formula is most of the time that a diagram takes. matplotlib would do it again for each use and each size.
"""

from typing import Any

from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from symtherm.present.figure import Typeset, mathtext


class FormulaText(Text):
    """A centred formula. In pixels it is drawn from its outline; in a PDF or an SVG file it is ordinary text."""

    def __init__(self, centre: complex, latex: str, typeset: Typeset, **look: Any) -> None:
        super().__init__(centre.real, centre.imag, mathtext(latex), clip_on=False, **look)
        self._typeset = typeset
        self._as_typeset = self.get_text()

    def draw(self, renderer: Any) -> None:
        # A user may have given it another text since.
        if not isinstance(renderer, RendererAgg) or self.get_text() != self._as_typeset or not self.get_visible():
            super().draw(renderer)
            return
        outline, width, height, depth = self._typeset
        centred = Affine2D().translate(-width / 2, depth - height / 2).rotate_deg(self.get_rotation())
        pixels = renderer.points_to_pixels(float(self.get_fontsize()) / 10)
        placed = centred.scale(pixels).translate(*self.get_transform().transform(self.get_position()))
        pen = renderer.new_gc()
        pen.set_linewidth(0)
        pen.set_snap(False)
        renderer.draw_path(pen, outline, placed, to_rgba(self.get_color(), self.get_alpha()))
