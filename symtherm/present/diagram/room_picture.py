"""A room in plan and in section, above a branch of its network for each part, in the same colours."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import sympy

from symtherm.physics import Part, Room, enclosure_of
from symtherm.present.diagram.room_views import Amount, colour_of, room_views
from symtherm.present.diagram.shapes import Lettering, Scene, Stroke
from symtherm.present.diagram.sketching import (
    LINE_STEP,
    Wording,
    add_boundary,
    add_capacitor,
    add_node,
    add_resistor,
    in_a_row,
    maths,
    placed,
    put_in,
    shortened,
    spoken,
    words,
)
from symtherm.present.phrases import PHRASES
from symtherm.quantities.types import Values

_MOST_PARTS = 16
# Lengths in the picture, in cm.
_BRANCH_STEP = 0.68
_WIDEST_TITLE = 5.0
#: The stretch of a branch that holds its resistors and its capacity.
_SYMBOLS_WIDTH = 2.3


class _Branch(NamedTuple):
    """A way from the room's air. Its ``title`` stands on the left, and its ``conductance`` on the right."""

    #: A part's stem; or empty for the air and the thermal bridges.
    stem: str
    title: str
    area: Lettering | None
    conductance: list[Lettering]
    #: The boundary at its far end; or empty for an interior part, which leads nowhere.
    end: str
    #: The colour of its resistors; or empty for the air, which has none.
    fill: str
    has_mass: bool = False


def room_picture(room: Room, values: Values | None) -> Scene:
    """Return the picture, with the conductance of each branch."""
    enclosure = enclosure_of(room)
    units = {name: unit for part in enclosure.parts for name, unit in part.wall.declared.items()}

    def amount(expr: object) -> sympy.Expr:
        return put_in(expr, values, units)

    wording = Wording()
    branches = []
    for part in _listed(enclosure.parts):
        branch = _branch_of(part, amount, wording)
        if branch.end:
            UA = wording.stated(amount(part.wall.U * part.wall.area), "W/K")
            branch = branch._replace(conductance=[maths("UA ="), UA] if UA.words else [maths(f"UA = {UA.latex}")])
        branches.append(branch)
    if enclosure.bridges != 0:
        conductance = wording.stated(amount(enclosure.bridges), "W/K")
        branches.append(_Branch("", wording.say("picture bridges"), None, [conductance], "T_u", "white"))
    if enclosure.ventilation != 0:
        branches.append(_air(wording.stated(amount(enclosure.ventilation), "W/K"), wording))
    return _picture(enclosure.parts, branches, amount, wording)


def room_as_given(parts: Sequence[Part], ventilation: str, wording: Wording) -> Scene:
    """Return the picture with the areas alone, for a handout that works out the rest.

    ``ventilation`` is the LaTeX for the rate of the air, or empty if there is none.
    """
    branches = [_branch_of(part, sympy.S, wording) for part in _listed(parts)]
    if ventilation:
        branches.append(_air(maths(ventilation), wording))
    return _picture(parts, branches, sympy.S, wording)


def _listed(parts: Sequence[Part]) -> Sequence[Part]:
    """Return the parts that get a branch. One part more takes no more room than the note that it is left out."""
    return parts if len(parts) <= _MOST_PARTS + 1 else parts[:_MOST_PARTS]


def _branch_of(part: Part, amount: Amount, wording: Wording) -> _Branch:
    area = wording.stated(amount(part.wall.area), "m²")
    end = "" if part.facade is None else part.wall.faces.beyond or "T_u"
    return _Branch(part.stem, _title(part, wording), area, [], end, colour_of(part), part.wall.has_mass)


def _air(rate: Lettering, wording: Wording) -> _Branch:
    return _Branch("", wording.say("picture air"), None, [rate], "T_u", "")


def _title(part: Part, wording: Wording) -> str:
    """Return what kind of part it is, and its façade. A point of the compass is translated, any other name stays."""
    kind = "windows" if part.wall.is_window else part.kind
    if part.facade is None:
        return wording.say(f"picture inner {kind}")
    what = wording.say(f"picture {kind}")
    key = "facing " + re.sub(r"[-_ ]", "", part.facade)
    where = wording.say(key) if key in PHRASES else " ".join(part.facade.split())
    return what if where in ("", what) else f"{what}, {where}"


