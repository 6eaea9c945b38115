"""All stationary temperatures and heat flows of any network, by name."""

from collections.abc import Iterable
from functools import lru_cache

from ..model.errors import ModelError
from ..model.network import Network
from ..model.structure import Structure
from ..model.values import require
from ..symbolic.assembly import is_linear, linear
from ..symbolic.functions import Vector
from .marching import operating_point
from .system import System


def stationary_state(net: Network, given: Iterable[str] | None, values: dict[str, float]) -> dict[str, float]:
    """Return each temperature, input, controlled power and link's heat flow, with ``given`` as in ``stationary``."""
    structure = net._structure
    if is_linear(structure):
        names = (
            structure.inputs
            if given is None
            else [structure.known_name(each) for each in ([given] if isinstance(given, str) else given)]
        )
        require(names, values)
        state = values | System(net, linear(structure), None, values).stationary({name: values[name] for name in names})
    elif given is not None:
        raise ModelError("given= is for linear networks. To hold a node in this one, add a thermostat.")
    else:
        state = values | operating_point(net, values)
    return state | dict(zip(structure.link_names, _heats(structure)(state).tolist(), strict=True))


@lru_cache(maxsize=32)
def _heats(structure: Structure) -> Vector:
    return Vector([link.heat for link in structure.links])
