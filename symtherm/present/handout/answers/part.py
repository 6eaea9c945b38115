"""One question of a handout, whichever kind of result has answered it."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import sympy

from symtherm.model import Network, Structure, contents_of, require, structure_of
from symtherm.numeric import stationary_state
from symtherm.present.handout.subject import with_means
from symtherm.present.phrases import phrase
from symtherm.quantities import Symbol, several
from symtherm.quantities.types import Names
from symtherm.studies.questions import question_direct_heat
from symtherm.symbolic import Function, is_linear
from symtherm.symbolic.algebra import Equation, Namer
from symtherm.symbolic.results import Question, Result, Stationary, stationary, working_of
from symtherm.symbolic.working import label_of


class Part(NamedTuple):
    """A network with its values, what is asked of it, and a way to write the equations."""

    net: Network
    question: Question
    #: The network that the equations are about, in which some parameters may have become numbers.
    structure: Structure
    write: Callable[[Namer], list[Equation]]
    #: For the left sides that are estimates: the key of the method, and the relative error.
    estimates: Callable[[Sequence[Equation]], Mapping[str, tuple[str, float]]] = lambda equations: {}
    #: The known temperatures and powers, if they are not the inputs.
    given: Names | None = None

    def title(self, language: str) -> str:
        if self.question.subject:
            return phrase(self.question.subject, language)
        return self.net.title or phrase("untitled", language)


def part_of(result: Result) -> Part:
    """Return the part for a closed form or an answer."""
    working = working_of(result)
    net = _as_derived(working.net, working.structure)
    given = result.given if isinstance(result, Stationary) else None
    return Part(net, working.question, working.structure, working.worked, working.remarks, given)


def part_of_outputs(net: Network, given: Names | None, outputs: Names) -> Part:
    """Return the part for some outputs at rest. A schedule counts with its mean."""
    structure, steady = structure_of(net), with_means(net)
    for output in several(outputs):
        question_direct_heat(structure, output)
    if is_linear(structure):
        return part_of(stationary(steady, given, outputs=outputs))._replace(net=net)
    chosen = structure.outputs(outputs)
    require((*structure.parameters, *structure.inputs), steady.values)
    state = stationary_state(steady, given, steady.values)
    numbers = Function(output.expr for output in chosen)(state)
    equations = [
        Equation(Symbol(name), sympy.Float(float(number)), label_of(structure, name, unit))
        for (name, unit, _), number in zip(chosen, numbers, strict=True)
    ]
    question = Question("at rest", tuple(output.name for output in chosen))
    return Part(net, question, structure, lambda namer: equations)


def _as_derived(net: Network, structure: Structure) -> Network:
    """Return a network in which the parameters that entered a closed form as numbers are those numbers."""
    twin = net.copy()
    if structure_of(net).units.keys() <= structure.units.keys():
        return twin
    contents = contents_of(twin)
    contents.points = {point.name: point for point in structure.points}
    contents.links = list(structure.links)
    contents.flows = list(structure.flows)
    contents.sources = list(structure.sources)
    contents.controllers = []
    contents.defaults = {name: value for name, value in contents.defaults.items() if name in structure.units}
    contents.schedules = {name: plan for name, plan in contents.schedules.items() if name in structure.units}
    contents.changed()
    return twin
