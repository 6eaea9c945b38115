"""The model file: a network as TOML. docs/model-files.md describes the format."""

import json
import re
import tomllib
from collections.abc import Mapping
from functools import partial
from typing import Any

import sympy

from symtherm.data.models.toml_buildings import add_building_tables, add_means, building_tables
from symtherm.data.models.toml_entries import check_keys, entries, field
from symtherm.data.models.toml_walls_and_rooms import add_rooms_and_walls
from symtherm.model import Controller, Meaning, Network, Rule, contents_of, spell_condition, structure_of
from symtherm.quantities import DIMENSIONS, FactorOrder, Measure, ModelError, exact, one_of, spell, unit_name

#: The newest format. A file has the oldest that holds all its keys, so that older releases open it.
FORMAT = 4

_KEYS = ["format", "title", "boundaries", "nodes", "order", "walls", "rooms", "links", "flows", "sources"]
_KEYS += ["controllers", "values", "units", "schedules", "inputs", "positions", "meanings"]
_KEYS += ["weather", "means", "parts", "switches"]
_THERMOSTAT = ["heat", "cool", "max_heating", "max_cooling", "hysteresis", "acts_on", "cooling_acts_on"]
_CONTROLLER = ["set_point", "gain", "reset_time", "max_heating", "max_cooling", "acts_on"]


def from_toml(text: str) -> Network:
    """Return the network that a model file's text describes."""
    document = _document(text)
    net = Network(field(document, "title", str))
    _add_points(net, document)
    add_rooms_and_walls(net, document)
    for link in entries(document, "links", ["between"], ["conductance", "resistance", "name", "signed", "offset"]):
        ends = field(link, "between", list)
        if len(ends) != 2:
            raise ModelError(f"A link lies between two nodes, not {ends}.")
        options = {"resistance": link.get("resistance"), "name": link.get("name"), "offset": link.get("offset", 0)}
        net.link(ends[0], ends[1], link.get("conductance"), signed=field(link, "signed", bool), **options)
    for flow in entries(document, "flows", ["path", "rate"]):
        net.flow(flow["path"], flow["rate"])
    for source in entries(document, "sources", ["node", "power"], ["input"]):
        net.source(source["node"], source["power"], input=source.get("input"))
    add_means(net, document, only_if_known=True)
    for each in entries(document, "controllers", ["node", "power"], _THERMOSTAT + _CONTROLLER):
        has_gain = "gain" in each or "set_point" in each
        check_keys(each, ["node", "power", *(_CONTROLLER if has_gain else _THERMOSTAT)], "this kind of controller")
        if has_gain:
            settings: dict[str, Any] = {"set_point": None, "gain": None} | each
            net.controller(**settings)
        else:
            net.thermostat(**each)
    add_means(net, document)
    add_building_tables(net, document)
    for name, unit in field(document, "units", dict).items():
        one_of(f"The unit of '{name}'", unit, DIMENSIONS)
        contents_of(net).declare({name: unit})
    for each in entries(document, "switches", ["name", "on"], ["off"]):
        net.switch(**each)
    for name, switches in field(document, "schedules", dict).items():
        if name in field(document, "values", dict):
            raise ModelError(f"'{name}' has both a value and a schedule. Remove one.")
        net.schedule(name, switches)
    net.bind(field(document, "inputs", dict))
    net.set(field(document, "values", dict))
    net.describe(field(document, "meanings", dict))
    return net


def to_toml(net: Network) -> str:
    """Return the text of a network's model file, one element to a line."""
    own, structure = contents_of(net), structure_of(net)
    factor_order = own.factor_order()
    order = [point.name for point in structure.points]
    links = [
        {
            "between": [link.start, link.end],
            "resistance" if link.is_resistance else "conductance": link.value,
            "name": link.name,
            "signed": link.signed or None,
            "offset": link.offset or None,
        }
        for link in structure.links
    ]
    lists: dict[str, list[Any]] = {
        "boundaries": net.boundaries,
        "order": order if order != net.boundaries + net.nodes else [],
        "links": links,
        "flows": [flow._asdict() for flow in structure.flows],
        "sources": [source._asdict() for source in structure.sources],
        "controllers": [_controller(each) for each in own.controllers],
        "switches": [_switch(rule, structure.units, factor_order) for rule in structure.rules],
    }
    tables: dict[str, Mapping[str, Any]] = {
        "nodes": structure.capacities,
        "values": own.defaults,
        "units": own.declared,
        "schedules": {name: dict(plan.switches) for name, plan in own.schedules.items()},
        "inputs": own.columns,
        "positions": own.positions,
        "meanings": _descriptions(net),
    }
    tables |= (later := building_tables(net))
    is_new = any(later.values()) or any(unit in ("1/h", "J/m²", "m/s", "Pa") for unit in own.declared.values())
    version = 4 if _needs_format_4(net) else 3 if is_new else 2 if tables["meanings"] else 1
    lines = [f"format = {version}", f"title = {_inline(net.title)}"]
    for key, items in lists.items():
        if items and isinstance(items[0], dict):
            lines += [f"{key} = [", *(f"  {_inline(_as_plain(item, factor_order))}," for item in items), "]"]
        elif items:
            lines.append(f"{key} = {_inline(items)}")
    for key, table in tables.items():
        if table:
            lines += ["", f"[{key}]", *_pairs(_as_plain(table, factor_order))]
    return "\n".join(lines) + "\n"


