"""A lecturer's text: paragraphs with mathematics between dollars, and with places such as {l} for the values."""

import re
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import NamedTuple

from symtherm.course.problems.cells import Cell
from symtherm.model import LANGUAGES, in_language
from symtherm.present.phrases import Prose, run_together
from symtherm.present.typed import name_meant
from symtherm.quantities import ModelError, one_of, question_math, split_at_math, suggestion

MAX_LENGTH = 20_000
#: A text, or the same in several languages.
Words = str | Mapping[str, str]

#: Doubled braces stand for plain ones. Those of a LaTeX command are no place.
_BRACES = re.compile(r"\{(?P<plain>\{[^{}]*\})\}|(?P<command>\\[a-zA-Z]+\d*(?:\{[^{}]*\})+)|\{(?P<name>[^{}]*)\}")
_LOOKS_LIKE_A_PLACE = re.compile(r"\s*([^\W\d]\w*)\s*([:!].*)?")
_MATH = re.compile(r"\$([^$]+)\$")
#: In mathematics, braces belong to LaTeX, unless they stand alone or follow an equals sign.
_PLACE_IN_MATH = re.compile(r"(?:^(?=\s*\{[^{}]*\}\s*$)|(?<==)|(?<=\\approx))\s*\{([^{}]*)\}")


class _Place(NamedTuple):
    name: str


class Template:
    """A text, read once, that is then filled with each student's values."""

    def __init__(self, words: Words, names: Collection[str], what: str) -> None:
        """``names`` are those that have a value. ``what`` starts a message."""
        self._names = names
        self._what = what
        self._texts = checked_words(words, what)
        self._paragraphs = {text: self._read(text) for text in self._texts.values()}

    def places(self, language: str) -> list[str]:
        """Return the names whose values it states."""
        paragraphs = self._paragraphs[in_language(self._texts, language)]
        return [piece.name for paragraph in paragraphs for piece in paragraph if isinstance(piece, _Place)]

    def filled(self, cells: Mapping[str, Cell], language: str) -> list[Prose]:
        """Return its paragraphs with the values in their places."""
        paragraphs: list[Prose] = []
        for paragraph in self._paragraphs[in_language(self._texts, language)]:
            pieces = []
            for piece, after in pairwise([*paragraph, [""]]):
                pieces.append(_stated(cells[piece.name], after) if isinstance(piece, _Place) else piece)
            # A symbol stays on the line of its value.
            paragraphs.append(["\xa0=\xa0" if part == " = " else part for part in run_together(*pieces)])
        return paragraphs

    def _read(self, text: str) -> list[list[Prose | _Place]]:
        paragraphs = []
        for paragraph in filter(str.strip, re.split(r"\n\s*\n", text)):
            opened = _MATH.sub(self._with_places_outside, paragraph.strip().replace("\n", " "))
            question_math(opened, f"{self._what}: its mathematics")
            pieces: list[Prose | _Place] = []
            for position, part in enumerate(split_at_math(opened)):
                is_math = position % 2 == 1
                pieces += [["", part]] if is_math else self._split_at_places(_printable(part))
            paragraphs.append(pieces)
        return paragraphs

    def _with_places_outside(self, formula: re.Match[str]) -> str:
        """Return $k = {k}$ as $k =$ {k}."""
        stretches = _PLACE_IN_MATH.split(formula[1])
        names = stretches[1::2]
        if not names or not all(map(self._find, names)):
            return formula[0]
        stretches[::2] = [f"${latex.strip()}$" if latex.strip() else "" for latex in stretches[::2]]
        stretches[1::2] = [f"{{{name}}}" for name in names]
        return " ".join(filter(None, stretches))

    def _split_at_places(self, text: str) -> list[Prose | _Place]:
        pieces: list[Prose | _Place] = []
        end = 0
        for braces in _BRACES.finditer(text):
            pieces.append([text[end : braces.start()]])
            end = braces.end()
            name = self._name_in(braces["name"]) if braces["name"] else None
            pieces.append(_Place(name) if name else [braces["plain"] or braces[0]])
        return [*pieces, [text[end:]]]

    def _find(self, written: str) -> str | None:
        return name_meant(written.strip(), self._names)

    def _name_in(self, braces: str) -> str | None:
        """Return the name that stands between two braces; None if they hold plain text, such as 1, 2."""
        if name := self._find(braces):
            return name
        place = _LOOKS_LIKE_A_PLACE.fullmatch(braces)
        if place is None:
            return None
        if not place[2]:
            raise ModelError(
                f"{self._what} has a place for '{place[1]}', which has no value. {suggestion(place[1], self._names)} "
                f"For plain braces write {{{{{place[1]}}}}}."
            )
        if self._find(place[1]):
            raise ModelError(f"{self._what}: write {{{place[1]}}} alone. A value is printed as it stands in vary.")
        return None


def _stated(cell: Cell, after: Prose | _Place) -> Prose:
    """Return a value. Where the text goes on with its unit, as in "{T_u} °C", that is not printed twice."""
    has_own_unit = not isinstance(after, _Place) and re.match(rf" ?{re.escape(cell.unit_text)}(?![\w/])", after[0])
    return ["", cell.number if has_own_unit else cell.joined]


def checked_words(words: object, what: str) -> dict[str, str]:
    """Return a text, or {language: text}, by its languages."""
    texts = dict(words) if isinstance(words, Mapping) and words else {"en": words}
    checked = {}
    for language, text in texts.items():
        one_of(f"{what}: its language", language, LANGUAGES)
        if not isinstance(text, str):
            raise ModelError(f"{what} must be text, not {text!r}.")
        if len(text) > MAX_LENGTH:
            raise ModelError(f"{what} is longer than {MAX_LENGTH} characters. Shorten it.")
        checked[language] = text
    return checked


def title_in(title: Mapping[str, str], language: str) -> Prose:
    """Return a title on one line. It may have mathematics, but no places."""
    return [_printable(part) for part in split_at_math(" ".join(in_language(dict(title), language).split()))]


def _printable(text: str) -> str:
    """Return a text with single spaces, and without the control characters that XML forbids."""
    return re.sub(r"[\x00-\x20\x7f-\x9f\ud800-\udfff\ufffe\uffff]+", " ", text)
