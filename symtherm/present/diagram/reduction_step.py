"""A circuit on the way to its stationary solution: what is left after a step, with the new elements marked."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from symtherm.present.diagram.shapes import Scene, size
from symtherm.present.diagram.wire_routing import Sheet
from symtherm.present.math import Style
from symtherm.symbolic.circuit import Element


def reduction_scene(
    grid: Mapping[str, complex],
    given: Collection[str],
    elements: Sequence[tuple[Element, str, bool]],
    sources: Mapping[str, tuple[str, bool]],
    style: Style,
) -> Scene:
    """Return the drawing of some elements and sources, each with its label and whether it is new.

    The points keep their order on the ``grid``, and close up where others have gone.
    """
    names = [name for name in grid if any(name in each[:2] for each, _, _ in elements)]
    columns, levels = (sorted({round(part(grid[name]), 6) for name in names}) for part in (np.real, np.imag))
    widest = max(size(text)[0] for text in [*(label for _, label, _ in elements), *map(style.name, names)])
    step = max(3.0, widest + 1.4)
    at = {
        name: complex(step * columns.index(round(grid[name].real, 6)), 3.2 * levels.index(round(grid[name].imag, 6)))
        for name in names
    }
    sheet = Sheet(any(each.is_air for each, _, _ in elements))
    for name in names:
        sheet.node(at[name], "boundary" if name in given else "mass")
    for each, label, is_new in sorted(elements, key=lambda item: (item[0].is_air, abs(at[item[0].a] - at[item[0].b]))):
        if each.is_air:
            colour = "new" if is_new else "air"
            sheet.arrow(at[each.b], at[each.a], [(label, colour)], not each.one_way and each.b not in given, colour)
        else:
            sheet.resistor(at[each.a], at[each.b], [(label, "new" if is_new else "black")], is_new=is_new)
    for name, (label, is_new) in sources.items():
        if name in at:
            sheet.source(at[name], [(label, "new" if is_new else "heat")], "new" if is_new else "heat")
    for name in names:
        sheet.caption(at[name], [(style.name(name), "black")], [1j, -1j], 0.26)
    sheet.scene.scale = 0.85
    return sheet.scene
