"""What the sections of one handout share: its language, the names that are in use, and the values found so far."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import sympy

from symtherm.model import names_in
from symtherm.present.handout.blocks import Block, Equations, Paragraph, Table
from symtherm.present.math import Line, Style, fitted, lines_of, meaning_of, quantity_latex, readable
from symtherm.present.phrases import Prose, phrase, prose, run_together
from symtherm.quantities import PI_NAMES, Symbol
from symtherm.symbolic.algebra import UNKNOWN, Equation, Label, values_of

#: What the sentence before an equation says already.
_PLAIN_FROM_TEXT = ("long", "denominator", "numerator", "factor", "part")
#: How the keys of those phrases start that stay in a handout without sentences.
_FACTS = (
    # Why something is missing.
    *("no ", "too large", "floating", "long formula", "to surroundings"),
    # What is given, and stands in no table.
    *(
        "ask ",
        "to wall films",
        "to area",
        "to profile",
        "to schedule",
        "to fewest dates",
        "to means",
        "to kelvin",
        "to sigma",
        "other data",
    ),
    # What a controller or a rule does.
    *("to thermostat", "it ", "to rule", "to sensed outputs"),
    # What is found, and stands in no equation.
    *("the answer", "with error", "many modes", "to swing", "to storing", "to whole capacity"),
    *("to step plot", "to cycle plot", "to wall plot", "to comparison"),
)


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
        self.printed: set[str] = set()
        #: The keys of the equations on the page.
        self.shown: set[str] = set()

    def word(self, key: str) -> str:
        return phrase(key, self.language)

    def name(self, name: str) -> str:
        """Return a symbol's name as LaTeX."""
        self.printed.add(name)
        return self.style.name(name)

    def formula(self, short: str | sympy.Expr) -> str:
        """Return a name, or a formula that is short enough to stand in a sentence, as LaTeX."""
        if isinstance(short, str) or short.is_Symbol:
            return self.name(str(short))
        return self.style.latex(readable(short))

    def say(
        self, key: str, *gaps: str, refers_to: Iterable[str] = (), aside: bool = False, starts: bool = False
    ) -> Paragraph:
        """Return a phrase with LaTeX in its gaps. It may refer to some equations by their keys."""
        is_stock = not key.startswith(_FACTS)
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
            self.printed.update(names_in([line.right]), [line.name] if line.name else [])
        return Equations(found, self.style)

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

    def numbers(self) -> dict[str, tuple[float, str]]:
        """Return the value and the unit to put in for each symbol. π stays a letter."""
        values = {name: value for name, value in self.values.items() if name not in PI_NAMES or value != math.pi}
        return {name: (value, self.units.get(name, "")) for name, value in values.items()}

    def with_numbers(self, lines: Iterable[Line], prefix: str = "number ") -> Equations:
        """Return those of some lines that have a value, with the numbers put in. A formula stands once on the page."""
        numbers = self.numbers()
        found = [
            line._replace(key=prefix + line.name, put_in=numbers, is_repeated=line.key in self.shown)
            if line.value
            else line
            for line in lines
            if line.value or not prefix
        ]
        return self.block(found)


def check_names(pages: Sequence[Page]) -> None:
    """Refuse a new name for a symbol that is on none of the finished pages, and one that another symbol has."""
    known = [name for page in pages for name in (*page.style.name.network_names, *sorted(page.printed))]
    for page in pages:
        page.style.name.check(page.printed, known)


def worked(name: str, formula: sympy.Expr, unit: str = "") -> Equation:
    """Return a result that a handout writes out itself."""
    return Equation(Symbol(name), formula, Label(name, unit, role=UNKNOWN))
