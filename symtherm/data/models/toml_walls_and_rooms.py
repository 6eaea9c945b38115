"""The walls and rooms of a model file."""

from collections.abc import Mapping
from typing import Any

from symtherm.data.models.toml_entries import check_keys, entries, field
from symtherm.model import Network, contents_of
from symtherm.physics import Film, Layer, Room, Shade, Wall, Window, construction_of, enclosure_of
from symtherm.quantities import ModelError, one_of

_LAYER = ["thickness", "conductivity", "density", "specific_heat", "name", "source"]
_FILMS = ["inside", "outside"]
_MESH = ["cells", "scheme", "grading", "error", "period"]
_AIR = ["volume", "air_changes", "h_rad", "convective_sun"]
_AIR += ["sky", "albedo", "sky_view", "sun_on_floor", "bridges", "altitude", "operative"]
_FACE = ["azimuth", "tilt", "absorptance", "beyond"]
_WINDOW = ["U", "g", "glazing", "frame", "height", "overhang", "fins"]


def add_rooms_and_walls(net: Network, document: Mapping[str, Any]) -> None:
    """Add the rooms, and then the walls, which may stand between them."""
    values = field(document, "values", dict)
    for table in entries(document, "rooms", [], ["exterior", "interior", "name", "model", "equivalent", *_AIR, *_MESH]):
        _add_room(net, table, values)
    for table in entries(document, "walls", ["between", "layers"], ["name", "area", *_FILMS, *_MESH]):
        ends, wall = field(table, "between", list), _wall(table)
        if len(ends) not in (1, 2):
            raise ModelError(f"A wall lies between two nodes, or against one; not {ends}.")
        known = {name: value for name, value in values.items() if name in construction_of(wall).unknown}
        outside = ends[1] if len(ends) == 2 else None
        wall.attach(net, ends[0], outside, values=known, **_picked(table, ["name", *_MESH]))


def _add_room(net: Network, table: Mapping[str, Any], values: Mapping[str, Any]) -> None:
    facades: dict[str, list[Wall]] = {}
    for part in entries(table, "exterior", ["area"], ["layers", "facade", *_FILMS, *_FACE, *_WINDOW]):
        facades.setdefault(field(part, "facade", str), []).append(_wall(part) if "layers" in part else _window(part))
    interior = [_wall(part) for part in entries(table, "interior", ["area", "layers"], [*_FILMS, "tilt"])]
    field(table, "operative", bool)
    room = Room(facades, interior, **_picked(table, _AIR))
    model, equivalent = table.get("model", "reduced"), field(table, "equivalent", bool)
    one_of("A room's model", model, ["reduced", "detailed"])
    symbols = {
        name for walls in (*facades.values(), interior) for wall in walls for name in construction_of(wall).unknown
    }
    if model == "detailed":
        known = {name: value for name, value in values.items() if name in symbols}
        built = room.detailed(equivalent=equivalent, values=known, **_picked(table, _MESH))
    else:
        check_keys(_picked(table, _MESH), ["period"], "a reduced room")
        built = room.reduced(table.get("period")).network(equivalent=equivalent)
    # The file's own symbols and the sun mean the same in every room.
    own = contents_of(built)
    suns = [name for name in built.inputs if own.declared.get(name) == "W/m²"]
    if enclosure_of(room).is_sited:
        # Such a room has its own sky, glazing and shades.
        suns = [name for name in suns if name not in own.exposures]
    net.include(built, field(table, "name", str), shared=[*built.parameters, *suns])


def _wall(table: Mapping[str, Any]) -> Wall:
    if found := list(_picked(table, _WINDOW)):
        raise ModelError(
            f"A part of a room has either layers, or as a window U and g. Remove the layers or '{found[0]}'."
        )
    layers = [_layer(each) for each in entries(table, "layers", [], [*_LAYER, "material", "resistance"])]
    return Wall(layers, **_arguments(table, ["area", *_FILMS, *_FACE]))


def _window(table: Mapping[str, Any]) -> Window:
    if "U" not in table and "glazing" not in table:
        raise ModelError("An exterior part needs layers, or as a window a U or a glazing. Add one.")
    check_keys(table, keys := ["area", "azimuth", "tilt", *_FILMS, *_WINDOW, "facade"], "a window")
    arguments = _arguments(table, keys[:-1])
    return Window.of(**arguments) if "glazing" in table else Window(**arguments)


def _arguments(table: Mapping[str, Any], keys: list[str]) -> dict[str, Any]:
    """Return some entries, with a table in { } as the Film or the Shade that it describes."""
    found = _picked(table, keys)
    for key in (key for key, value in found.items() if isinstance(value, dict)):
        if key in _FILMS:
            found[key] = Film(**next(entries({key: [found[key]]}, key, ["convection", "radiation"])))
        elif key in ("overhang", "fins"):
            found[key] = Shade(**next(entries({key: [found[key]]}, key, ["depth"], ["gap", "reach"])))
    return found


def _layer(table: Mapping[str, Any]) -> Layer:
    if "resistance" in table:
        check_keys(table, ["resistance", "thickness"], "a layer with a resistance")
        return Layer.gap(**table)
    if "thickness" not in table or not {"material", "conductivity"} & table.keys():
        raise ModelError("A layer needs a thickness with a material or a conductivity, or else a resistance.")
    if "material" in table:
        check_keys(table, ["material", "thickness", "source"], "a layer with a material")
        return Layer.of(**table)
    return Layer(**table)


def _picked(table: Mapping[str, Any], keys: list[str]) -> dict[str, Any]:
    return {key: table[key] for key in keys if key in table}
