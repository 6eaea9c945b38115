"""Inputs that follow from the weather: what a network remembers of its façades, windows and shades."""

from collections.abc import Mapping
from typing import NamedTuple

import sympy

from symtherm.model.elements import Slot

#: The sun on a surface; what passes a window, and what its panes absorb; and two temperatures.
KINDS = ("incident", "transmitted", "absorbed", "sky", "ground")
SKIES = ("isotropic", "perez")
#: The share of the sun that the ground reflects, unless another is given.
ALBEDO = sympy.Rational(1, 5)


class Exposure(NamedTuple):
    """How one input follows from the weather. Angles are in degrees and lengths in m."""

    kind: str
    azimuth: float = 180
    tilt: float = 90
    sky: str = "isotropic"
    albedo: sympy.Expr = sympy.S.Zero
    #: The kind of glazing, if what passes depends on the angle.
    glazing: str = ""
    #: A shaded window's width and height.
    size: tuple[sympy.Expr, ...] = ()
    #: Each shade's depth, its gap from the window, and how far it reaches past the window at either end.
    overhang: tuple[sympy.Expr, ...] = ()
    fins: tuple[sympy.Expr, ...] = ()

    @property
    def slots(self) -> list[Slot]:
        """The quantities that hold symbols."""
        lengths = [Slot("A length of a window or a shade", each, "m") for each in self.size + self.overhang + self.fins]
        return [slot for slot in (Slot("The albedo", self.albedo, ""), *lengths) if slot.expr.free_symbols]

    def under_usual_sky(self) -> "Exposure":
        return self._replace(sky=SKIES[0], albedo=ALBEDO)

    def rewritten(self, rule: Mapping[sympy.Symbol, sympy.Expr]) -> "Exposure":
        size, overhang, fins = (tuple(each.xreplace(rule) for each in part) for part in self[-3:])
        return self._replace(albedo=self.albedo.xreplace(rule), size=size, overhang=overhang, fins=fins)
