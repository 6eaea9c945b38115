"""Heating and ventilation plant. Each function adds ordinary nodes, links, flows and sources to a network."""

from collections.abc import Mapping

import sympy

from symtherm.model import Network, contents_of
from symtherm.physics import laws
from symtherm.physics.arguments import adopt_draft, amount, count, draft_of, units_of, unused_stem
from symtherm.physics.builder_meanings import explain, meaning
from symtherm.quantities import ModelError, Symbol, checked_name
from symtherm.quantities.types import Quantity

__all__ = ["heat_pump", "heat_recovery", "heating_circuit", "radiator"]

_MAX_SEGMENTS = 1000


def radiator(
    net: Network,
    room: str,
    supply: str,
    rate: Quantity,
    conductance: Quantity,
    segments: int = 5,
    *,
    exponent: Quantity = 1,
    capacity: Quantity = 0,
    back: str | None = None,
    name: str | None = None,
) -> list[str]:
    """Add a radiator in well-mixed segments, and return their nodes from the inlet on: its temperature profile.

    Water of rate ṁc (W/K) comes from ``supply`` and goes on to ``back``, by default the same node.
    ``conductance`` (W/K) and ``capacity`` (J/K) are those of the whole. With an ``exponent`` n, the conductance
    holds at 50 K above the room and the heat grows as ΔTⁿ.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> room.boundary("T_supply")
    >>> radiator(room, "T_r", "T_supply", rate=100, conductance=40, segments=2)
    ['T_rad_1', 'T_rad_2']
    """
    draft, N = draft_of(net), count(segments, "The number of segments", _MAX_SEGMENTS)
    L, C = amount(conductance, "W/K", "A radiator's conductance"), amount(capacity, "J/K", "Its capacity", zero=True)
    n = amount(exponent, "", "A radiator's exponent")
    if (n - 1).is_negative:
        raise ModelError(f"A radiator's exponent is at least 1, often 1.3; not {float(n):g}.")
    stem, air = name or unused_stem(draft, "rad"), Symbol(contents_of(draft).point(room))
    nodes = [f"T_{stem}_{k}" for k in range(1, N + 1)]
    for node in nodes:
        draft.node(node, C / N)
        draft.link(node, room, L / N * (abs(Symbol(node) - air) / 50) ** (n - 1))
    draft.flow([supply, *nodes, back or supply], rate)
    contents_of(draft).declare(units_of([(L, "W/K"), (C, "J/K"), (n, "")]))
    explain(draft, [(node, meaning("segment", k, room)) for k, node in enumerate(nodes, 1)])
    explain(draft, zip((L, C, n, rate), map(meaning, ("radiator L", "radiator C", "radiator n", "water")), strict=True))
    adopt_draft(net, draft)
    return nodes


def heating_circuit(
    net: Network,
    radiators: Mapping[str, Quantity],
    rate: Quantity | Mapping[str, Quantity],
    power: Quantity | None = "Q_boiler",
    *,
    capacity: Quantity = 0,
    segments: int = 5,
    exponent: Quantity = 1,
    supply: str = "T_supply",
    back: str = "T_return",
) -> dict[str, list[str]]:
    """Add a boiler and radiators in parallel between the new nodes ``supply`` and ``back``; return each one's nodes.

    ``radiators`` maps each room to a conductance in W/K, and ``rate`` is the ṁc through each in W/K.
    The boiler's ``power`` (W) and ``capacity`` (J/K) are at the supply; a thermostat there can take the power over.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> _ = heating_circuit(room, {"T_r": 40}, rate=100)
    >>> point = st.stationary(room).evaluate(Q_boiler=1000, Q_h=0)
    >>> round(point["T_supply"] - point["T_return"], 6)
    10.0
    """
    draft = draft_of(net)
    if not isinstance(radiators, Mapping) or not radiators:
        raise ModelError("Give each room's radiator by its conductance in W/K, as in {'T_r': 40}.")
    rates = rate if isinstance(rate, Mapping) else dict.fromkeys(radiators, rate)
    if rates.keys() != radiators.keys():
        raise ModelError("Give one rate for all radiators, or one for each of the same rooms.")
    draft.node(supply, capacity)
    draft.node(back)
    nodes = {
        room: radiator(draft, room, supply, rates[room], L, segments, exponent=exponent, back=back)
        for room, L in radiators.items()
    }
    draft.flow([back, supply], sum(amount(each, "W/K", "The rate") for each in rates.values()))
    if power is not None:
        draft.source(supply, power)
    keys = ("supply water", "return water", "boiler", "boiler C")
    explain(draft, zip((supply, back, power, capacity), map(meaning, keys), strict=True))
    adopt_draft(net, draft)
    return nodes