def _picture(parts: Sequence[Part], branches: Sequence[_Branch], amount: Amount, wording: Wording) -> Scene:
    scene = room_views(parts, amount, wording)
    views_left, views_bottom, views_right, _ = scene.bounds

    captions = [_caption(branch, wording) for branch in branches]
    caption_width = max(map(_width, captions)) + 0.3
    conductance_width = max(_width(branch.conductance) for branch in branches) + 0.4
    # Short branches are stretched to about the width of the views.
    spare = max(0.0, views_right - views_left - 2.2 - caption_width - _SYMBOLS_WIDTH - conductance_width)
    length = caption_width + _SYMBOLS_WIDTH + conductance_width + spare
    left = (views_left + views_right - length) / 2
    symbols_middle = left + caption_width + (spare + _SYMBOLS_WIDTH) / 2

    starts = []
    y = views_bottom
    for branch, caption in zip(branches, captions, strict=True):
        # A fraction needs more than a line.
        height = max(LINE_STEP, *(label.height for label in (*caption, *branch.conductance)))
        y -= _BRANCH_STEP + height - LINE_STEP
        start = complex(left, y)
        end = start + length
        above = 1j * (0.04 + height / 2)
        _add_branch(scene, branch, start, complex(symbols_middle, y), end, wording)
        labels = in_a_row(caption, start + 0.1 + above)
        labels += in_a_row(branch.conductance, end - 0.2 - _width(branch.conductance) + above)
        scene.labels += labels if branch.fill else [label._replace(colour="air") for label in labels]
        starts.append(start)

    air = maths(wording.style.name("T_r"), scale=1.0)
    middle = (starts[0] + starts[-1]) / 2
    scene.strokes.append(Stroke((starts[0], starts[-1])))
    add_node(scene, middle)
    scene.labels.append(placed(air, middle - 0.12, -1))

    told = [_told(branch, wording) for branch in branches]
    if left_out := len(parts) - len(_listed(parts)):
        note = wording.say("picture more parts", str(left_out))
        scene.labels.append(placed(words(note, "note"), starts[-1] + 0.1 - 0.35j, 1))
        told.append(note)
    scene.description = wording.say("shows room", spoken(air), "; ".join(told))
    return scene


def _width(labels: Sequence[Lettering]) -> float:
    return sum(label.width for label in labels)


def _caption(branch: _Branch, wording: Wording) -> list[Lettering]:
    """Return the labels at the start of a branch."""
    title = shortened(branch.title, _WIDEST_TITLE)
    if branch.area is None:
        return [words(title)]
    stem = maths(wording.style.name(branch.stem) + r"\;")
    return [stem, words(f"{title},"), branch.area]


def _told(branch: _Branch, wording: Wording) -> str:
    """Return a branch in plain words."""
    facts = [f"{branch.stem} {branch.title}".strip()]
    if branch.area:
        facts.append(spoken(branch.area))
    if branch.conductance:
        facts.append(" ".join(map(spoken, branch.conductance)))
    if branch.end:
        facts.append(wording.say("shows end", spoken(maths(wording.style.name(branch.end)))))
    return ", ".join(facts)


def _add_branch(scene: Scene, branch: _Branch, start: complex, middle: complex, end: complex, wording: Wording) -> None:
    """Draw a branch's wire and symbols. That of an interior part stops in the ``middle``."""
    is_air = not branch.fill
    scene.strokes.append(Stroke((start, end if branch.end else middle), "air" if is_air else "black", dashed=is_air))
    if branch.has_mass or not branch.end:
        add_resistor(scene, middle - 0.7, branch.fill, 0.7)
    if branch.has_mass:
        add_capacitor(scene, middle, 0.42)
    if branch.end and not is_air:
        add_resistor(scene, middle + 0.7 if branch.has_mass else middle, branch.fill, 0.7)
    if branch.end:
        add_boundary(scene, end)
        scene.labels.append(placed(maths(wording.style.name(branch.end), scale=1.0), end + 0.18, 1))
