"""Elasticities: by how many per cent a result changes when a parameter grows by one per cent."""

from collections.abc import Iterator, Mapping

import sympy

from symtherm.model import Network, checked_network, structure_of
from symtherm.quantities import ModelError, NamedNumbers, Symbol, number_array, plain, quantity
from symtherm.quantities.types import Names, Numbers, Quantity, Series, Values
from symtherm.symbolic.algebra import Equation, Namer, Shorthand
from symtherm.symbolic.constants import constants_of
from symtherm.symbolic.linearization import slope
from symtherm.symbolic.results.base import Column, Result
from symtherm.symbolic.results.showing import with_parts_named


class Sensitivity(Result, Mapping[str, sympy.Expr]):
    """A mapping from each parameter to the formula of ∂ln y/∂ln p."""

    def __init__(self, net: Network, formula: sympy.Expr, parameters: list[str]) -> None:
        super().__init__(net, structure_of(net), Shorthand())
        self._own = [each for each in formula.free_symbols if each.name not in structure_of(net).units]
        y = self._named(formula, {})
        steps = self._names.needed([y])
        self._short = {}
        for name in parameters:
            # The chain rule, through the named parts: differentiating the nested whole would explode.
            slopes = {Symbol(name): sympy.S.One}
            for part, definition in steps:
                terms = (slope(definition, x) * slopes[x] for x in definition.free_symbols if x in slopes)
                if (total := sympy.Add(*terms)) != 0:
                    slopes[part] = self._names.name(total, "d")
            self._short[name] = Symbol(name) * slopes.get(y, 0) / y

    def evaluate(self, values: Values | None = None, /, **named: Quantity | Series) -> dict[str, Numbers]:
        """Return each elasticity as a number. Values may be arrays; the network's defaults fill the rest."""
        given = self._values({**(values or {}), **named}, *self._own)
        for name in (each.name for each in self._own):
            if name not in given:
                raise ModelError(f"The formula holds '{name}'. Give its value, as in evaluate({name}=3600).")
            given[name] = number_array(given[name], None, f"The value of '{name}'")
        numbers = self._numbers(list(self._short.values()), given)
        return NamedNumbers(
            dict(zip(self._short, map(plain, self._finite(numbers)), strict=True)), {}, self._net.meanings
        )

    def __getitem__(self, name: object) -> sympy.Expr:
        formula = self._names.full(self._short[str(name)])
        small = self._names.size(self._short[str(name)]) < 80 and formula.is_rational_function()
        return sympy.factor(formula) if small else formula

    def __iter__(self) -> Iterator[str]:
        return iter(self._short)

    def __len__(self) -> int:
        return len(self._short)

    def _named(self, expr: sympy.Expr, seen: dict[sympy.Expr, sympy.Expr]) -> sympy.Expr:
        if expr.args and expr not in seen:
            rebuilt = expr.func(*(self._named(part, seen) for part in expr.args))
            seen[expr] = rebuilt if rebuilt.is_number else self._names.name(rebuilt, "k")
        return seen.get(expr, expr)

    def _columns(self, values: Mapping[str, Numbers]) -> list[Column]:
        numbers = self._numbers(list(self._short.values()), values)
        return [(f"elasticity {name}", "", each) for name, each in zip(self._short, numbers, strict=True)]

    def _written(self, namer: Namer) -> list[Equation]:
        small = {name: self._names.size(formula) < 80 for name, formula in self._short.items()}
        pairs = [(Symbol(f"ε_{name}"), self[name] if small[name] else self._short[name]) for name in self]
        return with_parts_named(self._names, pairs, namer)


def sensitivity(net: Network, formula: Quantity | Result, parameters: Names | None = None) -> Sensitivity:
    """Return the elasticities ∂ln y/∂ln p of a formula, by parameter. ``plot`` ranks them in a bar chart.

    They mean most for a result with a true zero, such as a power or a time constant, and little for one in °C.

    >>> import symtherm as st
    >>> room = st.examples.one_mass()
    >>> dict(st.sensitivity(room, st.eigen(room).time_constants[0]))
    {'C': 1, 'L': -1}
    """
    structure = structure_of(checked_network(net))
    formula = getattr(formula, "expr", formula)
    if isinstance(formula, Result):
        raise ModelError("Pick one formula, as in stationary(net)['T_r'] or eigen(net).time_constants[0].")
    y = formula if isinstance(formula, sympy.Expr) else quantity(formula, None, "The formula")
    if "pi" not in structure.units:
        y = y.xreplace({Symbol("pi"): sympy.pi})
    if parameters is None:
        present = y.free_symbols - {Symbol(name) for name in constants_of(net)}
        parameters = [name for name in structure.parameters if Symbol(name) in present]
    names = structure.known_names(parameters)
    if not names and str(y) in structure.nodes:
        raise ModelError(f"'{y}' is only a name. Give its formula, as in stationary(net)['{y}'].")
    if not names:
        raise ModelError("The formula holds no parameter of the network.")
    return Sensitivity(net, y, names)
