"""The values of a network's symbols: checked, converted to SI, and merged with the defaults."""

from collections.abc import Collection, Iterable, Mapping
from itertools import combinations

import numpy as np
import sympy

from symtherm.model.structure import Structure, names_in
from symtherm.quantities import (
    DIMENSIONS,
    LARGEST_DIFFERENCE,
    OPERATIVE_ADVICE,
    ZERO_CELSIUS,
    Dimension,
    Measure,
    ModelError,
    Symbol,
    infer,
    listing,
    measure,
    warn,
)
from symtherm.quantities.types import Numbers, Values

_NEVER_NEGATIVE = {"J/K": "capacity", "W/K": "conductance or rate", "K/W": "resistance"}
_NEVER_NEGATIVE |= {"m": "thickness", "m²": "surface", "m³": "volume", "W/(m K)": "conductivity", "kg/m³": "density"}
_NEVER_NEGATIVE |= {"1/h": "number of air changes"}
# In W/K for each m³/h.
_WATER_HOURLY = 1163
_PER_TIME = (DIMENSIONS["1/s"], DIMENSIONS["m³/s"], DIMENSIONS["kg/s"])


def checked_values(structure: Structure, given: Values, defaults: Mapping[str, Measure]) -> dict[str, Measure]:
    """Return the mapping ``given`` in SI and °C, refusing unknown names, wrong units and impossible signs."""
    if not hasattr(given, "items"):
        raise ModelError(f"Values must be a mapping such as {{'L_1': 100}}, not a {type(given).__name__}.")
    checked = {}
    for key, value in given.items():
        if key == "pi" and key not in structure.units and is_pi(measure(value, "pi")):
            continue
        name = structure.known_name(key)
        if name in structure.powers:
            raise ModelError(f"A controller sets '{name}', so it cannot be given a value.")
        if name in structure.switches:
            raise ModelError(f"A rule sets the switch '{name}', so it cannot be given a value.")
        what, unit = f"The value of '{name}'", structure.units[name]
        amount = measure(value, what)
        number = amount.to(unit, what)
        if unit == "°C" and number < -ZERO_CELSIUS:
            raise ModelError(f"{what} is {number:g} °C, which is below absolute zero.")
        if unit == "°C" and (name not in defaults or defaults[name].number != number):
            amount.question_scale(what)
        if number < 0 and unit in _NEVER_NEGATIVE and not _may_be_negative(structure, name):
            raise ModelError(f"{what} is {number:g} {unit}, but a {_NEVER_NEGATIVE[unit]} cannot be negative.")
        if unit == "1/h":
            checked[name] = Measure(number, None, amount.text)
            continue
        if unit is None and amount.dimension in _PER_TIME and _seems_hourly(structure, name, amount.dimension):
            raise ModelError(
                f"{what} has a unit, so it would be converted to seconds, but its formula seems to expect it per hour. "
                "Give the plain number that the formula expects, or write the formula with laws.ventilation."
            )
        if unit is None and amount.text and amount.dimension == DIMENSIONS["K"]:
            amount = _on_its_scale(structure, name, amount)
            number = amount.number
        # A bare number keeps the dimension that an earlier value of the symbol made known.
        dimension = amount.dimension or (defaults[name].dimension if name in defaults else None)
        checked[name] = Measure(number, dimension, amount.text, amount.celsius)
    if any(amount.text and structure.units[name] is None for name, amount in checked.items()):
        known = {name: defaults[name] for name in structure.units if name in defaults}
        dimensions(structure, known | checked)
    return checked


def dimensions(structure: Structure, values: Mapping[str, Measure]) -> dict[str, Dimension]:
    """Return the dimension of each symbol for which it can be told, refusing units that do not fit."""
    known = {name: amount.dimension for name, amount in values.items() if amount.dimension}
    # A builder has multiplied its numbers together, so their units can no longer be told apart.
    built = {name for name, _ in structure.declared}
    slots: list[tuple[str, sympy.Expr, str | None]]
    slots = [slot[:3] for slot in structure.slots if not built or built.isdisjoint(names_in([slot.expr]))]
    # The two sides of a comparison have the same dimension, whichever it is.
    slots += [(slot.what, slot.expr, None) for slot in structure.comparisons]
    if structure.switches:
        switches = {Symbol(name) for name in structure.switches}
        slots = [(what, _without_lone(switches, expr), unit) for what, expr, unit in slots]
    if not known:
        # Without a unit anywhere, a bare 1 may have dropped out of a product: nothing can be refused.
        known = {name: DIMENSIONS[unit] for name, unit in structure.units.items() if unit}
        known |= dict.fromkeys(structure.switches, DIMENSIONS[""])
        try:
            return infer(slots, known)
        except ModelError:
            return known
    known |= dict.fromkeys(structure.temperatures, DIMENSIONS["K"])
    known |= dict.fromkeys(structure.switches, DIMENSIONS[""])
    return infer(slots, known)


def check_above_zero(temperatures: Mapping[str, Numbers]) -> None:
    """Warn of a result below absolute zero, to which a linear network's equations are blind."""
    for name, T in temperatures.items():
        if (lowest := np.min(T, initial=0)) < -ZERO_CELSIUS:
            warn(
                f"'{name}' comes out at {lowest:.0f} °C, which is below absolute zero and so impossible. "
                "More heat is taken out than can flow in: check the signs and sizes of the sources."
            )
            return


def is_pi(amount: Measure | None) -> bool:
    """Tell whether a value is π, to as many digits as people write."""
    return amount is not None and not amount.dimension and 3.14 <= amount.number <= 3.143


