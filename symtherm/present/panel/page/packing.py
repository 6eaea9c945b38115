"""Formulas as JavaScript, and arrays as text."""

import base64
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import sympy
from sympy.printing.jscode import JavascriptCodePrinter

from symtherm.quantities import Symbol


class _Printer(JavascriptCodePrinter):
    def _print_Rational(self, number: sympy.Rational) -> str:
        return repr(float(number))

    _print_Half = _print_Rational


def function(
    names: Sequence[str], results: Iterable[sympy.Expr], steps: Sequence[tuple[sympy.Symbol, sympy.Expr]] = ()
) -> str:
    """Return a function of v, the values of ``names``, that gives some results. No name of the user's is in it."""
    safe = {Symbol(name): sympy.Symbol(f"v[{k}]") for k, name in enumerate(names)}
    printer, lines = _Printer({"strict": True}), []
    for k, (left, right) in enumerate(steps):
        lines.append(f"const h{k} = {printer.doprint(right.xreplace(safe))};")
        safe[left] = sympy.Symbol(f"h{k}")
    listed = ", ".join(printer.doprint(sympy.S(each).xreplace(safe)) for each in results)
    return f"(v) => {{ {' '.join(lines)} return [{listed}]; }}"


def packed(values: Any, is_rough: bool = False) -> dict[str, Any]:
    """Return an array as ``unpacked`` in numbers.js reads it: exactly, or to one part in 65 000 of its range."""
    array = np.asarray(values, dtype="<f8")
    if len(array) > 2 and np.isfinite(array).all():
        step = np.ptp(array) / 65534
        if (np.diff(array) == array[1] - array[0]).all():
            return {"low": array[0], "step": array[1] - array[0], "count": len(array)}
        if is_rough:
            # So that a power of zero stays zero.
            low = np.floor(array.min() / step) * step
            return {"low": low, "step": step, "data": _text(np.round((array - low) / step).astype("<u2"))}
    return {"data": _text(array)}


def _text(array: np.ndarray) -> str:
    return base64.b64encode(array.tobytes()).decode()
