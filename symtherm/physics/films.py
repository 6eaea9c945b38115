"""The films of a part that was given none. They follow ISO 6946, and for mould ISO 13788.

A film's resistance depends on where the heat flows, because warm air rises. In a heated room, heat flows upwards
through the roof and downwards through the floor.
"""

import sympy

from symtherm.physics.faces import GROUND
from symtherm.quantities import exact


class Usual(float):
    """A default resistance in m² K/W. Its type tells it from the same number given by a user, which must stay."""


#: The films of an upright wall towards the outdoors.
INSIDE = Usual(0.13)
OUTSIDE = Usual(0.04)

#: The inside film behind furniture and in corners, where mould grows first.
FOR_MOULD = exact(0.25)

_UPWARDS = exact(0.10)
_DOWNWARDS = exact(0.17)
# In W/(m² K): the convection that is left where heat flows downwards.
_LEAST_CONVECTION = exact(0.7)
# In degrees: heat counts as flowing sideways through a part that leans by no more than this.
_LEAN = 30
# The outdoor air, and what stands for it. The ground's own surface is in the outdoor air too.
_OUTDOORS = ("", "T_eq", GROUND)


def inside_film(tilt: float | None, h_rad: sympy.Expr = sympy.S.Zero) -> sympy.Expr:
    """Return R_si in m² K/W for a part whose outer face has this tilt. One that states none is upright.

    ``h_rad`` is a room's radiation in W/(m² K), beside which the film must leave some convection.
    """
    if tilt is None or abs(tilt - 90) <= _LEAN:
        return exact(float(INSIDE))
    if tilt < 90:
        return _UPWARDS
    return 1 / sympy.Max(1 / _DOWNWARDS, h_rad + _LEAST_CONVECTION)


def outside_film(tilt: float | None, beyond: str) -> sympy.Expr:
    """Return the far face's resistance in m² K/W. In another room, heated or not, that face has R_si too."""
    return exact(float(OUTSIDE)) if beyond in _OUTDOORS else inside_film(tilt)
