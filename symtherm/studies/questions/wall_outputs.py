"""What is asked of a wall at rest, worked out as a textbook does it, for one square metre:

R_T = R_si + Σ d/λ + R_se,    U = 1/R_T,    q = (T_i - T_e)/R_T,    T_k = T_i - q (R_si + R_1 + … + R_k).
"""

from functools import partial

from symtherm.model import names_in, require, structure_of
from symtherm.physics import AROUND, Wall
from symtherm.quantities import fresh, one_of
from symtherm.studies.questions.answer import Answer, Solution, given, in_own_symbols
from symtherm.studies.questions.wall_question import WallQuestion, face_names
from symtherm.symbolic.algebra import UNKNOWN, Estimator, Label, Term, group, term_of, total
from symtherm.symbolic.circuit import temperature
from symtherm.symbolic.results import Question
from symtherm.symbolic.working import written_steps

_HEAT = "T_i->T_e"


def wall_outputs(wall: Wall) -> list[str]:
    """Return what can be asked of a wall by name."""
    return ["U", "R_T", "temperature_factor", "q", _HEAT, *face_names(len(wall.layers))]


def wall_output(wall: Wall, name: str) -> Answer:
    """Return one of the ``wall_outputs``, with its working."""
    one_of("The output of a wall", name, wall_outputs(wall))
    question = WallQuestion(wall, "temperature_factor" if name == "temperature_factor" else "U", None)
    net, area = question.net, question.symbolic.area
    net.set({air: T for air, T in AROUND.items() if air not in net.values})
    require(net.parameters, net.values)

    givens = []
    if name in ("U", "temperature_factor"):
        result = question.working()
    elif name == "R_T":
        result = question.whole_resistance()
    elif name == "q":
        result = _heat_flux(question)
    elif name == _HEAT:
        require(names_in([area]), question.values)
        units = question.symbolic.units
        givens = [given(symbol, question.values[symbol], units[symbol] or "", "") for symbol in names_in([area])]
        label = Label(_HEAT, "W", "link heat", ("T_i", "T_e"), UNKNOWN)
        result = group(_heat_flux(question) * term_of(area), label)
    else:
        result = _face_temperature(question, name)

    value = Estimator(question.values)(result).real
    asked = Question("at rest", (result.head.stem,), subject=question.kind)
    steps = partial(written_steps, results=[result])
    formula = partial(in_own_symbols, result, givens, {})
    return Answer(net, structure_of(net), Solution(asked, givens, steps, value, formula))


def _heat_flux(question: WallQuestion) -> Term:
    question.check_has_no_source()
    difference = temperature("T_i") - temperature("T_e")
    label = Label(fresh("q", set(question.symbolic.units)).name, "W/m²", "heat flux", role=UNKNOWN)
    return group(difference / question.whole_resistance(), label)


def _face_temperature(question: WallQuestion, face: str) -> Term:
    """Return the temperature of a face, from the air on the side that has fewer resistances."""
    resistances = [term_of(R) for R in question.resistances]
    count = face_names(len(question.symbolic.layers)).index(face) + 1
    inner, outer = resistances[:count], resistances[count:]
    q = _heat_flux(question)
    if len(inner) <= len(outer):
        formula = temperature("T_i") - q * total(inner)
    else:
        formula = temperature("T_e") + q * total(outer)
    return group(formula, Label(face, "°C", "drop", role=UNKNOWN))
