"""Ports: the terms of a network that are not linear, such as a valve's flow or a radiator's heat.

Each is translated into a few instructions of the kind z[target] = z[left] * z[right]. One loop runs the instructions
of any network, so nothing has to be compiled for a new one.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import sympy

from symtherm.numeric.compiling import compilable

MULTIPLY, ADD, SQUARE, INVERT, POWER, MINIMUM, MAXIMUM, ABS = range(8)
EXP, LOG, SIN, COS, TAN, ATAN, SINH, COSH, TANH = range(8, 17)

_OPERATIONS = {
    sympy.Mul: MULTIPLY,
    sympy.Add: ADD,
    sympy.Pow: POWER,
    sympy.Min: MINIMUM,
    sympy.Max: MAXIMUM,
    sympy.Abs: ABS,
    sympy.exp: EXP,
    sympy.log: LOG,
    sympy.sin: SIN,
    sympy.cos: COS,
    sympy.tan: TAN,
    sympy.atan: ATAN,
    sympy.sinh: SINH,
    sympy.cosh: COSH,
    sympy.tanh: TANH,
}
# These two are common, and much faster than a general power.
_SIMPLE_POWERS = {sympy.S(2): SQUARE, sympy.S(-1): INVERT}

#: In K or W: the shift that gives a slope. It is finite, so that |ΔT|^(4/3) has a slope at ΔT = 0 too.
SHIFT = 2.0**-20


class Ports(NamedTuple):
    """The instructions of all ports. The value of port k is z[first + k]."""

    first: int
    #: Shape (instructions, 4): the operation, and the places in z of its result and of its two operands.
    instructions: np.ndarray
    #: Shape (ports + 1,): where each port's instructions begin.
    starts: np.ndarray
    #: The unknowns that the ports depend on, port after port, and where each port's begin.
    arguments: np.ndarray
    argument_starts: np.ndarray


def terms(formula: sympy.Expr, variables: Set[sympy.Expr]) -> Iterator[tuple[sympy.Expr, sympy.Expr]]:
    """Yield a formula as a sum of constant weights, each times 1, a variable or a port.

    >>> from sympy.abc import k, x, y
    >>> set(terms(k * (x - 2) + 3 * k * x * y, {x, y})) == {(k, x), (-2 * k, 1), (3 * k, x * y)}
    True
    """
    if variables.isdisjoint(formula.free_symbols):
        yield formula, sympy.S.One
    elif formula.is_Add:
        for term in formula.args:
            yield from terms(term, variables)
    elif formula.is_Mul:
        varying = [factor for factor in formula.args if not variables.isdisjoint(factor.free_symbols)]
        constant = sympy.Mul(*(factor for factor in formula.args if factor not in varying))
        if len(varying) > 1:
            yield constant, sympy.Mul(*varying)
        else:
            for weight, part in terms(varying[0], variables):
                yield constant * weight, part
    else:
        yield sympy.S.One, formula


class Translation:
    """Turns formulas into ``ports``. z holds the variables, then the ports, then constants and partial results.

    ``places`` has the place in z of each variable; the first ``unknown_count`` of them are the unknowns.
    """

    def __init__(self, formulas: Sequence[sympy.Expr], places: Mapping[sympy.Expr, int], unknown_count: int) -> None:
        self._variables = places
        self._instructions: list[list[int]] = []
        #: The place in z of each part that holds no variable.
        self.constants: dict[sympy.Expr, int] = {}
        #: The length of z.
        self.size = len(places) + len(formulas)

        starts = [0]
        arguments = []
        for port, formula in enumerate(formulas):
            self._place_of(formula, {})
            # The last instruction gives the port's value.
            self._instructions[-1][1] = len(places) + port
            starts.append(len(self._instructions))
            used = sorted(places[symbol] for symbol in formula.free_symbols if symbol in places)
            arguments.append([place for place in used if place < unknown_count])

        self.ports = Ports(
            first=len(places),
            instructions=np.array(self._instructions, np.uint32).reshape(-1, 4),
            starts=np.array(starts, np.uint32),
            arguments=np.array([place for used in arguments for place in used], np.uint32),
            argument_starts=np.array([0, *accumulate(map(len, arguments))], np.uint32),
        )

    def _place_of(self, part: sympy.Expr, known: dict[sympy.Expr, int]) -> int:
        """Add the instructions for a part of a port, unless it is ``known``, and return where its value will be."""
        if self._variables.keys().isdisjoint(part.free_symbols):
            if part not in self.constants:
                self.constants[part] = self._new_place()
            return self.constants[part]
        if part.is_Symbol:
            return self._variables[part]
        if part in known:
            return known[part]

        result = self._place_of(part.args[0], known)
        if part.is_Pow and part.exp in _SIMPLE_POWERS:
            result = self._add(_SIMPLE_POWERS[part.exp], result, result)
        elif len(part.args) == 1:
            result = self._add(_OPERATIONS[part.func], result, result)
        else:
            for operand in part.args[1:]:
                result = self._add(_OPERATIONS[part.func], result, self._place_of(operand, known))
        known[part] = result
        return result

    def _add(self, operation: int, left: int, right: int) -> int:
        target = self._new_place()
        self._instructions.append([operation, target, left, right])
        return target

    def _new_place(self) -> int:
        self.size += 1
        return self.size - 1


@compilable
def evaluate(ports: Ports, port: int, z: np.ndarray) -> int:
    """Work out one port in z. Return its branch: a number that changes when a min, max or abs changes sides."""
    instructions = ports.instructions
    branch = 0
    for line in range(ports.starts[port], ports.starts[port + 1]):
        operation = instructions[line, 0]
        left = z[instructions[line, 2]]
        right = z[instructions[line, 3]]
        if operation == MULTIPLY:
            result = left * right
        elif operation == ADD:
            result = left + right
        elif operation == SQUARE:
            result = left * left
        elif operation == INVERT:
            result = 1 / left
        elif operation == POWER:
            result = left**right
        elif operation <= ABS:
            # |x| is the larger of x and -x.
            other = -left if operation == ABS else right
            takes_other = other < left if operation == MINIMUM else other > left
            result = other if takes_other or other != other else left
            branch += line + 1 if takes_other else 0
        else:
            result = _function(operation, left)
            # A steep tanh or exp is as good as a kink.
            branch += line + 1 if left > 0 else 0
        z[instructions[line, 1]] = result
    return branch


@compilable
def _function(operation: int, x: float) -> float:
    if operation == EXP:
        return np.exp(x)
    if operation == LOG:
        return np.log(x)
    if operation == SIN:
        return np.sin(x)
    if operation == COS:
        return np.cos(x)
    if operation == TAN:
        return np.tan(x)
    if operation == ATAN:
        return np.arctan(x)
    if operation == SINH:
        return np.sinh(x)
    if operation == COSH:
        return np.cosh(x)
    return np.tanh(x)


@compilable
def differentiate(ports: Ports, z: np.ndarray, slopes: np.ndarray) -> None:
    """Fill ``slopes`` with the slope of each port in each of its arguments. The ports in z must be up to date."""
    for port in range(len(ports.starts) - 1):
        value = z[ports.first + port]
        for entry in range(ports.argument_starts[port], ports.argument_starts[port + 1]):
            argument = ports.arguments[entry]
            unshifted = z[argument]
            # The shift must not vanish in the rounding of a large power.
            z[argument] = unshifted + SHIFT * (1 + abs(unshifted) / 1000)
            evaluate(ports, port, z)
            slopes[entry] = (z[ports.first + port] - value) / (z[argument] - unshifted)
            z[argument] = unshifted
        z[ports.first + port] = value
