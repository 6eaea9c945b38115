r"""A user's LaTeX, checked. It is read by a small grammar and written anew, so what was typed never runs as TeX.

    formula  = atoms
    atom     = nucleus, with at most one subscript and one superscript, and primes
    nucleus  = letter | digit | sign | known command with its arguments | { formula } | \left( formula \right)

The commands are those on which pdflatex, MathJax, matplotlib and latex2mathml agree.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from symtherm.quantities.errors import ModelError
from symtherm.quantities.names import GREEK

MAX_LENGTH = 300
MAX_DEPTH = 6
_MOST_PRIMES = 3

#: The signs that join terms or sides, each with its letter in plain text.
_JOINING = {r"\pm": "±", r"\approx": "≈", r"\leq": "≤", r"\geq": "≥", r"\neq": "≠", r"\to": "→", r"\sim": "~"}
_JOINING |= {r"\propto": "∝", r"\ll": "≪", r"\gg": "≫", "{<}": "<", "{>}": ">", "+": "+", "-": "-", "=": "="}
#: Every sign that takes no argument.
SIGNS = _JOINING | {r"\cdot": "·", r"\times": "×", r"\infty": "∞", r"\partial": "∂", r"\nabla": "∇", r"\ell": "ℓ"}
SIGNS |= {r"\sum": "∑", r"\int": "∫", r"\circ": "∘", r"\prime": "′", r"\ast": "*", r"\vert": "|", r"\ldots": "…"}
SIGNS |= {r"\perp": "⊥", r"\parallel": "∥", r"\%": "%", "{[}": "[", "{]}": "]"}
SIGNS |= {sign: sign for sign in "(),./:;!"}
SIGNS |= dict.fromkeys((r"\,", r"\;", r"\quad"), " ")
SIGNS |= {rf"\{name}": f"{name} " for name in ("ln", "log", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")}
SIGNS |= {r"\min": "min", r"\max": "max"}
#: Each with its combining mark in plain text.
ACCENTS = {r"\dot": "\u0307", r"\ddot": "\u0308", r"\bar": "\u0304", r"\overline": "\u0304"}
ACCENTS |= {r"\hat": "\u0302", r"\tilde": "\u0303", r"\vec": "\u20d7"}
FONTS = (r"\mathrm", r"\mathit", r"\mathbf", r"\mathsf", r"\mathcal", r"\boldsymbol")

#: Other ways to write the same. Markdown has its own use for * and |, and a matrix's rows for [.
_SAME = {r"\le": r"\leq", r"\ge": r"\geq", r"\ne": r"\neq", r"\rightarrow": r"\to", r"\dots": r"\ldots"}
_SAME |= {r"\dfrac": r"\frac", r"\tfrac": r"\frac", r"\textrm": r"\text", r"\operatorname": r"\mathrm"}
_SAME |= {"\\ ": r"\;", "~": r"\;", "−": "-", "\u2206": r"\Delta"}
_SAME = {letter: sign for sign, letter in SIGNS.items() if len(letter) == 1 and letter not in " %"} | GREEK | _SAME
_SPELT_OUT = str.maketrans({"°": r"{}^{\circ}", "²": "^{2}", "³": "^{3}", "⁴": "^{4}", "ṁ": r"\dot{m}"})
_BRACKETS = {"(": "(", ")": ")", "{[}": "[", "{]}": "]", r"\vert": r"\vert"}

_TOKEN = re.compile(r"\\text(?:rm)? *\{[^{}]*\}|\{[<>\[\]]\}|\\[a-zA-Z]+|\\.|[^ ]")
_LETTER = "a-zA-Z0-9À-ÖØ-öø-ÿ"


class _Atom(NamedTuple):
    """A letter or a group, with what stands below and above it."""

    nucleus: str
    below: str = ""
    above: str = ""
    primes: int = 0

    def __str__(self) -> str:
        subscript = f"_{{{self.below}}}" if self.below else ""
        if not self.above:
            return self.nucleus + subscript + "'" * self.primes
        gap = " " if self.primes and self.above[0].isalnum() else ""
        above = r"\prime" * self.primes + gap + self.above
        return f"{self.nucleus}{subscript}^{{{above}}}"


def checked_latex(latex: str, what: str = "The LaTeX") -> str:
    r"""Return mathematics, given with or without its dollars, in a form that is safe to print.

    >>> checked_latex(r"$\dot Q_\mathrm{T}$"), checked_latex("λ^*")
    ('\\dot{Q}_{\\mathrm{T}}', '\\lambda^{\\ast}')
    """
    try:
        if not latex.isprintable():
            raise ModelError(r'it holds a control character. In Python, put an r before the quotes, as in r"\theta"')
        bare = re.sub(r"^\$(.*)\$$", r"\1", latex.strip())
        written = _joined(_atoms(bare))
        # What is saved must pass again when it is loaded.
        _atoms(written)
    except ModelError as error:
        shown = latex if latex.isprintable() else ascii(latex)[1:-1]
        raise ModelError(f"{what}, '{shown[:60]}', cannot be used: {error}.") from None
    return written


def with_index(latex: str, index: str) -> str:
    r"""Return a symbol in checked LaTeX with one more index.

    >>> with_index(r"\lambda", "2"), with_index("H_{T}'", "2")
    ('\\lambda_{2}', "H_{T,2}'")
    """
    *before, last = _atoms(f"({latex})" if is_sum(latex) else latex)
    below = f"{last.below},{index}" if last.below else index
    return _joined([*before, last._replace(below=below)])


def is_sum(latex: str) -> bool:
    """Tell whether checked LaTeX needs brackets to stand as a factor."""
    depth = 0
    for atom in _atoms(latex):
        depth += (atom.nucleus in ("(", "{[}")) - (atom.nucleus in (")", "{]}"))
        if depth == 0 and (atom.nucleus in _JOINING or atom.nucleus == "/"):
            return True
    return False


def is_one_letter(latex: str) -> bool:
    """Tell whether a symbol's LaTeX can take an exponent as it stands, with no brackets around it."""
    try:
        first, *rest = _atoms(latex)
    except ModelError:
        # Only a name that is printed upright, as one word, holds what the grammar does not know.
        return "'" not in latex
    is_difference = first == _Atom(r"\Delta") and len(rest) == 1
    last = rest[-1] if rest else first
    return (not rest or is_difference) and not (last.above or last.primes or last.nucleus.startswith(r"\frac"))


