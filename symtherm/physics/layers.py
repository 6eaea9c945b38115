"""One layer of a wall."""

from collections.abc import Mapping
from typing import NamedTuple

import sympy

from symtherm.physics.arguments import Amount, amount, plain, units_of
from symtherm.quantities import Symbol, quantity, warn
from symtherm.quantities.types import Quantity

_UNITS = {"thickness": "m", "conductivity": "W/(m K)", "density": "kg/m³", "specific_heat": "J/(kg K)"}


class _Assumed(float):
    """A default thickness in m. Its type tells it from the same number given by a user, which is worth showing."""


_GAP_THICKNESS = _Assumed(0.02)


class Slab(NamedTuple):
    """The inner interface of a layer: exact expressions in SI."""

    #: d, λ, ρ and c.
    parts: tuple[sympy.Expr, ...]
    source: sympy.Expr
    #: The units of the symbols in them.
    declared: dict[str, str]
    #: True if only its resistance was given, so that its λ means nothing.
    is_gap: bool = False
    #: False for a gap whose thickness only holds a place, since the user gave none.
    has_thickness: bool = True

    @property
    def R(self) -> sympy.Expr:
        """d/λ in m² K/W."""
        return self.parts[0] / self.parts[1]

    @property
    def C(self) -> sympy.Expr:
        """d ρ c in J/(m² K)."""
        return self.parts[0] * self.parts[2] * self.parts[3]


class Layer:
    """A plane layer: thickness in m, conductivity in W/(m K), density in kg/m³ and specific heat in J/(kg K).

    Each may be a number, have a unit, or be a name. Without a density the layer is massless.
    ``source`` is a power in W that is set free evenly through the layer, as by a floor heating.

    >>> Layer(0.2, 1.8, 2400, 1000).capacity, Layer.of("insulation", "d").resistance
    (480000.0, 25*d)
    """

    def __init__(
        self,
        thickness: Quantity,
        conductivity: Quantity,
        density: Quantity = 0,
        specific_heat: Quantity = 1000,
        *,
        name: str = "",
        source: Quantity | None = None,
    ) -> None:
        self.name = str(name)
        given = dict(zip(_UNITS, (thickness, conductivity, density, specific_heat), strict=True))
        parts = [
            amount(value, _UNITS[key], f"A layer's {key.replace('_', ' ')}", zero=key != "conductivity")
            for key, value in given.items()
        ]
        _question_units(thickness, parts[2], specific_heat)
        power = sympy.S.Zero if source is None else quantity(source, "W", "A layer's source")
        self._slab = Slab(tuple(parts), power, units_of(zip(parts, _UNITS.values(), strict=True)))

    @classmethod
    def of(cls, material: str, thickness: Quantity, *, source: Quantity | None = None) -> "Layer":
        """Return a layer of one of the ``materials``.

        >>> Layer.of("brick", "24 cm").conductivity
        0.89
        """
        from symtherm.physics.materials import properties

        return cls(thickness, *properties(material), name=material, source=source)

    @classmethod
    def gap(cls, resistance: Quantity = 0.18, thickness: Quantity = _GAP_THICKNESS) -> "Layer":
        """Return a massless layer of a given resistance in m² K/W, such as an air gap.

        >>> Layer.gap(0.16).resistance
        0.16
        """
        R, d = amount(resistance, "m² K/W", "A gap's resistance"), amount(thickness, "m", "A gap's thickness")
        layer = cls(d, d / R, name="gap")
        declared = units_of([(R, "m² K/W"), (d, "m")])
        has_thickness = not isinstance(thickness, _Assumed)
        layer._slab = layer._slab._replace(declared=declared, is_gap=True, has_thickness=has_thickness)
        return layer

    @property
    def thickness(self) -> Amount:
        """In m."""
        return plain(self._slab.parts[0])

    @property
    def conductivity(self) -> Amount:
        """In W/(m K)."""
        return plain(self._slab.parts[1])

    @property
    def resistance(self) -> Amount:
        """d/λ in m² K/W."""
        return plain(self._slab.R)

    @property
    def capacity(self) -> Amount:
        """d ρ c in J/(m² K)."""
        return plain(self._slab.C)

    def __repr__(self) -> str:
        if self._slab.is_gap:
            thickness = f", thickness={self.thickness}" if self._slab.has_thickness else ""
            return f"Layer.gap({self.resistance}{thickness})"
        parts = ", ".join(str(plain(expr)) for expr in self._slab.parts)
        return f"Layer({parts}, name={self.name!r})" if self.name else f"Layer({parts})"


def slab_of(layer: Layer) -> Slab:
    """Return the inner interface of a layer."""
    return layer._slab


def rewritten(layer: Layer, rule: Mapping[Symbol, sympy.Expr], share: Quantity = 1) -> Layer:
    """Return a layer with values put in, or with only a ``share`` of its thickness."""
    d, *rest = (expr.xreplace(rule) for expr in layer._slab.parts)
    twin = Layer(d * share, *rest, name=layer.name, source=layer._slab.source)
    twin._slab = layer._slab._replace(parts=twin._slab.parts)
    return twin


def _question_units(d: object, density: sympy.Expr, c: object) -> None:
    """Warn of bare numbers that were probably meant in cm or in kJ/(kg K)."""
    if isinstance(d, int | float) and d > 3:
        warn(f"A layer is taken as {d:g} m thick. Write its unit, as in '{d:g} cm' or '{d:g} m'.")
    if isinstance(c, int | float) and c < 10 and density.is_number and 10 < density * c < 5e4:
        warn(f"A layer's specific heat is taken as {c:g} J/(kg K). Did you mean '{c:g} kJ/(kg K)'?")
