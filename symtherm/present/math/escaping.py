"""Users' text, made safe for LaTeX and Markdown: it prints as typed."""

import re
import unicodedata
from functools import lru_cache

from symtherm.present.phrases import Prose
from symtherm.quantities import GREEK

# The typewriter font is the one that has these in every TeX installation.
_TEX = {c: rf"{{\normalfont\ttfamily\char{ord(c)}}}" for c in '\\_{}~^"<>|`'} | {c: "\\" + c for c in "&%#$"}
_TEX |= {c: rf"\ensuremath{{{command}}}" for c, command in GREEK.items()}
_LETTERS = "ss o O ae AE oe OE l L i dots S"
_SIGNS = r"^\circ ^1 ^2 ^3 ^4 \times \cdot \pm - \to \leq \geq \approx \infty"
_TEX |= {c: rf"\{name}{{}}" for c, name in zip("ßøØæÆœŒłŁı…§", _LETTERS.split(), strict=True)}
_TEX |= {c: rf"\ensuremath{{{command}}}" for c, command in zip("°¹²³⁴×·±−→≤≥≈∞", _SIGNS.split(), strict=True)}
_TEX |= {"đ": "d", "Đ": "D", "½": "1/2", "¼": "1/4", "¾": "3/4"}
_TEX["\u2206"] = _TEX["Δ"]
_TEX |= {"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "„": ",,", "€": "EUR", "\xa0": "~"}
_TEX |= {"-": "-{}", "'": "'{}", "[": "{[}", "]": "{]}"}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


@lru_cache(maxsize=4096)
def tex_text(text: str) -> str:
    """Return text as plain ASCII for pdflatex. A letter that its fonts lack shows as its Unicode number."""
    return "".join(map(_tex_letter, unicodedata.normalize("NFC", re.sub(r"[^\S\xa0]+", " ", text))))


def no_wider_than(width: str, latex: str) -> str:
    """Return LaTeX in a box that shrinks if it is wider than a length of TeX."""
    return rf"\resizebox{{\ifdim\width>{width} {width}\else\width\fi}}{{!}}{{{latex}}}"


def tex_words(text: str, width: str) -> str:
    """Return text for a label in a picture, which is set smaller if it is wider than its room."""
    return no_wider_than(width, tex_text(text))


def tex_math(latex: str) -> str:
    r"""Return mathematics as plain ASCII. Other letters stand in \text{} already."""
    return re.sub(r"[^\x00-\x7f]", lambda match: _tex_letter(match[0]), latex)


def markdown_text(text: str) -> str:
    """Return text in which nothing is markup, HTML or mathematics."""

    def escaped(match: re.Match[str]) -> str:
        # Notebooks look for $ and \( after Markdown is done, but not across elements.
        return f"<span>&#{ord(match[0])};</span>" if match[0] in "$\\" else f"&#{ord(match[0])};"

    return re.sub(r"[\\`*_{}\[\]<>#$&|~]", escaped, re.sub(r"\s+", " ", text))


def _tex_letter(letter: str) -> str:
    if letter in _TEX or (letter.isascii() and letter.isprintable()):
        return _TEX.get(letter, letter)
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and marks:
        # The fonts put one accent on a letter, and lack some. A name reads better without the rest than as a number.
        accent = next((_ACCENTS[mark] for mark in marks if mark in _ACCENTS), None)
        return base if accent is None else "\\" + accent + "{" + {"i": r"\i"}.get(base, base) + "}"
    return _TEX[base] if base in GREEK else f"{{[}}U+{ord(letter):04X}{{]}}"


def tex_prose(parts: Prose) -> str:
    """Return text and mathematics for pdflatex."""
    return "".join(
        f"${tex_math(at_most(part, '6cm'))}$" if k % 2 and part else tex_text(part) for k, part in enumerate(parts)
    )


def markdown_prose(parts: Prose) -> str:
    """Return text and mathematics as Markdown."""
    return "".join(f"${part}$" if k % 2 and part else markdown_text(part) for k, part in enumerate(parts))


def at_most(latex: str, width: str, *, always: bool = False) -> str:
    """Return mathematics that is set smaller if it is too wide. Unless ``always``, only a long name calls for that."""
    if not always and not re.search(r"\\mathrm\{(?:[^{}]|\{[^{}]*\}){20}", latex):
        return latex
    return no_wider_than(width, rf"$\displaystyle {latex}$")
