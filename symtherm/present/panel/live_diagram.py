"""The diagram as a view: each node's temperature is its colour, and each heat flow is the width of its wire."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from symtherm.model import Network, structure_of
from symtherm.present.diagram import NO_HEAT, Path, Readings, add_rules, heat_arrow, heat_paths, labels_for, laid_out
from symtherm.present.figure import DRAWING, Figure
from symtherm.present.panel.fast_redraw import HEIGHT, WIDTH, png
from symtherm.present.plots import brief

#: From cold to warm. The page for browsers has the same.
COLD_TO_WARM = ["#4575B4", "#ABD9E9", "#FFFFBF", "#FDAE61", "#D73027"]
FLOW_COLOURS = {"link": "#F6B26B", "air": "#9CC9EE", "source": "#F6B26B"}
#: In cm of the drawing: the widest wire, and a node's radius.
WIDEST, RADIUS = 0.4, 0.17


class LiveWire(NamedTuple):
    #: That of its heat flow in a state.
    name: str
    corners: np.ndarray
    colour: str
    #: The corners of its arrow, for heat that goes its way and against it. A source and a pipe have none.
    heads: list[np.ndarray]


class Number(NamedTuple):
    """A "temperature", a source's "power", the "size" of a flow that has an arrow, or what the "air" brings."""

    name: str
    place: complex
    kind: str


class Layout:
    """The drawing without numbers, and where they go."""

    def __init__(self, net: Network) -> None:
        structure, labels = structure_of(net), labels_for(net)
        drawing = laid_out(net, structure, labels, Readings(is_live=True), "en")
        labels.add_legend(drawing.scene, net.values)
        add_rules(drawing.scene, net, labels.style)
        self.scene = drawing.scene
        self.bounds = self.scene.bounds
        #: The name at each dot. A boundary may have several.
        self.dots = drawing.dots
        #: The wires whose width shows a heat flow. Air that leaves for a boundary brings no heat to any node.
        self.wires: list[LiveWire] = []
        kinds = dict.fromkeys(structure.temperatures, "temperature")
        for path in heat_paths(structure):
            wire = drawing.wires[path.name]
            if path.is_pipe and path.gain is None:
                continue
            name = path.name if path.gain is None else path.gain_name
            kinds[name] = _kind_of_number(path)
            arrows = [heat_arrow(way * wire.along).points for way in (1, -1)] if kinds[name] == "size" else []
            heads = [np.array(arrow) + wire.body for arrow in arrows]
            self.wires.append(LiveWire(name, np.array(wire.corners), FLOW_COLOURS[path.kind], heads))
        self.numbers = [Number(name, place, kinds[name]) for name, place in drawing.slots]


def _kind_of_number(path: Path) -> str:
    return "power" if path.kind == "source" else "size" if path.gain is None else "air"


def _written(value: float, kind: str) -> str:
    """Return a number as a diagram shows it. drawing.js does the same."""
    if kind == "air":
        return "" if abs(value) <= NO_HEAT else f"{'brings' if value > 0 else 'takes'} {brief(abs(value))} W"
    return f"{brief(abs(value) if kind == 'size' else value)} {'°C' if kind == 'temperature' else 'W'}"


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
        self._wires: dict[str, Any] = {}
        self._heads: dict[str, Any] = {}
        look: dict[str, Any]
        for name, corners, colour, heads in layout.wires:
            look = {"color": colour, "solid_capstyle": "butt", "solid_joinstyle": "round"}
            (self._wires[name],) = axes.plot(corners.real, corners.imag, zorder=0.5, **look)
            if heads:
                self._heads[name] = axes.add_patch(Polygon([[0, 0]], color="#C8401E", zorder=3))
        self._discs = {
            dot: axes.add_patch(Circle((dot.real, dot.imag), RADIUS, edgecolor="black", linewidth=0.8, zorder=3))
            for dot in layout.dots
        }
        look = {"ha": "center", "va": "center", "size": max(8.5 * zoom, 6.5), "color": "#B03010"}
        self._texts = {number: axes.text(number.place.real, number.place.imag, "", **look) for number in layout.numbers}

    def show(self, state: Mapping[str, float]) -> bool:
        """Put the numbers of a state into the ``figure``, and tell whether the scale of its colours has changed."""
        layout, colours = self._layout, self._colours
        temperatures = [state[name] for name in layout.dots.values()]
        low, high = 5 * np.floor(min(temperatures) / 5 + 1e-9), 5 * np.ceil(max(temperatures) / 5 + 1e-9)
        old = colours.get_clim() if self._most else (np.inf, -np.inf)
        colours.set_clim(min(low, old[0]), max(high, old[1]))
        largest = max((abs(state[wire.name]) for wire in layout.wires), default=0)
        self._most = max(self._most, largest) if self._most else 1.5 * largest + 1e-9
        for dot, disc in self._discs.items():
            disc.set_facecolor(colours.to_rgba(state[layout.dots[dot]]))
        for name, wire in self._wires.items():
            wire.set_linewidth(WIDEST * self._zoom * 72 / 2.54 * abs(state[name]) / self._most)
        for name, _, _, heads in layout.wires:
            if heads:
                # Where no heat goes, the arrow shrinks to nothing.
                corners = heads[int(state[name] < 0)][: 3 if abs(state[name]) > NO_HEAT else 1]
                self._heads[name].set_xy(np.column_stack([corners.real, corners.imag]))
        for number, text in self._texts.items():
            text.set_text(_written(state[number.name], number.kind))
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
