"""The laws of heat transfer, each as a conductance in W/K unless it says otherwise.

Arguments are numbers in SI (temperatures in °C), numbers with units, names, expressions or arrays.
The result is a number if they all are, and else a formula or an array.
"""

from typing import Any

import numpy as np
import sympy

from symtherm.physics.arguments import Amount, amount, plain
from symtherm.quantities import (
    ZERO_CELSIUS,
    ModelError,
    Symbol,
    exact,
    has_unit,
    number_array,
    quantity,
    to_number,
    with_own_unit,
)
from symtherm.quantities.types import Quantity, Series

__all__ = [
    "advection",
    "air_density",
    "blind",
    "conduction",
    "convection",
    "cop",
    "dew_point",
    "equivalent_temperature",
    "linear_radiation",
    "natural_convection",
    "radiation",
    "temperature_factor",
    "ventilation",
    "window",
]

#: Stefan and Boltzmann's constant in W/(m² K⁴).
SIGMA = 5.670374419e-8
#: The heat capacity of air in J/(m³ K).
AIR = 1200
#: a and b in the pressure of saturated vapour, 610.5 Pa · exp(a T / (b + T)) with T in °C.
OVER_WATER = (17.269, 237.3)
OVER_ICE = (21.875, 265.5)

_Argument = Quantity | Series
_UNITS = {
    "conductivity": "W/(m K)",
    "area": "m²",
    "thickness": "m",
    "h": "W/(m² K)",
    "U": "W/(m² K)",
    "h_convective": "W/(m² K)",
    "h_radiative": "W/(m² K)",
    "mass_flow": "kg/s",
    "specific_heat": "J/(kg K)",
    "volume": "m³",
    "air_changes": "1/h",
    "irradiance": "W/m²",
    "lift": "K",
}
_SHARES = ("emissivity", "absorptance", "carnot_factor", "relative_humidity")


def _read(**arguments: _Argument) -> list[Amount]:
    """Return the arguments as exact expressions, or beside an array as floats. Those called T… are in °C."""
    read = []
    for name, value in arguments.items():
        what = f"The {name.replace('_', ' ')}"
        unit = "°C" if name.startswith("T") else _UNITS.get(name, "")
        positive = name in ("thickness", "conductivity")
        if np.ndim(value) > 0:
            numbers = number_array(value, unit, what)
            found, known = _like(value, numbers), numbers[np.isfinite(numbers)]
            # Measured irradiance dips below zero at night.
            if known.size and unit not in ("°C", "W/m²"):
                amount(known.min(), unit, what, zero=not positive)
            largest = known.max(initial=0)
        else:
            is_temperature = unit == "°C"
            found = (
                quantity(value, unit, f"The temperature {name}")
                if is_temperature
                else amount(value, unit, what, zero=not positive)
            )
            largest = float(found) if found.is_number else 0
            if found.is_Symbol and name != "coefficient":
                found = with_own_unit(found.name, unit)
        if name in _SHARES and largest > 1:
            raise ModelError(f"{what} is {largest:g}, but it cannot be above 1. Write 90 % as 0.9 or '90 %'.")
        read.append(found)
    if all(isinstance(each, sympy.Expr) for each in read):
        return read
    if any(isinstance(each, sympy.Expr) and not each.is_number for each in read):
        raise ModelError("A law takes names or arrays, but not both at once. Give numbers for the names.")
    return [plain(each) for each in read]


def _like(given: Any, numbers: np.ndarray) -> Any:
    """Return some values in SI. A Series or a table keeps its labels."""
    if isinstance(given, np.ndarray | list | tuple) or has_unit(given):
        return numbers
    return given if np.asarray(given).dtype.kind in "iufb" else type(given)(numbers, *given.axes)


def _whole_terms(expr: sympy.Expr) -> list[Symbol]:
    """Return the symbols that have the unit of the whole, such as a and b in max(a, 2*b + c*d)."""
    if isinstance(expr, sympy.Add | sympy.Max | sympy.Min):
        return [each for term in expr.args for each in _whole_terms(term)]
    rest = expr.as_coeff_Mul()[1]
    return [rest] if rest.is_Symbol else []


def _kelvin(T: Amount) -> Amount:
    return T + (sympy.Rational(str(ZERO_CELSIUS)) if isinstance(T, sympy.Expr) else ZERO_CELSIUS)


def conduction(conductivity: _Argument, area: _Argument, thickness: _Argument) -> Amount:
    """Return λ A / d, from W/(m K), m² and m.

    >>> conduction(0.04, 10, "10 cm"), conduction("lambda", "A", "d")
    (4.0, A*lambda/d)
    """
    k, A, d = _read(conductivity=conductivity, area=area, thickness=thickness)
    return plain(k * A / d)


