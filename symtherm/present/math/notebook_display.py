"""A closed form as a notebook or a console shows it: each equation with its value and its meaning."""

import re
from collections.abc import Callable, Iterable, Mapping

import sympy

from symtherm.present.math.escaping import markdown_prose, tex_math, tex_prose
from symtherm.present.math.formula_latex import Style, plain_text, quantity_latex
from symtherm.present.math.notation import style_of
from symtherm.present.math.page_fitting import LINE, Line, fitted, rows
from symtherm.present.phrases import PHRASES, Prose, phrase, prose, run_together
from symtherm.quantities import NumberTable, latex_name, split_at_math, with_unit, without_latex
from symtherm.symbolic.algebra import GIVEN, UNKNOWN, Equation, Label, is_long, values_of
from symtherm.symbolic.circuit import GROUND
from symtherm.symbolic.results import EquationList

_MOST_SHOWN = 150
#: The width of a row in em where a notebook is exported, and nothing can be set smaller.
_EXPORTED = 32.0
#: A quantity of more symbols and operations is only named.
LONGEST = 200
_FUNCTIONS_OF = {"transfer": "s", "step": "t", "course": "t"}


def lines_of(
    equations: Iterable[Equation],
    values: Mapping[str, float],
    units: Mapping[str, str],
    prefix: str = "",
    spelt: Callable[[str], str] = latex_name,
) -> list[Line]:
    """Return equations as lines, with the values that they have. The keys of results start with ``prefix``."""
    lines = []
    for left, right, label in equations:
        latex = spelt(left.name)
        if label.meaning in _FUNCTIONS_OF:
            own = [
                each.name
                for each in right.free_symbols
                if re.fullmatch("t(_1)?" if _FUNCTIONS_OF[label.meaning] == "t" else "[sp]", each.name)
            ]
            latex += f"({spelt(max(own) if own else _FUNCTIONS_OF[label.meaning])})"
        elif label.meaning == "long" and is_long(right, LONGEST):
            right = sympy.Function("f")(*sorted(right.free_symbols, key=str))
        value = (values[left.name], label.unit or units.get(left.name, "")) if left.name in values else None
        key, role = (prefix + left.name, "result") if label.role else (left.name, "helper")
        lines.append(Line(key, latex, right, left.name, role, value))
    return lines


def meaning_of(label: Label, language: str, spelt: Callable[[str], str] = latex_name) -> Prose:
    """Return what a helper stands for; nothing if it has no meaning of its own."""
    if not label.meaning:
        return [""]
    points = [spelt(point) for point in label.points if point != GROUND]
    if len(points) < len(label.points):
        return prose(f"is grounded {label.unit}".strip(), language, *points)
    if label.meaning.endswith("held"):
        points[1:] = [", ".join(points[1:])]
    return prose(f"is {label.meaning}", language, *points)


def display(listed: EquationList, kind: str) -> str:
    """Return equations as "markdown", as "text", or as "latex" in paragraphs, so that it can break across pages."""
    equations, net, structure, remarks = listed
    style = style_of(net)._replace(temperatures=structure.temperatures)
    values = values_of(equations, net.values)
    if kind == "text":
        spelt: Callable[[str], str] = style.name.as_text
        meanings: dict[str, Prose] = {name: [without_latex(text)] for name, text in net.meanings.items()}
    else:
        spelt = style.name
        meanings = {name: split_at_math(text) for name, text in net.meanings.items()}
    notes = {each.left.name: _note(each, meanings, remarks, spelt) for each in equations[-_MOST_SHOWN:]}
    lines = lines_of(equations[-_MOST_SHOWN:], values, net.units, spelt=style.name)
    estimated = [name for name, (method, _) in remarks.items() if method != "exact"]
    lines = [line._replace(relation=r"\approx") if line.name in estimated else line for line in lines]
    omitted = ["Only the last lines are shown."] * (len(equations) > _MOST_SHOWN)
    if kind == "text":
        texts = [
            f"{spelt(line.name)} {'≈' if line.name in estimated else '='} {_as_text(line, style)}" for line in lines
        ]
        column = min(max(map(len, texts), default=0), 60)
        return "\n".join(
            [
                *omitted,
                *(
                    f"{text:{column}}   {''.join(notes[line.name])}".rstrip()
                    for text, line in zip(texts, lines, strict=True)
                ),
            ]
        )
    taken, found, room = {*structure.units, *notes}, [], _EXPORTED if kind == "latex" else LINE
    for line in fitted(lines, taken, style, room):
        is_plain = line.value is None or line.right.is_Number
        bare = line if is_plain else line._replace(value=None)
        formula = [rf"$\displaystyle {row.latex}$" for row in rows([bare], style, room)]
        value = "" if is_plain or line.value is None else f"${quantity_latex(*line.value, digits=3)}$"
        found.append((formula, value, notes.get(line.name, [""])))
    if kind == "latex":
        return "\n\n".join([*omitted, *(text for each in found for text in _paragraphs(*each))])
    if not any(value or any(note) for _, value, note in found):
        return "\n\n".join([*omitted, *(row for formula, _, _ in found for row in formula)])
    table = [f"| {'<br>'.join(formula)} | {value} | {markdown_prose(note)} |" for formula, value, note in found]
    return "\n".join([*omitted, "", "| equation | value | meaning |", "|:--|:--|:--|", *table]).strip()


def _as_text(line: Line, style: Style) -> str:
    """Return the right side of an equation and its value, for a console."""
    if line.value is None:
        return plain_text(line.right, style)
    if line.right.is_Number:
        return with_unit(*line.value, 4)
    return f"{plain_text(line.right, style)} = {with_unit(*line.value)}"


def _note(
    equation: Equation,
    meanings: Mapping[str, Prose],
    remarks: Mapping[str, tuple[str, float]],
    spelt: Callable[[str], str],
) -> Prose:
    name = equation.left.name
    if name in remarks:
        kind, error = remarks[name]
        size = (
            ""
            if kind == "exact"
            else "; its error needs values"
            if error != error
            else f"; error {with_unit(error, '%', 2)}"
        )
        return [phrase(f"estimate {kind}", "en") + size]
    label = equation.label
    of_label = meaning_of(label, "en", spelt) if f"is {label.meaning}" in PHRASES else [""]
    if label.role not in (UNKNOWN, GIVEN) or name not in meanings:
        return of_label
    # The user's own words replace those that only name the points, but not those that say how a value was found.
    return run_together(meanings[name], ["; "], of_label) if any(of_label) and not label.points else meanings[name]


def _paragraphs(formula: list[str], value: str, note: Prose) -> list[str]:
    """Return the rows of an equation with nothing but mathematics and text, which any notebook can show too."""
    last = formula[-1][:-1] + (f" = {value[1:-1]}" if value else "") + r"\qquad" * any(note)
    return [*map(tex_math, formula[:-1]), f"{tex_math(last)}$ {tex_prose(note)}".rstrip()]


def tabular(table: NumberTable) -> str:
    """Return a table of numbers for a notebook's export, whose typewriter font has no Greek letters."""

    def cell(text: str) -> str:
        return tex_prose(["", latex_name(text)] if re.fullmatch(r"\w{1,3}_\w+", text) else [text])

    body = [*[table.header] * bool(table.header), *table.rows]
    lines = "".join(" & ".join(map(cell, row)) + " \\tabularnewline\n" for row in body)
    columns = "l" * max(map(len, body), default=1)
    return f"\\begin{{tabular}}[t]{{{columns}}}\n{lines}\\end{{tabular}}\n\n{tex_prose([table.note])}"
