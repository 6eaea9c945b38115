"""The stationary state of any network, and the tangent there.

0 = heat(T, u, p), where each controlled power p is zero, at its limit, or whatever holds its set point. Newton's method
solves it to about 1e-10 K (see ``switched/implicit/rest.py``).
"""

from functools import lru_cache

import numpy as np

from symtherm.model import (
    Network,
    Structure,
    check_above_zero,
    check_size,
    checked_network,
    contents_of,
    require,
    structure_of,
    with_fixed_switches,
)
from symtherm.numeric.drive import check_unheated, switches_in, with_trickles
from symtherm.numeric.linear_system import System
from symtherm.numeric.switched import check_values, equations_of, state_at_rest
from symtherm.quantities import ModelError, NamedNumbers, listing
from symtherm.quantities.types import Names, Values
from symtherm.symbolic import Vector, barely_there, is_linear, linear, tangent


def stationary_state(net: Network, given: Names | None, values: dict[str, float]) -> dict[str, float]:
    """Return each temperature, input, controlled power and link's heat flow, with ``given`` as in ``stationary``."""
    structure = structure_of(net)
    if is_linear(structure):
        names = structure.inputs if given is None else structure.known_names(given)
        require(names, values)
        state = values | System(net, linear(structure), None, values).stationary({name: values[name] for name in names})
    elif given is not None:
        raise ModelError("given= is for linear networks. To hold a node in this one, add a thermostat.")
    else:
        state = values | operating_point(net, values)
    heats = _heats(structure)(barely_there(structure, state))
    return state | dict(zip(structure.link_names, heats.tolist(), strict=True))


@lru_cache(maxsize=32)
def _heats(structure: Structure) -> Vector:
    return Vector([link.heat for link in structure.links])


def operating_point(net: Network, values: Values | None = None) -> dict[str, float]:
    """Return the stationary temperatures (°C) and controlled powers (W) of any network, nonlinear or controlled too.

    On/off control counts with its mean power, and a rule that keeps switching with its share of the time.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> room.thermostat("T_r", "Q_h", heat=20, max_heating=1500)
    >>> {name: round(value, 6) for name, value in operating_point(room).items()}
    {'T_r': 15.0, 'Q_h': 1500.0}
    """
    structure, numbers = structure_of(checked_network(net)), contents_of(net).merged(values)
    if scheduled := [name for name in contents_of(net).schedules if name not in numbers]:
        raise ModelError(
            f"{listing(scheduled)} follows a schedule, and so has no value at rest. "
            f"Choose one, as in values={{{scheduled[0]!r}: …}}."
        )
    require(structure.inputs + structure.parameters, numbers)
    trickles, cut_off = with_trickles(structure, dict(numbers))
    numbers |= {name: float(small) for name, small in trickles.items()}
    outputs = structure.outputs(None)
    check_size(structure)
    check_values(structure, numbers)
    rest = state_at_rest(equations_of(structure, outputs, ()), numbers, {})
    found = {output.name: value for output, value in zip(outputs, rest.outputs, strict=True)}
    check_unheated(cut_off, np.array([[found[name] for name in cut_off]]))
    check_above_zero({name: found[name] for name in structure.nodes})
    return NamedNumbers(found, structure.units, net.meanings)


def linearize(net: Network, at: Values | None = None) -> Network:
    """Return a linear network: each heat flow that is not linear is replaced by its tangent, as a formula.

    The temperature T at which it is taken is the new parameter T_op. ``at`` gives operating values;
    the rest come from ``operating_point``. Controllers stay as they are, and each switch keeps its position.

    >>> import symtherm as st
    >>> plate = st.Network()
    >>> plate.boundary("T_u")
    >>> plate.node("T", "C")
    >>> plate.link("T", "T_u", "k*(T - T_u)")
    >>> st.matrices(linearize(plate, at={"T": 30, "T_u": 20})).L[0]
    2*k*(T_op - T_u_op)
    """
    positions = switches_in(structure_of(checked_network(net)), at)
    net = with_fixed_switches(net, positions)
    structure = structure_of(net)
    given = contents_of(net).in_si({} if at is None else at)
    point = net.values | given
    is_whole = given.keys() >= set(structure.nodes + structure.powers)
    if not is_whole and set(structure.inputs + structure.parameters) <= point.keys():
        point |= operating_point(net, {k: v for k, v in given.items() if k not in structure.capacities}) | given
    result = tangent(net, point)
    result.set({name: value for name, value in given.items() if name in structure_of(result).inputs})
    return result
