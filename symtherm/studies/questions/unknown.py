"""The symbol that is sought: which values it may take, and at which of them a search looks."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from symtherm.model import Network, contents_of, structure_of
from symtherm.quantities import ZERO_CELSIUS, ModelError, with_unit
from symtherm.quantities.types import Quantity
from symtherm.symbolic import constants_of

#: The size at which a search starts, if the unknown has no value yet.
_USUAL_SIZE = {
    "m": 0.1,
    "m²": 10.0,
    "m³": 100.0,
    "W": 1e3,
    "W/K": 100.0,
    "K/W": 0.01,
    "J/K": 1e6,
    "s": 3600.0,
    "W/m²": 100.0,
}
_USUAL_TEMPERATURES = (-100, -40, -20, -10, 0, 10, 20, 30, 40, 60, 100, 200, 400)
_RARE_TEMPERATURES = (-273, -200, 800, 1500, 3000)
#: How many powers of ten a search goes from the usual size: at first, and at most.
_NEAR, _FAR = 3, 7
#: A value of so many times the usual size is what rounding has left of a division by zero.
_ENDLESS = 1e11


class Unknown(NamedTuple):
    """A parameter or an input, with the ``lowest`` and the ``highest`` value that count as an answer."""

    name: str
    unit: str
    lowest: float
    highest: float
    usual_size: float

    def grids(self, per_decade: int) -> Iterator[np.ndarray]:
        """Yield the values to try first, and then those for the case that these lead to no root."""
        if math.isfinite(self.highest):
            yield self._between(per_decade)
            return
        if self.unit == "°C":
            fine = np.linspace(0, len(_USUAL_TEMPERATURES) - 1, 6 * per_decade + 1)
            yield np.interp(fine, range(len(_USUAL_TEMPERATURES)), _USUAL_TEMPERATURES)
            yield np.array(_RARE_TEMPERATURES, dtype=float)
            return
        is_signed = self.lowest < 0
        per_decade = max(per_decade // 2, 1) if is_signed else per_decade
        near = np.logspace(-_NEAR, _NEAR, 2 * _NEAR * per_decade + 1)
        far = np.logspace(_NEAR, _FAR, (_FAR - _NEAR) * max(per_decade // 2, 1) + 1)[1:]
        for factors in (near, np.concatenate([1 / far, far])):
            sizes = self.usual_size * factors
            yield np.concatenate([-sizes, [0], sizes]) if is_signed else sizes

    def allows(self, value: float) -> bool:
        """Tell whether a value may be an answer. Where a target is only a limit, a formula gives an endless one."""
        is_endless = not math.isfinite(self.highest) and not abs(value) < _ENDLESS * self.usual_size
        return self.lowest <= value <= self.highest and not is_endless

    def shown(self, value: float) -> str:
        return with_unit(value, self.unit, 4)

    def _between(self, per_decade: int) -> np.ndarray:
        even = np.linspace(self.lowest, self.highest, 4 * per_decade + 1)
        if self.lowest < 0 or self.unit == "°C":
            return even
        smallest = self.lowest or self.highest * 10.0**-_NEAR
        decades = math.ceil(math.log10(self.highest / smallest))
        return np.concatenate([even, np.geomspace(smallest, self.highest, min(decades, 20) * per_decade + 2)[1:-1]])


def unknown_of(net: Network, name: object, between: Sequence[Quantity] | None) -> Unknown:
    """Return what is sought, refusing a name that is no parameter and no input."""
    structure, contents = structure_of(net), contents_of(net)
    if not isinstance(name, str) and not hasattr(name, "is_Symbol"):
        raise ModelError(f"solve seeks one parameter at a time. Give its name, such as 'd', and not {name!r}.")
    name = structure.known_name(name)
    if name in (*structure.nodes, *structure.powers, *structure.switches):
        raise ModelError(f"'{name}' is a result, and solve seeks a parameter or an input. Ask operating_point for it.")
    if name in contents.schedules:
        raise ModelError(f"'{name}' follows a schedule, so it has no single value to seek. Seek a factor of it.")
    if name in constants_of(net):
        raise ModelError(f"'{name}' is the number π. Seek another symbol.")
    unit = net.units.get(name) or contents.expected.get(name, "")
    size = abs(net.values.get(name, 0)) or _USUAL_SIZE.get(unit, 1.0)
    return Unknown(
        name, unit, *(_usual_range(net, name, unit) if between is None else _range(net, name, between)), size
    )


def _usual_range(net: Network, name: str, unit: str) -> tuple[float, float]:
    """A size is positive, and a share at most 1. A power may have either sign."""
    structure, contents = structure_of(net), contents_of(net)
    if unit == "°C":
        return -ZERO_CELSIUS, math.inf
    if (contents.expected | contents.declared).get(name) == "":
        return 0.0, 1.0
    is_power = name in structure.inputs and unit not in ("m", "m²", "m³", "W/m²")
    is_signed = any(link.signed and str(link.value) == name for link in structure.links)
    return (-math.inf if is_power or is_signed or net.values.get(name, 0) < 0 else 0.0), math.inf


def _range(net: Network, name: str, between: Sequence[Quantity]) -> tuple[float, float]:
    if isinstance(between, str) or not hasattr(between, "__len__") or len(between) != 2:
        raise ModelError(f"between is the lowest and the highest value, as in ('2 cm', '40 cm'); not {between!r}.")
    lowest, highest = sorted(contents_of(net).in_si({name: each})[name] for each in between)
    if lowest == highest:
        raise ModelError("The two ends of between are the same. Give a range.")
    return lowest, highest
