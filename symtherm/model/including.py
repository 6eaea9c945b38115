"""One network as a part of another. The order in which parts join makes no difference to the physics.

The work is in proportion to the part, however large the whole has grown.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import sympy

from symtherm.model.contents import Contents
from symtherm.model.elements import Controller, Node
from symtherm.model.exposures import Exposure
from symtherm.model.rules import Rule
from symtherm.model.structure import Structure
from symtherm.model.values import is_pi
from symtherm.quantities import PI_NAMES, ModelError, Symbol, checked_latex, checked_name, listing, with_index
from symtherm.quantities.types import Names

# In grid steps: how far a part is drawn below the nodes that it would cover.
_GAP = 2


def join(whole: Contents, part: Contents, suffix: str, shared: Names) -> None:
    """Add ``part`` to ``whole``, or refuse it and change nothing. An empty suffix keeps the part's names."""
    part = part.copy() if part is whole else part
    source = part.structure
    names = _new_names(whole, part, suffix, shared)
    rule = {Symbol(old): Symbol(new) for old, new in names.items()}
    with_links = _new_numbers(whole, source) | names
    renamed = replace(source, controllers=tuple(part.controllers)).rewritten(rule, with_links)
    _check_shared(whole, renamed)
    exposures = _exposures(whole, part, names, rule)

    # Nothing below refuses the part.
    for point in renamed.points:
        _add_point(whole, point)
    new_rules = [each for each in renamed.rules if each.name not in whole.index.owners]
    for elements in (renamed.links, renamed.flows, renamed.sources, renamed.controllers, new_rules):
        for element in elements:
            whole.add(element)
    for name, exposure in exposures.items():
        whole.expose(name, exposure)
    _add_values(whole, part, names)
    _drop_values_of_results(whole, renamed)
    whole.positions |= _positions(whole, part, names)
    whole.means |= {names[name]: mean.xreplace(rule) for name, mean in part.means.items()}
    whole.unsummed_parts += [(kind, heat.xreplace(rule)) for kind, heat in part.parts.items()]
    whole.products |= {tuple(factor.xreplace(rule) for factor in product): None for product in part.products}
    _add_descriptions(whole, part, with_links, suffix)
    whole.grown()


def _new_names(whole: Contents, part: Contents, suffix: str, shared: Names) -> dict[str, str]:
    """Return the new name for each that is not shared, refusing those that the whole has already."""
    source = part.structure
    constants = [name for name in PI_NAMES if is_pi(part.defaults.get(name))]
    kept = {*source.boundaries, *source.known_names(shared), *constants}
    candidates = (*source.units, *(link.name for link in source.links), *part.means)
    own = [name for name in candidates if name and name not in kept]
    names = {name: checked_name(f"{name}_{suffix}") if suffix != "" else name for name in own}
    clashes = []
    for old, new in names.items():
        # A boundary of one is a node of the other, as a hall is to the rooms along it. Either may have come first.
        is_awaited = old in source.capacities and new in whole.points and whole.points[new].capacity is None
        if new in kept or (_has_name(whole, new) and not is_awaited):
            clashes.append(new)
    if clashes:
        raise ModelError(f"The network already has {listing(clashes)}. Choose another suffix, or share them.")
    return names


def _has_name(whole: Contents, name: str) -> bool:
    if re.fullmatch(r"q_\d+x*", name) and name in whole.structure.link_names:
        return True
    return name in whole.points or name in whole.means or name in whole.index


def _new_numbers(whole: Contents, source: Structure) -> dict[str, str]:
    """Return the names that the part's links get by their places in the whole, if they have none of their own."""
    numbered = {}
    for number, old in enumerate(source.link_names, len(whole.links) + 1):
        new = f"q_{number}"
        while new in whole.points or new in whole.index:
            new += "x"
        numbered[old] = new
    return numbered


