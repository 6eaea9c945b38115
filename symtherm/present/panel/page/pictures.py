"""The drawings on a page: the live diagram's symbols and places, and a still picture."""

import base64
from typing import Any

import numpy as np

from symtherm.present.figure import DRAWING, Figure, as_bytes
from symtherm.present.panel.live_diagram import FLOW_COLOURS, RADIUS, WIDEST, Layout

# Pixels to a cm of the drawing.
_PIXELS = 44


def embedded(figure: Figure, is_clear: bool = False) -> str:
    """Return a figure as the address of an image."""
    return "data:image/svg+xml;base64," + base64.b64encode(as_bytes(figure, "svg", 100, is_clear)).decode()


def live_diagram(layout: Layout) -> dict[str, Any]:
    """Return what the class Diagram in drawing.js reads. Its y runs downwards."""

    def at(z: complex) -> tuple[float, float]:
        return round(_PIXELS * z.real, 1), round(-_PIXELS * z.imag, 1)

    def corners(points: Any) -> str:
        return " ".join("{},{}".format(*at(complex(z))) for z in points)

    x0, y0, x1, y1 = layout.bounds
    with DRAWING:
        figure = Figure(figsize=((x1 - x0) / 2.54, (y1 - y0) / 2.54))
        layout.scene.draw(figure.add_axes((0, 0, 1, 1), xlim=(x0, x1), ylim=(y0, y1)), 1)
    wires, links = [], {path.name for path in layout.paths if path.kind == "link"}
    for path in layout.paths:
        heads = [corners(layout.head(path.name, sign)) for sign in (1, -1)] if path.name in links else None
        wire = corners(layout.routes[path.name][0])
        wires.append({"name": path.name, "corners": wire, "colour": FLOW_COLOURS[path.kind], "heads": heads})
    return {
        "box": [*at(complex(x0, y1)), *np.round([_PIXELS * (x1 - x0), _PIXELS * (y1 - y0)], 1).tolist()],
        "picture": embedded(figure, is_clear=True),
        "points": [(name, *at(z)) for name, z in layout.points.items()],
        "wires": wires,
        "numbers": [
            (name, *at(z), "°C" if name in layout.points else "W", name in links) for name, z in layout.numbers.items()
        ],
        "widest": _PIXELS * WIDEST,
        "radius": _PIXELS * RADIUS,
    }
