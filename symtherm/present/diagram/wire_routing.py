"""Circuit symbols drawn onto a sheet, each where it gets in the way of least."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from symtherm.present.diagram.shapes import Box, Disc, Lettering, Scene, Stroke, size

# The sheet remembers what is drawn in squares of this many cm.
_CELL = 0.1

Cell = tuple[int, int]
#: A label's lines, each as LaTeX with its colour.
Caption = Sequence[tuple[str, str]]
#: A wire's corners; and the place and direction of an arrow on it, if it is to have one.
Route = tuple[tuple[complex, ...], complex, complex]


def _along(points: Sequence[complex]) -> set[Cell]:
    z = np.concatenate([np.linspace(a, b, 2 + int(abs(b - a) / _CELL * 1.5)) for a, b in pairwise(points)]) / _CELL
    return set(
        zip(np.floor(z.real + 0.501).astype(int).tolist(), np.floor(z.imag + 0.501).astype(int).tolist(), strict=True)
    )


def _within(box: Box) -> set[Cell]:
    x0, y0, x1, y1 = (round(edge / _CELL) for edge in box)
    return {(x, y) for x in range(x0, x1 + 1) for y in range(y0, y1 + 1)}


def _about(centre: complex, width: float, height: float) -> set[Cell]:
    return _within(
        (centre.real - width / 2, centre.imag - height / 2, centre.real + width / 2, centre.imag + height / 2)
    )


def _head(tip: complex, direction: complex, colour: str) -> Stroke:
    return Stroke((tip, tip + direction * (-0.22 + 0.075j), tip + direction * (-0.22 - 0.075j)), colour, colour)


class Sheet:
    """A scene, and which parts of it are taken."""

    def __init__(self, has_air: bool) -> None:
        self.scene = Scene()
        self._wrong_side = 12 if has_air else 4
        self._wires: set[Cell] = set()
        self._bodies: set[Cell] = set()
        self._words: set[Cell] = set()
        #: The wires that leave each node sideways. Others from that node may run along them.
        self._legs: dict[complex, set[Cell]] = {}

    def node(self, at: complex, kind: str) -> None:
        """Draw a "boundary", a "mass" or a "massless" node."""
        radius = 0.16 if kind == "boundary" else 0.075
        self.scene.discs.append(Disc(at, radius, fill="black" if kind == "mass" else "white"))
        if kind == "boundary":
            self.scene.discs.append(Disc(at, 0.06, fill="black"))
        self._bodies |= _about(at, 2 * radius + 0.1, 2 * radius + 0.1)

    def resistor(self, a: complex, b: complex, caption: Caption, heading: int = 0, is_new: bool = False) -> Route:
        """Draw a link. ``heading`` is +1 or -1 for an arrow towards b or a."""
        path, middle, along, side = self._route(a, b, caption, slant=0)
        colour = "new" if is_new else "black"
        corners = tuple(middle + along * corner for corner in (-0.4 - 0.14j, 0.4 - 0.14j, 0.4 + 0.14j, -0.4 + 0.14j))
        self.scene.strokes += [Stroke(path, colour), Stroke(corners, colour, "tint" if is_new else "white")]
        self._bodies |= _along([*corners, corners[0]]) | _along([middle - 0.4 * along, middle + 0.4 * along])
        if heading:
            self.scene.strokes.append(_head(middle + 0.72 * along * heading, along * heading, "heat"))
        self.caption(middle, caption, [side, -side], 0.18)
        return path, middle + 0.72 * along, along

    def arrow(self, a: complex, b: complex, caption: Caption, both_ways: bool, colour: str = "air") -> Route:
        """Draw a flow of air or water."""
        path, middle, along, side = self._route(a, b, caption, slant=0.7)
        self.scene.strokes.append(Stroke(path, colour, dashed=True))
        tips = [(0.4, 1), (-0.4, -1)] if both_ways else [(0.11, 1)]
        self.scene.strokes += [_head(middle + along * shift, along * sign, colour) for shift, sign in tips]
        self.caption(middle, caption, [side, -side], 0.1)
        return path, middle, 0

    def capacitor(self, at: complex, caption: Caption) -> None:
        """Hang a capacity on a node."""
        path, down = self._stub(at, caption, prefer=-1j)
        end = path[-1]
        bars = [(0, 0.28), (0.13, 0.28), (0.45, 0.2), (0.53, 0.12), (0.61, 0.04)]
        self.scene.strokes += [Stroke(path), Stroke((end + 0.13 * down, end + 0.45 * down))]
        self.scene.strokes += [Stroke((end + down * (y + 1j * x), end + down * (y - 1j * x))) for y, x in bars]
        self.caption(end + 0.07 * down, caption, [1, -1], 0.33)

    def source(self, at: complex, caption: Caption, colour: str = "heat") -> Route:
        """Hang a heat source on a node."""
        path, down = self._stub(at, caption, prefer=1j)
        centre = path[-1] + 0.27 * down
        self.scene.discs.append(Disc(centre, 0.27, colour, "tint" if colour == "new" else "white"))
        self.scene.strokes += [Stroke(path, colour), Stroke((centre + 0.18 * down, centre), colour)]
        self.scene.strokes.append(_head(centre - 0.18 * down, -down, colour))
        self.caption(centre, caption, [down, 1, -1], 0.33)
        return path[::-1], centre, 0

    def caption(self, at: complex, lines: Caption, sides: Iterable[complex], gap: float) -> None:
        """Write a label beside a point, on the first of ``sides`` that is free, and never over another label."""
        width, height = _extent(lines)
        choices = [*sides, 1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j, 1j, -1j, 1, -1]
        best: tuple[float, complex, set[Cell]] = (np.inf, at, set())
        for step in range(60):
            for rank, side in enumerate(choices):
                centre = _beside(at, side, gap + 0.12 * step, width, height)
                cells = _about(centre, width, height)
                inner = _about(centre, width - 0.14, height - 0.14)
                cost = np.inf if cells & self._words else self._crowding(inner) + 1.5 * step + 0.1 * rank
                best = min(best, (cost, centre, cells), key=lambda choice: choice[0])
            if best[0] < 1.5 * (step + 1):
                break
        top = best[1] + 1j * height / 2
        for latex, colour in lines:
            self.scene.labels.append(Lettering(top - 1j * size(latex)[1] / 2, latex, colour))
            top -= 1j * size(latex)[1]
        self._words |= best[2]

    def _crowding(self, cells: set[Cell]) -> float:
        return len(cells & self._wires) + 3 * len(cells & self._bodies) + 3 * len(cells & self._words)

    def _route(
        self, a: complex, b: complex, caption: Caption, slant: float
    ) -> tuple[tuple[complex, ...], complex, complex, complex]:
        """Return the best way from a to b, straight or round; a place on it, its direction, and its outer side."""
        along = (b - a) / abs(b - a)
        up = 1j * along * (1 if round(along.real, 9) > 0 or (round(along.real, 9) == 0 and along.imag < 0) else -1)
        width, height = _extent(caption)
        home = _about(a, 0.6, 0.6) | _about(b, 0.6, 0.6)
        shared = set() if slant else self._legs.get(a, set()) | self._legs.get(b, set())
        offsets = [0.0, *(sign * (1.05 + 0.25 * k) for k in range(28) for sign in (1, -1))]
        best: tuple[float, tuple[complex, ...], complex, complex] = (np.inf, (a, b), a, up)
        for offset in offsets:
            # Wires go above and air below, where that costs little.
            base = 1.5 * abs(offset) + (0 if not offset else 2 + self._wrong_side * ((offset < 0) != bool(slant)))
            if base >= best[0]:
                continue
            shift, side = up * offset, up if offset >= 0 else -up
            inset = along * min(slant * abs(offset), max(abs(b - a) / 2 - 0.55, 0.2), 1.3)
            path: tuple[complex, ...] = (a, a + shift + inset, b + shift - inset, b) if offset else (a, b)
            cells = _along(path) - home
            if offset:
                cells -= shared - _along(path[1:3])
                # A wire must keep its distance from one that it runs beside.
                cells |= _along([point - 0.25 * side for point in (path[1] + 0.3 * along, path[2] - 0.3 * along)])
            base += 2 * self._crowding(cells)
            for share in (0.5, 0.35, 0.65, 0.25, 0.75) if base < best[0] else ():
                middle = a + shift + share * (b - a)
                body = _about(middle, 0.3 + 0.6 * abs(along.real), 0.3 + 0.6 * abs(along.imag))
                words = _about(_beside(middle, side, 0.2, width, height), width, height)
                cost = base + self._crowding(body | words) + 4 * abs(share - 0.5)
                best = min(best, (cost, path, middle, side), key=lambda choice: choice[0])
        _, path, middle, side = best
        self._wires |= _along(path)
        for end, leg in ((a, path[:2]), (b, path[-2:])) if len(path) > 2 and not slant else ():
            self._legs.setdefault(end, set()).update(_along(leg))
        return path, middle, along, side

    def _stub(self, at: complex, caption: Caption, prefer: complex) -> tuple[tuple[complex, ...], complex]:
        """Return the best short wire from a node to a symbol, and the direction in which it ends."""
        width, height = _extent(caption)
        choices = []
        for down in (prefer, -prefer, 1, -1):
            for aside in (0, -0.75, 0.75, -1.2, 1.2):
                for length in (0.6, 1.0, 1.5):
                    bend = at + abs(down.imag) * aside + 1j * abs(down.real) * aside + 0.45 * down
                    path = (at, bend, bend + (length - 0.45 + 0.1 * bool(aside)) * down)
                    body = _about(path[-1] + 0.3 * down, 0.7, 0.7)
                    beside = (
                        _about(_beside(path[-1] + 0.2 * down, side, 0.35, width, height), width, height)
                        for side in (1, -1, down)
                    )
                    cost = 2 * self._crowding(_along(path) - _about(at, 0.5, 0.5) | body) + min(
                        map(self._crowding, beside)
                    )
                    choices.append(
                        (cost + 3 * abs(aside) + 3 * length + (down != prefer) + 4 * abs(down.real), path, down, body)
                    )
            if min(choice[0] for choice in choices) < 2.5:
                break
        _, path, down, body = min(choices, key=lambda choice: choice[0])
        self._wires |= _along(path)
        self._bodies |= _about(path[-1] + 0.3 * down, 0.5, 0.6)
        return path, down


def _extent(lines: Caption) -> tuple[float, float]:
    return max(size(latex)[0] for latex, _ in lines), sum(size(latex)[1] for latex, _ in lines)


def _beside(at: complex, side: complex, gap: float, width: float, height: float) -> complex:
    """Return the centre of a box that lies a ``gap`` from a point, towards ``side``."""
    x, y = (float(np.sign(part)) if abs(part) > 0.3 else 0.0 for part in (side.real, side.imag))
    gap *= 0.7 if x and y else 1
    return at + complex(x * (gap + width / 2), y * (gap + height / 2))
