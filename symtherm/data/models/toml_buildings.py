"""What a model file keeps of a room beside its nodes and links: its weather, its means, and its kinds of parts."""

from collections.abc import Mapping
from typing import Any

import sympy

from symtherm.data.models.toml_entries import check_keys, field
from symtherm.model import KINDS, SKIES, Exposure, Network, contents_of, names_in
from symtherm.physics import glazing_of
from symtherm.quantities import ModelError, checked_name, degrees_from_north, degrees_of_tilt, one_of, quantity

_LENGTHS = {"size": 2, "overhang": 4, "fins": 4}


def building_tables(net: Network) -> dict[str, dict[str, Any]]:
    """Return the tables "weather", "means" and "parts"."""
    own = contents_of(net)
    weather = {
        name: {key: value for key, value in each._asdict().items() if value not in ("", ())}
        if each.kind not in ("sky", "ground")
        else {"kind": each.kind}
        for name, each in own.exposures.items()
    }
    return {"weather": weather, "means": own.means, "parts": own.parts}


def add_building_tables(net: Network, document: Mapping[str, Any]) -> None:
    """Read the tables "weather" and "parts", once the network has its elements."""
    own, weather = contents_of(net), field(document, "weather", dict)
    for name in weather:
        one_of("An input in 'weather'", name, (*net.inputs, *own.structure.source_symbols))
        own.exposures[name] = _exposure(name, field(weather, name, dict))
    own.changed()
    for kind, text in field(document, "parts", dict).items():
        own.parts[kind] = own.parts.get(kind, 0) + own.structure.output(f"{text} + 0").expr


def add_means(net: Network, document: Mapping[str, Any], *, only_if_known: bool = False) -> None:
    """Read the table "means". A controller may sense a mean, and a mean may hold a controller's names.

    So this is called twice: first for those of which all names are known already.
    """
    own = contents_of(net)
    for name, text in field(document, "means", dict).items():
        try:
            mean = own.structure.output(f"{text} + 0")
        except ModelError:
            if only_if_known:
                continue
            raise
        if name in own.structure.units or not own.structure.variables.intersection(names_in([mean.expr])):
            raise ModelError(f"The mean '{name}' needs a name of its own, and a formula of temperatures.")
        own.means[checked_name(name)] = mean.expr
    own.grown()


def _exposure(name: str, table: Mapping[str, Any]) -> Exposure:
    check_keys(table, Exposure._fields, f"the weather's '{name}'")
    given = Exposure(table.get("kind", "incident"))._replace(**table)
    one_of(f"The kind of '{name}'", given.kind, KINDS)
    one_of(f"The sky of '{name}'", given.sky, SKIES)
    if field(table, "glazing", str) or given.kind == "absorbed":
        glazing_of(given.glazing)
    lengths: dict[str, Any] = {}
    for key, count in _LENGTHS.items():
        lengths[key] = tuple(quantity(each, "m", f"A length of '{name}'") for each in field(table, key, list))
        if len(lengths[key]) != count and (lengths[key] or key == "size" and (given.overhang or given.fins)):
            raise ModelError(f"'{key}' of '{name}' is a list of {count} lengths.")
    usual = sympy.S.Zero if given.kind in ("sky", "ground") else 0.2
    albedo = quantity(table.get("albedo", usual), "", f"The albedo of '{name}'")
    angles = degrees_from_north(given.azimuth), degrees_of_tilt(given.tilt)
    return Exposure(given.kind, *angles, given.sky, albedo, given.glazing, **lengths)