def _check_shared(whole: Contents, renamed: Structure) -> None:
    """Refuse a shared name that the whole and the part define in different ways."""
    owner = whole.index.owner
    if twice := [each.power for each in renamed.controllers if isinstance(owner(each.power), Controller)]:
        raise ModelError(f"Two controllers would set {listing(twice)}. Do not share it, or leave one controller out.")
    for rule in renamed.rules:
        if owner(rule.name) not in (None, rule) or rule.name in whole.points or rule.name in whole.means:
            raise ModelError(
                f"The network sets '{rule.name}' in another way than the part's rule does. "
                "Do not share it, or share the names in its conditions too."
            )
    if switches := [name for name in (*renamed.temperatures, *renamed.powers) if isinstance(owner(name), Rule)]:
        raise ModelError(f"{listing(switches)} is a switch in the network, but not in the part. Rename one of them.")
    for name, capacity in renamed.capacities.items():
        if name in whole.points and whole.points[name].capacity not in (None, capacity):
            raise ModelError(f"The shared node '{name}' has two capacities. Give it one.")


def _add_point(whole: Contents, point: Node) -> None:
    present = whole.points.get(point.name)
    if present is not None and (point.capacity is None or present == point):
        return
    if present is not None:
        # The node stands among those of its own part, not where the boundary stood.
        del whole.points[point.name]
        whole.meanings.pop(point.name, None)
    whole.add(point)


def _add_values(whole: Contents, part: Contents, names: Mapping[str, str]) -> None:
    """Add the part's values, schedules, columns and units. For a shared name, those of the whole stay."""
    for name, plan in part.schedules.items():
        if names.get(name, name) not in whole.defaults:
            whole.schedules.setdefault(names.get(name, name), plan)
    for name, value in part.defaults.items():
        if names.get(name, name) not in whole.schedules:
            whole.defaults.setdefault(names.get(name, name), value)
    for own, incoming in (
        (whole.columns, part.columns),
        (whole.declared, part.declared),
        (whole.expected, part.expected),
    ):
        for name, text in incoming.items():
            own.setdefault(names.get(name, name), text)


def _drop_values_of_results(whole: Contents, renamed: Structure) -> None:
    """Forget what was to drive a name that a node, a controller or a rule now sets."""
    for name in renamed.units:
        is_node = name in whole.points and whole.points[name].capacity is not None
        is_set = isinstance(whole.index.owner(name), Controller | Rule)
        if is_node or is_set:
            for table in (whole.columns, whole.exposures, whole.schedules):
                table.pop(name, None)
        if is_set:
            whole.defaults.pop(name, None)


def _add_descriptions(whole: Contents, part: Contents, names: Mapping[str, str], suffix: str) -> None:
    """Add a part's meanings and LaTeX. Those of a symbol that gets a new name get the suffix too."""
    for name, meaning in part.described().items():
        if suffix and name in names:
            meaning = {language: f"{text} ({suffix})" for language, text in meaning.items()}
        whole.meanings.setdefault(names.get(name, name), meaning)
    words = str(suffix).replace(" ", "_").split("_")
    index = ",".join(word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}" for word in words)
    for name, latex in part.latex.items():
        if suffix == "" or name not in names:
            whole.latex.setdefault(names.get(name, name), latex)
        else:
            # With a suffix that cannot be an index, the symbol is printed by its new name.
            with suppress(ModelError):
                whole.latex.setdefault(names[name], checked_latex(with_index(latex, index)))


def _positions(whole: Contents, part: Contents, names: Mapping[str, str]) -> dict[str, tuple[float, float]]:
    """Return the places in the diagram that a part brings. If it would cover a node, all of it moves down."""
    brought = {names.get(name, name): place for name, place in part.positions.items()}
    brought = {name: place for name, place in brought.items() if name not in whole.positions}
    if not brought or set(brought.values()).isdisjoint(whole.positions.values()):
        return brought
    lowest = min(y for _, y in whole.positions.values())
    highest = max(y for _, y in brought.values())
    drop = highest - lowest + _GAP
    return {name: (x, y - drop) for name, (x, y) in brought.items()}


def _exposures(
    whole: Contents, part: Contents, names: Mapping[str, str], rule: Mapping[sympy.Symbol, sympy.Expr]
) -> dict[str, Exposure]:
    """Return the inputs from the weather that a part brings or refines."""
    brought = {}
    for name, exposure in part.exposures.items():
        new = names.get(name, name)
        incoming = exposure.rewritten(rule)
        present = whole.exposures.get(new, incoming)
        # Where only one of two rooms has chosen a sky or an albedo, its choice holds for the sun that they share.
        if present in (incoming, incoming.under_usual_sky()):
            brought[new] = incoming
        elif incoming != present.under_usual_sky():
            raise ModelError(f"The parts take '{name}' from the weather in different ways. Do not share it.")
    return brought
