"""The drawings on a page: the live diagram's symbols and places, and a still picture."""

import base64
from typing import Any

import numpy as np

from symtherm.present.figure import DRAWING, Figure, as_bytes
from symtherm.present.panel.live_diagram import RADIUS, WIDEST, Layout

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
    wires = [
        {"name": name, "corners": corners(points), "colour": colour, "heads": list(map(corners, heads))}
        for name, points, colour, heads in layout.wires
    ]
    return {
        "box": [*at(complex(x0, y1)), *np.round([_PIXELS * (x1 - x0), _PIXELS * (y1 - y0)], 1).tolist()],
        "picture": embedded(figure, is_clear=True),
        "points": [(name, *at(z)) for z, name in layout.dots.items()],
        "wires": wires,
        "numbers": [(name, *at(place), kind) for name, place, kind in layout.numbers],
        "description": layout.scene.description,
        "widest": _PIXELS * WIDEST,
        "radius": _PIXELS * RADIUS,
    }
