"""Names, and the sympy symbols that stand for them."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from functools import lru_cache
from typing import TypeVar

import sympy

from symtherm.quantities.errors import ModelError

MAX_NAME = 100
#: The names that have the value π within a formula, unless they are given another.
PI_NAMES = ("pi", "π")
_Name = TypeVar("_Name")

_LOWER = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon"
_LOWER += " phi chi psi omega vartheta varphi varepsilon varrho"
_UPPER = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_GREEK_WORDS = {word: rf"\{word}" for word in f"{_LOWER} {_UPPER}".split()}
#: Greek letters as LaTeX mathematics. Those that look Latin have no command of their own.
GREEK = (
    dict(zip("αβγδϵζηθικλμνξπρστυϕχψωϑφεϱΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_WORDS.values(), strict=True))
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
    | {"ς": r"\varsigma", "µ": r"\mu"}
)
_DOTTED = {"mc": r"\dot{m}c", "ṁc": r"\dot{m}c", "ṁ": r"\dot{m}", "Ċ": r"\dot{C}"}
# MathJax, matplotlib and pdflatex agree on these in mathematics, but not inside \text.
_ESCAPED = {c: "\\" + c for c in "%#$_{} "} | {
    "&": r"\&",
    "\\": r"\backslash{}",
    "^": r"\wedge{}",
    "~": r"\sim{}",
    "|": r"\vert{}",
    "<": "{<}",
    ">": "{>}",
    "-": r"\text{-}",
    "°": r"{}^{\circ}",
}


class Symbol(sympy.Symbol):
    """A symbol that prints as on a blackboard, and equals ``sympy.Symbol`` of the same name.

    sympy's own printer reads endings as accents, so that ``T_warm`` would lose its "rm".
    """

    #: The unit that a law has given it, if any. See ``with_own_unit``.
    __slots__ = ("unit",)

    def __eq__(self, other: object) -> bool:
        if type(other) in (Symbol, sympy.Symbol):
            return bool(self._hashable_content() == other._hashable_content())  # type: ignore[attr-defined]
        return False

    # sympy hashes the name of the class, which is why this one is called Symbol too.
    __hash__ = sympy.Symbol.__hash__

    def _eval_subs(self, old: sympy.Basic, new: sympy.Basic) -> sympy.Basic | None:
        return new if self == old else super()._eval_subs(old, new)

    def _latex(self, printer: object, **settings: object) -> str:
        return latex_name(self.name)


def with_own_unit(name: str, unit: str) -> Symbol:
    """Return a symbol that carries its unit into the network whose element it becomes. It equals the plain one."""
    # sympy would hand back an equal formula that it has built before, with the plain symbol in it.
    sympy.core.cache.clear_cache()
    symbol: Symbol = Symbol.__xnew__(Symbol, name)
    symbol.unit = unit
    return symbol


def own_units(given: object) -> dict[str, str]:
    """Return the units that the symbols of a sympy expression carry."""
    parts = sympy.preorder_traversal(given) if isinstance(given, sympy.Basic) else ()
    return {part.name: part.unit for part in parts if isinstance(part, Symbol) and hasattr(part, "unit")}


def checked_name(name: object) -> str:
    """Return a name as it is stored. Any one line of text will do, but it must not read as a number."""
    if isinstance(name, sympy.Symbol):
        name = name.name
    if not isinstance(name, str) or not name.strip():
        raise ModelError(f"A name must be text, such as 'T_room', not {name!r}.")
    text = unicodedata.normalize("NFC", name.strip())
    if len(text) > MAX_NAME:
        raise ModelError(f"The name '{text[:20]}…' is longer than {MAX_NAME} characters. Shorten it.")
    if not text.isprintable() or "`" in text or "->" in text:
        raise ModelError(f"The name {text!r} holds a line break, a control character, ` or ->. Remove it.")
    if re.fullmatch(r"[-+]?[\d.]+", text):
        raise ModelError(f"The name '{text}' reads as a number. Start it with a letter, as in 'T_{text}'.")
    return text


def naturally(name: str) -> list[str]:
    """Return a key by which L_2 comes before L_10."""
    return [part.zfill(9) if part.isdigit() else part.casefold() for part in re.split(r"(\d+)", name)]


def several(names: str | Iterable[_Name]) -> list[str | _Name]:
    """Return one name, or some, as a list."""
    return [names] if isinstance(names, str) else list(names)


def find_name(name: object, known: Collection[str]) -> str | None:
    """Return the member of ``known`` that ``name`` means, or None."""
    text = str(name)
    if text in known:
        return text
    # Python rewrites keyword arguments: ϑ arrives as θ, and lambda can only be written lambda_.
    wanted = unicodedata.normalize("NFKC", "lambda" if text == "lambda_" else text.strip())
    return next((each for each in known if unicodedata.normalize("NFKC", each) == wanted), None)


@lru_cache(maxsize=4096)
def latex_name(name: str) -> str:
    r"""Return a name as LaTeX mathematics: a letter with its subscript, or else upright as typed.

    >>> latex_name("mc_1"), latex_name("θ0"), latex_name("T_warm"), latex_name("R&D")
    ('\\dot{m}c_{1}', '\\theta_{0}', 'T_{\\mathrm{warm}}', '\\mathrm{R\\&D}')
    """
    if between := heat_between(name, latex_name):
        return between
    if settled := re.fullmatch(r"([^\W\d_]|theta)_∞", name):
        return rf"{latex_name(settled[1])}_{{\infty}}"
    if primed := re.fullmatch(r"(\w[\w|∞]*)('+)", name):
        return latex_name(primed[1]) + primed[2]
    if (held := re.fullmatch(r"(\w_[^\W_]\w*)\|([^\W_]+(?:_[^\W_]+)*)", name)) and latex_name(held[1])[0] != "\\":
        return rf"{latex_name(held[1])[:-1]}\vert {','.join(map(_word, held[2].split('_')))}}}"
    head, *indices = name.split("_")
    if not name.isidentifier() or not all([head, *indices]):
        return upright(name)
    stem = head.rstrip("0123456789")
    if stem != head:
        indices.insert(0, head[len(stem) :])
    if stem[0] in GREEK and stem[0] != "Δ" and len(stem) > 1:
        stem, indices = stem[0], [stem[1:], *indices]
    if stem in _DOTTED:
        base = _DOTTED[stem]
    elif stem.endswith("dot") and len(stem) == 4:
        base = rf"\dot{{{_word(stem[0])}}}"
    elif len(stem) == 2 and stem[0] == "Δ":
        base = rf"\Delta {_word(stem[1])}"
    elif len(stem) > 3 and stem not in _GREEK_WORDS:
        return upright(name)
    else:
        base = _word(stem)
    return f"{base}_{{{','.join(map(_word, indices))}}}" if indices else base


def heat_between(name: str, spelt: Callable[[str], str]) -> str:
    """Return an output such as "air T_r->T_u" as a letter with the indices of its points; "" for any other name."""
    if name.count("->") != 1 and not re.fullmatch(r"total (T|θ|theta)_\w+", name):
        return ""
    kind, _, points = name.partition(" ")
    if kind not in ("air", "total", "conductance"):
        kind, points = "", name
    ends = []
    for point in points.split("->"):
        index = re.fullmatch(r"(?:T|θ|theta)_([^\W_]+)", point)
        ends.append(_word(index[1]) if index else spelt(point))
    letter = "H" if kind == "conductance" else "q"
    word = {"air": r"\mathrm{air},\,", "total": r"\mathrm{tot},\,"}.get(kind, "")
    return f"{letter}_{{{word}" + r" \to ".join(ends) + "}"


def _word(word: str) -> str:
    if word in _GREEK_WORDS or word in GREEK:
        return _GREEK_WORDS.get(word) or GREEK[word]
    return word if word.isascii() and (len(word) == 1 or word.isdigit()) else upright(word)


def upright(text: str) -> str:
    """Return any text as LaTeX mathematics that prints as typed."""

    def letter(c: str) -> str:
        if c in GREEK:
            return f"{{{GREEK[c]}}}"
        return _ESCAPED.get(c) or (c if c.isascii() else rf"\text{{{c}}}")

    return rf"\mathrm{{{''.join(map(letter, text))}}}"


def fresh(stem: str, taken: set[str], *, numbered: bool = False) -> Symbol:
    """Return a symbol called ``stem``, or that with a number, whose name is not yet ``taken``; and take it."""
    name, count = stem, 0
    while name in taken or (numbered and not count):
        count += 1
        name = f"{stem}_{count}"
    taken.add(name)
    return Symbol(name)
