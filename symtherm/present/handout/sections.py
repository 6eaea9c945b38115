"""The sections of a derivation. Every formula in them comes from the network's own closed forms."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from typing import Any

import sympy

from symtherm.model import ONE, Network, names_in, structure_of, symbol
from symtherm.numeric import System
from symtherm.present.diagram import circuit
from symtherm.present.handout.blocks import Block, Equations, Paragraph, Table
from symtherm.present.handout.phrases import LANGUAGES, PHRASES
from symtherm.present.math import Line, fitted, named, number, rows, unit
from symtherm.quantities import ModelError, Symbol, fresh, latex_name
from symtherm.quantities.types import Names
from symtherm.symbolic import Function, assemble, linear, partition
from symtherm.symbolic.algebra import Shorthand, StateEquations, Transfer, abridged, is_long, path, too_large
from symtherm.symbolic.results import (
    Eigen,
    Matrices,
    Stationary,
    TransferFunction,
    column,
    matrix,
    matrix_at,
    prepared,
    working_of,
)

SECTIONS = ("diagram", "symbols", "balance", "matrices", "elimination", "partition", "stationary")
SECTIONS += ("state_space", "eigen", "transfer", "numbers")  # type: ignore[assignment]

#: For each notation: the letter of a conductance, and the two matrices of the state space.
NOTATIONS = {
    "strelow": ("L", r"\mathbf{M}_T", r"\mathbf{M}_E"),
    "ghiaus": ("G", r"\mathbf{A}_S", r"\mathbf{B}_S"),
    "linden": ("S", r"\mathbf{A}", r"\mathbf{B}"),
}
_MAX_LINES = 300
_FEW_TERMS = 9
_LONGEST = 200


def _bold(text: str) -> str:
    return re.sub(r"(?<![\\\w{])([A-Zbfxuz])(?![a-z}])", r"\\mathbf{\1}", text)


_PRODUCTS = {
    "theta": r"\boldsymbol{\theta}",
    "Cdot": r"\dot{\mathbf{C}}",
    "M_kd": _bold(r"M_\mathrm{kd} = K L K^\mathsf{T}"),
    "M_kv": _bold(r"M_\mathrm{kv} = \dot{\mathbf{C}} (E - S)"),
}


class Sections:
    """Each method named in ``SECTIONS`` yields that section's blocks, or none if it does not apply."""

    def __init__(
        self, net: Network, given: Names | None, notation: str, language: str, ends: tuple[str | None, str | None]
    ) -> None:
        self._whole = prepared(net, None)
        self._drawn, self._long = abridged(structure_of(net))
        structure = linear(self._drawn)
        known = {name: expr for name, expr in self._long.items() if set(names_in([expr])) <= net.values.keys()}
        self._values = net.values | dict(zip(map(str, known), Function(known.values())(net.values), strict=True))
        self.net, self.structure, self.notation, self.language = net, structure, notation, language
        self._units = net.units | {name: unit for name, unit in structure.units.items() if unit}
        self._chosen = given is not None
        self.given, self.unknown = partition(structure, given)
        self._taken, self._known = {*structure.units, *self._whole.units}, dict[sympy.Expr, sympy.Expr]()
        self._explained: set[str] = set()
        self.states = [node for node, capacity in structure.capacities.items() if capacity != 0]
        self._ends = None
        if structure.inputs and (self.states or ends != (None, None)):
            measured = next(
                (node for node in self.states if node in dict(each[:2] for each in structure.sources)), None
            )
            self._ends = path(
                structure, ends[0] or structure.inputs[0], ends[1] or measured or (*self.states, *structure.nodes)[0]
            )

    def phrase(self, key: str) -> str:
        return PHRASES[key][LANGUAGES.index(self.language)]

    def say(self, key: str, *gaps: str) -> Paragraph:
        parts = self.phrase(key).split("$")
        return Paragraph([re.sub(r"@(\d)", lambda gap: gaps[int(gap[1]) - 1], part) for part in parts])

    def diagram(self) -> Iterator[Block]:
        yield self.say("to diagram")
        if self.structure.flows:
            yield self.say("to air")
        yield circuit(self.net, {}, self._drawn)

    def symbols(self) -> Iterator[Block]:
        structure, values, units = self.structure, self._values, self._units
        rates = names_in(flow.rate for flow in structure.flows if flow.rate.is_Symbol)
        body: list[list[Sequence[str]]] = []
        for name in dict.fromkeys(
            (*structure.nodes, *structure.inputs, *self._whole.parameters, *structure.parameters, *values)
        ):
            kind = "rate" if name in rates else units.get(name)
            if name in structure.temperatures:
                kind = "boundary" if name in structure.boundaries else "node" if name in self.states else "massless"
            elif f"is {kind}" not in PHRASES:
                kind = "input" if name in structure.inputs else "parameter"
            is_set = name in values and name not in self.unknown
            value = number(values[name], 6, self.language != "en") if is_set else ""
            body.append(
                [["", latex_name(name)], [self.phrase(f"is {kind}")], ["", value], ["", unit(units.get(name, ""))]]
            )
        yield self.say("to symbols")
        yield Table(self.phrase("header").split("|"), body)
        if lines := [named(name, expr) for name, expr in self._long.items() if not is_long(expr, _LONGEST)]:
            yield self.say("to abbreviations")
            yield self._equations(lines, [])
        for name, expr in self._long.items():
            if is_long(expr, _LONGEST):
                yield self.say("long formula", latex_name(name.name), ", ".join(map(latex_name, names_in([expr]))))

    def balance(self) -> Iterator[Block]:
        structure, stores, lines = self.structure, [], []
        gains: dict[str, list[sympy.Expr]] = {point.name: [] for point in structure.points}
        pulls = [(a, b, link.conductance) for link in structure.links for a, b in (link[:2], link[1::-1])]
        pulls += [(node, upstream, flow.rate) for flow in structure.flows for upstream, node in pairwise(flow.path)]
        for node, other, L in pulls:
            # Three factors, so that sympy does not multiply a number into the bracket.
            gains[node].append(
                sympy.Mul(*sympy.Mul.make_args(L), Symbol(other) - Symbol(node), evaluate=not L.is_Number)
            )
        for source in structure.supplies:
            gains[source.node].append(source.power)
        for node, C in structure.capacities.items():
            store = C if C.is_Atom else fresh(f"C_{node.removeprefix('T_')}", self._taken)
            stores += [] if C.is_Atom else [named(store, C)]
            factor = latex_name(store.name) if store.is_Symbol else number(float(store), 5, self.language != "en")
            left = (
                rf"{factor}\, \frac{{\mathrm{{d}}{latex_name(node)}}}{{\mathrm{{d}}t}}"
                if C != 0
                else rf"{latex_name(node)}\colon \quad 0"
            )
            lines.append(Line(f"balance {node}", left, sympy.Add(*gains[node])))
        yield self.say("to balance")
        yield self._equations(stores, lines)

    def matrices(self) -> Iterator[Block]:
        found = Matrices(self.net, self.structure)
        if self.notation == "strelow":
            both = r"(M_\mathrm{kd} + M_\mathrm{kv})" if self.structure.flows else r"M_\mathrm{kd}"
            law = _bold(rf"C\, \dot{{\mathbf{{T}}}} = -{both}\, T + Q")
        elif self.notation == "ghiaus":
            law = _bold(r"C\, \dot{\boldsymbol{\theta}} = A^\mathsf{T} G\, (b - A \boldsymbol{\theta}) + f")
        else:
            law = _bold(r"M\, \dot{\mathbf{T}} + S\, T = Q")
        lines = []
        for key, part in working_of(getattr(found, self.notation, found)).equations():
            left = _PRODUCTS.get(key.name) or _bold(key.name)
            lines.append(Line(f"matrix {key}", left, part, letter=left.split(" = ")[0]))
        yield self.say(f"to {self.notation}", law)
        yield from self._noted(self._equations([], lines))

    def elimination(self) -> Iterator[Block]:
        if 0 < len(self.states) < len(self.structure.nodes):
            model = self._state_space
            forms = {node: model.massless[node] for node in self.structure.nodes if node not in self.states}
            sums = {node: sympy.Add(*(k * symbol(j) for j, k in form.items())) for node, form in forms.items()}
            block = self._written(model.names, [Line(f"massless {n}", latex_name(n), e) for n, e in sums.items()])
            yield self.say("to elimination")
            yield from self._noted(block)

    def partition(self) -> Iterator[Block]:
        parts = assemble(self.structure)
        given = self.given + [ONE] * (ONE in parts.inputs)
        if not given:
            return
        leaving = parts.M | {place: -entry for place, entry in parts.G.items()}
        sides = {"z_u": column(list(map(symbol, self.unknown))), "z_g": column(list(map(symbol, given)))}
        sides |= {"M_u": matrix(leaving, parts.nodes, self.unknown), "M_g": -matrix(leaving, parts.nodes, given)}
        yield self.say("to partition", r"\mathbf{M}_u\, \mathbf{z}_u = \mathbf{M}_g\, \mathbf{z}_g")
        lines = [Line(f"partition {key}", rf"\mathbf{{{key[0]}}}{key[1:]}", part) for key, part in sides.items()]
        yield from self._noted(self._equations([], lines))

    def stationary(self) -> Iterator[Block]:
        if self._stationary is None:
            yield self.say("no stationary")
            return
        found = working_of(self._stationary)
        lines = [Line(f"stationary {name}", latex_name(name.name), formula) for name, formula in found.equations()]
        block = self._written(found.names, lines)
        yield self.say("to stationary")
        yield from self._noted(block)

    def state_space(self) -> Iterator[Block]:
        if self.states:
            model, (_, A, B) = self._state_space, NOTATIONS[self.notation]
            lines = [Line("states", r"\mathbf{x}", column(list(map(symbol, model.states))))]
            lines += [Line("inputs", r"\mathbf{u}", column(list(map(symbol, model.inputs))))]
            lines += [Line("state A", A, model.matrices[0]), Line("state B", B, model.matrices[1])]
            block = self._written(model.names, [line for line in lines if len(line.right)])
            yield self.say("to state_space", rf"\dot{{\mathbf{{x}}}} = {A}\, \mathbf{{x}} + {B}\, \mathbf{{u}}")
            yield from self._noted(block)

    def eigen(self) -> Iterator[Block]:
        if not self.states:
            return
        try:
            modes = working_of(Eigen(self.net, self.structure))
        except ModelError:
            yield self.say("no eigen")
            return
        lines = [
            left if left is right else Line(f"mode {left}", latex_name(left.name), right)
            for left, right in modes.equations()
        ]
        block = self._written(modes.names, lines)
        yield self.say("to eigen", NOTATIONS[self.notation][1])
        yield from self._noted(block)

    def transfer(self) -> Iterator[Block]:
        if self._ends is not None:
            H = Transfer(self.structure, self._ends.input, self._ends.output)
            self._taken.add(H.s.name)
            lines = [Line("transfer", f"H({latex_name(H.s.name)})", H.nested)]
            with suppress(ModelError):
                is_symbolic = all(not slot.expr.is_number or slot.expr == 0 for slot in self.structure.coefficients)
                if is_symbolic and len(self.states) < 3:
                    whole = TransferFunction(self.net, self.structure, H).expand(_FEW_TERMS)
                    if whole != H.names.full(H.nested):
                        lines.append(lines[0]._replace(key="transfer multiplied out", right=whole))
            block = self._written(H.names, lines)
            yield self.say("to transfer", *self._end_names, latex_name(H.s.name))
            yield from self._noted(block)

    def numbers(self) -> Iterator[Block]:
        structure, values = self.structure, self._values
        if missing := [name for name in structure.parameters if name not in values]:
            yield self.say("no numbers", latex_name(missing[0]))
            return
        if missing := [name for name in self.given if name not in values]:
            yield self.say("no numbers", latex_name(missing[0]))
        elif self._stationary is not None:
            found = working_of(self._stationary).columns(values)
            lines = [Line(f"number {n}", latex_name(n), _float(value), unit) for n, unit, value in found]
            table = matrix_at(self._stationary, values)
            solution = Line(
                "solution", r"\mathbf{M}_u^{-1} \mathbf{M}_g", sympy.ImmutableMatrix(table).applyfunc(_float)
            )
            yield self.say("to numbers")
            yield Equations([solution] * (0 < len(table) <= 10 >= table.shape[1] > 0), lines)
        model = System(self.net, structure, None if self._ends is None else [self._ends.output], values)
        if model.states:
            times = enumerate(model.time_constants.tolist(), 1)
            yield self.say("to times")
            yield Equations([], [_time(f"time {k}", rf"\tau_{{{k}}}", tau) for k, tau in times])
        if self._ends is not None:
            H = complex(model.frequency_response(86400)[0, model.inputs.index(self._ends.input)])
            ratio = "/".join(
                {"°C": "K", "W/m²": "(W/m²)"}.get(each, each)
                for each in (self._ends.unit, self._units.get(self._ends.input, ""))
            )
            swing = Line("swing", "|H|", _float(abs(H)), "" if "" in ratio.split("/") else ratio)
            yield self.say("to swing", *self._end_names)
            yield Equations(
                [],
                [swing, _time("lag", r"\Delta t", -float(sympy.arg(H)) / 2 / float(sympy.pi) % 1 * 86400 if H else 0)],
            )

    @property
    def _end_names(self) -> list[str]:
        ends = self._ends[:2] if self._ends else ()
        return [r" \to ".join(map(latex_name, name.split("->"))) for name in ends]

    @cached_property
    def _state_space(self) -> StateEquations:
        return StateEquations(self.structure)

    @cached_property
    def _stationary(self) -> Stationary | None:
        try:
            return Stationary(self.net, self.structure, self.given)
        except ModelError as error:
            if self._chosen or "No path" not in str(error):
                raise
            return None

    def _written(self, names: Shorthand, lines: Sequence[Any]) -> Equations:
        """Return lines with the definitions that they need. A bare symbol among them asks only for its own."""
        pairs = [(line, line.right if isinstance(line, Line) else line) for line in lines]
        taken, known = set(self._taken), dict(self._known)
        definitions, results = names.written(pairs, taken, known, NOTATIONS[self.notation][0])
        if len(definitions) > _MAX_LINES:
            raise too_large("The section")
        self._taken, self._known = taken, known
        return self._equations(
            [named(*each) for each in definitions], [line._replace(right=right) for line, right in results]
        )

    def _equations(self, definitions: Iterable[Line], results: Iterable[Line]) -> Equations:
        lines = fitted([*definitions, *results], self._taken)
        keys = {line.key for line in results}
        return Equations([each for each in lines if each.key not in keys], [each for each in lines if each.key in keys])

    def _noted(self, block: Equations) -> Iterator[Block]:
        """Yield a block, after a word on its abbreviations if they are the first of their kind."""
        groups = any(re.match(r"[LGS]_[sp]_\d", line.key) for line in block.definitions)
        entries = any(r"\mathbb" in row for row in rows([line for line in block.results if line.right.is_Matrix]))
        for key, applies in (("to groups", groups), ("to entries", entries)):
            if applies and key not in self._explained:
                self._explained.add(key)
                yield self.say(key)._replace(is_aside=True)
        yield block


def _float(value: Any) -> sympy.Expr:
    return sympy.S.Zero if abs(value) < 1e-11 else sympy.Float(value)


def _time(key: str, left: str, seconds: float) -> Line:
    name, size = ("h", 3600) if seconds >= 3600 else ("min", 60) if seconds >= 120 else ("s", 1)
    return Line(key, left, sympy.Float(seconds / size), name)
