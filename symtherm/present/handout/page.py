"""What the sections of one handout share: its language, the names that are in use, and the values found so far."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import sympy

from symtherm.model import PI_NAMES, names_in
from symtherm.present.handout.blocks import Block, Equations, Paragraph, Table
from symtherm.present.math import Line, Style, fitted, lines_of, meaning_of, quantity_latex
from symtherm.present.phrases import Prose, phrase, prose, run_together
from symtherm.quantities import Symbol
from symtherm.symbolic.algebra import UNKNOWN, Equation, Label, values_of

#: What the sentence before an equation says already.
_PLAIN_FROM_TEXT = ("long", "denominator", "numerator", "factor", "part")


class Page:
    """Turns phrases and equations into blocks."""

    def __init__(
        self,
        language: str,
        style: Style,
        taken: set[str],
        values: Mapping[str, float],
        units: Mapping[str, str],
    ) -> None:
        self.language, self.taken, self.values, self.units = language, taken, dict(values), dict(units)
        self.style = style._replace(name=style.name.for_page(self.units))
        #: The names that have been printed, or will be.
        self._printed: set[str] = set()
        #: The keys of the equations on the page.
        self.shown: set[str] = set()

    def word(self, key: str) -> str:
        return phrase(key, self.language)

    def name(self, name: str) -> str:
        """Return a symbol's name as LaTeX."""
        self._printed.add(name)
        return self.style.name(name)

    def check_names(self) -> None:
        """Refuse a new name for a symbol that does not exist, and one that another symbol has. Call this last."""
        self.style.name.check(self._printed)

    def say(
        self, key: str, *gaps: str, refers_to: Iterable[str] = (), aside: bool = False, starts: bool = False
    ) -> Paragraph:
        """Return a phrase with LaTeX in its gaps. It may refer to some equations by their keys."""
        # These say why something is missing, or hold values that no equation and no table has.
        tells_a_lack = key.startswith("no ") or key in ("too large", "floating", "long formula", "to surroundings")
        tells_given_values = key in ("to layers", "to profile", "to swing", "to storing")
        tells_plotted_values = key in ("to step plot", "to cycle plot", "to wall plot", "to comparison")
        is_stock = not (tells_a_lack or tells_given_values or tells_plotted_values)
        return Paragraph(prose(key, self.language, *gaps), tuple(refers_to), aside, starts, is_stock)

    def quantity(self, value: float, unit: str, digits: int = 4) -> str:
        """Return a value in SI as LaTeX."""
        return quantity_latex(value, unit, self.style.comma, digits)

    def table(
        self, key: str, body: Sequence[Sequence[Prose]], wrapped: int | None = None, aside: bool = False
    ) -> Table:
        """Return a table under the header that a phrase gives."""
        return Table([[cell] for cell in self.word(key).split("|")], body, wrapped, aside)

    def lines(self, equations: Sequence[Equation], prefix: str = "") -> list[Line]:
        """Return equations as lines with their values, which later ones can then use."""
        found = values_of(equations, self.values)
        self.values |= found
        self.units |= {left.name: label.unit for left, _, label in equations if label.unit}
        return lines_of(equations, found, self.units, prefix, self.name)

    def block(self, lines: Sequence[Line]) -> Equations:
        """Return lines that fit the page."""
        self.shown.update(line.key for line in lines)
        found = fitted(lines, self.taken, self.style)
        for line in found:
            self._printed.update(names_in([line.right]), [line.name] if line.name else [])
        return Equations(found)

    def explained(self, equations: Sequence[Equation], prefix: str = "", but: Collection[str] = ()) -> Iterator[Block]:
        """Yield equations, and then what their symbols mean; ``but`` not those whose meanings have these keys."""
        if equations:
            yield self.block(self.lines(equations, prefix))
            yield from self.meanings(equations, but)

    def meanings(self, equations: Sequence[Equation], but: Collection[str] = ()) -> Iterator[Block]:
        """Yield a sentence on what the left sides of some equations mean."""
        said: dict[Label, list[str]] = defaultdict(list)
        for left, _, label in equations:
            if label.meaning and label.meaning not in (*but, *_PLAIN_FROM_TEXT):
                said[label._replace(stem="")].append(self.name(left.name))
        pieces = [
            run_together(
                prose(("and then" if k else "here") + " each" * (len(names) > 1), self.language, ", ".join(names)),
                [" "],
                meaning_of(label, self.language, self.name),
                ["; " if k + 1 < len(said) else "."],
            )
            for k, (label, names) in enumerate(said.items())
        ]
        if pieces:
            yield Paragraph(run_together(*pieces), is_aside=not any(label.role for label in said))

    def with_numbers(self, lines: Iterable[Line], prefix: str = "number ") -> Equations:
        """Return those of some lines that have a value, with the numbers put in. A formula stands once on the page."""
        numbers = {name: (value, self.units.get(name, "")) for name, value in self.values.items()}
        for name in PI_NAMES:
            if self.values.get(name) == math.pi:
                del numbers[name]
        found = [
            line._replace(key=prefix + line.name, put_in=numbers, is_repeated=line.key in self.shown)
            if line.value
            else line
            for line in lines
            if line.value or not prefix
        ]
        return self.block(found)


def worked(name: str, formula: sympy.Expr, unit: str = "") -> Equation:
    """Return a result that a handout writes out itself."""
    return Equation(Symbol(name), formula, Label(name, unit, role=UNKNOWN))