def heat_recovery(
    net: Network,
    room: str,
    outside: str,
    rate: Quantity,
    effectiveness: Quantity | None = None,
    *,
    conductance: Quantity | None = None,
    segments: int | None = None,
    name: str | None = None,
) -> tuple[str, str]:
    """Ventilate a room at the rate ṁc (W/K) through a heat exchanger; return the nodes of supply and exhaust air.

    Give its ``effectiveness``, or the ``conductance`` UA (W/K) of a counterflow exchanger, whose effectiveness is
    UA / (UA + ṁc). With ``segments`` that exchanger is built from so many pairs of mixed cells.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> heat_recovery(room, "T_r", "T_u", rate=30, effectiveness=0.8)
    ('T_hr_supply', 'T_hr_exhaust')
    >>> round(st.system(room).stationary({"T_r": 20, "T_u": 0})["T_hr_supply"], 6)
    16.0
    """
    draft, mc = draft_of(net), amount(rate, "W/K", "The rate")
    if (effectiveness is None) == (conductance is None) or (segments is not None and conductance is None):
        raise ModelError("Give a heat exchanger either an effectiveness, or a conductance and perhaps segments.")
    stem = name or unused_stem(draft, "hr")
    supply, exhaust = f"T_{stem}_supply", f"T_{stem}_exhaust"
    if conductance is None:
        share = amount(effectiveness, "", "The effectiveness", zero=True)
        if (share - 1).is_positive:
            raise ModelError(f"An effectiveness lies between 0 and 1, not at {float(share):g}.")
        rest, declared = 1 - share, units_of([(mc, "W/K"), (share, "")])
    else:
        UA = amount(conductance, "W/K", "The exchanger's conductance")
        share, rest, declared = UA / (UA + mc), mc / (UA + mc), units_of([(mc, "W/K"), (UA, "W/K")])
    if segments is None:
        draft.node(supply)
        draft.node(exhaust)
        # As far as heat goes, the exchanger acts as if this share of each stream turned back.
        draft.flow([outside, supply, room, exhaust, outside], rest * mc)
        draft.flow([room, supply, room], share * mc)
        draft.flow([outside, exhaust, outside], share * mc)
    else:
        N = count(segments, "The number of segments", _MAX_SEGMENTS)
        fresh = [*(f"T_{stem}_s{k}" for k in range(1, N)), supply]
        stale = [exhaust, *(f"T_{stem}_e{k}" for k in range(2, N + 1))]
        for cold, warm in zip(fresh, stale, strict=True):
            draft.node(cold)
            draft.node(warm)
            draft.link(warm, cold, UA / N)
        explain(draft, [(node, meaning("fresh cell", k)) for k, node in enumerate(fresh[:-1], 1)])
        explain(draft, [(node, meaning("stale cell", k)) for k, node in enumerate(stale[1:], 2)])
        draft.flow([outside, *fresh, room, *reversed(stale), outside], mc)
    contents_of(draft).declare(declared)
    keys = ("supply air", "exhaust air", "ventilation", "effectiveness", "exchanger")
    explain(draft, zip((supply, exhaust, mc, effectiveness, conductance), map(meaning, keys), strict=True))
    adopt_draft(net, draft)
    return supply, exhaust


def heat_pump(net: Network, cold: str, warm: str, power: str = "P_el", carnot_factor: Quantity = 0.45) -> sympy.Expr:
    """Add a heat pump that lifts heat from ``cold`` to ``warm`` with the electric ``power`` in W; return its COP.

    The COP is ``laws.cop`` of the two temperatures. A thermostat can take the power over.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> cop = heat_pump(room, "T_u", "T_r")
    >>> room.thermostat("T_r", "P_el", heat=20)
    >>> round(st.operating_point(room, {"Q_h": 0})["P_el"])
    303
    """
    draft, P = draft_of(net), Symbol(checked_name(power))
    cold, warm = contents_of(draft).point(cold), contents_of(draft).point(warm)
    if cold == warm:
        raise ModelError(f"A heat pump works between two different nodes, but both are '{cold}'.")
    cop = laws.cop(Symbol(cold), Symbol(warm), carnot_factor)
    draft.source(warm, cop * P, input=P.name)
    if cold not in draft.boundaries:
        draft.source(cold, (1 - cop) * P, input=P.name)
    contents_of(draft).declare({P.name: "W"})
    explain(draft, [(P, meaning("electric")), (carnot_factor, meaning("carnot"))])
    adopt_draft(net, draft)
    return cop
