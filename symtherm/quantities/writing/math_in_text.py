"""Text that may hold mathematics between dollars, such as a symbol's meaning. A price is no mathematics."""

import re
import unicodedata

from symtherm.quantities.errors import ModelError, warn
from symtherm.quantities.names import GREEK
from symtherm.quantities.writing.latex_check import ACCENTS, SIGNS, checked_latex

#: A dollar that follows a digit opens nothing, as in "5$", and one before a digit closes nothing, as in "$5-$6".
_BETWEEN_DOLLARS = re.compile(r"(?<![\d\\$])\$([^$]+)\$(?![\d$])")
_PLAINLY_LATEX = re.compile(r"\\[a-zA-Z]|[_^]\{|[\a\b\f\r\t\v][a-z]")
_LETTERS = {command: letter for letter, command in reversed(GREEK.items()) if command[0] == "\\"}
_RAISED = {"2": "²", "3": "³", "4": "⁴", "∘": "°", "*": "*"}
#: Braces that hold no others, with the command or the script that they belong to. A fraction has two pairs.
_INNERMOST = re.compile(r"\\frac\{([^{}]*)\}\{([^{}]*)\}|(\\(?!frac)[a-z]+|[_^]|\{\}\^)\{([^{}]*)\}")


def split_at_math(text: str) -> list[str]:
    r"""Return text and checked LaTeX by turns, starting with text. What fails the check stays text.

    >>> split_at_math(r"conductivity $λ_1$, dry"), split_at_math("costs $5 or $6")
    (['conductivity ', '\\lambda_{1}', ', dry'], ['costs $5 or $6'])
    """
    parts = []
    end = 0
    for match in _candidates(text):
        try:
            latex = checked_latex(match[1])
        except ModelError:
            continue
        parts += [text[end : match.start()], latex]
        end = match.end()
    return [*parts, text[end:]]


def question_math(text: str, what: str) -> None:
    """Warn of what was plainly meant as mathematics, but will be printed as text."""
    for match in _candidates(text):
        if _PLAINLY_LATEX.search(match[1]):
            try:
                checked_latex(match[1], what)
            except ModelError as error:
                warn(f"{error} It is printed as plain text.")


def without_latex(text: str) -> str:
    r"""Return a text for places that cannot set mathematics.

    >>> without_latex(r"it is $\frac{\lambda_1 A}{d}$, in W/m$^2$")
    'it is (λ_1 A)/d, in W/m²'
    """
    return "".join(latex_as_text(part) if k % 2 else part for k, part in enumerate(split_at_math(text)))


def latex_as_text(latex: str) -> str:
    """Return checked LaTeX as plain text, with Greek letters and with _ before an index."""
    letters = SIGNS | _LETTERS | {r"\left": "", r"\right": ""}
    text = re.sub(r"(\\[a-zA-Z]+|\\.|\{[<>\[\]]\}) ?", lambda sign: letters.get(sign[1], sign[0]), latex)
    count = 1
    while count:
        text, count = _INNERMOST.subn(_as_text, text)
        if not count:
            text, count = re.subn(r"(?<!\\frac)\{([^{}]*)\}", r"\1", text, count=1)
    text = text.replace(r"\frac", "").replace("{", "(").replace("}", ")")
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _as_text(match: re.Match[str]) -> str:
    numerator, denominator, command, argument = match.groups()
    if command is None:
        return f"{_enclosed(numerator)}/{_enclosed(denominator)}"
    if command == "_":
        # A space shows where the index ends and the next factor starts.
        is_followed = re.match(r"[^\W_]|\\", match.string[match.end() :])
        return f"_{argument} " if is_followed else f"_{argument}"
    if command.endswith("^"):
        return _RAISED.get(argument) or f"^{_enclosed(argument)}"
    if command == r"\sqrt":
        return f"√{_enclosed(argument)}"
    return argument[:1] + ACCENTS.get(command, "") + argument[1:]


def _enclosed(text: str) -> str:
    return text if re.fullmatch(r"\w+", text) else f"({text})"


def _candidates(text: str) -> list[re.Match[str]]:
    """Return the stretches between two dollars that may be mathematics."""
    found = []
    start = 0
    while match := _BETWEEN_DOLLARS.search(text, start):
        if _lies_between_prices(match[1]):
            # The second dollar may still open a formula.
            start = match.end() - 1
        else:
            found.append(match)
            start = match.end()
    return found


def _lies_between_prices(inner: str) -> bool:
    """Tell whether what stands between two dollars is like the "5 or " in "$5 or $x$", or the "/a (" in "$/a ($/d)"."""
    if _PLAINLY_LATEX.search(inner):
        return False
    starts_as_price = re.match(r"[/),.;]|\d.*[^\W\d_]{2}", inner) and not re.search("[_^=]", inner)
    return inner != inner.strip() or bool(starts_as_price) or not re.search(r"\w", inner)
