"""Which variables of a stationary problem are given and which are sought, and whether that can work."""

from collections.abc import Iterable

from symtherm.model import Structure
from symtherm.quantities import ModelError, listing
from symtherm.quantities.types import Names


class NoPath(ModelError):
    """A network has no stationary state, since a part of it is cut off from the given temperatures."""


class Floating(ModelError):
    """A node without mass is cut off from all that could fix its temperature."""


def partition(structure: Structure, given: Names | None) -> tuple[list[str], list[str]]:
    """Return the given names in the caller's order, and the unknown ones: nodes first, then inputs."""
    if given is None:
        return list(structure.inputs), list(structure.nodes)
    names = structure.known_names(given)
    variables = (*structure.nodes, *structure.inputs)
    for name in names:
        if names.count(name) > 1:
            raise ModelError(f"'{name}' is given twice. Name it once.")
        if name not in variables:
            raise ModelError(f"'{name}' is a parameter, so it is always known. Give temperatures and powers only.")
    unknown = [name for name in variables if name not in names]
    if len(unknown) != len(structure.nodes):
        advice = f"Add some of {listing(unknown)}." if len(names) < len(structure.inputs) else "Leave some out."
        raise ModelError(
            f"Exactly {len(structure.inputs)} of the temperatures and powers must be given, "
            f"not {len(names)} ({listing(names) or 'none'}). {advice}"
        )
    return names, unknown


def no_path(nodes: Iterable[str], advice: str = "Link it to a boundary, or give its temperature.") -> ModelError:
    """Return the error for nodes whose stationary temperature nothing fixes."""
    return NoPath(
        f"No path leads from {listing(nodes)} to a given temperature, so there is no stationary state. {advice}"
    )


def ill_posed(given: Iterable[str], unknown: Iterable[str]) -> ModelError:
    """Return the error for a choice of given variables that leaves the heat balance singular."""
    return ModelError(
        f"Giving {listing(given)} does not fix {listing(unknown)}: the heat balance has no single solution. "
        "Each sought power or boundary must act on a given temperature of its own."
    )


def floating(nodes: Iterable[str]) -> ModelError:
    """Return the error for massless nodes whose temperature nothing fixes."""
    return Floating(
        f"Nothing fixes the temperature of {listing(nodes)}: no path leads from there to a mass or a boundary. "
        "Add a link or a capacity."
    )