def _needs_format_4(net: Network) -> bool:
    own = contents_of(net)
    has_sensor = any(controller.node not in own.points for controller in own.controllers)
    has_dates = any(plan.is_dated for plan in own.schedules.values())
    return bool(own.latex or own.rules or has_sensor or has_dates)


def _document(text: str) -> dict[str, Any]:
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        # Text that was pasted from a web page or a PDF has spaces that TOML does not know.
        if (plain := re.sub("[\u200b\ufeff]", "", re.sub("[\xa0\u2000-\u200a\u202f\u3000]", " ", text))) != text:
            return _document(plain)
        last_line = f"line {text.rstrip().count(chr(10)) + 1}, the end of the file"
        reason = str(error).replace("end of document", last_line)
        raise ModelError(f"This is not valid TOML: {reason}. Text and names beyond A-Z need straight quotes.") from None
    version = document.get("format")
    if type(version) is not int or version < 1:
        raise ModelError("A model file starts with a line such as 'format = 1', without quotes. Add or correct it.")
    if version > FORMAT:
        raise ModelError(f"The file has format {version}, but this symtherm reads up to {FORMAT}. Upgrade symtherm.")
    check_keys(document, _KEYS, "a model file")
    return document


def _add_points(net: Network, document: Mapping[str, Any]) -> None:
    points = [(name, None) for name in field(document, "boundaries", list)]
    points += field(document, "nodes", dict).items()
    names = [str(name) for name, _ in points]
    order, positions = field(document, "order", list), field(document, "positions", dict)
    rank = {str(name): place for place, name in enumerate(order)}
    check_keys(rank, names, "'order'")
    check_keys(positions, names, "'positions'")
    for name, capacity in sorted(points, key=lambda point: rank.get(str(point[0]), len(rank))):
        if capacity is None:
            net.boundary(name, at=positions.get(str(name)))
        else:
            net.node(name, capacity, at=positions.get(name))


def _descriptions(net: Network) -> dict[str, str | Meaning]:
    """Return what ``describe`` takes. A meaning in English alone is a plain text."""
    own = contents_of(net)
    found = own.described()
    for name, latex in own.latex.items():
        if name in own.structure.units or name in own.structure.link_names:
            found[name] = found.get(name, {}) | {"latex": latex}
    return {name: each["en"] if each.keys() == {"en"} else each for name, each in found.items()}


def _controller(controller: Controller) -> dict[str, Any]:
    table = controller._asdict() | {key: dict(getattr(controller, key)) or None for key in _THERMOSTAT[-2:]}
    del table["own_node"], table["unit"]
    return table if controller.gain is None else table | {"set_point": controller.heat, "heat": None, "cool": None}


def _switch(rule: Rule, units: Mapping[str, str | None], order: FactorOrder) -> dict[str, str | None]:
    spelt = partial(spell, arrange=order.arranged)
    on = spell_condition(rule.on, units, spelt)
    off = None if rule.off is None else spell_condition(rule.off, units, spelt)
    return {"name": rule.name, "on": on, "off": off}


def _pairs(table: Mapping[str, Any]) -> list[str]:
    keys = {key: key if re.fullmatch(r"[A-Za-z0-9_]+", key) else _inline(key) for key in table}
    return [f"{keys[key]} = {_inline(value)}" for key, value in table.items() if value is not None]


def _as_plain(value: Any, order: FactorOrder) -> Any:
    """Return a value, or a table or a list of them, with each measure and each formula as a number or as text."""
    if isinstance(value, Measure):
        unit = unit_name(value.dimension) if value.dimension and value.dimension[:3] != (0, 0, 0) else ""
        return value.text or (f"{value.number!r} {unit}" if unit else value.number)
    if isinstance(value, sympy.Expr):
        if value.is_Integer and abs(value) < 2**53:
            return int(value)
        short = value.is_Rational and exact(float(value)) == value and len(repr(float(value))) < len(str(value)) + 6
        return float(value) if short else spell(value, order.arranged)
    if isinstance(value, dict):
        return {key: _as_plain(each, order) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_as_plain(each, order) for each in value]
    return value


def _inline(value: Any) -> str:
    """Return a plain value as TOML on one line. Its strings, numbers and booleans are spelt as in JSON."""
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
