"""The order of the factors in a product: as they were typed, and else as in a textbook.

sympy sorts factors by the alphabet, and a derivation merges, inverts and cancels products. So the order is put back
when a product is printed: the typed products that it holds are found again, and each stays together as one group.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import sympy

from symtherm.quantities.names import PI_NAMES, naturally

#: The units in the order of λ A/d, h A, 2π λ l, ρ c n V, ṁ c and g A I. None stands for every other unit.
_TEXTBOOK = (
    "",
    "W/(m K)",
    "W/(m² K)",
    "kg/m³",
    "kg/s",
    "kg",
    "J/(kg K)",
    "J/(m³ K)",
    "J/(m² K)",
    None,
    "1/h",
    "1/s",
    "m",
    "m²",
    "m³",
    "m³/s",
    "W/m²",
)
#: The Laplace variable and the angular frequency.
RISING = ("s", "omega", "ω")


class _Mark(NamedTuple):
    """What a factor is known by. Its power, the numbers in it and the way round of a difference do not count."""

    names: frozenset[str]
    #: For a bracket or a function: its kind, and how many minus signs and powers it holds.
    shape: tuple[str, int, int] | None = None


#: The factors of a product in their order, each with True if it stands below the line.
_Product = dict[_Mark, bool]


class FactorOrder:
    """Knows in which order the factors of a network's products are written.

    >>> U, A, R = sympy.symbols("U A R")
    >>> FactorOrder([(U, A)]).arranged([A, R, U, sympy.pi])
    [pi, R, U, A]
    """

    def __init__(
        self,
        typed: Iterable[Sequence[sympy.Expr]] = (),
        units: Mapping[str, str | None] | None = None,
        built: Iterable[sympy.Expr] = (),
    ) -> None:
        """``built`` are further formulas. Nobody typed their products, but these are to stay together too."""
        self._units = units or {}
        self._products: list[_Product] = []
        #: Where in that list a product with exactly these factors stands, and where those with a certain factor do.
        self._place_of: dict[frozenset[tuple[_Mark, bool]], int] = {}
        self._places_with: dict[_Mark, list[int]] = defaultdict(list)
        for factors in typed:
            self._remember(factors)
        products = [part for formula in built for part in sympy.preorder_traversal(formula) if part.is_Mul]
        for factors in [self._arranged(product.args) for product in dict.fromkeys(products)]:
            self._remember(factors)
        #: A product is measured and printed many times, and again for each student of a class.
        self._arranged_before: dict[tuple[sympy.Expr, ...], list[sympy.Expr]] = {}

    def arranged(self, factors: Iterable[sympy.Expr]) -> list[sympy.Expr]:
        """Return the factors of a product in the order in which to write them."""
        product = tuple(factors)
        if product not in self._arranged_before:
            self._arranged_before[product] = self._arranged(product)
        return list(self._arranged_before[product])

    def _arranged(self, factors: Sequence[sympy.Expr]) -> list[sympy.Expr]:
        usual = sorted(factors, key=self._place)
        marks = {factor: self._mark(factor) for factor in usual if not _is_constant(factor)}
        wanted = {mark: _is_below(factor) for factor, mark in marks.items()}
        groups = []
        for group in self._groups(wanted):
            groups.append([factor for mark in group for factor in usual if marks.get(factor) == mark])
        grouped = {factor for group in groups for factor in group}
        groups += [[factor] for factor in usual if factor not in grouped]
        groups.sort(key=self._place_of_group)
        return [factor for group in groups for factor in group]

    def _remember(self, factors: Sequence[sympy.Expr]) -> None:
        product = {_mark_of(factor): _is_below(factor) for factor in factors if not _is_constant(factor)}
        whole = frozenset(product.items())
        if len(product) < 2 or whole in self._place_of:
            return
        self._place_of[whole] = len(self._products)
        for mark in product:
            self._places_with[mark].append(len(self._products))
        self._products.append(product)

    def _mark(self, factor: sympy.Expr) -> _Mark:
        """Return a factor's mark. A tangent has T_op where T was typed."""
        mark = _mark_of(factor)
        if mark in self._places_with:
            return mark
        return mark._replace(names=frozenset(name.removesuffix("_op") for name in mark.names))

    def _groups(self, wanted: _Product) -> list[list[_Mark]]:
        """Return those factors that were typed together, as groups. Products that share a factor make one group."""
        groups: list[list[_Mark]] = []
        for product in self._related(wanted):
            members = [mark for mark in product if mark in wanted]
            home = next((group for group in groups if any(mark in group for mark in members)), None)
            if home is None:
                groups.append(members)
            else:
                placed_elsewhere = {mark for group in groups if group is not home for mark in group}
                _merge(home, [mark for mark in members if mark not in placed_elsewhere])
        return groups

    def _related(self, wanted: _Product) -> list[_Product]:
        """Return the known products that share two or more factors with one, the most alike first."""
        if len(wanted) < 2:
            return []
        same = self._place_of.get(frozenset(wanted.items()))
        if same is not None:
            return [self._products[same]]

        def unlikeness(product: _Product) -> tuple[bool, int, int]:
            shared = product.keys() & wanted.keys()
            inverted = sum(product[mark] != wanted[mark] for mark in shared)
            # A product that is inverted as a whole is as alike as one that is not.
            out_of_place = min(inverted, len(shared) - inverted)
            return len(shared) < len(product), out_of_place, -len(shared)

        # A symbol may stand in thousands of products. Those that matter hold another of the factors too.
        lists = sorted((self._places_with.get(mark, []) for mark in wanted), key=len)
        places = sorted({place for found in lists[:-1] for place in found})
        candidates = [self._products[place] for place in places]
        return sorted((product for product in candidates if len(product.keys() & wanted.keys()) > 1), key=unlikeness)

    def _place(self, factor: sympy.Expr) -> tuple:
        """Return a key that sorts factors: numbers, coefficients, what drives, brackets, s or t, and exponentials."""
        base = _base(factor)
        name = base.name if base.is_Symbol else " "
        unit = self._units.get(name)
        is_driver = unit == "°C" or name[0] in "TθQΦqI"
        return (
            factor.func == sympy.exp,
            name in ("s", "t"),
            not base.is_Atom,
            is_driver,
            not _is_constant(factor),
            name not in ("κ", "K", *RISING),
            not factor.is_Number,
            not base.is_Number,
            _TEXTBOOK.index(unit if unit in _TEXTBOOK else None),
            sorted(naturally(symbol.name) for symbol in base.free_symbols),
        )

    def _place_of_group(self, group: Sequence[sympy.Expr]) -> tuple:
        """A group stands where its last symbol would, so that g A I comes after a resistance, as I does."""
        symbols = [factor for factor in group if _base(factor).is_Symbol]
        return max(map(self._place, symbols or group))


def _merge(group: list[_Mark], members: Sequence[_Mark]) -> None:
    """Add to a group those members of a product that it lacks, each on the side on which it was typed."""
    place = next(group.index(mark) for mark in members if mark in group)
    for mark in members:
        if mark in group:
            place = max(place, group.index(mark) + 1)
        else:
            group.insert(place, mark)
            place += 1


def _base(factor: sympy.Expr) -> sympy.Expr:
    return factor.base if factor.is_Pow else factor


def _is_below(factor: sympy.Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_negative)


def _is_constant(factor: sympy.Expr) -> bool:
    base = _base(factor)
    return base.name in PI_NAMES if base.is_Symbol else bool(base.is_number)


def _mark_of(factor: sympy.Expr) -> _Mark:
    base = _base(factor)
    if base.is_Symbol:
        return _Mark(frozenset([base.name]))
    minus_signs = sum(bool(term.as_coeff_Mul()[0].is_negative) for term in sympy.Add.make_args(base))
    shape = (type(base).__name__, minus_signs, len(base.atoms(sympy.Pow)))
    return _Mark(frozenset(symbol.name for symbol in base.free_symbols), shape)
