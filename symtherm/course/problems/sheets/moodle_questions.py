"""Sheets as Moodle's XML: a category for each problem, and in it a cloze question for each variant.

A gap is written {weight:NUMERICAL:=value:margin}. Moodle's own reader of it (question/type/multianswer) takes only
whole weights and an absolute margin, knows no units, and looks for gaps in the raw HTML. Mathematics is left to its
MathJax filter, between \\( and \\).
"""

import base64
import html
import math
from collections.abc import Sequence
from fractions import Fraction
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from symtherm.course.problems.cells import unit_latex
from symtherm.course.problems.sheets.contents import Illustration, SetPart, SetProblem, SetSheet, Setter, points_text
from symtherm.course.problems.sheets.illustration import OwnPicture
from symtherm.present.figure import as_bytes
from symtherm.present.handout.blocks import Picture, Table
from symtherm.present.handout.formats import Display, SetBlock, Text
from symtherm.present.math import aligned, markdown_text
from symtherm.present.phrases import Prose, phrase
from symtherm.quantities import handy_unit, latex_as_text, warn

_LONGEST_NAME = 200
_DOTS_PER_INCH = 150
_PIXELS_PER_INCH = 96


def moodle_questions(sheets: Sequence[SetSheet], setter: Setter) -> str:
    """Return a file for the import into a question bank. With solutions, they are each question's general feedback."""
    writer = _Writer(setter)
    quiz = Element("quiz")
    first = sheets[0]
    for place, problem in enumerate(first.problems):
        titles = [first.title, problem.heading] if setter.is_numbered else [first.title]
        # A single stroke would start a further category.
        path = "/".join(_plain(title).replace("/", "//") for title in titles)
        category = SubElement(SubElement(quiz, "question", type="category"), "category")
        SubElement(category, "text").text = f"$course$/top/{path}"
        scale = _scale_of_weights(problem)
        quiz.extend(writer.question(sheet, sheet.problems[place], scale) for sheet in sheets)
    indent(quiz)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(quiz, encoding="unicode")}\n'


class _Writer:
    def __init__(self, setter: Setter) -> None:
        self._setter = setter
        self._language = setter.language
        #: The file of each picture and its HTML, made once. The picture is kept, so that no other gets its id.
        self._pictures: dict[int, tuple[Illustration, OwnPicture, str]] = {}
        #: The files that the text which is being written refers to.
        self._files: dict[str, bytes] = {}

    def question(self, sheet: SetSheet, problem: SetProblem, scale: int) -> Element:
        question = Element("question", type="cloze")
        SubElement(SubElement(question, "name"), "text").text = f"{_plain(problem.heading)} ({sheet.seed})"
        lines = [f"<h4>{_prose(problem.heading)}</h4>", *(f"<p>{_prose(text)}</p>" for text in problem.text)]
        lines += [self._picture(problem.picture)] if problem.picture else []
        lines += self._blocks(problem.data)
        lines.append(f"<p><em>{phrase('sheet rules without units', self._language)}</em></p>")
        for part in problem.parts:
            lines += [self._asked(part), f"<p>{phrase('sheet answer', self._language)}: {_gap(part, scale)}</p>"]
        self._add_text(question, "questiontext", lines)

        lines = [self._picture(problem.diagram)] if problem.diagram else []
        lines += self._blocks(problem.symbols)
        for part in problem.parts if self._setter.solutions else ():
            lines += [self._asked(part), *self._blocks(part.working)]
        self._add_text(question, "generalfeedback", lines)
        SubElement(question, "penalty").text = "0.3333333"
        SubElement(question, "hidden").text = "0"
        return question

    def _add_text(self, question: Element, tag: str, lines: Sequence[str]) -> None:
        field = SubElement(question, tag, format="html")
        SubElement(field, "text").text = "\n".join(lines)
        for name, content in self._files.items():
            SubElement(field, "file", name=name, path="/", encoding="base64").text = base64.b64encode(content).decode()
        self._files = {}

    def _asked(self, part: SetPart) -> str:
        question = "<br>".join(map(_prose, part.question))
        return f"<p><strong>({part.letter})</strong> {question} ({points_text(part.points, self._language)})</p>"

    def _blocks(self, blocks: Sequence[SetBlock]) -> list[str]:
        lines = []
        for block in blocks:
            if isinstance(block, Text):
                lines.append(f"<p>{block.written(_prose)}</p>")
            elif isinstance(block, Display):
                for rows, number in block.equations:
                    formula = _math(aligned([row.latex for row in rows]))
                    lines.append(rf'<div style="overflow-x: auto">\[{formula} \tag{{{number}}}\]</div>')
            elif isinstance(block, Table):
                rows_of_table = [_row("th", block.header), *(_row("td", cells) for cells in block.body)]
                lines.append(f'<table class="table table-sm" style="width: auto">{"".join(rows_of_table)}</table>')
            elif isinstance(block, Picture):
                lines.append(self._picture(block.scene))
        return lines

    def _picture(self, picture: Illustration) -> str:
        if id(picture) not in self._pictures:
            if isinstance(picture, OwnPicture):
                picture.check_for_browsers()
                file, description, size = picture, phrase("sheet picture", self._language), "max-height: 24em"
            else:
                figure = picture.figure()
                file, description = OwnPicture(as_bytes(figure, "png", _DOTS_PER_INCH), "png"), picture.description
                size = f"width: {figure.get_figwidth() * _PIXELS_PER_INCH:.0f}px"
            alt = html.escape(description).replace("{", "&#123;")
            image = f'<img src="@@PLUGINFILE@@/{file.file_name}" alt="{alt}" style="max-width: 100%; {size}">'
            self._pictures[id(picture)] = (picture, file, f"<p>{image}</p>")
        _, file, markup = self._pictures[id(picture)]
        self._files[file.file_name] = file.content
        return markup


def _gap(part: SetPart, scale: int) -> str:
    """Return the box for a number, and after it the unit that the number counts in."""
    key = part.key
    unit = key.asked_in or handy_unit(key.value, key.unit or "")[1]
    value, margin = key.in_unit(unit)
    gap = f"{{{round(scale * part.points)}:NUMERICAL:={value:.6g}:{margin:.4g}}}"
    return f"{gap} {_prose(['', unit_latex(unit)])}"


def _scale_of_weights(problem: SetProblem) -> int:
    """Return the factor that makes a whole number of each part's points."""
    scale = math.lcm(*(Fraction(part.points).limit_denominator(100).denominator for part in problem.parts))
    if scale > 1:
        warn(
            f"Moodle weighs parts by whole numbers, so those of '{_plain(problem.heading)}' are multiplied by {scale}. "
            f"In the quiz, give that question {problem.points:g} as its maximum mark."
        )
    return scale


def _row(tag: str, cells: Sequence[Prose]) -> str:
    return "<tr>" + "".join(f'<{tag} style="padding-right: 1em">{_prose(cell)}</{tag}>' for cell in cells) + "</tr>"


def _prose(parts: Prose) -> str:
    """Return text in which nothing is a gap, markup or mathematics, and mathematics for MathJax."""
    written = [
        rf"\({_math(part)}\)" if place % 2 and part else markdown_text(part).replace("@@", "&#64;&#64;")
        for place, part in enumerate(parts)
    ]
    return "".join(written)


def _math(latex: str) -> str:
    # Without a colon, no braces in a formula can pass for a gap.
    return html.escape(latex, quote=False).replace(":", "&#58;")


def _plain(parts: Prose) -> str:
    text = "".join(latex_as_text(part) if place % 2 else part for place, part in enumerate(parts))
    return text[:_LONGEST_NAME].strip(" /") or "?"
