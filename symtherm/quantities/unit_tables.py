"""All units as plain tables, for a reader that has no pint, such as a page's script."""

from functools import cache
from typing import Any

from symtherm.quantities.unit_spelling import ANY_CASE, ENGINEERS
from symtherm.quantities.units import BASES, DIMENSIONS, SECONDS, new_registry

#: In the order in which pint tries them.
_PREFIXES = {
    **dict.fromkeys(("pico", "p"), 1e-12),
    **dict.fromkeys(("nano", "n"), 1e-9),
    **dict.fromkeys(("micro", "µ", "μ", "u"), 1e-6),
    **dict.fromkeys(("milli", "m"), 1e-3),
    **dict.fromkeys(("centi", "c"), 1e-2),
    **dict.fromkeys(("deci", "d"), 1e-1),
    **dict.fromkeys(("deca", "da"), 1e1),
    **dict.fromkeys(("hecto", "h"), 1e2),
    **dict.fromkeys(("kilo", "k"), 1e3),
    **dict.fromkeys(("mega", "M"), 1e6),
    **dict.fromkeys(("giga", "G"), 1e9),
    **dict.fromkeys(("tera", "T"), 1e12),
    **dict.fromkeys(("peta", "P"), 1e15),
}


@cache
def unit_tables() -> dict[str, Any]:
    """Return the tables. ``units`` gives each name its place in ``unitKinds``, or None if it is no unit of heat flow.

    A kind is a size in SI, a dimension, and "C" or "F" for those degrees.
    """
    # A registry remembers each prefixed unit that it has met, so only a new one gives the same table every time.
    registry = new_registry()
    kinds: dict[tuple[float, tuple[float, ...], str], int] = {}
    units: dict[str, int | None] = {}
    for name in [name for name in sorted(registry) if name.isidentifier()]:
        unit = registry.Unit(name)
        scale = "C" if unit == registry.degC else "F" if unit == registry.degF else ""
        zero, one = (registry.Quantity(number, unit).to_base_units().magnitude for number in (0.0, 1.0))
        is_of_heat = set(unit.dimensionality) <= set(BASES) and (zero == 0 or scale)
        kind = (float(f"{one - zero:.12g}"), tuple(unit.dimensionality.get(base, 0) for base in BASES), scale)
        units[name] = kinds.setdefault(kind, len(kinds)) if is_of_heat else None
    spellings = {"engineers": ENGINEERS, "anyCase": ANY_CASE, "seconds": SECONDS}
    return {"units": units, "unitKinds": list(kinds), "prefixes": _PREFIXES, "dimensions": DIMENSIONS} | spellings
