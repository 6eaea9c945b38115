"""The response to a step of one input, in closed form.

y(t) = D + ∫ C exp(A τ) B dτ from 0 to t, integrated term by term. Where two time constants come so close that the
terms cancel to five digits, the numbers come from the matrix exponential instead.
"""

from collections.abc import Mapping
from functools import cached_property
from math import factorial

import numpy as np
import scipy
import sympy

from symtherm.model import Network, Structure
from symtherm.quantities import ModelError, fresh, number_array, plain
from symtherm.quantities.types import Numbers, Quantity, Series, Values
from symtherm.symbolic.algebra import KEPT, Equation, Label, Namer, Spectrum, atom
from symtherm.symbolic.circuit import NoSuchForm, StateEquations, Transfer, path
from symtherm.symbolic.results.base import Column, Derived, prepared
from symtherm.symbolic.results.showing import with_parts_named
from symtherm.symbolic.results.sine import time_constant_form


class StepResponse(Derived):
    """The change of an output at the time ``t`` after its input rose by one unit."""

    def __init__(self, net: Network, structure: Structure, input: object, output: object) -> None:
        between = path(structure, input, output)
        model = StateEquations(structure, [between.output])
        super().__init__(net, structure, model.names)
        self.input, self.output = between.input, between.output
        self.t = t = fresh("t", set(structure.units))
        x = [i for i, state in enumerate(model.states) if state in between.nodes]
        u = [model.inputs.index(self.input)]
        places = ((x, x), (x, u), ([0], x), ([0], u))
        self._model = A, B, C, D = [sympy.Matrix(M).extract(*at) for M, at in zip(model.matrices, places, strict=True)]
        # y = D + ∫ C exp(A τ) B dτ, term by term.
        self._terms = [D[0]]
        for value, k, Z in Spectrum(A, [model.states[i] for i in x], self._names).terms():
            weight = (C * Z * B)[0]
            if self._names.is_zero(weight):
                continue
            if self._names.is_zero(value):
                self._terms.append(weight * t ** (k + 1) / (k + 1))
            else:
                series = sum((-value * t) ** j / factorial(j) for j in range(k + 1))
                size = self._names.name(weight * factorial(k) / (-value) ** (k + 1), "a")
                self._terms.append(size * (1 - series * sympy.exp(value * t)))

    @cached_property
    def expr(self) -> sympy.Expr:
        """The response for t ≥ 0."""
        return self._names.full(sympy.Add(*self._terms))

    def evaluate(self, values: Values | None = None, /, **named: Quantity | Series) -> Numbers:
        """Return the response at ``t=…`` in s, which is zero before the step. Values and times may be arrays."""
        return self._response(self._values({**(values or {}), **named}, self.t))

    def _response(self, numbers: Mapping[str, Numbers]) -> Numbers:
        if self.t.name not in numbers:
            raise ModelError(f"Give the time in seconds, as in evaluate({self.t}=3600).")
        time = number_array(numbers[self.t.name], "s", "The time")
        numbers = {**numbers, self.t.name: np.maximum(time, 0)}
        terms = np.array(self._numbers(self._terms, numbers, complex))
        with np.errstate(all="ignore"):
            y = np.array(terms.sum(axis=0).real)
            # Where two time constants meet, the terms grow and cancel; the matrix exponential does not mind.
            doubtful = ~(np.isfinite(y) & (abs(terms).sum(axis=0) <= 1e5 * abs(y)))
        if doubtful.any():
            A, B, C, D = (M[doubtful] for M in self._finite(self._numbers(self._model, numbers)))
            F = np.zeros((len(A), A.shape[-1] + 1, A.shape[-1] + 1))
            F[:, :-1] = np.concatenate([A, B], axis=-1)
            t = np.broadcast_to(numbers[self.t.name], y.shape)[doubtful]
            y[doubtful] = (C @ scipy.linalg.expm(F * t[:, None, None])[:, :-1, -1:] + D).ravel()
        return plain(np.where(time < 0, 0.0, y))

    def _columns(self, values: Mapping[str, Numbers]) -> list[Column]:
        return [(self.output, "", self._response(values))]

    def _ends(self) -> tuple[str | None, str | None]:
        return self.input, self.output

    def _written(self, namer: Namer) -> list[Equation]:
        namer.taken.add(self.t.name)
        try:
            form = time_constant_form(self._net, Transfer(self._structure, self.input, self.output), self._typical)
            return namer.write(form.of_step(atom(self.t)))[0]
        except NoSuchForm:
            *parts, whole = with_parts_named(self._names, [(fresh("h", namer.taken), sympy.Add(*self._terms))], namer)
            return [*parts, whole._replace(label=Label("h", "", "step", (self.input, self.output), KEPT))]


def step_response(net: Network, input: str, output: str, *, values: Values | None = None) -> StepResponse:
    """Return the change of a node (K) or a link's heat flow (W) after an input rises by 1, as ``expr`` in ``t`` (s).

    It exists where ``eigen`` does, and its ``equations`` give it by a gain, time constants and their shares.
    The parameters in ``values`` enter as numbers.

    >>> import symtherm as st
    >>> st.step_response(st.examples.one_mass(), "T_u", "T_r").expr
    1 - exp(-L*t/C)
    """
    return StepResponse(net, prepared(net, values), input, output)