@lru_cache(maxsize=1024)
def _atoms(latex: str) -> tuple[_Atom, ...]:
    if len(latex) > MAX_LENGTH:
        raise ModelError(f"it is longer than {MAX_LENGTH} characters")
    atoms = _Reader(latex).atoms_until("")
    if not atoms:
        raise ModelError("it is empty")
    return tuple(atoms)


def _joined(atoms: Sequence[_Atom]) -> str:
    text = ""
    for piece in map(str, atoms):
        ends_in_command = re.search(r"\\[a-zA-Z]+$", text)
        text += f" {piece}" if ends_in_command and piece[0].isalnum() else piece
    return text


class _Reader:
    """Recursive descent through the grammar above."""

    def __init__(self, latex: str) -> None:
        tokens = _TOKEN.findall(unicodedata.normalize("NFC", latex).translate(_SPELT_OUT))
        #: The next one stands last. The empty one marks the end.
        self.tokens = ["", *(_SAME.get(token, token) for token in reversed(tokens))]
        self.depth = 0

    def atoms_until(self, end: str) -> list[_Atom]:
        atoms: list[_Atom] = []
        while self.tokens[-1] != end:
            if self.tokens[-1] == r"\rm":
                self.tokens.pop()
                return [*atoms, _Atom(rf"\mathrm{self.upright_rest(end)}")]
            atoms.append(self.atom())
        return atoms

    def upright_rest(self, end: str) -> str:
        r"""Read what follows \rm, which holds to the end of its group."""
        atoms = []
        while self.tokens[-1] != end:
            atoms.append(self.atom())
        return _braced(atoms)

    def atom(self) -> _Atom:
        has_nucleus = self.tokens[-1] not in ("_", "^", "'")
        atom = _Atom(self.nucleus() if has_nucleus else "{}")
        while self.tokens[-1] in ("_", "^", "'"):
            mark = self.tokens.pop()
            if mark == "_" and not atom.below:
                atom = atom._replace(below=self.argument(mark)[1:-1])
            elif mark == "^" and not atom.above:
                atom = atom._replace(above=self.argument(mark)[1:-1])
            elif mark == "'" and not atom.above and atom.primes < _MOST_PRIMES:
                atom = atom._replace(primes=atom.primes + 1)
            else:
                raise ModelError(f"one letter has {mark} too often. Put braces around what belongs together")
        if atom != _Atom(atom.nucleus) and SIGNS.get(atom.nucleus) == " ":
            raise ModelError("a space cannot have an index or a power")
        return atom

    def nucleus(self) -> str:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise ModelError(f"it is nested more than {MAX_DEPTH} deep")
        latex = self.starting_with(self.tokens.pop())
        self.depth -= 1
        return latex

    def starting_with(self, token: str) -> str:
        if token in SIGNS or token in GREEK.values():
            return token
        if re.fullmatch(f"[{_LETTER}]", token):
            return token if token.isascii() else rf"\text{{{token}}}"
        if token == "{":
            atoms = self.atoms_until("}")
            self.tokens.pop()
            return _braced(atoms)
        if token == r"\boldsymbol":
            return token + self.bold_letter()
        if token in ACCENTS:
            return token + self.accented(token)
        if token in FONTS or token == r"\sqrt":
            return token + self.argument(token)
        if token == r"\frac":
            return token + self.argument(token) + self.argument(token)
        if token == r"\left":
            return self.bracketed()
        if words := re.fullmatch(rf"\\text(?:rm)? *\{{([{_LETTER} .,:/()+-]+)\}}", token):
            return rf"\text{{{words[1]}}}"
        if token.startswith(r"\text{") or token == r"\text":
            raise ModelError(r"\text takes plain words in braces")
        if token in ("", "}", r"\right"):
            raise ModelError(r"its braces, or its \left and \right, do not match")
        raise ModelError(f"{token} is not among the letters, signs and commands that symtherm prints")

    def argument(self, command: str) -> str:
        """Read what a command or a script applies to, and return it in braces."""
        is_missing = self.tokens[-1] in ("", "}", "_", "^", "'", r"\right")
        if command == r"\sqrt" and self.tokens[-1] == "{[}":
            raise ModelError(r"\sqrt is the square root alone. Write another root as a power")
        is_group = self.tokens[-1] == "{"
        latex = "" if is_missing else self.nucleus()
        if not re.sub(r"[{}]|\\[,;]|\\quad", "", latex):
            raise ModelError(f"{command} lacks what it applies to")
        return latex if is_group else f"{{{latex}}}"

    def accented(self, accent: str) -> str:
        latex = self.argument(accent)
        # amsmath moves the scripts out from under two accents, where they would meet others.
        if any(inner in latex for inner in ACCENTS) and re.search("[_^']", latex):
            raise ModelError("an index or a power stands under two accents. Put it after them")
        return latex

    def bold_letter(self) -> str:
        latex = self.argument(r"\boldsymbol")
        if latex[1:-1] not in GREEK.values() and not re.fullmatch(r"\{[a-zA-Z0-9]\}", latex):
            raise ModelError(r"\boldsymbol takes one letter")
        return latex

    def bracketed(self) -> str:
        opening = self.bracket()
        inner = self.atoms_until(r"\right")
        self.tokens.pop()
        if not inner:
            raise ModelError(r"nothing stands between \left and \right")
        return rf"\left{opening} {_joined(inner)}\right{self.bracket()}"

    def bracket(self) -> str:
        if self.tokens[-1] not in _BRACKETS:
            raise ModelError(r"\left and \right each need one of ( ) [ ] |")
        return _BRACKETS[self.tokens.pop()]


def _braced(atoms: list[_Atom]) -> str:
    latex = _joined(atoms)
    # TeX takes the braces off a lone accented letter, whose own scripts would then meet those of the group.
    has_scripts = len(atoms) == 1 and latex != atoms[0].nucleus
    if has_scripts and any(accent in atoms[0].nucleus for accent in ACCENTS):
        latex += "{}"
    return f"{{{latex}}}"
