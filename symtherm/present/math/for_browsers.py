"""Mathematics and names for a browser, which sets them without any script."""

import html
import re
from functools import lru_cache

from symtherm.quantities import GREEK

_LETTERS = {command[1:]: letter for letter, command in reversed(GREEK.items()) if command[0] == "\\"} | {"mc": "ṁc"}
_SYMBOL = re.compile(r"(?<![\w&#])([^\W_]+)_(\w+)")


@lru_cache(maxsize=256)
def mathml(latex: str) -> str:
    """Return LaTeX as MathML, with the LaTeX itself for readers that cannot set that."""
    from latex2mathml.converter import convert

    body = convert(latex).partition(">")[2].removesuffix("</math>")
    # Brackets grow only where LaTeX was asked to let them.
    body = re.sub(r"<mo>(&#x000(28|29|2F|7C);)</mo>", r'<mo stretchy="false">\1</mo>', body)
    body = re.sub(r"<mo([^>]*>&#x000(28|29|2F);)", r'<mo lspace="0" rspace="0"\1', body)
    return f'<math displaystyle="true" alttext="{html.escape(latex)}">{body}</math>'


def spelt(name: str) -> str:
    """Return a symbol's name as plain text with its own letters.

    >>> spelt("lambda_1"), spelt("mc")
    ('λ_1', 'ṁc')
    """
    head, bar, index = name.partition("_")
    return _LETTERS.get(head, head) + bar + index


def with_subscripts(text: str) -> str:
    """Return any text as HTML, in which a name such as T_r looks like its symbol."""
    return _SYMBOL.sub(lambda name: f"<i>{name[1]}</i><sub>{name[2].replace('_', ',')}</sub>", html.escape(text))
