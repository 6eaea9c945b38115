"""A condition as text, such as "T_r > 24 °C and not night", read into an "or" of "and"s.

As in Python, a comparison binds closest, then "not", then "and", then "or". The text is cut at these words, and
each side of a comparison goes to the parser of formulas. Nothing is run as Python.
"""

import math
import re
from collections.abc import Callable
from itertools import product

import sympy

from symtherm.model.rules.conditions import HALF, Comparison, Condition
from symtherm.quantities import DIMENSIONS, Measure, ModelError, Symbol, exact, has_unit, measure, parse

#: Multiplying out brackets can double a condition with each one, and a run watches every comparison.
MAX_COMPARISONS = 200
MAX_LENGTH = 10_000
MAX_DEPTH = 30

_WORD = r"(?i:\b(?:and|or|not)\b)"
# The > of an arrow, as in "T_r->T_u", compares nothing.
_RELATION = r"<=|>=|==|!=|<|(?<!-)>"
_TYPOGRAPHY = str.maketrans({"≤": "<=", "≥": ">=", "≠": "!=", "→": "->", "−": "-"})
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}

#: Gives the unit in which a formula counts, or None. The second argument is the number that it is compared with.
UnitOf = Callable[[sympy.Expr, Measure], str | None]


def read_condition(text: object, what: str, unit_of: UnitOf) -> Condition:
    """Return the condition that ``text`` spells. ``what`` starts any error message.

    >>> read_condition("20 < T_r <= 24 or not night", "on", lambda *_: None)[1]
    (Comparison(left=night, relation='<=', right=1/2),)
    """
    if not isinstance(text, str) or not text.strip():
        raise ModelError(f"{what} must be a condition in quotes, such as 'T_r > 24', not {text!r}.")
    if len(text) > MAX_LENGTH:
        raise ModelError(f"{what} is longer than {MAX_LENGTH} characters. Split it among several switches.")
    try:
        plain = " ".join(text.translate(_TYPOGRAPHY).split())
        _check_signs(plain)
        return _Reader(unit_of).condition(plain, is_negated=False, depth=0)
    except ModelError as error:
        shown = text if len(text) < 80 else text[:77] + "…"
        raise ModelError(f"{what}, '{shown}', cannot be read. {error}") from None


class _Reader:
    """Recursive descent. A "not" is handed down to the comparisons, by De Morgan's laws."""

    def __init__(self, unit_of: UnitOf) -> None:
        self.unit_of = unit_of

    def condition(self, text: str, is_negated: bool, depth: int) -> Condition:
        if depth > MAX_DEPTH:
            raise ModelError(f"It is nested more than {MAX_DEPTH} deep.")
        for word in ("or", "and"):
            pieces, _ = _split(text, rf"(?i:\b{word}\b)")
            if len(pieces) > 1:
                parts = [self.condition(piece, is_negated, depth + 1) for piece in pieces]
                needs_all = (word == "and") != is_negated
                return _all_of(parts) if needs_all else _any_of(parts)
        if negation := re.match(r"(?i:not)\b", text):
            return self.condition(text[negation.end() :].strip(), not is_negated, depth + 1)
        if _is_in_brackets(text):
            return self.condition(text[1:-1].strip(), is_negated, depth + 1)
        return self.chain(text, is_negated)

    def chain(self, text: str, is_negated: bool) -> Condition:
        """Read a name alone, one comparison, or several in a row, such as "20 < T_r < 24"."""
        sides, relations = _split(text, _RELATION)
        if not all(sides):
            raise ModelError("Something is missing beside a comparison, an 'and', an 'or' or a 'not'.")
        for side in sides:
            if re.search(f"{_WORD}|{_RELATION}", _without_quoted_names(side)):
                raise ModelError(f"'{side}' is not a formula. Join whole comparisons with 'and' and 'or'.")
        if not relations:
            return self.bare_name(text, is_negated)
        parts = []
        for k, relation in enumerate(relations):
            left, right = self.formulas(sides[k], sides[k + 1])
            parts.append(_compared(left, _OPPOSITE[relation] if is_negated else relation, right))
        return _any_of(parts) if is_negated else _all_of(parts)

    def bare_name(self, text: str, is_negated: bool) -> Condition:
        name = _formula(text)
        if not name.is_Symbol or self.unit_of(name, Measure(float(HALF))) == "°C":
            raise ModelError(f"'{text}' is neither true nor false. Compare it, as in 'T_r > 24'.")
        return ((Comparison(name, "<=" if is_negated else ">", HALF),),)

    def formulas(self, left: str, right: str) -> tuple[sympy.Expr, sympy.Expr]:
        """Read the two sides of a comparison. A number with a unit is converted to the unit of the other side."""
        if _is_amount(left):
            other = _formula(right)
            return self.threshold(left, other), other
        other = _formula(left)
        return other, self.threshold(right, other) if _is_amount(right) else _formula(right)

    def threshold(self, text: str, other: sympy.Expr) -> sympy.Expr:
        amount = measure(text, "Its number")
        unit = self.unit_of(other, amount)
        if unit is None:
            return _in_si(amount)
        what = f"The number that {other} is compared with"
        number = amount.to(unit, what)
        if unit == "°C":
            amount.question_scale(what)
        return exact(number)