def require(names: Iterable[str], values: Collection[str]) -> None:
    """Refuse to go on if one of ``names`` has no value."""
    missing = [name for name in names if name not in values]
    if missing:
        first = missing[0]
        call = f"{first}=…" if first.isidentifier() and first != "lambda" else f"{{{first!r}: …}}"
        verb = "has" if len(missing) == 1 else "have"
        advice = f" {OPERATIVE_ADVICE}" if "T_op" in missing else ""
        raise ModelError(f"{listing(missing)} {verb} no value. Give one with set({call}).{advice}")


def _without_lone(switches: Collection[Symbol], expr: sympy.Expr) -> sympy.Expr:
    """Return a sum without its terms that are a switch alone. In "21 - night", a factor of 1 K has dropped out."""
    terms = sympy.Add.make_args(expr)
    return sympy.Add(*(term for term in terms if term.as_coeff_Mul()[1] not in switches))


def _may_be_negative(structure: Structure, name: str) -> bool:
    own = (slot for slot in structure.slots if slot.expr.is_Symbol and slot.expr.name == name)
    return name not in dict(structure.declared) and all(slot.signed for slot in own)


def _on_its_scale(structure: Structure, name: str, amount: Measure) -> Measure:
    """Return kelvin in °C for a symbol that a formula counts in °C. Refuse degrees where their zero is in doubt."""
    symbol, scales, is_in_a_sum, roles = Symbol(name), set(), False, set()
    for slot in (slot for slot in structure.slots + structure.comparisons if slot.expr.has(symbol)):
        if amount.celsius and any(power.base == symbol and power.exp != -1 for power in slot.expr.atoms(sympy.Pow)):
            raise ModelError(
                f"'{name}' is raised to a power, which needs kelvin and not '{amount.text}'. Write it in K."
            )
        sums = [
            each for each in slot.expr.atoms(sympy.Add) if any(term.as_coeff_Mul()[1] == symbol for term in each.args)
        ]
        beside = [term.as_coeff_Mul() for each in sums for term in each.args]
        in_celsius = slot.unit == "°C" or any(
            str(rest) in structure.temperatures or (rest == 1 and c > 273) for c, rest in beside
        )
        scales.add(in_celsius)
        is_in_a_sum |= bool(sums)
        roles |= {_role(structure, symbol, each, slot.unit == "°C" and each == slot.expr) for each in sums}
    if amount.in_fahrenheit and roles == {"difference"}:
        kelvin = amount.to("K", name)
        return Measure(kelvin, amount.dimension, f"{kelvin!r} K")
    is_in_doubt = roles & {"difference", "either"} and not name.startswith(("T", "θ", "ϑ", "theta"))
    if amount.in_fahrenheit and (is_in_doubt or (not is_in_a_sum and scales == {False})):
        raise ModelError(f"'{name}' may be a difference or a temperature, so '{amount.text}' is unclear. Use K or °C.")
    if True not in scales or amount.celsius or amount.number <= LARGEST_DIFFERENCE:
        return amount
    if False in scales:
        raise ModelError(f"'{name}' counts in °C in one formula, but perhaps not in all. Give a plain number.")
    return amount._replace(number=amount.to("°C", f"The value of '{name}'"), celsius=True)


def _role(structure: Structure, symbol: Symbol, total: sympy.Expr, is_temperature: bool) -> str:
    """Tell whether a term of a sum is a "temperature", a "difference" or "either".

    The factors of the temperatures add up to 1 in a temperature, and to 0 in what drives a flow of heat.
    """
    terms = [term.as_coeff_Mul() for term in total.args]
    known = [c for c, rest in terms if str(rest) in structure.temperatures]
    if len(terms) > 8 or not (known or is_temperature) or any(rest == 1 and c > 273 for c, rest in terms):
        return "temperature"
    # A number may stand for a temperature too, with whatever factor is needed.
    has_number = any(rest == 1 for _, rest in terms)
    others = [(c, rest) for c, rest in terms if rest != 1 and str(rest) not in structure.temperatures]
    found = {
        any(rest == symbol for _, rest in chosen)
        for count in range(len(others) + 1)
        for chosen in combinations(others, count)
        if has_number or sum(known) + sum(c for c, _ in chosen) == int(is_temperature)
    }
    return "either" if len(found) == 2 else "difference" if found == {False} else "temperature"


def _seems_hourly(structure: Structure, name: str, dimension: Dimension | None) -> bool:
    """Tell n V / 3 and 0.34 V̇, which count by the hour, from 1200 n V, where a user has written the formula."""
    for slot in structure.coefficients:
        for term in slot.expr.as_ordered_terms() if slot.unit == "W/K" and name in names_in([slot.expr]) else ():
            factor, names = term.as_coeff_Mul()[0], names_in([term])
            if name not in names or factor == 1 or (len(names) > 2 and factor * 3600 > 1):
                continue
            if dimension == DIMENSIONS["1/s"]:
                # In SI, a smaller factor would be the air of a cupboard.
                hourly = factor < 1000
            elif dimension == DIMENSIONS["kg/s"]:
                hourly = factor < 5 and (len(names) == 1 or factor * 3600 <= 1)
            else:
                # A flow of air is multiplied by a share of 1200, or by a multiple of 0.34 or 0.33.
                hourly = factor % 12 != 0 and (factor < 50 or 100 * factor % 34 == 0 or 100 * factor % 33 == 0)
                hourly = (hourly and factor < 1000) or factor == _WATER_HOURLY
            if hourly:
                return True
    return False
