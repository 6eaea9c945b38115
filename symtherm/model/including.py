"""One network as a part of another. The order in which parts join makes no difference to the physics."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import sympy

from symtherm.model.contents import Contents
from symtherm.model.elements import Node
from symtherm.model.values import is_pi
from symtherm.quantities import PI_NAMES, ModelError, Symbol, checked_latex, checked_name, listing, with_index
from symtherm.quantities.types import Names

# In grid steps: how far a part is drawn below the nodes that it would cover.
_GAP = 2


def joined(whole: Contents, part: Contents, suffix: str, shared: Names) -> Contents:
    """Return a copy of ``whole`` with ``part`` in it. An empty suffix keeps the part's names."""
    source = part.structure
    constants = [name for name in PI_NAMES if is_pi(part.defaults.get(name))]
    kept = {*source.boundaries, *source.known_names(shared), *constants}
    own = [
        name
        for name in (*source.units, *(link.name for link in source.links), *part.means)
        if name and name not in kept
    ]
    names = {name: checked_name(f"{name}_{suffix}") if suffix != "" else name for name in own}
    # A boundary of one is a node of the other, as a hall is to the rooms along it. Either may have come first.
    awaited = {names.get(node, node) for node in source.nodes}.intersection(whole.structure.boundaries)
    taken = {*whole.structure.units, *whole.structure.link_names, *whole.means} - awaited
    if clashes := [name for name in names.values() if name in taken or name in kept]:
        raise ModelError(f"The network already has {listing(clashes)}. Choose another suffix, or share them.")
    rule = {Symbol(old): Symbol(new) for old, new in names.items()}
    # A link without a name of its own is numbered anew.
    numbered = {name: f"q_{k}" for k, name in enumerate(source.link_names, len(whole.links) + 1) if name not in kept}
    renamed = replace(source, controllers=tuple(part.controllers)).rewritten(rule, numbered | names)
    if twice := [each.power for each in renamed.controllers if each.power in whole.structure.powers]:
        raise ModelError(f"Two controllers would set {listing(twice)}. Do not share it, or leave one controller out.")
    result = whole.copy()
    for name in awaited:
        result.meanings.pop(name, None)
    for point in renamed.points:
        _add_point(result, point)
    result.links += renamed.links
    result.flows += renamed.flows
    result.sources += renamed.sources
    result.controllers += renamed.controllers
    result.rules += [each for each in renamed.rules if each not in whole.rules]
    for attribute in ("defaults", "schedules", "columns", "declared", "expected"):
        incoming = {names.get(name, name): value for name, value in getattr(part, attribute).items()}
        setattr(result, attribute, incoming | getattr(whole, attribute))
    result.positions |= _positions(whole, part, names)
    _add_exposures(result, part, names, rule)
    result.means |= {names[name]: mean.xreplace(rule) for name, mean in part.means.items()}
    result.parts |= {kind: result.parts.get(kind, 0) + heat.xreplace(rule) for kind, heat in part.parts.items()}
    result.products |= {tuple(factor.xreplace(rule) for factor in product): None for product in part.products}
    _add_descriptions(result, part, numbered | names, suffix)
    nodes = {name for name, point in result.points.items() if point.capacity is not None}
    result.columns = {name: column for name, column in result.columns.items() if name not in nodes}
    result.exposures = {name: exposure for name, exposure in result.exposures.items() if name not in nodes}
    result.schedules = {k: plan for k, plan in result.schedules.items() if k not in whole.defaults and k not in nodes}
    result.defaults = {name: value for name, value in result.defaults.items() if name not in result.schedules}
    result.changed()
    return result


def _add_descriptions(whole: Contents, part: Contents, names: Mapping[str, str], suffix: str) -> None:
    """Add a part's meanings and LaTeX. Those of a symbol that gets a new name get the suffix too."""
    for name, meaning in part.described().items():
        if suffix and name in names:
            meaning = {language: f"{text} ({suffix})" for language, text in meaning.items()}
        whole.explain({names.get(name, name): meaning})
    words = str(suffix).replace(" ", "_").split("_")
    index = ",".join(word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}" for word in words)
    for name, latex in part.latex.items():
        if suffix == "" or name not in names:
            whole.latex.setdefault(names.get(name, name), latex)
        else:
            # With a suffix that cannot be an index, the symbol is printed by its new name.
            with suppress(ModelError):
                whole.latex.setdefault(names[name], checked_latex(with_index(latex, index)))


def _add_point(whole: Contents, point: Node) -> None:
    present = whole.points.setdefault(point.name, point)
    if point.capacity is None or present == point:
        return
    if present.capacity is not None:
        raise ModelError(f"The shared node '{point.name}' has two capacities. Give it one.")
    # The node stands among those of its own part, not where the boundary stood.
    del whole.points[point.name]
    whole.points[point.name] = point


def _positions(whole: Contents, part: Contents, names: Mapping[str, str]) -> dict[str, tuple[float, float]]:
    """Return the places in the diagram that a part brings. If it would cover a node, all of it moves down."""
    brought = {names.get(name, name): place for name, place in part.positions.items()}
    brought = {name: place for name, place in brought.items() if name not in whole.positions}
    if set(brought.values()).isdisjoint(whole.positions.values()):
        return brought
    lowest = min(y for _, y in whole.positions.values())
    highest = max(y for _, y in brought.values())
    drop = highest - lowest + _GAP
    return {name: (x, y - drop) for name, (x, y) in brought.items()}


def _add_exposures(
    whole: Contents, part: Contents, names: Mapping[str, str], rule: Mapping[sympy.Symbol, sympy.Expr]
) -> None:
    for name, exposure in part.exposures.items():
        new, incoming = names.get(name, name), exposure.rewritten(rule)
        present = whole.exposures.get(new, incoming)
        # Where only one of two rooms has chosen a sky or an albedo, its choice holds for the sun that they share.
        if present in (incoming, incoming.under_usual_sky()):
            whole.exposures[new] = incoming
        elif incoming != present.under_usual_sky():
            raise ModelError(f"The parts take '{name}' from the weather in different ways. Do not share it.")
