"""A switch as the user writes it: read, and checked against the network."""

import sympy

from symtherm.model.rules import Rule, read_condition
from symtherm.model.structure import Structure, names_in
from symtherm.quantities import DIMENSIONS, Measure, ModelError, checked_name


def checked_rule(structure: Structure, name: object, on: object, off: object) -> tuple[Rule, dict[str, str]]:
    """Return a rule that can join ``structure``, and the units that its numbers give to names without one."""
    name = checked_name(name)
    taken = (structure.temperatures, structure.powers, structure.switches, structure.link_names, dict(structure.means))
    if any(name in names for names in taken):
        raise ModelError(f"The name '{name}' is already in the network. Give the switch another.")
    units: dict[str, str] = {}

    def unit_of(formula: sympy.Expr, amount: Measure) -> str | None:
        unit = structure.unit_of(formula)
        can_tell = amount.si_unit in DIMENSIONS and amount.si_unit not in ("", "1/s")
        if unit is None and formula.is_Symbol and can_tell:
            return units.setdefault(formula.name, "°C" if amount.is_absolute_kelvin else amount.si_unit)
        return unit

    turns_on = read_condition(on, f"The condition that turns '{name}' on", unit_of)
    turns_off = None if off is None else read_condition(off, f"The condition that turns '{name}' off", unit_of)
    rule = Rule(name, turns_on, turns_off)
    for used in names_in(rule.sides):
        if structure.between(used) is not None:
            # This refuses the heat between two points that nothing joins.
            structure.output(used)
    structure.check_switches([name])
    return rule, units
