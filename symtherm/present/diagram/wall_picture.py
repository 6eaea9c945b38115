"""A wall in section, with its layers to scale, and beneath it the resistors and capacities that they become.

Each layer and each air film has a column. If the columns are too wide for a page, the circuit goes on in a new row.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import sympy

from symtherm.model import in_language
from symtherm.physics import Construction, Wall, construction_of, material
from symtherm.present.diagram.shapes import Lettering, Scene, Stroke
from symtherm.present.diagram.sketching import (
    LINE_STEP,
    OUTLINE,
    Wording,
    add_boundary,
    add_capacitor,
    add_node,
    add_resistor,
    is_clear,
    maths,
    placed,
    rectangle,
    shortened,
    spoken,
    words,
)
from symtherm.present.math import number, unit
from symtherm.quantities.types import Values

#: The thickness in m with which a layer of unknown thickness is drawn.
_UNKNOWN_THICKNESS = 0.1
#: A layer that conducts less than this, in W/(m K), is coloured as insulation.
_INSULATING = 0.07
_OWN_COLOURS = {"brick": "brick", "concrete": "concrete", "wood": "wood", "plywood": "wood"}
_OTHER_COLOURS = ("concrete", "stone", "wood")

# Lengths in the picture, in cm. The section stands on y = 0, and the rows hang below that, from x = 0.
_CM_PER_METRE = 20
_SECTION_HEIGHT = 2.1
_WIDEST_SECTION = 8.5
_ROWS_TOP = -0.8
#: With the ends of the circuit and the units beside it, such a row fills the 15.5 cm of a page.
_WIDEST_ROW = 13.0
#: A name is broken between its words at the first width. A single word may have the second, and then widens its column.
_NAME_WIDTH = 2.0
_WORD_WIDTH = 4.4
_MOST_NAME_LINES = 3
_CAPACITOR_DEPTH = 0.72


class LayerLabels(NamedTuple):
    """What is written of a layer, beside its name."""

    thickness: Lettering | None
    R: Lettering
    C: Lettering | None


class WallLabels(NamedTuple):
    """What is written in the picture of a wall. The pairs are for the inside and the outside."""

    layers: Sequence[LayerLabels]
    temperatures: tuple[Lettering, Lettering]
    films: tuple[Lettering, Lettering]
    U: Lettering | None = None
    #: The units of the resistances and of the capacities, which stand once, at the end of their lines.
    units: tuple[str, str] | None = None


class _Column(NamedTuple):
    """A layer or an air film in the circuit."""

    name_lines: list[Lettering]
    labels: LayerLabels
    colour: str
    background: str

    @property
    def width(self) -> float:
        widest = max(label.width for label in (*self.name_lines, *self.labels) if label)
        symbols = 1.7 if self.labels.C else 1.3
        return max(widest + 0.2, symbols)


def wall_picture(wall: Wall, values: Values | None) -> Scene:
    """Return the picture, with the numbers for a square metre of the wall."""
    written = construction_of(wall)
    wording = Wording()
    # with_values drops the data sheet and the glazing, by which a window is known.
    known = written.with_values(values)._replace(sheet=written.sheet, faces=written.faces)

    # A formula gives a capacity in SI, so the numbers beside it must be in SI too.
    is_in_kJ = all(slab.C.is_number for slab in known.slabs)
    layers = []
    for slab in known.slabs:
        thickness = thickness_label(slab.parts[0], wording) if slab.has_thickness else None
        capacity = slab.C / 1000 if is_in_kJ else slab.C
        C = wording.stated(capacity, "") if capacity != 0 else None
        layers.append(LayerLabels(thickness, wording.stated(slab.R, ""), C))

    U = sympy.S(known.U)
    labels = WallLabels(
        layers,
        temperatures=(maths("T_{i}"), maths("T_{e}")),
        films=(wording.stated(known.inside, ""), wording.stated(known.outside, "")),
        U=wording.stated(U, "W/(m² K)") if U.is_number else None,
        units=("m² K/W", "kJ/(m² K)" if is_in_kJ else "J/(m² K)"),
    )
    return labelled_wall(known, labels, wording)


def thickness_label(thickness: sympy.Expr, wording: Wording) -> Lettering:
    """Return a thickness in cm, or its formula."""
    if not thickness.is_number:
        return wording.stated(thickness, "m")
    return maths(rf"{number(100 * float(thickness), 4, wording.style.comma)}\,{unit('cm')}")


def labelled_wall(wall: Construction, labels: WallLabels, wording: Wording) -> Scene:
    """Return the picture of a wall, with the labels that the caller has chosen."""
    names = _layer_names(wall, wording)
    scene = Scene(description=_description(names, labels, wording))
    rows = _in_rows(_columns(wall, names, labels, wording))
    if len(rows) == 1:
        faces = _faces(wall, *_span_of_layers(wall, rows[0]))
        _add_funnels(scene, wall, rows[0], faces)
        _add_section(scene, wall, faces, labels, wording)
    else:
        # Funnels cannot reach the lower rows, so numbers tell which layer is which.
        numbered = [f"{k}. {name}" for k, name in enumerate(names, 1)]
        rows = _in_rows(_columns(wall, numbered, labels, wording))
        faces = _faces(wall, 0, _edges(rows[0])[-1])
        _add_section(scene, wall, faces, labels, wording)
        _add_layer_numbers(scene, faces)
    _add_circuit(scene, rows, labels)
    return scene


def _layer_names(wall: Construction, wording: Wording) -> list[str]:
    if wall.is_window:
        return [wording.say("glazing")] * len(wall.layers)
    return [in_language(material(layer.name, k), wording.language) for k, layer in enumerate(wall.layers, 1)]


def _description(names: Sequence[str], labels: WallLabels, wording: Wording) -> str:
    layers = []
    for name, layer in zip(names, labels.layers, strict=True):
        layers.append(f"{name}, {spoken(layer.thickness)}" if layer.thickness else name)
    sentences = [wording.say("shows wall", "; ".join(layers), *map(spoken, labels.temperatures))]
    if any(layer.C for layer in labels.layers):
        sentences.append(wording.say("shows capacities"))
    if labels.U:
        sentences.append(wording.say("shows U", spoken(labels.U)))
    return " ".join(sentences)


def _colours(wall: Construction) -> list[str]:
    """Return a colour for each layer: its material's, or else one that its neighbours do not have."""
    colours = []
    for layer, slab in zip(wall.layers, wall.slabs, strict=True):
        conductivity = slab.parts[1]
        if wall.is_window:
            colours.append("glass")
        elif slab.is_gap:
            colours.append("gap")
        elif (conductivity - _INSULATING).is_negative or "insul" in layer.name:
            colours.append("insulation")
        else:
            colours.append(_OWN_COLOURS.get(layer.name, ""))
    for k, colour in enumerate(colours):
        neighbours = colours[max(k - 1, 0) : k + 2]
        colours[k] = colour or next(other for other in _OTHER_COLOURS if other not in neighbours)
    return colours


