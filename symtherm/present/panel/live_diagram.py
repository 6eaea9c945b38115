"""The diagram as a view: each node's temperature is its colour, and each heat flow is the width of its wire."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from symtherm.model import Network, structure_of
from symtherm.present.diagram import heat_paths, laid_out
from symtherm.present.figure import DRAWING, Figure
from symtherm.present.panel.fast_redraw import HEIGHT, WIDTH, png
from symtherm.present.plots import brief

#: From cold to warm. The page for browsers has the same.
COLD_TO_WARM = ["#4575B4", "#ABD9E9", "#FFFFBF", "#FDAE61", "#D73027"]
FLOW_COLOURS = {"link": "#F6B26B", "air": "#9CC9EE", "source": "#F6B26B"}
#: In cm of the drawing: the widest wire, and a node's radius.
WIDEST, RADIUS = 0.5, 0.24


class Layout:
    """The drawing without numbers, and where they go."""

    def __init__(self, net: Network) -> None:
        self.paths = heat_paths(structure_of(net))

        def room_for(name: str, unit: str) -> list[tuple[str, str]]:
            return [(r"\mathrm{8888\,W}", f"={name}")]

        self.scene, self.points, self.routes = laid_out(net, structure_of(net), room_for, {})
        self.bounds = self.scene.bounds
        #: The place of each number.
        self.numbers = {each.colour[1:]: each.centre for each in self.scene.labels if each.colour[0] == "="}
        self.scene.labels = [each for each in self.scene.labels if each.colour[0] != "="]

    def head(self, name: str, sign: float) -> np.ndarray:
        """Return the corners of the arrow on a link, for heat that goes its way or against it."""
        _, tip, along = self.routes[name]
        return tip - 0.72 * along + sign * along * np.array([0.72, 0.5 + 0.075j, 0.5 - 0.075j])


class LiveDiagram:
    """Gives one picture after another. Its scales stay while the numbers fit them."""

    def __init__(self, layout: Layout) -> None:
        from matplotlib.cm import ScalarMappable
        from matplotlib.colors import LinearSegmentedColormap
        from matplotlib.patches import Circle, Polygon

        self._layout, self._most = layout, 0.0
        (x0, y0, x1, y1), self._background = layout.bounds, None
        self.figure = figure = Figure(figsize=(WIDTH / 100, HEIGHT / 100), dpi=100)
        self._zoom = zoom = min(1.5, WIDTH * 0.0254 / (x1 - x0), 0.88 * HEIGHT * 0.0254 / (y1 - y0))
        across, up = WIDTH * 0.0127 / zoom, 0.88 * HEIGHT * 0.0127 / zoom
        x, y = (x0 + x1) / 2, (y0 + y1) / 2
        axes = figure.add_axes((0, 0.12, 1, 0.88), xlim=(x - across, x + across), ylim=(y - up, y + up))
        layout.scene.draw(axes, zoom)
        self._colours: Any = ScalarMappable(cmap=LinearSegmentedColormap.from_list("", COLD_TO_WARM))
        bar = figure.colorbar(self._colours, figure.add_axes((0.35, 0.07, 0.3, 0.03)), orientation="horizontal")
        bar.ax.tick_params(labelsize=8)
        figure.text(0.34, 0.085, "temperature in °C", ha="right", va="center", size=9)
        figure.text(0.67, 0.085, "width: heat flow", ha="left", va="center", size=9)
        self._wires, self._heads = dict[str, Any](), dict[str, Any]()
        look: dict[str, Any]
        for path in layout.paths:
            corners = np.array(layout.routes[path.name][0])
            look = {"color": FLOW_COLOURS[path.kind], "solid_capstyle": "butt", "solid_joinstyle": "round"}
            (self._wires[path.name],) = axes.plot(corners.real, corners.imag, zorder=0.5, **look)
            if path.kind == "link":
                self._heads[path.name] = axes.add_patch(Polygon([[0, 0]], color="#C8401E", zorder=3))
        self._discs = {
            name: axes.add_patch(Circle((z.real, z.imag), RADIUS, edgecolor="black", linewidth=0.8, zorder=3))
            for name, z in layout.points.items()
        }
        look = {"ha": "center", "va": "center", "size": max(8.5 * zoom, 6.5), "color": "#B03010"}
        self._texts = {name: axes.text(z.real, z.imag, "", **look) for name, z in layout.numbers.items()}

    def show(self, state: Mapping[str, float]) -> bool:
        """Put the numbers of a state into the ``figure``, and tell whether the scale of its colours has changed."""
        layout, colours = self._layout, self._colours
        temperatures = [state[name] for name in layout.points]
        low, high = 5 * np.floor(min(temperatures) / 5 + 1e-9), 5 * np.ceil(max(temperatures) / 5 + 1e-9)
        old = colours.get_clim() if self._most else (np.inf, -np.inf)
        colours.set_clim(min(low, old[0]), max(high, old[1]))
        largest = max((abs(state[path.name]) for path in layout.paths), default=0)
        self._most = max(self._most, largest) if self._most else 1.5 * largest + 1e-9
        for name, disc in self._discs.items():
            disc.set_facecolor(colours.to_rgba(state[name]))
        for name, wire in self._wires.items():
            wire.set_linewidth(WIDEST * self._zoom * 72 / 2.54 * abs(state[name]) / self._most)
        for name, head in self._heads.items():
            corners = layout.head(name, np.sign(round(state[name], 6)))
            head.set_xy(np.column_stack([corners.real, corners.imag]))
        for name, text in self._texts.items():
            value = abs(state[name]) if name in self._heads else state[name]
            text.set_text(f"{brief(value)} {'°C' if name in layout.points else 'W'}")
        return bool(colours.get_clim() != old)

    def picture(self, state: Mapping[str, float]) -> bytes:
        """Return a state as PNG."""
        canvas: Any = self.figure.canvas
        above = [*self._discs.values(), *self._heads.values(), *self._texts.values()]
        with DRAWING:
            if self.show(state) or self._background is None:
                self._background = self._without([*self._wires.values(), *above])
            # The wires lie beneath the symbols, so those are kept as a clear sheet and laid over them.
            canvas.get_renderer().clear()
            self.figure.draw_artist(self.figure.patch)
            for wire in self._wires.values():
                self.figure.draw_artist(wire)
            renderer = canvas.get_renderer()
            renderer.draw_image(renderer.new_gc(), 0, 0, self._background)
            for artist in above:
                self.figure.draw_artist(artist)
            return png(canvas.buffer_rgba())

    def _without(self, artists: list[Any]) -> Any:
        for artist in (*artists, self.figure.patch):
            artist.set_visible(False)
        self.figure.canvas.draw()
        for artist in (*artists, self.figure.patch):
            artist.set_visible(True)
        return np.array(self.figure.canvas.buffer_rgba())[::-1].copy()  # type: ignore[attr-defined]
