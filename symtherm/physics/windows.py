"""Windows: massless walls that let sun in, known by a data sheet or by their kind of glazing."""

from typing import Any

import sympy

from symtherm.physics.arguments import Amount, amount, plain, units_of
from symtherm.physics.faces import Film, Shade, shaded, share
from symtherm.physics.films import INSIDE, OUTSIDE
from symtherm.physics.glazing import PANE_R, glazing_of
from symtherm.physics.layers import Layer
from symtherm.physics.wall_construction import Construction, DataSheet
from symtherm.physics.walls import Wall
from symtherm.quantities import ModelError, exact
from symtherm.quantities.types import Quantity


class Window(Wall):
    """A massless wall of area in m² and U in W/(m² K), through which the share ``g`` of the sun enters.

    A data sheet's g holds for the glass alone, and for sun that stands square to it. This window takes it at every
    angle, and over its whole area unless it has a ``frame``, so it lets too much in. ``Window.of`` knows the angles.

    frame
        The share of the area that lets no sun in, often 0.2 to 0.3. U stays that of the whole window.
    height, overhang, fins
        Its height in m, and each ``Shade`` or just its depth in m. The other arguments are those of ``Wall``.

    >>> Window(4, U=1.25, g=0.6, frame=0.25).U
    1.25
    """

    def __init__(
        self,
        area: Quantity,
        U: Quantity,
        g: Quantity = 0.6,
        inside: Quantity | Film = INSIDE,
        outside: Quantity | Film = OUTSIDE,
        *,
        azimuth: float | str | None = None,
        tilt: float | str | None = None,
        height: Quantity | None = None,
        overhang: Quantity | Shade | None = None,
        fins: Quantity | Shade | None = None,
        frame: Quantity = 0,
    ) -> None:
        sheet = DataSheet(
            amount(U, "W/(m² K)", "A window's U"), share(g, "A window's g"), share(frame, "A window's frame")
        )
        # This layer holds the place of the panes, whose resistance follows from U once the films are known.
        super().__init__([Layer.gap()], area, inside, outside, azimuth=azimuth, tilt=tilt)
        declared = units_of([(sheet.U, "W/(m² K)"), (sheet.g, ""), (sheet.frame, "")])
        self._parts = self._parts._replace(declared=self._parts.declared | declared)
        self._set(shaded(self._parts.faces, self._parts.area, height, overhang, fins))
        self._rate(sheet)

    @classmethod
    def of(
        cls,
        glazing: str,
        area: Quantity,
        *,
        U: Quantity | None = None,
        g: Quantity | None = None,
        inside: Quantity | Film = INSIDE,
        outside: Quantity | Film = OUTSIDE,
        **place: Any,
    ) -> "Window":
        """Return a window of "single", "double", "low-e" or "triple" glazing, which passes less of a slanting sun.

        A data sheet's ``U`` and ``g`` replace those of the kind. The other arguments, such as ``frame``, are those of
        ``Window``.

        >>> window = Window.of("double", 4, azimuth="south", height=1.6, overhang=0.8)
        >>> round(window.U, 2), round(window.g, 2)
        (2.72, 0.76)
        """
        glazing_of(glazing)
        # Where the data sheet is silent, a number that fits any films holds the place.
        window = cls(area, 1e-3 if U is None else U, 1 if g is None else g, inside, outside, **place)
        sheet = window._parts.sheet
        window._set(window._parts.faces._replace(glazing=glazing))
        window._rate(DataSheet(None if U is None else sheet.U, None if g is None else sheet.g, sheet.frame))
        return window

    @property
    def g(self) -> Amount:
        """The share of the sun on the glass that ends up in the room, when it stands square to the window."""
        stated = self._parts.sheet.g
        return plain(_own_g(self._parts) if stated is None else stated)

    def _rate(self, sheet: DataSheet) -> None:
        self._parts = self._parts._replace(sheet=sheet)
        self._parts = self._facing(self._parts.faces.tilt)
        self.layers = self._parts.layers

    def _facing(self, tilt: float | None, h_rad: sympy.Expr = sympy.S.Zero) -> Construction:
        parts = super()._facing(tilt, h_rad)
        sheet = parts.sheet
        if sheet.U is None:
            panes = exact(round(glazing_of(parts.faces.glazing).resistance, 5))
        else:
            parts = _with_room_for_a_pane(parts, sheet.U)
            panes = 1 / sheet.U - parts.inside - parts.outside
        parts = parts._replace(layers=[Layer.gap(panes)])
        g_glass = _own_g(parts) if sheet.g is None else sheet.g
        parts = parts._replace(g=g_glass * (1 - sheet.frame))
        if parts.faces.glazing:
            parts = parts._replace(faces=parts.faces._replace(scale=parts.g / _own_g(parts)))
        return parts

    def __repr__(self) -> str:
        frame = plain(self._parts.sheet.frame)
        framed = f", frame={frame}" if frame != 0 else ""
        return f"Window({self.area}, U={self.U}, g={self.g}{framed})"


def _own_g(window: Construction) -> sympy.Expr:
    """Return g of the window's kind of glazing: what passes, and what the warm panes give to the room."""
    glazing = glazing_of(window.faces.glazing)
    transmitted = exact(round(glazing.transmitted[0], 3))
    absorbed = exact(round(glazing.absorbed[:, 0].sum(), 3))
    return transmitted + absorbed * window.inward


def _with_room_for_a_pane(window: Construction, U: sympy.Expr) -> Construction:
    """Return a window whose films fit into 1/U.

    A single pane is little more than its films, and data sheets reckon with slightly thinner ones than ours. Those
    that the user has not given then shrink alike.
    """
    if not (1 / U - window.inside - window.outside).is_nonpositive:
        return window
    films = {"inside": window.inside, "outside": window.outside}
    usual = sympy.Add(*(films[side] for side in window.usual_films))
    given = window.inside + window.outside - usual
    left = 1 / U - given - exact(PANE_R)
    # No window beats the inside film of an upright part, whatever the wind does.
    if usual == 0 or left <= 0 or U * exact(float(INSIDE)) >= 1:
        raise ModelError(f"A window with U = {float(U):g} W/(m² K) would conduct better than its films alone.")
    return window._replace(**{side: films[side] * left / usual for side in window.usual_films})