def _columns(wall: Construction, names: Sequence[str], labels: WallLabels, wording: Wording) -> list[_Column]:
    """Return the columns from the inside out. A film without resistance has none."""
    columns = []
    for name, layer, colour in zip(names, labels.layers, _colours(wall), strict=True):
        columns.append(_Column(_wrapped(name), layer, colour, f"pale{colour}"))
    film_name = _wrapped(wording.say("picture film"))
    inside, outside = (_Column(film_name, LayerLabels(None, R, None), "white", "film") for R in labels.films)
    if wall.inside != 0:
        columns.insert(0, inside)
    if wall.outside != 0:
        columns.append(outside)
    return columns


def _wrapped(name: str) -> list[Lettering]:
    """Return a name in a few lines. What they cannot hold is left out."""
    room = max(_NAME_WIDTH, *(words(word).width for word in name.split()))
    room = min(room, _WORD_WIDTH)
    lines: list[str] = []
    for word in name.split():
        is_last_line = len(lines) == _MOST_NAME_LINES
        if is_last_line or (lines and words(f"{lines[-1]} {word}").width <= room):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [words(shortened(line, _WORD_WIDTH)) for line in lines]


def _in_rows(columns: Sequence[_Column]) -> list[list[_Column]]:
    """Return the columns in as few rows as a page's width allows, of about the same length."""
    total = _edges(columns)[-1]
    even_share = total / math.ceil(total / _WIDEST_ROW)
    rows: list[list[_Column]] = [[]]
    for column in columns:
        taken = _edges(rows[-1])[-1]
        if taken >= even_share or taken + column.width > _WIDEST_ROW:
            rows.append([])
        rows[-1].append(column)
    return rows


