"""Formulas as numpy functions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy
from sympy.printing.numpy import NumPyPrinter

from symtherm.model import require
from symtherm.quantities.types import Numbers

Definitions = Sequence[tuple[sympy.Symbol, sympy.Expr]]


class _Printer(NumPyPrinter):
    def _print_Rational(self, number: sympy.Rational) -> str:
        # numpy would make objects of integers beyond 64 bits.
        return repr(float(number))

    def _print_Integer(self, number: sympy.Integer) -> str:
        return str(number) if abs(number) < 2**53 else repr(float(number))

    _print_Half = _print_Rational


# A class of students gets the same formulas with other values, and compiling takes a hundred times as long as a call.
@lru_cache(maxsize=512)
def _compiled(expressions: tuple[sympy.Expr, ...], definitions: Definitions) -> tuple[list[str], Callable[..., Any]]:
    """Return the names of the arguments, and the function."""
    defined = [symbol for symbol, _ in definitions]
    used = set().union(*(e.free_symbols for e in (*expressions, *(expr for _, expr in definitions))))
    arguments = sorted(used - set(defined), key=lambda symbol: symbol.name)
    safe = {symbol: sympy.Symbol(f"x{i}") for i, symbol in enumerate([*arguments, *defined])}
    steps = [(safe[symbol], expr.xreplace(safe)) for symbol, expr in definitions]
    function = sympy.lambdify(
        [safe[symbol] for symbol in arguments],
        [expr.xreplace(safe) for expr in expressions],
        modules="numpy",
        printer=_Printer({"fully_qualified_modules": False, "inline": True, "order": "none"}),
        cse=lambda expressions: (steps, expressions),
        use_imps=False,
        docstring_limit=0,
    )
    return [symbol.name for symbol in arguments], function


class Function:
    """Expressions, lambdified once. No name of the user's reaches the generated code."""

    def __init__(self, expressions: Iterable[sympy.Expr], definitions: Definitions = ()) -> None:
        self._source = (tuple(expressions), tuple((symbol, expr) for symbol, expr in definitions))
        names, self._call = _compiled(*self._source)
        #: The names whose values it needs.
        self.names: list[str] = list(names)

    def __call__(self, values: Mapping[str, Numbers], dtype: type = float) -> list[Any]:
        """Return the value of each expression. Division by zero gives inf or nan, for the caller to judge."""
        require(self.names, values)
        with np.errstate(all="ignore"):
            arguments = (np.asarray(values[name]) for name in self.names)
            return self._call(*(each.astype(np.result_type(each, dtype), copy=False)[()] for each in arguments))

    def with_limits(self, values: Mapping[str, Numbers], dtype: type = float) -> list[Any]:
        """Return the same, but the limit where a value of zero makes 0/0 or ∞/∞ of a formula that has one."""
        results = self(values, dtype)
        if not any(np.isnan(each).any() for each in results):
            return results
        # A limit is the same from whichever side it is come near to.
        near, other = (
            self(
                {
                    name: np.where(values[name] == 0, 1e-100 * (1 + k * tilt), values[name])
                    for k, name in enumerate(self.names, 1)
                },
                dtype,
            )
            for tilt in (0, 1)
        )
        with np.errstate(all="ignore"):
            limits = (
                np.where(abs(a) < 1e-50, 0, np.where(np.isclose(a, b, 1e-9, 0), a, np.nan))
                for a, b in zip(near, other, strict=True)
            )
            limits = (np.where(abs(a) > 1e50, np.inf, limit) for a, limit in zip(near, limits, strict=True))
            return [np.where(np.isnan(each), limit, each)[()] for each, limit in zip(results, limits, strict=True)]

    def __reduce__(self) -> tuple[object, ...]:
        return Function, self._source


class Vector:
    """Many expressions as one array. Numbers are not lambdified, and equal expressions only once."""

    def __init__(self, expressions: Sequence[sympy.Expr]) -> None:
        distinct: dict[sympy.Expr, int] = {}
        self._numbers = np.array([float(expr) if expr.is_number else 0.0 for expr in expressions])
        self._places = np.array([i for i, expr in enumerate(expressions) if not expr.is_number], dtype=int)
        self._which = np.array([distinct.setdefault(expressions[i], len(distinct)) for i in self._places], dtype=int)
        self._function = Function(distinct) if distinct else None

    def __call__(self, values: Mapping[str, Numbers]) -> np.ndarray:
        result = self._numbers.copy()
        if self._function is not None:
            result[self._places] = np.array(self._function(values), dtype=float)[self._which]
        return result

    def stack(self, values: Mapping[str, Numbers], shape: tuple[int, ...]) -> np.ndarray:
        """Return an array of this ``shape`` for each expression, where some of the values are such arrays."""
        result = np.empty((len(self._numbers), *shape))
        result.T[...] = self._numbers
        if self._function is not None:
            distinct = self._function(values)
            for place, which in zip(self._places.tolist(), self._which.tolist(), strict=True):
                result[place] = distinct[which]
        return result
