"""One network as a part of another."""

from dataclasses import replace

from symtherm.model.contents import Contents
from symtherm.model.values import is_pi
from symtherm.quantities import ModelError, Symbol, checked_name, listing
from symtherm.quantities.types import Names


def joined(whole: Contents, part: Contents, suffix: str, shared: Names) -> Contents:
    """Return a copy of ``whole`` with ``part`` in it. An empty suffix keeps the part's names."""
    source = part.structure
    kept = {*source.boundaries, *source.known_names(shared), *["pi"] * is_pi(part.defaults.get("pi"))}
    own = [
        name
        for name in (*source.units, *(link.name for link in source.links), *part.means)
        if name and name not in kept
    ]
    names = {name: checked_name(f"{name}_{suffix}") if suffix != "" else name for name in own}
    taken = {*whole.structure.units, *whole.structure.link_names, *whole.means}
    if clashes := [name for name in names.values() if name in taken]:
        raise ModelError(f"The network already has {listing(clashes)}. Choose another suffix, or share them.")
    rule = {Symbol(old): Symbol(new) for old, new in names.items()}
    renamed = replace(source, controllers=tuple(part.controllers)).rewritten(rule, names)
    if twice := [each.power for each in renamed.controllers if each.power in whole.structure.powers]:
        raise ModelError(f"Two controllers would set {listing(twice)}. Do not share it, or leave one controller out.")
    result = whole.copy()
    for point in renamed.points:
        # A part's boundary may be a node of the whole, as a hall is to the rooms along it.
        if result.points.setdefault(point.name, point) != point and point.capacity is not None:
            raise ModelError(f"The shared node '{point.name}' has two capacities. Give it one.")
    result.links += renamed.links
    result.flows += renamed.flows
    result.sources += renamed.sources
    result.controllers += renamed.controllers
    for attribute in ("defaults", "schedules", "columns", "declared"):
        incoming = {names.get(name, name): value for name, value in getattr(part, attribute).items()}
        setattr(result, attribute, incoming | getattr(whole, attribute))
    for name, exposure in part.exposures.items():
        if result.exposures.setdefault(names.get(name, name), exposure.rewritten(rule)) != exposure.rewritten(rule):
            raise ModelError(f"The parts take '{name}' from the weather in different ways. Do not share it.")
    result.means |= {names[name]: mean.xreplace(rule) for name, mean in part.means.items()}
    result.parts |= {kind: result.parts.get(kind, 0) + heat.xreplace(rule) for kind, heat in part.parts.items()}
    for name, meaning in part.described().items():
        # A link without a name of its own is numbered anew.
        place = source.link_names.index(name) if name in source.link_names else None
        new = names.get(name, name if place is None or name in kept else f"q_{len(whole.links) + place + 1}")
        result.explain(
            {new: {key: f"{text} ({suffix})" if suffix and name not in kept else text for key, text in meaning.items()}}
        )
    nodes = {name for name, point in result.points.items() if point.capacity is not None}
    result.columns = {name: column for name, column in result.columns.items() if name not in nodes}
    result.exposures = {name: exposure for name, exposure in result.exposures.items() if name not in nodes}
    result.schedules = {k: plan for k, plan in result.schedules.items() if k not in whole.defaults and k not in nodes}
    result.defaults = {name: value for name, value in result.defaults.items() if name not in result.schedules}
    result.changed()
    return result