def _edges(row: Sequence[_Column]) -> list[float]:
    """Return the x at which each column starts, and that at which the last one ends."""
    return list(accumulate((column.width for column in row), initial=0.0))


def _span_of_layers(wall: Construction, row: Sequence[_Column]) -> tuple[float, float]:
    """Return the x at which the layers' columns start and end, between those of the films."""
    edges = _edges(row)
    return edges[1 if wall.inside != 0 else 0], edges[-2 if wall.outside != 0 else -1]


def _faces(wall: Construction, left: float, right: float) -> list[float]:
    """Return the x of each face in the section, which stands midway between ``left`` and ``right``."""
    thicknesses = [float(slab.parts[0]) if slab.parts[0].is_number else _UNKNOWN_THICKNESS for slab in wall.slabs]
    total = sum(thicknesses)
    width = min(max(1.0, _CM_PER_METRE * total), right - left, _WIDEST_SECTION)
    start = (left + right - width) / 2
    return [start + width * depth / total for depth in accumulate(thicknesses, initial=0.0)]


def _with_films(wall: Construction, faces: Sequence[float]) -> list[float]:
    """Return the x of the faces, and of the far side of each film that the wall has."""
    film_width = 0.2
    inside = [faces[0] - film_width] if wall.inside != 0 else []
    outside = [faces[-1] + film_width] if wall.outside != 0 else []
    return [*inside, *faces, *outside]


def _add_funnels(scene: Scene, wall: Construction, row: Sequence[_Column], faces: Sequence[float]) -> None:
    """Join each layer and film of the section to its column."""
    tops = pairwise(_with_films(wall, faces))
    bottoms = pairwise(complex(x, _ROWS_TOP) for x in _edges(row))
    for column, (top_left, top_right), (left, right) in zip(row, tops, bottoms, strict=True):
        corners = (complex(top_left), complex(top_right), right, left)
        scene.strokes.append(Stroke(corners, column.background, column.background))
        scene.strokes.append(Stroke((complex(top_left), left), "white", weight=0.8))
        scene.strokes.append(Stroke((complex(top_right), right), "white", weight=0.8))


def _add_section(
    scene: Scene, wall: Construction, faces: Sequence[float], labels: WallLabels, wording: Wording
) -> None:
    top = 1j * _SECTION_HEIGHT
    first, *_, last = _with_films(wall, faces)
    scene.strokes.append(Stroke(rectangle(complex(first), last + top), "film", "film"))
    for slab, colour, (left, right) in zip(wall.slabs, _colours(wall), pairwise(faces), strict=True):
        is_to_scale = slab.has_thickness and slab.parts[0].is_number
        corners = rectangle(complex(left), right + top)
        scene.strokes.append(Stroke(corners, fill=colour, dashed=not is_to_scale, weight=OUTLINE))
    scene.labels.append(placed(words(wording.say("picture inside"), "note"), first - 0.1 + top / 2, -1))
    scene.labels.append(placed(words(wording.say("picture outside"), "note"), last + 0.1 + top / 2, 1))
    if labels.U:
        scene.labels.append(placed(maths(f"U = {labels.U.latex}"), last + 0.1 + top / 4, 1))


def _add_layer_numbers(scene: Scene, faces: Sequence[float]) -> None:
    """Write each layer's number under it, as far as there is room."""
    for k, (left, right) in enumerate(pairwise(faces), 1):
        label = placed(words(str(k)), complex((left + right) / 2, -0.06), -1j)
        if is_clear(scene, label):
            scene.labels.append(label)