def _formula(text: str) -> sympy.Expr:
    """Read one side of a comparison. Its last term may have a unit, as in "T_r - 2 K"."""
    if _is_amount(text):
        return _in_si(measure(text, "Its number"))
    if re.fullmatch(r"`[^`]+->[^`]+`", text):
        return Symbol(text.strip("`"))
    if "->" in text:
        if re.search(r"[-+*/()`]", text.replace("->", "", 1)):
            raise ModelError(f"In '{text}', the heat between two points must stand alone on its side.")
        return Symbol(re.sub(r" ?-> ?", "->", text))
    if re.fullmatch(r"total \w+", text):
        return Symbol(text)
    terms, signs = _split(text, r"(?<![0-9.][eE])[-+]")
    if signs and terms[0] and _is_amount(terms[-1]):
        rest = text.removesuffix(terms[-1]).rstrip().removesuffix(signs[-1])
        last = _in_si(measure(terms[-1], "Its number"))
        return parse(rest) + last if signs[-1] == "+" else parse(rest) - last
    if re.search(r"\d ?[°%]|\d [^\W\d]", _without_quoted_names(text)):
        raise ModelError(f"In '{text}', write products with *. Only a number at the end may have a unit.")
    return parse(text)


def _is_amount(text: str) -> bool:
    return has_unit(text) and not re.search(r" [-+] ", text)


def _in_si(amount: Measure) -> sympy.Expr:
    """Return a number with a unit, where nothing else says in which unit it counts."""
    if amount.in_fahrenheit:
        raise ModelError(f"'{amount.text}' may be a difference or a temperature here. Use K or °C.")
    if amount.dimension == DIMENSIONS["1/s"]:
        raise ModelError(f"'{amount.text}' may count by the second or by the hour here. Give the plain number.")
    return exact(amount.to("°C", "Its number") if amount.is_absolute_kelvin else amount.number)


def _compared(left: sympy.Expr, relation: str, right: sympy.Expr) -> Condition:
    if (left - right).is_number:
        raise ModelError(f"'{left} {relation} {right}' depends on nothing. Compare a name with a number or another.")
    if relation == "==":
        return ((Comparison(left, ">=", right), Comparison(left, "<=", right)),)
    if relation == "!=":
        return ((Comparison(left, "<", right),), (Comparison(left, ">", right),))
    return ((Comparison(left, relation, right),),)


def _any_of(parts: list[Condition]) -> Condition:
    groups = tuple(group for part in parts for group in part)
    _check_size(sum(map(len, groups)))
    return tuple(dict.fromkeys(groups))


def _all_of(parts: list[Condition]) -> Condition:
    """Multiply out: (a or b) and c is (a and c) or (b and c)."""
    _check_size(math.prod(map(len, parts)))
    groups = []
    for choice in product(*parts):
        comparisons = (comparison for group in choice for comparison in group)
        groups.append(tuple(dict.fromkeys(comparisons)))
    return _any_of([tuple(groups)])


def _check_size(count: int) -> None:
    if count > MAX_COMPARISONS:
        raise ModelError(
            f"With its brackets multiplied out it has more than {MAX_COMPARISONS} comparisons. "
            "Make a part of it a switch of its own, and use that switch's name."
        )


def _check_signs(text: str) -> None:
    """Refuse the signs of other languages, and brackets that do not pair up."""
    bare = _without_quoted_names(text)
    if slip := re.search(r"=[<>]|<>", bare):
        raise ModelError(f"'{slip[0]}' is not a comparison. Use <, <=, >, >=, == or !=.")
    rest = re.sub(_RELATION, " ", bare)
    if "=" in rest:
        raise ModelError("For 'equals', write ==.")
    if slip := re.search(r"[&|!~]", rest):
        raise ModelError(f"In place of '{slip[0]}', write the word 'and', 'or' or 'not'.")
    if re.search(r"\d:\d\d", rest):
        raise ModelError("For a time of day, use a name such as 'night', and give it a schedule of 1 and 0.")
    if bare.count("(") != bare.count(")"):
        raise ModelError("Its brackets do not pair up.")


def _without_quoted_names(text: str) -> str:
    """Return a text of the same length, with letters in place of each name in backticks."""
    return re.sub(r"`[^`]+`", lambda name: "x" * len(name[0]), text)


def _outside_brackets(text: str) -> str:
    """Return a text of the same length, with blanks in place of all that is inside brackets."""
    kept = []
    depth = 0
    for character in _without_quoted_names(text):
        if character == ")":
            depth -= 1
        kept.append(character if depth <= 0 else " ")
        if character == "(":
            depth += 1
    return "".join(kept)


def _is_in_brackets(text: str) -> bool:
    return re.fullmatch(r"\( *\)", _outside_brackets(text)) is not None


def _split(text: str, pattern: str) -> tuple[list[str], list[str]]:
    """Cut a text wherever ``pattern`` stands outside brackets. Return the pieces, and what stood between them."""
    pieces = []
    separators = []
    start = 0
    for match in re.finditer(pattern, _outside_brackets(text)):
        pieces.append(text[start : match.start()].strip())
        separators.append(match[0])
        start = match.end()
    pieces.append(text[start:].strip())
    return pieces, separators
