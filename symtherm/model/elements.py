"""The parts of a network. Each knows its quantity and that quantity's unit."""

from typing import NamedTuple

import sympy

from symtherm.quantities import ModelError, Symbol, quantity


class Slot(NamedTuple):
    """A quantity in its place: what messages call it, its expression, and its unit."""

    what: str
    expr: sympy.Expr
    unit: str
    #: True if a negative value makes sense.
    signed: bool = False


class Node(NamedTuple):
    """A place with one temperature. ``capacity`` is in J/K: 0 if massless, None at a boundary."""

    name: str
    capacity: sympy.Expr | None


class Link(NamedTuple):
    """A path for heat, counted positive from ``start`` to ``end``."""

    start: str
    end: str
    #: In K/W if ``is_resistance``, else in W/K.
    value: sympy.Expr
    is_resistance: bool = False
    name: str | None = None
    signed: bool = False
    #: Heat in W that flows on top of L ΔT: a temperature source in the branch, or the rest of a tangent.
    offset: sympy.Expr = sympy.S.Zero

    @property
    def heat(self) -> sympy.Expr:
        """The heat flow in W."""
        return self.conductance * (Symbol(self.start) - Symbol(self.end)) + self.offset

    @property
    def conductance(self) -> sympy.Expr:
        """The conductance in W/K."""
        return 1 / self.value if self.is_resistance else self.value

    @property
    def slot(self) -> Slot:
        kind, unit = ("resistance", "K/W") if self.is_resistance else ("conductance", "W/K")
        return Slot(f"The {kind} between '{self.start}' and '{self.end}'", self.value, unit, self.signed)


class Flow(NamedTuple):
    """Air or water that passes the nodes of ``path`` in turn, at a heat capacity rate ṁc in W/K."""

    path: tuple[str, ...]
    rate: sympy.Expr

    @property
    def slot(self) -> Slot:
        return Slot(f"The rate of the flow {' → '.join(self.path)}", self.rate, "W/K")


class Source(NamedTuple):
    """Heat in W that enters a node. ``input`` is the symbol in ``power`` that the user says varies."""

    node: str
    power: sympy.Expr
    input: str | None = None

    @property
    def slot(self) -> Slot:
        return Slot(f"The power into '{self.node}'", self.power, "W", signed=True)


#: The nodes that a controller acts on, each with its share of the power.
Shares = tuple[tuple[str, sympy.Expr], ...]

#: The unit of each setting of a controller.
SETTINGS = {
    "heat": "°C",
    "cool": "°C",
    "max_heating": "W",
    "max_cooling": "W",
    "hysteresis": "K",
    "gain": "W/K",
    "reset_time": "s",
}


class Controller(NamedTuple):
    """Sets the power called ``power`` from what it senses: ``node`` names a node, or any other output.

    With a ``gain`` it is a P or PI controller, with a ``hysteresis`` it switches, and else it is ideal.
    """

    node: str
    power: str
    heat: sympy.Expr | None = None
    cool: sympy.Expr | None = None
    max_heating: sympy.Expr | None = None
    max_cooling: sympy.Expr | None = None
    hysteresis: sympy.Expr | None = None
    gain: sympy.Expr | None = None
    reset_time: sympy.Expr | None = None
    #: If empty: the sources that hold ``power``, or failing those ``own_node``.
    acts_on: Shares = ()
    #: If empty, cooling acts where heating does.
    cooling_acts_on: Shares = ()
    #: The sensed node, or the air of a room whose operative temperature is sensed. None if no one node stands out.
    own_node: str | None = None
    #: The unit of what is sensed, and so of the set points: "°C", "K" or "W".
    unit: str = "°C"

    @property
    def is_ideal(self) -> bool:
        return self.gain is None and self.hysteresis is None

    @property
    def is_linear(self) -> bool:
        return self.gain is not None and self.max_heating is None and self.max_cooling is None

    @property
    def slots(self) -> list[Slot]:
        settings = {key: getattr(self, key) for key in SETTINGS if getattr(self, key) is not None}
        return [self.slot(key, value) for key, value in settings.items()]

    def slot(self, key: str, value: sympy.Expr) -> Slot:
        is_set_point = key in ("heat", "cool")
        unit = self.unit if is_set_point else SETTINGS[key]
        if self.unit == "W":
            unit = {"hysteresis": "W", "gain": ""}.get(key, unit)
        return Slot(f"'{key}' of the controller of '{self.node}'", value, unit, signed=is_set_point)


def filled(slot: Slot) -> sympy.Expr:
    """Return the expression for a slot that still holds what the user wrote."""
    expr = quantity(slot.expr, slot.unit, slot.what)
    if not slot.signed and expr.is_number and expr.is_negative:
        raise ModelError(f"{slot.what} is {float(expr):g} {slot.unit}, but it cannot be negative.")
    return expr
