"""The formulas under a picture: the one or two that matter, with the present numbers put in, and the rest."""

import html
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import sympy

from symtherm.model import Network, names_in, structure_of
from symtherm.present.math import Line, Style, fitted, lines_of, mathml, readable, rows, style_of, width
from symtherm.quantities import ModelError, with_unit
from symtherm.studies import approximate
from symtherm.symbolic import Function
from symtherm.symbolic.algebra import Equation, Namer
from symtherm.symbolic.circuit import Transfer
from symtherm.symbolic.results import (
    Result,
    eigen,
    nested_equations,
    stationary,
    step_response,
    transfer_function,
    working_of,
)

_MOST_NODES, _MOST_LINES = 8, 24
# In em.
_ROOM = 58
#: In the MathML, the place of a number: its place among ``Formulas.slots``, and whether it is a factor or a term.
_SLOT = re.compile(r'<mn data-slot="(\d+)"( data-within="")?></mn>')


class Formulas:
    """Some equations, of which those at the places ``main`` are always shown."""

    def __init__(
        self,
        equations: Sequence[Equation] = (),
        lines: Sequence[Line] = (),
        main: Sequence[int] = (),
        units: Mapping[str, str] | None = None,
        style: Style | None = None,
    ) -> None:
        self._units = {**(units or {}), **{left.name: label.unit for left, _, label in equations if label.unit}}
        self._style, self._lines = style or Style(), lines
        self._main = [k for k in main if width(readable(lines[k].right), self._style) < _ROOM]
        #: The equations that give numbers, in turn. Others hold s or t.
        self.steps: list[tuple[sympy.Symbol, sympy.Expr]] = []
        known = set(units or ())
        for left, right, _ in equations:
            if not right.is_Matrix and known.issuperset(names_in([right])):
                known.add(left.name)
                self.steps.append((left, right))
        #: The name and the unit of each number that is put in.
        self.slots: list[tuple[str, str]] = []
        self.main = "".join(f"<div>{self._with_slots(lines[k], known)}</div>" for k in self._main)

    @property
    def has_more(self) -> bool:
        return len(self._lines) > len(self._main)

    @cached_property
    def rest(self) -> str:
        """All the other equations, as HTML."""
        others = [line for k, line in enumerate(self._lines) if k not in self._main]
        taken = {*self._units, *(line.name for line in self._lines)}
        found = rows(fitted(others, taken, self._style, _ROOM), self._style, _ROOM)
        return "".join(f"<div>{mathml(row.latex)}</div>" for row in found)

    @cached_property
    def _numbers(self) -> Function:
        return Function([left for left, _ in self.steps], self.steps)

    def numbers(self, values: Mapping[str, float]) -> list[float]:
        """Return the number for each of the ``slots``."""
        found = self._numbers.with_limits(values) if self.slots else []
        known = {**values, **{left.name: each for (left, _), each in zip(self.steps, found, strict=False)}}
        return [float(known[name]) for name, _ in self.slots]

    def filled(self, values: Mapping[str, float]) -> str:
        """Return the main equations as HTML, with the numbers for some values."""
        numbers = self.numbers(values)

        def number(slot: re.Match[str]) -> str:
            text = with_unit(numbers[int(slot[1])], self.slots[int(slot[1])][1]).replace("-", "−").replace("nan", "?")
            text = text.replace("^2", "²").replace("^3", "³").replace("^4", "⁴")
            return f"<mn>{html.escape(f'({text})' if slot[2] and text[0] == '−' else text)}</mn>"

        return _SLOT.sub(number, self.main)

    def _with_slots(self, line: Line, known: set[str]) -> str:
        right, style = readable(line.right), self._style
        latex, names = f"{line.left} {line.relation} {style.latex(right)}", [n for n in names_in([right]) if n in known]
        # Whole numbers that the formula does not hold stand in for the values, and are found again in the MathML.
        marks = (mark for mark in range(9001, 10000) if str(mark) not in latex)
        standing = {name: next(marks) for name in [*names, line.name]}
        put_in = style._replace(numbers={name: (standing[name], "") for name in names})
        typical = style._replace(numbers={name: (1.234, self._units.get(name, "")) for name in names})
        if names and not right.is_Symbol and width(right, style) + width(right, typical) < _ROOM:
            latex += f" = {put_in.latex(right)}"
        latex = line.left if right.is_number and line.name in known else latex
        latex += f" = {standing[line.name]}" * (line.name in known)
        head, _, body = mathml(latex).partition(">")
        for name, mark in standing.items():
            within = ' data-within=""' * (name != line.name)
            body = body.replace(f"<mn>{mark}</mn>", f'<mn data-slot="{len(self.slots)}"{within}></mn>')
            self.slots += [(name, self._units.get(name, ""))] * (name in known)
        plain = html.escape(f"{line.left} {line.relation} {style.latex(right)}")
        return re.sub(r'alttext=".*"', lambda _: f'alttext="{plain}"', head) + ">" + body


