"""The scale on which a key's formula counts its temperatures, and the key's values on that scale.

A test tells what the formula does with them: all its temperatures are raised by 273.15 K. A result that stays the same
rests on differences alone. One that rises by as much is a temperature itself. Any other depends on the scale.
"""

import re
from collections.abc import Collection, Mapping
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import sympy

from symtherm.model import names_in
from symtherm.quantities import (
    DIMENSIONS,
    KELVIN_LIKE,
    LARGEST_DIFFERENCE,
    ZERO_CELSIUS,
    Measure,
    ModelError,
    Symbol,
    listing,
    warn,
)
from symtherm.symbolic import Function

_NAMED_AS_TEMPERATURE = re.compile(r"T|θ|ϑ|(?:var)?theta")
_NAMED_AS_DIFFERENCE = re.compile(r"(?:d|[dD]elta)_?(?:[Ttθϑ]|theta)(?![a-z])|Δ")
#: The numbers that are added to °C: 273.15, and the 237 to 272 of the formulas for vapour pressure.
_OFFSETS_OF_CELSIUS = (230, 274)
#: A number in this range that is subtracted from a temperature is one in kelvin.
_KELVIN_IN_BUILDINGS = (230, 400)
#: The powers of temperature in a gas's density, a ratio, a radiative coefficient, and radiation itself.
_DEGREES_IN_KELVIN = (-1, 0, 3, 4)


class Kind(Enum):
    """What a formula makes of its temperatures."""

    DIFFERENCE = auto()
    TEMPERATURE = auto()
    OTHER = auto()


class Scaled(NamedTuple):
    """The numbers to put into a formula, and what is known of its result."""

    numbers: dict[str, float]
    kind: Kind = Kind.OTHER


def on_one_scale(key: sympy.Expr, values: Mapping[str, Measure], unit: str | None) -> Scaled:
    """Return the values with each temperature in °C, or in kelvin if the formula or its ``unit`` needs that."""
    names = names_in([key])
    as_written = {name: amount.number for name, amount in values.items()}
    celsius = {}
    for name, amount in values.items():
        if amount.dimension != DIMENSIONS["K"]:
            continue
        if _NAMED_AS_DIFFERENCE.match(name) or re.search("delta|Δ", str(amount.text)):
            as_written[name] = amount.to("K", name)
        elif name in names and (amount.celsius or amount.number > LARGEST_DIFFERENCE):
            celsius[name] = amount.to("°C", name)
    numbers = as_written | celsius
    written_in_kelvin = [name for name in celsius if not values[name].celsius]

    # A symbol without a unit is a temperature if it is named like one, and then counts in °C.
    bare = [name for name in names if name not in values or values[name].dimension is None]
    companions = [name for name in bare if _NAMED_AS_TEMPERATURE.match(name)]
    if doubtful := [name for name in companions if KELVIN_LIKE[0] <= numbers.get(name, 0) <= KELVIN_LIKE[1]]:
        if not celsius:
            return Scaled(numbers)
        scale = "kelvin" if written_in_kelvin else "°C"
        warn(f"The value of {listing(doubtful)} has no unit, and is taken in {scale}. Write it with K or °C.")
        return Scaled(_in_kelvin(numbers, celsius) if written_in_kelvin else numbers)
    temperatures = [*celsius, *companions]
    if not temperatures:
        return Scaled(numbers)

    kind = _kind(key, numbers, temperatures)
    if not celsius:
        return Scaled(numbers, kind)
    # A temperature with an unusual name shows itself by standing in a difference.
    others = [name for name in bare if name not in companions]
    if kind is Kind.OTHER and any(_kind(key, numbers, [*temperatures, name]) is Kind.DIFFERENCE for name in others):
        kind = Kind.DIFFERENCE
    if kind is Kind.TEMPERATURE and unit == "K":
        return Scaled(_in_kelvin(numbers, temperatures), kind)
    if kind is not Kind.OTHER:
        return Scaled(numbers, kind)

    for name in celsius:
        if values[name].in_fahrenheit and not _NAMED_AS_TEMPERATURE.match(name):
            raise ModelError(
                f"'{name}' may be a difference or a temperature, so '{values[name].text}' is unclear. Use K or °C."
            )
    offsets = _offsets(key, celsius)
    if any(_OFFSETS_OF_CELSIUS[0] <= offset <= _OFFSETS_OF_CELSIUS[1] for offset in offsets):
        return Scaled(numbers)
    if any(_KELVIN_IN_BUILDINGS[0] <= -offset <= _KELVIN_IN_BUILDINGS[1] for offset in offsets):
        return Scaled(_in_kelvin(numbers, celsius))
    if absolute := _from_absolute_zero(key, numbers, temperatures):
        return Scaled(_in_kelvin(numbers, {*celsius, *absolute}))
    # A small number beside a temperature is one in °C, as in 20 - T.
    beside = [*offsets, *(numbers[name] for name in companions if name in numbers)]
    if unit == "°C" or (beside and max(map(abs, beside)) <= LARGEST_DIFFERENCE):
        return Scaled(numbers)
    if 0 < len(written_in_kelvin) < len(celsius):
        raise ModelError(f"The formula does not show whether it takes {listing(celsius)} in K or in °C. Use one scale.")
    return Scaled(as_written)


