"""Sheets as Markdown, which is also how a notebook shows one."""

from collections.abc import Sequence

from symtherm.course.problems.cells import unit_latex
from symtherm.course.problems.sheets.contents import Illustration, SetProblem, SetSheet, Setter, points_text
from symtherm.course.problems.sheets.illustration import OwnPicture
from symtherm.present.handout.blocks import Picture
from symtherm.present.handout.formats import markdown_blocks
from symtherm.present.math import markdown_prose, markdown_text
from symtherm.present.phrases import phrase


def markdown_sheets(sheets: Sequence[SetSheet], setter: Setter) -> str:
    """Return the sheets one below the other, with their pictures inside."""
    language = setter.language
    pictures: dict[int, str] = {}
    lines = []
    for sheet in sheets:
        variant = f"{phrase('sheet variant', language)}: {markdown_text(str(sheet.seed))}"
        lines += [f"## {markdown_prose(sheet.title)}", f"{variant} ({points_text(sheet.points, language)})"]
        lines += map(markdown_prose, sheet.text)
        for problem in sheet.problems:
            if setter.is_numbered:
                lines.append(f"### {markdown_prose(problem.heading)} ({points_text(problem.points, language)})")
            lines += map(markdown_prose, problem.text)
            for picture in filter(None, (problem.picture, problem.diagram)):
                if id(picture) not in pictures:
                    pictures[id(picture)] = _picture(picture, language)
                lines.append(pictures[id(picture)])
            lines += markdown_blocks(problem.symbols if setter.solutions else problem.data)
            lines += _parts(problem, language)
    return "\n\n".join(lines) + "\n"


def _parts(problem: SetProblem, language: str) -> list[str]:
    lines = []
    for part in problem.parts:
        question = "\n\n".join(map(markdown_prose, part.question))
        unit = f"; ${unit_latex(part.key.asked_in)}$" if part.key.asked_in else ""
        lines.append(f"**({part.letter})** {question} ({points_text(part.points, language)}{unit})")
        lines += markdown_blocks(part.working)
    return lines


def _picture(picture: Illustration, language: str) -> str:
    if not isinstance(picture, OwnPicture):
        return markdown_blocks([Picture(picture)])[0]
    description = phrase("sheet picture", language)
    return f"({description}: PDF)" if picture.kind == "pdf" else f"![{description}]({picture.as_address()})"
