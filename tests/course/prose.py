"""The numbers that a lecture's text states, and what the formulas that check them may use.

Each lecture has a file in ``stated_numbers/``. Its table ``computed`` maps some words that end in a number to a
formula, which is worked out after the lecture has run. Every other number must be listed as ``given``: a size or a
condition that the text chooses, a value from a source, or part of an equation.
"""

import re
import tomllib
from pathlib import Path

import numpy as np

import symtherm as st

NUMBER = re.compile(r"(?:(?<![\w)}])[−-])?(?<![\w.])\d+(?:\.\d+)?")
#: Code, addresses, indices, powers, and the numbers of lectures, exercises and standards.
_NO_QUANTITY = re.compile(
    r"`[^`]*`|\]\([^)]*\)|[_^](\{[^}]*\}|\w)|^# \d+|^\d\. |[Ee]xercise [\d.]*\d|[Ll]ectures? \d+((,| and| to) \d+)*"
    r"|(ISO|VDI|ASHRAE|DIN) [\d-]+|TMY3|\(\d{4}\)",
    re.M,
)


def text_of(notebook):
    text = "\n\n".join(cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "markdown")
    return _NO_QUANTITY.sub(lambda found: "…", text)


def record_of(name):
    return tomllib.loads((Path(__file__).parent / "stated_numbers" / f"{name[:2]}.toml").read_text(encoding="utf-8"))


def unaccounted(text, record):
    """Return the numbers that are neither computed nor given, and the entries that the text no longer has."""
    numbers = {found.end(): found[0] for found in NUMBER.finditer(text)}
    lost = []
    for words in record["computed"]:
        if text.count(words) != 1 or numbers.pop(text.index(words) + len(words), None) is None:
            lost.append(words)
    return sorted(set(numbers.values()) ^ set(record["given"].split())) + lost


def is_stated(words, value):
    """Tell whether some words end in a value, rounded. After "about", zeros at the end are no digits."""
    stated = NUMBER.findall(words)[-1]
    whole, _, decimals = stated.partition(".")
    is_rough = not decimals and words.removesuffix(stated).lower().endswith("about ")
    last = 10.0 ** (len(whole) - len(whole.rstrip("0")) if is_rough else -len(decimals))
    return abs(float(stated.replace("−", "-")) - value) <= 0.5001 * last


def namespace(record, lecture):
    """Return the names that a record's formulas can use: a lecture's own, these helpers, and its ``setup``."""

    def rest(net, name="T_r", **values):
        return st.operating_point(net, values)[name]

    def hours(net, **values):
        return st.system(net, values=values).time_constants / 3600

    def loss(net, power="Q_h", **values):
        return 1 / st.transfer_function(net, power, "T_r").evaluate(**values).gain

    names = {name: getattr(np, name) for name in ("arctan", "exp", "log", "pi", "sqrt")}
    names = lecture | names | {"np": np, "rest": rest, "hours": hours, "loss": loss, "KWH": 3.6e6}
    exec(record.get("setup", ""), names)
    return names


def misstated(name, lecture):
    """Return the statements that the variables of a lecture which has run do not bear out."""
    record = record_of(name)
    names = namespace(record, lecture)
    found = {words: float(eval(formula, names)) for words, formula in record["computed"].items()}
    return {words: value for words, value in found.items() if not is_stated(words, value)}
