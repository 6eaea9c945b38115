"""Walls reduced to one resistance and one capacity, as in VDI 6007-1."""

import math
from collections.abc import Sequence

from symtherm.model import DAY
from symtherm.physics.arguments import Amount, plain
from symtherm.physics.chain_matrix import chain, joined
from symtherm.physics.wall_construction import Construction

#: R in K/W and C in J/K.
Lump = tuple[Amount, Amount]


def matched_period(wall: Construction) -> float:
    """Return the period at which a wall is matched: 7 days, or 2 if it is lined."""
    if wall.unknown:
        return 7 * DAY
    short, long = (_per_area(wall, days * DAY, False) for days in (2, 7))
    r, c = short[0] / long[0], short[1] / long[1]
    return (2 if c < 0.95 and (r > 0.99 or (r < 0.95 and abs(r - c) > 0.3)) else 7) * DAY


def lump(wall: Construction, period: float | None, exterior: bool) -> Lump:
    """Return the R and C that take in heat as the wall does at one period, by default the ``matched_period``."""
    R, C = _per_area(wall, period or matched_period(wall), exterior)
    return R / plain(wall.area), C * plain(wall.area)


def side_by_side(lumps: Sequence[Lump]) -> Lump:
    """Return the R and C whose admittance at a period of 5 days is the sum of theirs."""
    if len(lumps) == 1:
        return lumps[0]
    omega = 2 * math.pi / (5 * DAY)
    z = 1 / sum(1 / joined(R, -1 / (omega * C)) for R, C in lumps)
    return plain(z.real), plain(-1 / (omega * z.imag))


def _per_area(wall: Construction, period: float, exterior: bool) -> Lump:
    omega = 2 * math.pi / period
    a = chain(((slab.R, slab.C) for slab in wall.slabs), omega)
    z = a.a12 / (a.a22 - a.one)
    if not exterior:
        return plain(z.real), plain(-1 / (omega * z.imag))
    b, d = a.a12 / a.one, a.a22 / a.one
    C = (plain(wall.R) - b.real * d.real - b.imag * d.imag) / ((d.real * b.imag - b.real * d.imag) * omega * z.real)
    return plain(z.real), plain(C)
