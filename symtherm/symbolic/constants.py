"""The names in a network that stand for π, which nothing should vary unless it is told to."""

from symtherm.model import Network, contents_of, is_pi, structure_of
from symtherm.quantities import PI_NAMES


def constants_of(net: Network) -> set[str]:
    """Return the names that are π. A ``pi`` with another value, or with a unit, is a symbol like any other."""
    defaults = contents_of(net).defaults
    units = structure_of(net).units
    return {name for name in PI_NAMES if is_pi(defaults.get(name)) and not units.get(name)}
