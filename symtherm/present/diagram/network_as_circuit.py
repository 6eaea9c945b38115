"""A network drawn as a circuit."""

from collections.abc import Mapping
from typing import Any

from symtherm.model import Network, Structure, contents_of, numbers_in, structure_of, with_values
from symtherm.numeric import stationary_state
from symtherm.physics import Room, Wall
from symtherm.present.diagram.circuit import Readings, can_be_drawn, laid_out
from symtherm.present.diagram.every_watt import watts
from symtherm.present.diagram.label_names import LabelNames, write_under
from symtherm.present.diagram.room_picture import room_picture
from symtherm.present.diagram.rule_legend import add_rules
from symtherm.present.diagram.shapes import Scene
from symtherm.present.diagram.wall_picture import wall_picture
from symtherm.present.figure import Figure
from symtherm.present.math import quantity_latex, style_of
from symtherm.quantities import ModelError
from symtherm.quantities.types import Names, Values

# A network shows itself unasked only while that is quick and legible.
_SHOWN_POINTS, _SHOWN_LINKS = 48, 80


def diagram(
    net: Network | Wall | Room, solved: bool = False, given: Names | None = None, *, values: Values | None = None
) -> Figure:
    """Return the circuit: boxes for links, capacitors for masses, circles for sources and dashed arrows for air.

    If ``solved``, it shows the stationary temperatures in °C and heat flows in W, for ``given`` as in ``stationary``.
    Air is shown with the heat that it brings to the node that it enters, or takes from it.
    A network shows this by itself in a notebook. ``at=`` in ``node`` and ``boundary`` places a node by hand.
    A boundary may be drawn several times. Above 40 nodes, a meshed wall or an included room is one box.
    A formula that is too long for its place gets a name, which a legend defines. It also gives the rules.
    A schedule counts with its mean.
    A ``Wall`` or a ``Room`` is drawn above the network that it becomes.

    >>> import symtherm as st
    >>> diagram(st.examples.room(), solved=True).save("room.png")
    """
    if isinstance(net, Wall | Room):
        if solved or given:
            raise ModelError("Only a network can be solved. Draw this one's network().")
        return (wall_picture(net, values) if isinstance(net, Wall) else room_picture(net, values)).figure()
    net = with_values(net, numbers_in(given))
    if not (solved or given):
        return _circuit(with_values(net, values), {}).figure(net.title)
    numbers = contents_of(net).merged(values)
    means = {name: plan.mean for name, plan in contents_of(net).schedules.items() if name not in numbers}
    scene = _circuit(net, stationary_state(net, given, numbers | means))
    notes = []
    for name, mean in means.items():
        value = quantity_latex(mean, net.units.get(name, ""))
        notes.append(rf"{style_of(net).name(name)} = {value}\ \mathrm{{(mean\ of\ its\ schedule)}}")
    write_under(scene, notes)
    return scene.figure(net.title)


def shown(net: Network | Wall | Room) -> Any:
    """Return what a notebook shows for a network, a wall or a room."""
    if isinstance(net, Wall | Room):
        return diagram(net)._repr_mimebundle_()
    structure = structure_of(net)
    if not structure.points or not can_be_drawn(structure, _SHOWN_POINTS, _SHOWN_LINKS):
        return {"text/plain": repr(net)}
    return _circuit(net, {}).figure(net.title)._repr_mimebundle_()


def _circuit(net: Network, state: Mapping[str, float]) -> Scene:
    """Return the drawing of a network, with the temperatures and heat flows of a stationary ``state`` if it has one.

    A legend under it defines the names of the quantities that are too long for their places.
    """
    structure = structure_of(net)
    labels = labels_for(net)
    numbers = {**state, **watts(structure, dict(state))} if state else {}
    scene = laid_out(net, structure, labels, Readings(numbers), "en").scene
    labels.add_legend(scene, {**net.values, **state})
    add_rules(scene, net, labels.style)
    positions = [name for name in structure.switches if name in state]
    write_under(scene, [rf"\mathrm{{here}}\ {labels.style.name(name)} = {state[name]:.3g}" for name in positions])
    return scene


def labels_for(net: Network) -> LabelNames:
    """Return a giver of names for a diagram that stands alone."""
    return LabelNames(style_of(net), names_in_use(net, structure_of(net)))


def names_in_use(net: Network, structure: Structure) -> set[str]:
    """Return the names that a network has, and those of a ``structure`` that is drawn for it."""
    own = structure_of(net)
    return {*own.units, *own.link_names, *dict(own.means), *structure.units, *structure.link_names}
