"""Which entry of a mapping, or which column of a table, feeds which symbol of a network."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from symtherm.model import Network, contents_of, names_in, structure_of
from symtherm.physics.outdoors import Exposed, can_give, exposed, outdoors_of
from symtherm.quantities import DIMENSIONS, ModelError, find_name, listing, skeleton, to_number, warn
from symtherm.quantities.types import Inputs, Values


def by_name(net: Network, inputs: Inputs, quiet: bool = False, values: Values | None = None) -> dict[str, Any]:
    """Return a mapping's entries, or a table's columns, under the names of the network's symbols.

    What the network works out from the weather is among them, for its defaults or for ``values``.
    """
    structure = structure_of(net)
    if isinstance(inputs, pd.Series) and inputs.name is not None:
        inputs = inputs.to_frame()
    if isinstance(inputs, pd.DataFrame):
        return _columns(net, inputs, quiet, values)
    if inputs is not None and not isinstance(inputs, Mapping):
        raise ModelError(
            f"Give the inputs by name, as in {{'T_u': …}}, or as a DataFrame; not a {type(inputs).__name__}."
        )
    named: dict[str, Any] = {structure.known_name(key): value for key, value in (inputs or {}).items()}
    for name in named:
        if name in structure.capacities or name in structure.powers or name in structure.switches:
            raise ModelError(f"'{name}' is a result, not an input. The inputs are {listing(structure.inputs)}.")
    exposures = contents_of(net).exposures
    if stale := [name for name, each in exposures.items() if each.slots and isinstance(named.get(name), Exposed)]:
        fixed = {name: value for name, value in named.items() if np.isscalar(value)}
        numbers = contents_of(net).merged(values) | contents_of(net).in_si(fixed)
        named |= {name: exposed(name, exposures[name], named[name].outdoors, numbers) for name in stale}
    if not quiet and any(isinstance(each, pd.Series) for each in named.values()):
        _question_missing(net, named)
    return named


def from_weather(net: Network, table: pd.DataFrame, values: Values | None = None) -> dict[str, pd.Series]:
    """Return the inputs that a network works out from weather, as far as a table has that and lacks them."""
    own = contents_of(net)
    wanted = {
        name: each
        for name, each in own.exposures.items()
        if name not in table and name not in own.columns and name not in own.schedules and can_give(table, each)
    }
    numbers = own.merged(values) if wanted else {}
    # A ground temperature that someone has set is better than an estimate.
    wanted = {name: each for name, each in wanted.items() if each.kind != "ground" or name not in numbers}
    outdoors = outdoors_of(table) if wanted else None
    return {name: exposed(name, each, outdoors, numbers) for name, each in wanted.items() if outdoors}


def idle_symbols(net: Network, named: Mapping[str, Any]) -> list[str]:
    """Return the parameters that act only through the weather, and that do nothing with these inputs."""
    structure, exposures = structure_of(net), contents_of(net).exposures
    live = [slot for name, each in exposures.items() if isinstance(named.get(name), Exposed) for slot in each.slots]
    elsewhere = names_in(
        slot.expr for slot in (*live, *(each for each in structure.slots if each not in structure.exposed))
    )
    return [name for name in names_in(slot.expr for slot in structure.exposed) if name not in elsewhere]


def _question_missing(net: Network, named: Mapping[str, Any]) -> None:
    own = contents_of(net)
    if dark := [name for name in own.exposures if name not in named and own.merged().get(name) == 0 and name[0] == "I"]:
        warn(
            f"The sun {listing(dark)} is not among the inputs, so it is 0. "
            "Give the weather, with its ghi, its time zone and its location; or room.inputs(weather)."
        )


def _question_unplaced(net: Network, named: Mapping[str, Any]) -> None:
    """Warn of windows that stay dark under sunny weather, because nothing says where they look."""
    own = contents_of(net)
    defaults = own.merged()
    suns = [name for name in net.inputs if own.declared.get(name) == "W/m²" and defaults.get(name) == 0]
    if dark := [name for name in suns if name not in named and name not in own.exposures]:
        warn(
            f"The sun {listing(dark)} is 0, since nothing says where its façade looks. Name the façade 'south' or the "
            "like, give its parts an azimuth=, or give the sun from sun_on as an input."
        )


def matched(net: Network, table: pd.DataFrame, names: Iterable[str]) -> dict[str, pd.Series]:
    """Return the column for each of ``names`` that has one: by name, by ``bind``, or by either in another case."""
    labels = {str(label): label for label in table.columns}
    if len(labels) < len(table.columns):
        raise ModelError(f"The table has two columns called {listing(table.columns[table.columns.duplicated()])}.")
    symbols, units, found = structure_of(net).units, table.attrs.get("units", {}), {}
    renamed = {old: new for old, new in table.attrs.get("renamed", {}).items() if new in labels}
    cases = Counter(name.casefold() for name in symbols)
    loose = {label.casefold(): label for label in labels if label not in symbols and cases[label.casefold()] < 2}
    for name in names:
        bound = contents_of(net).columns.get(name, name)
        label = find_name(name, labels) or find_name(bound, labels) or renamed.get(bound)
        # t and T, or a and A, are different things in any physics.
        label = label or next(
            (loose[each.casefold()] for each in (name, bound) if len(each) > 1 and each.casefold() in loose), None
        )
        if label is not None:
            found[name] = table[labels[label]]
            has_numbers = pd.api.types.is_numeric_dtype(found[name])
            is_result = name in structure_of(net).powers or name in structure_of(net).switches
            if units.get(label) in DIMENSIONS and has_numbers and not is_result:
                found[name] = contents_of(net).column_in_si(name, found[name], units[label])
            elif units.get(label) and symbols[name] and has_numbers:
                found[name] = found[name] * _worth(units[label], symbols[name])
    return found


def _worth(written: str, wanted: str | None) -> float:
    """Return the factor for a column that has kept a unit such as mm or kW, and that feeds a whole quantity."""
    try:
        return 1 if wanted in ("°C", "K") else to_number(f"1 {written}", wanted, "The unit")
    except ModelError:
        return 1


def _columns(net: Network, table: pd.DataFrame, quiet: bool, values: Values | None) -> dict[str, Any]:
    """Return the columns that bear an input's or a parameter's name, or that one is bound to."""
    structure, labels = structure_of(net), [str(label) for label in table.columns]
    found = from_weather(net, table, values) | matched(net, table, (*structure.inputs, *structure.parameters))
    used = {str(column.name) for column in found.values()}
    spare = {skeleton(label): label for label in labels if label not in used and label not in structure.units}
    for name in structure.inputs:
        near = spare.get(skeleton(name)) or spare.get(skeleton(contents_of(net).columns.get(name, name)))
        if near and name not in found:
            raise ModelError(
                f"The table has a column '{near}'. Did you mean the input '{name}'? Rename it, or bind it."
            )
    if not found:
        raise ModelError(
            f"No column of the table ({listing(labels)}) is an input ({listing(structure.inputs)}). "
            "Rename the columns, or say which feeds which with net.bind(input='column')."
        )
    for name, column in contents_of(net).columns.items():
        if name not in found and not quiet:
            warn(f"The table has no column '{column}', so '{name}' keeps its own value.")
    if not quiet:
        _question_missing(net, found)
    if not quiet and "ghi" in table and "ghi" not in used:
        _question_unplaced(net, found)
    return found