def convection(h: _Argument, area: _Argument) -> Amount:
    """Return h A, from a film coefficient in W/(m² K) and m².

    >>> convection(8, 10)
    80.0
    """
    h, A = _read(h=h, area=area)
    return plain(h * A)


def natural_convection(
    T_surface: _Argument, T_air: _Argument, area: _Argument, coefficient: _Argument = 1.31
) -> Amount:
    """Return c |ΔT|^(1/3) A, for turbulent free convection. c is in W/(m² K^(4/3)); 1.31 suits an upright wall.

    >>> round(natural_convection(28, 20, area=10), 1)
    26.2
    """
    T_s, T_a, A, c = _read(T_surface=T_surface, T_air=T_air, area=area, coefficient=coefficient)
    return plain(c * A * abs(T_s - T_a) ** (sympy.Rational(1, 3) if isinstance(A, sympy.Expr) else 1 / 3))


def advection(mass_flow: _Argument, specific_heat: _Argument = 1000) -> Amount:
    """Return the rate ṁc of a flow, from kg/s and J/(kg K); by default that of air.

    >>> advection("90 kg/h", 4180)
    104.5
    """
    m, c = _read(mass_flow=mass_flow, specific_heat=specific_heat)
    return plain(m * c)


def air_density(altitude: Quantity) -> Amount:
    """Return the density of air in kg/m³ at an altitude in m: 1.2 at sea level, thinning as the standard atmosphere.

    >>> round(air_density("1650 m"), 3)
    1.021
    """
    z = quantity(altitude, "m", "The altitude")
    if z.is_number and not -500 <= z <= 9000:
        raise ModelError(f"The altitude is {float(z):g} m, but it must lie between -500 and 9000 m.")
    share = (1 - exact(2.25577e-5) * (with_own_unit(z.name, "m") if z.is_Symbol else z)) ** exact(4.256)
    return plain(exact(1.2) * (exact(round(float(share), 4)) if z.is_number else share))


def ventilation(air_changes: _Argument, volume: _Argument, *, altitude: Quantity = 0) -> Amount:
    """Return the rate ṁc of so many air changes **per hour** in a volume in m³. Air holds 1200 J/(m³ K) at sea level.

    A name for the air changes counts per hour too: its values 0.5, "0.5 1/h" and "0.5 ACH" are the same.

    >>> ventilation(0.5, 60), ventilation("0.5 1/h", 60), ventilation("n", 60)
    (10.0, 10.0, 20*n)
    """
    if isinstance(air_changes, str) and air_changes.replace(" ", "").endswith("/h"):
        air_changes = to_number(air_changes, "1/h", "The air changes")
    n, V = _read(air_changes=air_changes, volume=volume)
    if isinstance(n, sympy.Expr):
        n = n.xreplace({each: with_own_unit(each.name, "1/h") for each in _whole_terms(n)})
    if altitude != 0:
        density = air_density(altitude)
        V = V * (exact(density) if isinstance(V, sympy.Expr) and isinstance(density, float) else density) * 5 / 6
    return plain(AIR * n * V / 3600)


def linear_radiation(emissivity: _Argument, area: _Argument, T_mean: _Argument = 20) -> Amount:
    """Return 4 ε σ T³ A: radiation between surfaces that are both near ``T_mean`` in °C.

    >>> round(linear_radiation(0.9, 1), 2)
    5.14
    """
    eps, A, T = _read(emissivity=emissivity, area=area, T_mean=T_mean)
    return plain(4 * eps * SIGMA * _kelvin(T) ** 3 * A)


def radiation(T_1: _Argument, T_2: _Argument, emissivity: _Argument, area: _Argument) -> Amount:
    """Return ε σ (T₁ + T₂)(T₁² + T₂²) A, with °C turned to kelvin. Times T₁ - T₂ it is the exact T⁴ law.

    With the names of two nodes it makes a link that is not linear.

    >>> round(radiation(60, 20, 0.9, 1) * (60 - 20), 1)
    251.8
    """
    a, b, eps, A = _read(T_1=T_1, T_2=T_2, emissivity=emissivity, area=area)
    a, b = _kelvin(a), _kelvin(b)
    return plain((a + b) * (a**2 + b**2) * (eps * SIGMA * A))


def window(U: _Argument, area: _Argument) -> Amount:
    """Return U A, from W/(m² K) with the films and m². Its sun is a source g A I.

    >>> window(1.25, 4)
    5.0
    """
    U, A = _read(U=U, area=area)
    return plain(U * A)