def _in_kelvin(numbers: Mapping[str, float], temperatures: Collection[str]) -> dict[str, float]:
    return {name: number + ZERO_CELSIUS if name in temperatures else number for name, number in numbers.items()}


def _point(key: sympy.Expr, numbers: Mapping[str, float]) -> dict[str, float]:
    """Return a number for each symbol. One without a value gets one that is unlike the others."""
    return {name: numbers.get(name, 1 + 0.37 * k) for k, name in enumerate(names_in([key]), 1)}


def _kind(key: sympy.Expr, numbers: Mapping[str, float], temperatures: Collection[str]) -> Kind:
    function = Function([key])
    point = _point(key, numbers)
    before = function(point)[0]
    after = function(_in_kelvin(point, temperatures))[0]
    if not np.isfinite([before, after]).all():
        return Kind.OTHER
    if np.isclose(after, before, rtol=1e-9, atol=0):
        return Kind.DIFFERENCE
    rises_alike = np.isclose(after, before + ZERO_CELSIUS, rtol=1e-9, atol=1e-9)
    # T + 273.15 rises alike too, but goes from one scale to the other.
    converts = any(round(abs(offset)) == round(ZERO_CELSIUS) for offset in _offsets(key, temperatures))
    return Kind.TEMPERATURE if rises_alike and not converts else Kind.OTHER


def _from_absolute_zero(key: sympy.Expr, numbers: Mapping[str, float], temperatures: Collection[str]) -> list[str]:
    """Return the temperatures that need kelvin, as those in the laws of radiation, of gases and of Carnot do."""
    function = Function([key])
    point = _in_kelvin(_point(key, numbers), temperatures)
    doubled = point | {name: 2 * point[name] for name in temperatures}
    before = function(point)[0]
    after = function(doubled)[0]
    if any(np.isclose(after, 2.0**degree * before, rtol=1e-9, atol=0) for degree in _DEGREES_IN_KELVIN):
        return list(temperatures)
    exponents = {(str(power.base), power.exp) for power in key.atoms(sympy.Pow)}
    # With a square beside it, a fourth power belongs to a polynomial, which may be fitted on either scale.
    return [
        name
        for name in temperatures
        if (name, -1) in exponents or ((name, 4) in exponents and (name, 2) not in exponents)
    ]


def _offsets(key: sympy.Expr, names: Collection[str]) -> list[float]:
    """Return each number that the formula adds to one of some symbols: 273.15 in T + 273.15, and -20 in 40 - 2 T."""
    found = []
    for total in key.atoms(sympy.Add):
        number, _ = total.as_coeff_Add()
        factors = total.as_coefficients_dict()
        found += [float(number / factors[Symbol(name)]) for name in names if number != 0 and Symbol(name) in factors]
    return found
