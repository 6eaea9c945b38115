"""Which values a sheet must state. One that no part needs would only mislead, and one that is sought gives it away."""

from symtherm.course.problems.outcomes import Working
from symtherm.course.problems.task import Task, Variant
from symtherm.model import names_in
from symtherm.symbolic.algebra import GIVEN

_AT_REST = ("at rest", "solve")


def needed_names(task: Task, variant: Variant) -> list[str]:
    """Return the names of the values that some part starts from, and of those that vary and are not sought."""
    needed: set[str] = set()
    sought: set[str] = set()
    for outcome in variant.outcomes:
        if not outcome.is_worked:
            # Nothing shows what a bare number was computed from.
            needed.update(task.names)
        for working in outcome.workings:
            needed |= _needed_by(working, task, variant)
            sought.update(working.part.question.sought)
    return [name for name in task.names if name in needed or (name in task.choices and name not in sought)]


def is_all_at_rest(variant: Variant) -> bool:
    """Tell whether heat capacities play no part in any answer."""
    kinds = [working.part.question.kind for outcome in variant.outcomes for working in outcome.workings]
    return all(outcome.is_worked for outcome in variant.outcomes) and all(kind in _AT_REST for kind in kinds)


def mould_film(working: Working, variant: Variant) -> float | None:
    """Return R_si if a temperature factor has taken another than the wall's own, as it does to judge mould."""
    R_si = working.part.net.values.get("R_si")
    is_for_mould = any(label.meaning == "temperature factor" for _, _, label in working.equations)
    return R_si if is_for_mould and R_si != variant.numbers.get("R_si") else None


def _needed_by(working: Working, task: Task, variant: Variant) -> set[str]:
    part, equations = working
    question = part.question
    starts_at_rest = any(label.meaning == "start at rest" for _, _, label in equations)
    has_bare_numbers = any(right.is_Float and label.role != GIVEN for _, right, label in equations)
    if starts_at_rest or has_bare_numbers or not task.subject.is_about_it(part):
        names = set(task.names) - (task.subject.names.of_storage if question.kind in _AT_REST else set())
    else:
        names = set(names_in(right for _, right, _ in equations))
    results = {*part.net.nodes, *question.sought, *question.fed}.difference(part.given or ())
    # A part may set a value of its own, as when the heating fails. Only a state before that needs the sheet's.
    values = part.net.values
    replaced = {name for name in values if values[name] != variant.numbers.get(name) and not starts_at_rest}
    return names - results - replaced
