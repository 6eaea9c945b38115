"""One layer of a wall."""

from typing import Any

import sympy

from ..model.quantities import Quantity, quantity
from ..model.structure import names_in
from .amounts import Amount, amount, plain, units_of

_UNITS = {"thickness": "m", "conductivity": "W/(m K)", "density": "kg/m³", "specific_heat": "J/(kg K)"}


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
        self._parts = {
            key: amount(value, _UNITS[key], f"A layer's {key.replace('_', ' ')}", zero=index > 1)
            for index, (key, value) in enumerate(given.items())
        }
        d, k, rho, c = self._parts.values()
        self._R, self._C = d / k, d * rho * c
        self._source = sympy.S.Zero if source is None else quantity(source, "W", "A layer's source")
        self._declared = units_of((expr, _UNITS[key]) for key, expr in self._parts.items())

    @classmethod
    def of(cls, material: str, thickness: Quantity, *, source: Quantity | None = None) -> "Layer":
        """Return a layer of one of the ``materials``.

        >>> Layer.of("brick", "24 cm").conductivity
        0.89
        """
        from .materials import properties

        return cls(thickness, *properties(material), name=material, source=source)

    @classmethod
    def gap(cls, resistance: Quantity = 0.18, thickness: Quantity = 0.02) -> "Layer":
        """Return a massless layer of a given resistance in m² K/W, such as an air gap.

        >>> Layer.gap(0.16).resistance
        0.16
        """
        R, d = amount(resistance, "m² K/W", "A gap's resistance"), amount(thickness, "m", "A gap's thickness")
        layer = cls(d, d / R, name="gap")
        layer._declared = units_of([(R, "m² K/W"), (d, "m")])
        return layer

    @property
    def thickness(self) -> Amount:
        """In m."""
        return plain(self._parts["thickness"])

    @property
    def conductivity(self) -> Amount:
        """In W/(m K)."""
        return plain(self._parts["conductivity"])

    @property
    def resistance(self) -> Amount:
        """d/λ in m² K/W."""
        return plain(self._R)

    @property
    def capacity(self) -> Amount:
        """d ρ c in J/(m² K)."""
        return plain(self._C)

    @property
    def _names(self) -> tuple[str, ...]:
        return names_in([*self._parts.values(), self._source])

    def _with(self, rule: dict[Any, sympy.Expr], share: Any = 1) -> "Layer":
        """Return the layer with values put in, or only a ``share`` of its thickness."""
        d, *rest = (expr.xreplace(rule) for expr in self._parts.values())
        layer = Layer(d * share, *rest, name=self.name, source=self._source)
        layer._declared = self._declared
        return layer

    def __repr__(self) -> str:
        parts = ", ".join(str(plain(expr)) for expr in self._parts.values())
        return f"Layer({parts}, name={self.name!r})" if self.name else f"Layer({parts})"
