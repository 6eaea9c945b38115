"""Layers cut into cells, and cells into nodes and links. All is per square metre."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import scipy
import sympy

from symtherm.physics.arguments import Amount
from symtherm.physics.layers import Slab
from symtherm.quantities import ModelError, exact

MAX_NODES = 2000
SCHEMES = ("pi", "T", "L", "quadratic")

# A layer that heat crosses in fewer seconds than this, such as a foil or an air gap, gets no node of its own.
_THIN = 20.0
# Nor does a resistance below this, in m² K/W, keep two masses apart.
_CONTACT = 0.005


@dataclass
class Cell:
    """A slice of wall: its resistance, its capacity, and the power in W that is set free in it."""

    R: Amount
    C: Amount
    source: Amount = 0
    #: The place of its layer in the wall.
    layer: int = 0

    @property
    def has_node(self) -> bool:
        return bool(self.C != 0 or self.source != 0)


@dataclass
class Mesh:
    """Nodes from the inner surface to the outer, each with a capacity and a source; links are (i, j, conductance)."""

    capacities: list[Amount] = field(default_factory=lambda: [0])
    sources: list[Amount] = field(default_factory=lambda: [0])
    links: list[tuple[int, int, Amount]] = field(default_factory=list)
    #: For each node, the places of the layers that it belongs to.
    layers: dict[int, set[int]] = field(default_factory=dict)
    #: The resistance that has been passed since the last node.
    _ahead: Amount = 0

    def add(self, cell: Cell, scheme: str) -> None:
        """Add a cell on the outer side."""
        R = cell.R
        if not cell.has_node:
            self._ahead += R
        elif scheme == "T" or cell.C == 0:
            self.node(R / 2, cell, 1, 1)
            self._ahead = R / 2
        elif scheme == "L":
            self.node(R, cell, 1, 1)
        elif scheme == "pi":
            self.node(0, cell, 1, 2)
            self.node(R, cell, 1, 2)
        else:
            self.node(0, cell, 1, 6)
            self.node(3 * R / 8, cell, 4, 6)
            self.node(3 * R / 8, cell, 1, 6)
            last = len(self.capacities) - 1
            self.links.append((last - 2, last, -1 / (3 * R)))

    def node(self, R: Amount, cell: Cell, parts: int, of: int) -> None:
        """Pass a resistance, and put some parts of a cell on the node there."""
        R, self._ahead = R + self._ahead, 0
        if R != 0:
            self.links.append((len(self.capacities) - 1, len(self.capacities), 1 / R))
            self.capacities.append(0)
            self.sources.append(0)
        self.layers.setdefault(len(self.capacities) - 1, set()).add(cell.layer)
        self.capacities[-1] += cell.C * parts / of
        self.sources[-1] += cell.source * parts / of

    def response(self, inside: float, outside: float, omega: float) -> np.ndarray:
        """Return the transmittance and the two admittances between the films, for a mesh of numbers."""
        n = len(self.capacities)
        bands = np.zeros((5, n), dtype=complex)
        bands[2] = 1j * omega * np.array(self.capacities, dtype=float)
        for i, j, L in self.links:
            bands[2, [i, j]] += float(L)
            bands[2 + i - j, j] = bands[2 + j - i, i] = -float(L)
        # A surface without a film is held by a very good one.
        h_i, h_e = (1 / max(film, 1e-8) for film in (inside, outside))
        bands[2, 0] += h_i
        bands[2, -1] += h_e
        drive = np.zeros((n, 2))
        drive[0, 0], drive[-1, 1] = h_i, h_e
        T = scipy.linalg.solve_banded((2, 2), bands, drive)
        return np.array([h_i * T[0, 1], h_i * (1 - T[0, 0]), h_e * (1 - T[-1, 1])])


def is_thin(layer: Slab) -> bool:
    """Tell whether a layer is too quick to need nodes."""
    time = layer.R * layer.C
    return bool(layer.source == 0 and time.is_number and time < _THIN)


def meshed(
    layers: Sequence[Slab],
    counts: Sequence[int],
    scheme: str,
    grading: float,
    kind: Callable[[Amount], Amount] = sympy.S,
) -> Mesh:
    """Return the mesh with so many cells in each layer. With ``kind=float`` its entries are floats."""
    if (size := sum(counts) * (2 if scheme == "quadratic" else 1)) > MAX_NODES:
        raise ModelError(f"The mesh would have {size} nodes; the limit for one wall is {MAX_NODES}. Use fewer cells.")
    thin = [is_thin(layer) for layer in layers]
    if all(thin) and any(layer.C != 0 for layer in layers):
        # A lone sheet of metal still stores heat.
        thin[max(range(len(layers)), key=lambda k: layers[k].C)], scheme = False, "T"
    cells, slight = [], []
    for k, (layer, number, skipped) in enumerate(zip(layers, counts, thin, strict=True)):
        source = layer.source if kind is not float else int(layer.source != 0)
        R, C = kind(layer.R), kind(layer.C)
        shares = [1] if skipped or C == 0 else _shares(number, grading)
        cells += [Cell(R * kind(share), C * kind(share), source * kind(share), k) for share in shares]
        slight += [skipped] * len(shares)
    mesh = Mesh()
    for cell in _folded(cells, slight):
        mesh.add(cell, scheme)
    mesh.node(0, Cell(0, sympy.S.Zero, sympy.S.Zero), 0, 1)
    return mesh


def cells_for(layers: Sequence[Slab], per_depth: float, omega: float) -> list[int]:
    """Return for each layer of numbers the cells that give ``per_depth`` of them to one penetration depth."""
    return [max(1, math.ceil(per_depth * math.sqrt(omega * layer.R * layer.C / 2))) for layer in layers]


def _shares(cells: int, grading: float) -> list[Amount]:
    """Return each cell's share of its layer: from both faces inwards, each is ``grading`` times the one before."""
    if grading == 1:
        return [sympy.Rational(1, cells)] * cells
    if (cells - 1) // 2 * abs(math.log(grading)) > math.log(1e6):
        raise ModelError("With this grading the cells would differ more than a millionfold. Bring it nearer to 1.")
    widths = [exact(float(f"{grading ** min(k, cells - 1 - k):.6g}")) for k in range(cells)]
    total = sum(widths)
    return [width / total for width in widths]


def _folded(cells: list[Cell], slight: list[bool]) -> list[Cell]:
    """Return the cells with each slight one's capacity, and its resistance if that is small, moved to a neighbour."""
    hosts = [k for k, cell in enumerate(cells) if not slight[k] and cell.C != 0]
    for k, cell in enumerate(cells):
        if slight[k] and hosts:
            nearest = min(hosts, key=lambda host: abs(host - k))
            cells[nearest].C += cell.C
            cell.C = 0
            if sympy.S(cell.R).is_number and cell.R < _CONTACT:
                cells[nearest].R += cell.R
                cell.R = 0
    return cells