def _add_circuit(scene: Scene, rows: Sequence[Sequence[_Column]], labels: WallLabels) -> None:
    """Draw the rows below each other, and the wire that leads through them all."""
    wire: list[complex] = []
    symbols = Scene()
    top = _ROWS_TOP
    for k, row in enumerate(rows):
        level, bottom = _add_row(scene, row, top, labels.units)
        _add_symbols(symbols, row, level)
        start = complex(0, level)
        end = complex(_edges(row)[-1], level)
        wire += [start - 0.5] if k == 0 else [complex(-0.2, top + 0.2), start - 0.2]
        wire += [end + 0.5] if k == len(rows) - 1 else [end + 0.2, complex(end.real + 0.2, bottom - 0.2)]
        top = bottom - 0.4
    # The symbols cover the wire, which covers the columns.
    scene.strokes += [Stroke(tuple(wire)), *symbols.strokes]
    scene.discs += symbols.discs
    for point, temperature in zip((wire[0], wire[-1]), labels.temperatures, strict=True):
        add_boundary(scene, point)
        # A long name grows away from the columns.
        outwards = -1 if point.real < 0 else 1
        label = temperature._replace(scale=1.0)
        above = point + 1j * (0.18 + label.height / 2)
        scene.labels.append(placed(label, above - 0.25 * outwards, outwards))


def _add_row(scene: Scene, row: Sequence[_Column], top: float, units: tuple[str, str] | None) -> tuple[float, float]:
    """Draw the columns of a row with their labels. Return the y of its wire, and that of its lower edge."""
    edges = _edges(row)
    middles = [(left + right) / 2 for left, right in pairwise(edges)]

    def add_line(cells: Sequence[Lettering | None], above: float, head: str = "", unit_name: str = "") -> float:
        """Write a label in each column that has one, and return the y below them."""
        if not any(cells):
            return above
        height = max(LINE_STEP, *(cell.height for cell in cells if cell))
        y = above - height / 2
        scene.labels.extend(placed(cell, complex(x, y)) for cell, x in zip(cells, middles, strict=True) if cell)
        if unit_name:
            scene.labels.append(placed(maths(head), complex(-0.5, y)))
            scene.labels.append(placed(maths(unit(unit_name)), complex(edges[-1] + 0.3, y), 1))
        return above - height

    y = top - 0.08
    for k in range(_MOST_NAME_LINES):
        y = add_line([column.name_lines[k] if k < len(column.name_lines) else None for column in row], y)
    y = add_line([column.labels.thickness for column in row], y)
    level = y - 0.28

    has_mass = any(column.labels.C for column in row)
    R_unit, C_unit = units or ("", "")
    y = level - (_CAPACITOR_DEPTH + 0.14 if has_mass else 0.28)
    y = add_line([column.labels.R for column in row], y, "R", R_unit)
    y = add_line([column.labels.C for column in row], y - 0.04, "C", C_unit)
    bottom = y - 0.08

    for column, (left, right) in zip(row, pairwise(edges), strict=True):
        corners = rectangle(complex(left, top), complex(right, bottom))
        scene.strokes.append(Stroke(corners, column.background, column.background))
    scene.strokes += [Stroke((complex(x, top), complex(x, bottom)), "white", weight=0.8) for x in edges]
    return level, bottom


def _add_symbols(scene: Scene, row: Sequence[_Column], level: float) -> None:
    """Draw a layer with mass as two half resistors around its capacity, and any other column as one resistor."""
    edges = _edges(row)
    for column, (left, right) in zip(row, pairwise(edges), strict=True):
        middle = complex((left + right) / 2, level)
        if column.labels.C:
            add_resistor(scene, middle - column.width / 4, column.colour, 0.48)
            add_resistor(scene, middle + column.width / 4, column.colour, 0.48)
            add_capacitor(scene, middle, _CAPACITOR_DEPTH)
        else:
            add_resistor(scene, middle, column.colour, 0.7)
        # The faces of the layers are nodes without mass.
        if column.background != "film":
            add_node(scene, complex(left, level), "white")
            add_node(scene, complex(right, level), "white")
