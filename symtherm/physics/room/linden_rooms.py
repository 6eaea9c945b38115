"""The rooms of van der Linden, "Eerste-ordemodel met periodieke randvoorwaarden"."""

import sympy

from symtherm.model import Network, contents_of
from symtherm.physics.arguments import Amount, amount, plain, units_of
from symtherm.physics.builder_meanings import explain, meaning
from symtherm.quantities import seconds
from symtherm.quantities.types import Duration, Quantity


def two_node_room(H: Quantity = "H", Y: Quantity = "Y", M_l: Quantity = "M_l", M_m: Quantity = "M_m") -> Network:
    """Return air T_i of capacity M_l and mass T_m of capacity M_m (J/K), joined by Y (W/K).

    The air loses H (W/K) to the outdoors T_e and gains the load W.

    >>> two_node_room().inputs
    ['T_e', 'W']
    """
    net = _air("Two-node room", H, M_l)
    net.node("T_m", M_m)
    net.link("T_i", "T_m", Y)
    explain(
        net,
        [
            ("T_m", meaning("mass")),
            (Y, meaning("air to mass")),
            (M_m, meaning("mass capacity")),
            (M_l, meaning("air capacity")),
        ],
    )
    return net


def reduction_factor(Y: Quantity = "Y", M_m: Quantity = "M_m", period: Duration = "24 h") -> Amount:
    """Return Y / √(Y² + (ω M_m)²): the share of the air's swing that the mass follows, at a period in s.

    >>> round(reduction_factor(116.7, "817 Wh/K"), 5)
    0.47896
    """
    Y, M_m = amount(Y, "W/K", "Y"), amount(M_m, "J/K", "M_m", zero=True)
    omega = 2 * sympy.pi / amount(seconds(period, "The period"), "s", "The period")
    return plain(Y / sympy.sqrt(Y**2 + (omega * M_m) ** 2))


def one_node_room(
    H: Quantity = "H",
    Y: Quantity = "Y",
    M_l: Quantity = "M_l",
    M_m: Quantity = "M_m",
    period: Duration | None = "24 h",
) -> Network:
    """Return the two-node room as one node of capacity M_l + M_m times the ``reduction_factor``.

    With ``period=None`` the whole mass counts.

    >>> one_node_room(period=None).parameters
    ['M_l', 'M_m', 'H']
    """
    air, mass = amount(M_l, "J/K", "M_l", zero=True), amount(M_m, "J/K", "M_m", zero=True)
    net = _air("One-node room", H, air + mass * (1 if period is None else reduction_factor(Y, mass, period)))
    contents_of(net).declare(units_of([(air, "J/K"), (mass, "J/K"), (amount(Y, "W/K", "Y"), "W/K")]))
    explain(net, [(air, meaning("air capacity")), (mass, meaning("mass capacity")), (Y, meaning("air to mass"))])
    return net


def _air(title: str, H: Quantity, capacity: Quantity) -> Network:
    net = Network(title)
    net.boundary("T_e")
    net.node("T_i", capacity)
    net.link("T_i", "T_e", H)
    net.source("T_i", "W")
    net.bind(T_e="temp_air")
    explain(net, zip(("T_e", "T_i", H, "W"), map(meaning, ("outdoor air", "room air", "loss", "load")), strict=True))
    return net