def blind(irradiance: Amount, threshold: Quantity = 100, transmission: Quantity = 0.15) -> Amount:
    """Return the share of the sun that passes a blind, which is down while the irradiance is above a threshold.

    Both are in W/m², as numbers or arrays. Multiply the irradiance by the result.

    >>> blind([50, 100, 400]).tolist()
    [1.0, 1.0, 0.15]
    """
    if isinstance(irradiance, str | sympy.Basic) and not has_unit(irradiance):
        raise ModelError("A blind switches, so it needs the irradiance as numbers, not as a name.")
    sun = number_array(irradiance, "W/m²", "The irradiance")
    sun = _like(irradiance, sun) if sun.ndim else sun
    share = to_number(transmission, "", "The transmission")
    if not 0 <= share <= 1:
        raise ModelError(f"The transmission of a blind lies between 0 and 1, not at {share:g}.")
    down = sun > to_number(threshold, "W/m²", "The threshold")
    return 0 * sun + np.where(down, share, 1.0)


def equivalent_temperature(
    T_air: _Argument,
    irradiance: _Argument = 0,
    absorptance: _Argument = 0.7,
    T_sky: _Argument | None = None,
    h_convective: _Argument = 20,
    h_radiative: _Argument = 5,
) -> Amount:
    """Return the outdoor temperature in °C that alone would act on a wall as air, sun and sky do together.

    It is T_air + (a I + h_r (T_sky - T_air)) / (h_c + h_r), with I in W/m² and the h in W/(m² K).

    >>> equivalent_temperature(20, irradiance=500)
    34.0
    """
    T, T_s, I, a, h_c, h_r = _read(
        T_air=T_air,
        T_sky=T_air if T_sky is None else T_sky,
        irradiance=irradiance,
        absorptance=absorptance,
        h_convective=h_convective,
        h_radiative=h_radiative,
    )
    return plain(T + (a * I + h_r * (T_s - T)) / (h_c + h_r))


def dew_point(T_air: _Argument, relative_humidity: _Argument) -> Amount:
    """Return the temperature in °C at which air of a relative humidity φ, from 0 to 1, is saturated.

    It is b γ / (a - γ), with γ = ln φ + a T / (b + T) (Magnus's formula). As in ISO 13788, a = 17.269 and b = 237.3 °C
    over water, and a = 21.875 and b = 265.5 °C below 0 °C, over ice.
    Mould needs only 80 % at a surface, so its limit is the dew point for φ / 0.8.

    >>> round(dew_point(20, "50 %"), 1), round(dew_point(20, "20 %"), 1)
    (9.3, -3.2)
    """
    T, φ = _read(T_air=T_air, relative_humidity=relative_humidity)
    if np.any(φ == 0):
        raise ModelError("Air with a relative humidity of 0 has no dew point.")
    if isinstance(T, sympy.Expr):
        log, smaller, larger = sympy.log, sympy.Min, sympy.Max
        curves = [(exact(a), exact(b)) for a, b in (OVER_WATER, OVER_ICE)]
    else:
        log, smaller, larger = np.log, np.minimum, np.maximum
        curves = [OVER_WATER, OVER_ICE]
    # The two curves cross at 0 °C, and on either side the lower pressure holds. It is reached first as the air cools.
    γ = log(φ) + smaller(*(a * T / (b + T) for a, b in curves))
    return plain(larger(*(b * γ / (a - γ) for a, b in curves)))


def temperature_factor(T_surface: _Argument, T_inside: _Argument, T_outside: _Argument) -> Amount:
    """Return f_Rsi = (T_surface - T_outside) / (T_inside - T_outside): 1 for a surface as warm as the room.

    >>> temperature_factor(12.5, 20, -5)
    0.7
    """
    T_s, T_i, T_e = _read(T_surface=T_surface, T_inside=T_inside, T_outside=T_outside)
    if np.any(T_i - T_e == 0):
        raise ModelError("A temperature factor needs an inside and an outside temperature that differ.")
    return plain((T_s - T_e) / (T_i - T_e))


def cop(T_cold: _Argument, T_warm: _Argument, carnot_factor: _Argument = 0.45, lift: _Argument = 5) -> Amount:
    """Return a heat pump's coefficient of performance: a share of Carnot's T_warm / (T_warm - T_cold) in kelvin.

    The difference counts as at least ``lift`` K, which keeps the result finite.

    >>> round(cop(0, 35), 2)
    3.96
    """
    cold, warm, share, least = _read(T_cold=T_cold, T_warm=T_warm, carnot_factor=carnot_factor, lift=lift)
    larger = sympy.Max if isinstance(warm, sympy.Expr) else np.maximum
    return plain(share * _kelvin(warm) / larger(warm - cold, least))
