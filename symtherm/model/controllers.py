"""A controller as the user writes it: read and checked."""

import re
from collections.abc import Callable, Mapping, Sequence

import sympy

from symtherm.model.elements import Controller, Shares, Slot, Source, filled
from symtherm.model.structure import Structure, names_in
from symtherm.quantities import ModelError, Symbol, checked_name, find_name, listing
from symtherm.quantities.types import Quantity


def checked_controller(
    structure: Structure,
    point: Callable[[object], str],
    node: str,
    power: str,
    settings: Mapping[str, Quantity | None],
    acts_on: object = None,
    cooling_acts_on: object = None,
) -> Controller:
    """Return a controller that can join ``structure``. ``point`` looks up a node's name."""

    def inner(name: object) -> str:
        if (found := point(name)) not in structure.capacities:
            raise ModelError(f"'{found}' is a boundary, so no controller can change it. Name a node.")
        return found

    def shares(place: object) -> Shares:
        table = {} if place is None else place if isinstance(place, Mapping) else {place: 1}
        return tuple((inner(k), filled(Slot(f"The share of '{k}'", share, "", True))) for k, share in table.items())

    blank = _sensing(structure, node, checked_name(power), inner)
    read = {key: filled(blank.slot(key, value)) for key, value in settings.items() if value is not None}
    new = blank._replace(acts_on=shares(acts_on), cooling_acts_on=shares(cooling_acts_on), **read)
    _check_settings(new)
    taken = structure.temperatures.union(structure.powers, structure.switches, structure.link_names)
    if new.power in taken.union(names_in(slot.expr for slot in (*structure.coefficients, *new.slots))):
        raise ModelError(f"The name '{new.power}' is already in the network. Give the controller's power another.")
    is_placed = new.power in names_in(source.power for source in structure.sources)
    if new.acts_on and is_placed:
        raise ModelError(f"A source already says where '{new.power}' acts. Leave out acts_on, or choose a new name.")
    if not new.acts_on and not is_placed and new.own_node is None:
        raise ModelError(f"'{new.node}' is not one node, so say where '{new.power}' acts: give acts_on a node's name.")
    if new.is_ideal and any(each.is_ideal and each.node == new.node for each in structure.controllers):
        raise ModelError(
            f"'{new.node}' already has an ideal thermostat, and two cannot share the load. "
            "Give one thermostat both set points; cooling_acts_on lets it cool elsewhere."
        )
    return new


def with_actuators(controllers: Sequence[Controller], sources: Sequence[Source]) -> list[Controller]:
    """Return the controllers, those whose power has no place yet acting on their own node."""
    placed = names_in(source.power for source in sources) if controllers else ()
    return [
        each if each.acts_on or each.power in placed else each._replace(acts_on=((str(each.own_node), sympy.S.One),))
        for each in controllers
    ]


def crossed(node: str, excess: float) -> ModelError:
    """Return the error for set points in the wrong order."""
    return ModelError(f"The heating set point of '{node}' is {excess:.3g} K above its cooling set point. Swap them.")


def _sensing(structure: Structure, sensed: object, power: str, inner: Callable[[object], str]) -> Controller:
    """Return a controller without settings, which senses a node or another output."""
    is_formula = isinstance(sensed, tuple) or re.search(r"[-+*/·×−→ ]", str(sensed).strip())
    is_named = find_name(sensed, (*structure.units, *structure.link_names, *dict(structure.means)))
    if find_name(sensed, structure.temperatures) or not (is_formula or is_named):
        node = inner(sensed)
        return Controller(node, power, own_node=node)
    output = structure.output(sensed)
    names = names_in([output.expr])
    if powers := [name for name in names if name in structure.powers or name == power]:
        raise ModelError(f"A controller cannot sense the power {listing(powers)}. Use it in a set point or a limit.")
    nodes = [name for name in names if name in structure.capacities]
    if not nodes:
        raise ModelError(f"'{output.name}' depends on no node, so no controller can change it. Name a node.")
    if output.name in dict(structure.means) and len(nodes) > 1:
        # Half of an operative temperature is the air's. The surfaces share the other half.
        nodes = [name for name in nodes if output.expr.diff(Symbol(name)) == sympy.S.Half]
    own_node = nodes[0] if len(nodes) == 1 else None
    return Controller(output.name, power, own_node=own_node, unit=output.unit or "°C")


def _check_settings(new: Controller) -> None:
    if new.heat is None and new.cool is None:
        raise ModelError(f"The thermostat of '{new.node}' needs a set point: give heat, cool or both.")
    if new.heat is not None and new.cool is not None and (new.heat - new.cool).is_positive:
        raise crossed(new.node, float(new.heat - new.cool))
    if 0 in (new.gain, new.reset_time):
        raise ModelError(f"The gain and the reset time of the controller of '{new.node}' must be above zero.")
    for side, set_point, limit in (("heat", new.heat, new.max_heating), ("cool", new.cool, new.max_cooling)):
        if new.hysteresis is not None and set_point is not None and limit is None:
            raise ModelError(f"The thermostat of '{new.node}' switches on and off, so it needs max_{side}ing.")
        if set_point is None and limit is not None and limit != 0:
            raise ModelError(f"The thermostat of '{new.node}' has max_{side}ing but no set point. Give {side}= too.")
