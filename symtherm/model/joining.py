"""One network as a part of another."""

from collections.abc import Iterable
from dataclasses import replace

from .errors import ModelError, listing
from .network import Network
from .symbols import Symbol, checked_name


def joined(whole: Network, part: Network, suffix: str, shared: Iterable[str]) -> Network:
    """Return a copy of ``whole`` with ``part`` in it. An empty suffix keeps the part's names."""
    source = part._structure
    kept = {*source.boundaries, *map(source.known_name, [shared] if isinstance(shared, str) else shared)}
    own = [name for name in (*source.units, *(link.name for link in source.links)) if name and name not in kept]
    names = {name: checked_name(f"{name}_{suffix}") if suffix != "" else name for name in own}
    if clashes := [name for name in names.values() if name in whole._structure.units or name in whole.links]:
        raise ModelError(f"The network already has {listing(clashes)}. Choose another suffix, or share them.")
    rule = {Symbol(old): Symbol(new) for old, new in names.items()}
    renamed = replace(source, controllers=tuple(part._controllers)).rewritten(rule, names)
    result = whole.copy()
    for point in renamed.points:
        # A part's boundary may be a node of the whole, as a hall is to the rooms along it.
        if result._points.setdefault(point.name, point) != point and point.capacity is not None:
            raise ModelError(f"The shared node '{point.name}' has two capacities. Give it one.")
    result._links += renamed.links
    result._flows += renamed.flows
    result._sources += renamed.sources
    result._controllers += renamed.controllers
    for attribute in ("_values", "_schedules", "_columns", "_declared"):
        incoming = {names.get(name, name): value for name, value in getattr(part, attribute).items()}
        setattr(result, attribute, incoming | getattr(whole, attribute))
    nodes = {name for name, point in result._points.items() if point.capacity is not None}
    result._columns = {name: column for name, column in result._columns.items() if name not in nodes}
    result._schedules = {k: plan for k, plan in result._schedules.items() if k not in whole._values and k not in nodes}
    result._values = {name: value for name, value in result._values.items() if name not in result._schedules}
    result._frozen = None
    return result
