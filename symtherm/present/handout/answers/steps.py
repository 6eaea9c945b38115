"""The steps of a working as blocks: a sentence that gives the reason, and the equation with its numbers put in."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from symtherm.present.handout.blocks import Block, Paragraph, Table
from symtherm.present.handout.page import Page
from symtherm.present.math import Line, meaning_of
from symtherm.present.phrases import PHRASES, prose, run_together
from symtherm.symbolic.algebra import UNKNOWN, Equation, Label
from symtherm.symbolic.circuit import GROUND

#: The lines that state the numbers of a mode.
_OF_A_MODE = ("numbered share", "drift", "numbered mode", "swing", "swing phase")
#: The lines that add up all modes.
_OF_ALL_MODES = ("course", "at time")
#: The lines that share the reason of another kind.
_SAME_REASON = {"second share": "first share"} | dict.fromkeys(_OF_A_MODE, "numbered share")
#: One sentence defines no more lines than this, so that each stays near its meaning.
_DEFINED_AT_ONCE = 3
#: A course with more modes gets a table of this many.
_MOST_MODES = 5


class Step(NamedTuple):
    equation: Equation
    line: Line


def explained(
    page: Page, steps: Sequence[Step], estimates: Mapping[str, tuple[str, float]], told: Collection[str]
) -> Iterator[Block]:
    """Yield some steps. Those that follow each other for one reason, or that only define, stand in one block.

    The names whose meaning has been ``told`` are not defined again.
    """
    mode_count = sum(step.equation.label.meaning == "numbered share" for step in steps)
    for reason, run in groupby(steps, key=lambda step: _reason(page, step.equation)):
        group = list(run)
        meaning = group[0].equation.label.meaning
        if mode_count > _MOST_MODES and meaning in (*_OF_A_MODE, *_OF_ALL_MODES):
            yield from _table_of_modes(page, group) if meaning in _OF_A_MODE else ()
            continue
        size = _DEFINED_AT_ONCE if reason is None else len(group)
        for start in range(0, len(group), size):
            block = group[start : start + size]
            untold = [step.equation for step in block if step.line.name not in told]
            yield from definitions(page, untold) if reason is None else [reason]
            for step in block:
                yield from _error(page, step, estimates)
            yield page.block([step.line for step in block])


def _reason(page: Page, equation: Equation) -> Paragraph | None:
    """Return the sentence that says why a step holds; None if the step only defines something."""
    left, right, label = equation
    meaning = _SAME_REASON.get(label.meaning, label.meaning)
    if not meaning and label.role == UNKNOWN and label.unit and not right.is_Matrix:
        meaning = "unknown"
    is_other_name = right.is_Symbol and meaning == "all heat"
    if f"step to {meaning}" not in PHRASES or GROUND in label.points or is_other_name:
        return None
    points = [page.name(point) for point in label.points]
    return page.say(f"step to {meaning}", page.name(left.name), *points, aside=True, starts=True)


def definitions(page: Page, equations: Sequence[Equation]) -> Iterator[Paragraph]:
    """Yield one sentence on what some lines define."""
    names: dict[Label, list[str]] = {}
    for left, _, label in equations:
        if f"is {label.meaning}" in PHRASES:
            names.setdefault(label._replace(stem=""), []).append(page.name(left.name))
    pieces = []
    for label, named in names.items():
        opening = prose("and then each" if len(named) > 1 else "and then", page.language, ", ".join(named))
        pieces += [opening, [" "], meaning_of(label, page.language, page.name), ["; "]]
    if pieces:
        yield Paragraph(run_together(*pieces[:-1], ["."]), is_aside=True, starts=True)


def _error(page: Page, step: Step, estimates: Mapping[str, tuple[str, float]]) -> Iterator[Paragraph]:
    method, error = estimates.get(step.line.name, ("exact", 0.0))
    if method != "exact" and error == error:
        size = page.quantity(abs(error), "%", 2) if abs(error) >= 1e-3 else f"< {page.quantity(1e-3, '%')}"
        yield page.say("with error", page.name(step.line.name), size, aside=True)


def _table_of_modes(page: Page, steps: Sequence[Step]) -> Iterator[Block]:
    """Yield the slowest mode and the largest others, and how large the rest is."""
    modes: list[list[Line]] = []
    for equation, line in steps:
        if equation.label.meaning in ("numbered share", "drift"):
            modes.append([])
        modes[-1].append(line)

    def size(mode: list[Line]) -> float:
        return abs(mode[0].value[0]) if mode[0].value else 0.0

    largest = sorted(modes[1:], key=size, reverse=True)[: _MOST_MODES - 1]
    shown = [mode for mode in modes if mode is modes[0] or mode in largest]
    rest = sum(size(mode) for mode in modes if mode not in shown)
    unit = modes[0][0].value[1] if modes[0][0].value else ""
    yield page.say(
        "many modes", str(len(modes)), str(len(shown)), page.quantity(rest, unit, 2), aside=True, starts=True
    )
    body = []
    for mode in shown:
        share, *others = (f"{line.left} = {page.quantity(*line.value)}" for line in mode if line.value)
        body.append([["", share], ["", r",\; ".join(others)]])
    yield Table([[word] for word in page.word("modes header").split("|")], body, is_aside=True)
