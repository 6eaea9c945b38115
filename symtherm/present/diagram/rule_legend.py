"""The lines under a diagram that say when each switch turns on and off."""

from symtherm.model import Condition, Network, contents_of, structure_of
from symtherm.present.diagram.label_names import LEGEND_WIDTH, write_under
from symtherm.present.diagram.shapes import Scene, size
from symtherm.present.math import Style, comparison_latex

#: More would take more room than the circuit.
_MOST_RULES = 12


def add_rules(scene: Scene, net: Network, style: Style) -> None:
    """Write a network's rules under its drawing."""
    structure = structure_of(net)
    if not structure.rules:
        return
    units = contents_of(net).likely_units()
    left, _, right, _ = scene.bounds
    room = max(right - left, LEGEND_WIDTH)

    def write(opening: str, condition: Condition) -> None:
        """Each "or" starts a line, so that it is plain what an "and" joins."""
        for place, group in enumerate(condition):
            comparisons = [comparison_latex(comparison, structure, units, style) for comparison in group]
            _write_wrapped(scene, r"\quad \mathrm{or}" if place else opening, comparisons, room)

    for rule in structure.rules[:_MOST_RULES]:
        name = style.name(rule.name)
        if rule.off is None:
            write(rf"{name} = 1\ \ \mathrm{{while}}", rule.on)
        else:
            write(rf"{name}\ \mathrm{{turns\ on\ when}}", rule.on)
            write(rf"{name}\ \mathrm{{turns\ off\ when}}", rule.off)
    if len(structure.rules) > _MOST_RULES:
        write_under(scene, [rf"\mathrm{{and\ {len(structure.rules) - _MOST_RULES}\ more\ rules}}"])


def _write_wrapped(scene: Scene, opening: str, comparisons: list[str], room: float) -> None:
    line = rf"{opening}\ \ {comparisons[0]}"
    for comparison in comparisons[1:]:
        piece = rf"\mathrm{{and}}\ \ {comparison}"
        longer = rf"{line}\ \ {piece}"
        if size(longer)[0] > room:
            write_under(scene, [line])
            longer = rf"\qquad {piece}"
        line = longer
    write_under(scene, [line])
