"""What lies at the two faces of a wall or a window: its films, where it looks, and what shades it."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy

from symtherm.physics.arguments import amount, plain, units_of
from symtherm.physics.builder_meanings import Meanings, meaning
from symtherm.quantities import ModelError, checked_name, degrees_from_north, degrees_of_tilt
from symtherm.quantities.types import Quantity

GROUND = "T_g"


class Film:
    """The convection and the radiation at a face in W/(m² K), to give in place of its resistance.

    Inside a ``Room`` the one goes to the air and the other to the other surfaces. Outside, radiation may go to the sky.

    >>> Film(2.5, 5.5).resistance
    0.125
    """

    def __init__(self, convection: Quantity, radiation: Quantity) -> None:
        self.convection = plain(amount(convection, "W/(m² K)", "A film's convection"))
        self.radiation = plain(amount(radiation, "W/(m² K)", "A film's radiation", zero=True))

    @property
    def resistance(self) -> Quantity:
        """In m² K/W."""
        return 1 / (self.convection + self.radiation)

    def __repr__(self) -> str:
        return f"Film({self.convection}, {self.radiation})"


class Shade:
    """An overhang, or a fin at each side of a window. All lengths are in m.

    It stands ``depth`` out from the wall, a ``gap`` away from the window's edge, and runs on past the window by
    ``reach`` at each end. A pair is (left, right) as seen from outside, or for fins (below, above).

    >>> Shade("80 cm", gap=0.3)
    Shade(0.8, gap=0.3, reach=(0.0, 0.0))
    """

    def __init__(self, depth: Quantity, gap: Quantity = 0, reach: Quantity | Sequence[Quantity] = 0) -> None:
        ends = reach if isinstance(reach, tuple | list) else (reach, reach)
        if len(ends) != 2:
            raise ModelError(f"A shade's reach is one length, or one for each of its two ends; not {reach!r}.")
        self.depth, self.gap, *self.reach = (
            plain(amount(length, "m", f"A shade's {what}", zero=True))
            for what, length in zip(("depth", "gap", "reach", "reach"), (depth, gap, *ends), strict=True)
        )

    def __repr__(self) -> str:
        return f"Shade({self.depth}, gap={self.gap}, reach={tuple(self.reach)})"


class Faces(NamedTuple):
    """The inner interface to all this. What is None or empty has not been said."""

    azimuth: float | None = None
    tilt: float | None = None
    absorptance: sympy.Expr = sympy.S.Zero
    #: The boundary behind the wall, if that is not the outdoors.
    beyond: str = ""
    #: The convection and the radiation of each film.
    inside: tuple[sympy.Expr, ...] = ()
    outside: tuple[sympy.Expr, ...] = ()
    #: A window's kind of glazing, and by what a data sheet's g scales the sun that it lets in.
    glazing: str = ""
    scale: sympy.Expr = sympy.S.One
    #: As in ``Exposure``.
    size: tuple[sympy.Expr, ...] = ()
    overhang: tuple[sympy.Expr, ...] = ()
    fins: tuple[sympy.Expr, ...] = ()

    @property
    def declared(self) -> dict[str, str]:
        films = [(each, "W/(m² K)") for each in self.inside + self.outside]
        return units_of(
            [(self.absorptance, ""), *films, *((each, "m") for each in self.size + self.overhang + self.fins)]
        )

    @property
    def meanings(self) -> Meanings:
        found: Meanings = [(self.absorptance, meaning("absorptance"))]
        found += zip(self.inside, map(meaning, ("convection inside", "radiation inside")), strict=False)
        found += zip(self.outside, map(meaning, ("convection outside", "radiation outside")), strict=False)
        found += zip(self.size[1:], [meaning("window height")], strict=False)
        for name, lengths in (("overhang", self.overhang), ("fins", self.fins)):
            keys = ("shade depth", "shade gap", "shade reach", "shade reach")
            found += [
                (each, meaning("of", meaning(key), meaning(name))) for each, key in zip(lengths, keys, strict=False)
            ]
        return found


def share(value: object, what: str) -> sympy.Expr:
    """Return a quantity from 0 to 1."""
    found = amount(int(value) if isinstance(value, bool) else value, "", what, zero=True)
    if (found - 1).is_positive:
        raise ModelError(f"{what} is a share between 0 and 1, not {float(found):g}.")
    return found


def film_parts(film: Quantity | Film) -> tuple[Quantity, tuple[sympy.Expr, ...]]:
    """Return a film's resistance, and its convection and radiation if they are known."""
    if not isinstance(film, Film):
        return film, ()
    parts = tuple(amount(each, "W/(m² K)", "A film", zero=True) for each in (film.convection, film.radiation))
    return 1 / sympy.Add(*parts), parts


def looking(azimuth: float | str | None, tilt: float | str | None, absorptance: Quantity, beyond: str | None) -> Faces:
    """Return the faces of a part that looks in some direction, at the outdoors or at something else."""
    behind = "" if beyond in (None, "outdoors", "T_u") else GROUND if beyond == "ground" else checked_name(beyond)
    faces = Faces(
        None if azimuth is None else degrees_from_north(azimuth) % 360,
        None if tilt is None else degrees_of_tilt(tilt),
        share(absorptance, "A wall's absorptance"),
        behind,
    )
    if behind and faces.absorptance != 0:
        raise ModelError(f"A wall with '{beyond}' beyond it gets no sun. Leave its absorptance out.")
    return faces


def shaded(faces: Faces, area: sympy.Expr, height: Quantity | None, *shades: Quantity | Shade | None) -> Faces:
    """Return a window's faces with its size, its overhang and its fins. A length alone is a shade's depth."""
    if height is None:
        if any(each is not None for each in shades):
            raise ModelError("A shadow depends on the window's shape. Give its height= in m.")
        return faces
    H = amount(height, "m", "A window's height")
    overhang, fins = (
        () if each is None else tuple(amount(x, "m", "A shade", zero=True) for x in (each.depth, each.gap, *each.reach))
        for each in (given if given is None or isinstance(given, Shade) else Shade(given) for given in shades)
    )
    return faces._replace(size=(area / H, H), overhang=overhang, fins=fins)
