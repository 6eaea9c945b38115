"""Names for the quantities that are too long to stand in a drawing, and the legend that defines them."""

import re
from collections.abc import Mapping, Sequence

import sympy

from symtherm.model import names_in
from symtherm.present.diagram.book_form import BookForm
from symtherm.present.diagram.every_watt import Path
from symtherm.present.diagram.shapes import Lettering, Scene, size
from symtherm.present.figure import extent
from symtherm.present.math import LONGEST, Style, height, number, quantity_latex, readable, unit
from symtherm.quantities import Symbol
from symtherm.symbolic.algebra import Equation, is_long, values_of

#: In cm: the widest label, the widest entry of a legend, and the gap between two entries.
_WIDEST_LABEL = 2.6
_WIDEST_ENTRY = 14.0
_GAP = 0.9
#: A legend under a small drawing may still be this wide, in cm.
LEGEND_WIDTH = 9.0
_MOST_OPERATIONS = 12
_MOST_ARGUMENTS = 10


class LabelNames:
    """Gives each long quantity a name. Equal formulas share one."""

    def __init__(self, style: Style, taken: set[str], conductance_letter: str = "L") -> None:
        """No new name is one of those ``taken``, and each is added to them."""
        self.style = style
        self.taken = taken
        self.book = BookForm(self.new_symbol)
        #: What each name stands for, and its unit.
        self.formulas: dict[Symbol, sympy.Expr] = {}
        self.units: dict[str, str] = {}
        #: The names that the reader has been told already, and that a legend therefore leaves out.
        self.defined: set[Symbol] = set()
        self._letter = conductance_letter
        self._names: dict[sympy.Expr, Symbol] = {}

    def fits(self, quantity: sympy.Expr) -> bool:
        """Tell whether a quantity is small enough to stand beside a wire."""
        if quantity.is_number or quantity.is_Symbol:
            return True
        if is_long(quantity) or sympy.count_ops(quantity) > _MOST_OPERATIONS or height(quantity) > 2:
            return False
        return _width(_formula_latex(quantity, self.style)) <= _WIDEST_LABEL

    def of_path(self, path: Path) -> sympy.Expr:
        """Return the power of a source or the rate of some air, or its name."""
        if path.kind == "air":
            return self.short(path.label, "W/K", letter="mc")
        if path.heat not in self._names and self.fits(path.label):
            return path.label
        # Where heating and cooling go to different places, only the heat says which is which.
        return self.short(path.heat, "W", path.end)

    def short(self, formula: sympy.Expr, si_unit: str, index: str = "", letter: str = "") -> sympy.Expr:
        """Return a quantity itself if it fits beside a wire, and else its name. The letter follows from the unit."""
        if formula not in self._names and not self.fits(formula):
            letters = {"J/K": "C", "K/W": "R", "W/K": self._letter, "W": "Q"}
            self.adopt(self.new_symbol(letter or letters[si_unit], index or "1"), formula, si_unit)
        return self.name_of(formula)

    def name_of(self, formula: sympy.Expr) -> sympy.Expr:
        """Return the name that a formula has, or else the formula."""
        return self._names.get(formula, formula)

    def adopt(self, name: Symbol, formula: sympy.Expr, si_unit: str) -> None:
        """Let a name stand for a formula from now on."""
        # Equal numbers need not be one quantity.
        if not formula.is_number:
            self._names[formula] = name
        self.formulas[name] = formula
        self.units[name.name] = si_unit

    def new_symbol(self, letter: str, index: str) -> Symbol:
        """Return a symbol that looks like no other. ``index`` may be a node's name: C and T_w give C_w."""
        index = re.sub(r"^(T_|θ_?|theta_)(?=.)", "", index)
        name = f"{letter}_{index}" if index else letter
        # L1 and L_1 are different names, but they print alike.
        printed = {self.style.name(other) for other in self.taken}
        count = 0
        while name in self.taken or not name.isidentifier() or self.style.name(name) in printed:
            count += 1
            name = f"{letter}_{count}"
        self.taken.add(name)
        return Symbol(name)

    def latex(self, quantity: sympy.Expr, si_unit: str) -> str:
        """Return a short quantity as a label: a number with its unit, or a formula."""
        if not quantity.is_number:
            return _formula_latex(quantity, self.style)
        value = float(quantity)
        if si_unit == "J/K" and value >= 1e3:
            return quantity_latex(value, si_unit, self.style.comma, digits=3)
        return rf"{number(value, 3, self.style.comma)}\,{unit(si_unit)}"

    def add_legend(self, scene: Scene, values: Mapping[str, float], names: Sequence[Symbol] | None = None) -> None:
        """Define under a drawing each name that is not yet ``defined``, or each such among some ``names``."""
        new = [name for name in (self.formulas if names is None else names) if name not in self.defined]
        entries = [self._entry(name, values) for name in new]
        self.defined.update(new)
        for name, equation in self.book.definitions(self.style).items():
            if name not in self.defined:
                entries.append(equation)
                self.defined.add(name)
        write_under(scene, entries)

    def _entry(self, name: Symbol, values: Mapping[str, float]) -> str:
        """Return a name with its formula; if that is too long, with its value or with what it depends on."""
        formula = self.formulas[name]
        left = self.style.name(name.name)
        if not is_long(formula, LONGEST):
            entry = f"{left} = {self.style.latex(readable(self.book.of(formula)))}"
            if _width(entry) <= _WIDEST_ENTRY:
                return entry
        value = values_of([Equation(name, formula)], values).get(name.name)
        if value is not None:
            return f"{left} = {quantity_latex(value, self.units[name.name], self.style.comma)}"
        arguments = [self.style.name(argument) for argument in names_in([formula])]
        if len(arguments) > _MOST_ARGUMENTS:
            arguments[_MOST_ARGUMENTS:] = [r"\ldots"]
        return f"{left} = f({', '.join(arguments)})"


def write_under(scene: Scene, entries: Sequence[str]) -> None:
    """Write some LaTeX under a drawing, flush left, with as many entries in a row as there is room for."""
    if not entries:
        return
    left, top, right, _ = scene.bounds
    room = max(right - left, LEGEND_WIDTH)
    rows: list[list[str]] = [[]]
    for entry in entries:
        used = sum(size(other)[0] + _GAP for other in rows[-1])
        if rows[-1] and used + size(entry)[0] > room:
            rows.append([])
        rows[-1].append(entry)
    for row in rows:
        row_height = max(size(entry)[1] for entry in row) + 0.2
        x = left + 0.2
        for entry in row:
            width = size(entry)[0]
            scene.labels.append(Lettering(complex(x + width / 2, top - row_height / 2), entry))
            x += width + _GAP
        top -= row_height


def _formula_latex(formula: sympy.Expr, style: Style) -> str:
    with_decimals = readable(formula)
    rounded = {decimal: sympy.Float(f"{decimal:.3g}") for decimal in with_decimals.atoms(sympy.Float)}
    return style.latex(with_decimals.xreplace(rounded))


def _width(latex: str) -> float:
    """Return the width of some LaTeX in cm. What matplotlib cannot set fits nowhere."""
    measured = extent(latex)
    return float("inf") if measured is None else measured[0]
