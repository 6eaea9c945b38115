"""Sheets as one web page that checks each typed answer. It loads nothing, and so it holds the keys."""

import html
from collections.abc import Sequence
from importlib.resources import files

from symtherm.course.in_browsers import checking_scripts, checking_tables, key_for_browsers
from symtherm.course.problems.cells import unit_latex
from symtherm.course.problems.sheets.contents import (
    Illustration,
    SetPart,
    SetProblem,
    SetSheet,
    Setter,
    paragraphs,
    points_text,
)
from symtherm.course.problems.sheets.illustration import OwnPicture
from symtherm.present.handout.blocks import Picture
from symtherm.present.handout.formats import html_blocks, html_document, html_prose
from symtherm.present.phrases import phrase
from symtherm.present.typed import as_json, one_script
from symtherm.quantities import latex_as_text

_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"


def practice_page(sheets: Sequence[SetSheet], setter: Setter) -> str:
    """Return the page. Of several sheets it shows the one that is chosen in a menu, or that its address names."""
    language = setter.language
    writer = _Writer(setter)
    title = sheets[0].title
    body = [f"<h1>{html_prose(title)}</h1>", f"<noscript><p>{phrase('page needs script', language)}</p></noscript>"]
    if len(sheets) > 1:
        choices = [phrase("page choose", language), *(str(sheet.seed) for sheet in sheets)]
        options = "".join(f"<option>{html.escape(choice)}</option>" for choice in choices)
        body.append(f'<p id="menu"><label>{phrase("sheet variant", language)}: <select>{options}</select></label></p>')
    for sheet in sheets:
        body += writer.sheet(sheet, is_hidden=len(sheets) > 1)
    body += writer.templates

    tables = checking_tables(language) | {"keys": writer.keys, "score": phrase("page score", language)}
    script = one_script([*checking_scripts(), _read("practice.js")])
    body.append(f'<script id="tables" type="application/json">{as_json(tables)}</script>')
    body.append(f'<script type="module">{script}</script>')
    head = [
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<style>{_read('practice.css')}</style>",
    ]
    plain_title = "".join(latex_as_text(part) if place % 2 else part for place, part in enumerate(title))
    return html_document(plain_title, body, language, head)


def _read(name: str) -> str:
    return (files(__package__) / name).read_text(encoding="utf-8")


class _Writer:
    def __init__(self, setter: Setter) -> None:
        self._setter = setter
        self._language = setter.language
        self.keys: list[dict[str, object]] = []
        #: Each picture stands once in the file. The script copies it into the sheet that is shown.
        self.templates: list[str] = []
        self._template_of: dict[int, str] = {}
        self._problem_count = 0

    def sheet(self, sheet: SetSheet, is_hidden: bool) -> list[str]:
        seed, language = html.escape(str(sheet.seed)), self._language
        lines = [f'<article data-seed="{seed}"{" hidden" if is_hidden else ""}>']
        lines.append(f'<p class="variant">{self._word("sheet variant")}: {seed}</p>')
        lines += html_blocks(paragraphs(sheet.text))
        lines.append(f"<p><em>{self._word('sheet rules')}</em></p>")
        for problem in sheet.problems:
            if self._setter.is_numbered:
                points = points_text(problem.points, language)
                lines.append(f'<h2>{html_prose(problem.heading)} <span class="points">({points})</span></h2>')
            lines += self._problem(problem)
        return [*lines, '<p class="score" role="status"></p>', "</article>"]

    def _problem(self, problem: SetProblem) -> list[str]:
        self._problem_count += 1
        anchor = f"equation-{self._problem_count}"
        lines = html_blocks(paragraphs(problem.text))
        lines += [self._picture(problem.picture)] if problem.picture else []
        lines += html_blocks(problem.data)
        for part in problem.parts:
            lines += self._part(part)
            if self._setter.solutions:
                lines += self._folded("sheet solution", html_blocks(part.working, anchor))
        if self._setter.solutions:
            diagram = [self._picture(problem.diagram)] if problem.diagram else []
            lines += self._folded("page symbols", [*diagram, *html_blocks(problem.symbols)])
        return lines

    def _part(self, part: SetPart) -> list[str]:
        place = len(self.keys)
        self.keys.append(key_for_browsers(**part.key.for_check, asked_in=part.key.asked_in) | {"points": part.points})
        question = "<br>".join(map(html_prose, part.question))
        points = f'<span class="points">({points_text(part.points, self._language)})</span>'
        box = (
            f'<input aria-label="{self._word("sheet answer")} ({part.letter})" aria-describedby="part-{place}" '
            'autocomplete="off" autocapitalize="off" spellcheck="false">'
        )
        unit = html_prose(["", unit_latex(part.key.asked_in)])
        return [
            f'<p class="question" id="part-{place}"><strong>({part.letter})</strong> {question} {points}</p>',
            f'<form data-key="{place}">{box}{unit}<button>{self._word("page check")}</button><output></output></form>',
        ]

    def _folded(self, summary: str, lines: Sequence[str]) -> list[str]:
        return [f"<details><summary>{self._word(summary)}</summary>", *lines, "</details>"]

    def _picture(self, picture: Illustration) -> str:
        if id(picture) not in self._template_of:
            name = self._template_of[id(picture)] = f"picture-{len(self.templates)}"
            if isinstance(picture, OwnPicture):
                image = f'<img class="own" alt="{self._word("sheet picture")}" src="{picture.as_address()}">'
                figure = f"<figure>{image}</figure>"
            else:
                (figure,) = html_blocks([Picture(picture)])
            self.templates.append(f'<template id="{name}">{figure}</template>')
        return f'<div data-picture="{self._template_of[id(picture)]}"></div>'

    def _word(self, key: str) -> str:
        return html.escape(phrase(key, self._language))
