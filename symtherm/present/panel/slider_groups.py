"""Which part of a network each slider belongs to."""

import re
from collections.abc import Iterable

from symtherm.model import Network, names_in, structure_of
from symtherm.quantities import without_latex

_LAST = ("sun and shade", "surroundings")


def groups_of(net: Network, names: Iterable[str]) -> dict[str, list[str]]:
    """Return some symbols under the titles of their parts: a mass with what hangs on it, the control, and so on."""
    structure = structure_of(net)
    meanings = {name: without_latex(text) for name, text in net.meanings.items()}
    nodes = structure.capacities
    centres = {structure.sensed_nodes(each)[0] for each in structure.controllers}
    centres |= {name for flow in structure.flows for name in flow.path}
    centres |= {source.node for source in structure.sources[:1]}
    owner = {node: node for node, C in nodes.items() if C != 0 or node in centres}
    # A surface belongs to the mass behind it rather than to the air before it.
    for avoided in (centres, centres, set[str](), set[str]()):
        for link in structure.links:
            for a, b in ((link.start, link.end), (link.end, link.start)):
                if a in nodes and a not in owner and b in owner and owner[b] not in avoided:
                    owner[a] = owner[b]

    def title(*ends: str) -> str:
        inner = [owner.get(end, end) for end in ends if end in nodes]
        if not inner:
            return "surroundings"
        node = max(reversed(inner), key=lambda each: each not in centres)
        # The nodes of one wall, or of one room in a building, say so at the end of their meanings.
        part = re.search(r"\(([^()]+)\)$", meanings.get(node, ""))
        return part[1] if part else meanings.get(node, node)

    places = [(C, title(node)) for node, C in nodes.items()]
    places += [(link.value, title(link.start, link.end)) for link in structure.links]
    places += [(flow.rate, title(*flow.path[:2])) for flow in structure.flows]
    places += [(source.power, title(source.node)) for source in structure.sources]
    found: dict[str, dict[str, None]] = {}
    for expr, part in places:
        for name in names_in([expr]):
            found.setdefault(name, {})[part] = None
    special = dict.fromkeys(names_in(slot.expr for slot in structure.settings), "control")
    special |= {name: "control" for name in structure.compared if name not in found}
    special |= dict.fromkeys(names_in(slot.expr for slot in structure.exposed), "sun and shade")
    special |= {name: "sun and shade" for name in structure.inputs if net.units.get(name) == "W/m²"}
    special |= dict.fromkeys(structure.boundaries, "surroundings") | {node: title(node) for node in nodes}
    groups: dict[str, list[str]] = {}
    for name in names:
        parts = list(found.get(name, ["other"]))
        groups.setdefault(special.get(name) or (parts[0] if len(parts) == 1 else "several parts"), []).append(name)
    # From the room outwards.
    first = [title(node) for node in nodes if node in centres][:1]
    return dict(sorted(groups.items(), key=lambda group: (group[0] not in first, group[0] in _LAST)))