def formulas_of(net: Network, view: str, input: str, output: str, given: Sequence[str] | None) -> Formulas:
    """Return the closed forms behind a view, which may be none."""
    if len(net.nodes) > _MOST_NODES or view == "run":
        return Formulas()
    ways: dict[str, list[Callable[[Network, Style], _Found]]] = {
        "step": [partial(_of_path, step_response, input, output), _estimated],
        "day": [partial(_of_path, transfer_function, input, output), partial(_nested, input, output)],
        "time constants": [_modes, _estimated],
    }
    ways["frequency"] = ways["day"]
    style = style_of(net)
    for way in ways.get(view, [partial(_at_rest, output, given)]):
        try:
            equations, main, lines = way(net, style)
        except ModelError:
            continue
        structure = structure_of(net)
        known = (*structure.parameters, *(given or structure.inputs))
        found = Formulas(equations, lines, main, {name: net.units.get(name, "") for name in known}, style)
        if found.main and len(lines) <= _MOST_LINES:
            return found
    return Formulas()


_Found = tuple[list[Equation], list[int], list[Line]]


def _written(result: Result) -> list[Equation]:
    working = working_of(result)
    return working.written(Namer(working.structure))


def _with_helper(equations: Sequence[Equation], k: int) -> list[int]:
    """Return a result's place, and that of what it most rests on: its slowest time constant, or its last helper."""
    used = [j for j in range(k) if equations[j].left in equations[k].right.free_symbols]
    slowest = [j for j in used if equations[j].label.meaning.endswith("mode") or equations[j].left.name == "b_1"]
    return [k, *(slowest[:1] or used[-1:])]


def _at_rest(output: str, given: Sequence[str] | None, net: Network, style: Style) -> _Found:
    equations = _written(stationary(net, given, outputs=output))
    return equations, _with_helper(equations, len(equations) - 1), lines_of(equations, {}, {}, spelt=style.name)


def _as_ratio(equations: list[Equation], input: str, output: str, is_step: bool, style: Style) -> _Found:
    lines = lines_of(equations, {}, {}, spelt=style.name)
    ratio = r"\frac{{\Delta {0}(t)}}{{\Delta {1}}}" if is_step else r"\frac{{{0}(s)}}{{{1}(s)}}"
    lines[-1] = lines[-1]._replace(left=ratio.format(style.name(output), style.name(input)))
    return equations, _with_helper(equations, len(equations) - 1), lines


def _of_path(verb: Any, input: str, output: str, net: Network, style: Style) -> _Found:
    return _as_ratio(_written(verb(net, input, output)), input, output, verb is step_response, style)


def _nested(input: str, output: str, net: Network, style: Style) -> _Found:
    structure = working_of(transfer_function(net, input, output)).structure
    equations = nested_equations(Transfer(structure, input, output), Namer(structure))
    return _as_ratio(equations, input, output, False, style)


def _mode_places(equations: Sequence[Equation]) -> list[int]:
    if not (places := [k for k, each in enumerate(equations) if each.label.meaning.endswith("mode")]):
        raise ModelError("There is no time constant.")
    return places


def _modes(net: Network, style: Style) -> _Found:
    equations = _written(eigen(net))
    places = _mode_places(equations)
    return equations, places[:2], lines_of(equations[: places[-1] + 1], {}, {}, spelt=style.name)


def _estimated(net: Network, style: Style) -> _Found:
    equations = _written(approximate(net))
    places, lines = _mode_places(equations), lines_of(equations, {}, {}, spelt=style.name)
    lines = [line._replace(relation=r"\approx") if k in places else line for k, line in enumerate(lines)]
    return equations, _with_helper(equations, places[0]), lines
