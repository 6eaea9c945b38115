"""Mathematics and names for a browser, which sets them without any script."""

import html
import re
from functools import lru_cache
from xml.etree.ElementTree import tostring

from symtherm.quantities import GREEK

_LETTERS = {command[1:]: letter for letter, command in reversed(GREEK.items()) if command[0] == "\\"} | {"mc": "ṁc"}
_SYMBOL = re.compile(r"(?<![\w&#])([^\W_]+)_(\w+)")

#: What the converter lacks, or sets with brackets that do not grow.
_SPELLED_OUT = {
    r"\arg": r"\operatorname{arg}",
    r"\text{--}": r"\text{–}",
    r"\begin{aligned}": r"\begin{array}{rl}",
    r"\end{aligned}": r"\end{array}",
    r"\begin{pmatrix}": r"\left(\begin{matrix}",
    r"\end{pmatrix}": r"\end{matrix}\right)",
}
#: A pair of growing brackets with nothing tall between them, and no other such pair.
_LOW_BRACKETS = re.compile(r"\\left\(((?:(?!\\left|\\right|\\d?frac|\\begin|\\sqrt|\\sum).)*)\\right\)")
_THIN = '<mspace width="0.167em"/>'
_FUNCTION = "<mi>(?:ln|log|exp|sin|cos|tan|arctan|sinh|cosh|tanh)</mi>"
#: What makes a browser set the converter's MathML as LaTeX would.
_AS_IN_LATEX = {
    # Brackets grow only where they were asked to.
    r"<mo>(&#x000(28|29|2F|7C);)</mo>": r'<mo stretchy="false">\1</mo>',
    r"<mo([^>]*>&#x000(28|29|2F);)": r'<mo lspace="0" rspace="0"\1',
    # A decimal comma has no space after it.
    r"</mn><mrow><mo>&#x0002C;</mo></mrow><mn>": ",",
    # Only an upright letter comes as a number.
    r"<mi>(&#x000[4-7][0-9A-F];)": r'<mi mathvariant="normal">\1',
    # A dot or a bar over a letter is easily lost on a screen.
    r"<mo[^>]*>(&#x000AF;|&#x002D9;)": r'<mo stretchy="false" style="-webkit-text-stroke: 0.04em">\1',
    r'<mi mathvariant="bold-italic">': '<mi style="font-weight: bold">',
    r"(&#x0003D;</mo>|&#x00028;</mo>|<mtd>|<mtd><mstyle[^>]*>)<mo>(&#x02212;)": r'\1<mo form="prefix">\2',
    rf"(?<=</m[in]>)({_FUNCTION})": rf"{_THIN}\1",
    rf"({_FUNCTION})(?=<m[in]>)": rf"\1{_THIN}",
    r'<mtable>(?=<mtr><mtd columnalign="right">)': '<mtable displaystyle="true" class="aligned">',
    "<mtable(?![^>]*displaystyle)": '<mtable displaystyle="true"',
}


@lru_cache(maxsize=256)
def mathml(latex: str) -> str:
    """Return LaTeX as MathML, with the LaTeX itself for readers that cannot set that."""
    from latex2mathml.converter import convert_to_element

    # The converter would print the extra space between two rows.
    spelled_out = re.sub(r"(\\\\)\[[\d.]+e[mx]\]", r"\1 ", latex)
    for short, long in _SPELLED_OUT.items():
        spelled_out = spelled_out.replace(short, long)
    # Chromium leaves a gap around a bracket that may grow, even if it does not.
    while _LOW_BRACKETS.search(spelled_out):
        spelled_out = _LOW_BRACKETS.sub(r"{(\1)}", spelled_out)
    # The converter's own way to text would let a < or an & through as markup. Only its numbered signs may pass.
    escaped = tostring(convert_to_element(spelled_out), encoding="unicode")
    markup = re.sub(r"&amp;(#x[0-9A-Fa-f]+;)", r"&\1", escaped)
    body = markup.partition(">")[2].removesuffix("</math>")
    for pattern, mended in _AS_IN_LATEX.items():
        body = re.sub(pattern, mended, body)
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
