"""Which values a sheet must state. One that no part needs would only mislead, and one that is sought gives it away."""

import math

from symtherm.course.problems.outcomes import Working
from symtherm.course.problems.task import Task, Variant
from symtherm.model import names_in
from symtherm.symbolic.algebra import GIVEN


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
    questions = [working.part.question for outcome in variant.outcomes for working in outcome.workings]
    return all(outcome.is_worked for outcome in variant.outcomes) and all(each.is_at_rest for each in questions)


def is_any_at_rest(variant: Variant) -> bool:
    return any(working.part.question.kind == "at rest" for outcome in variant.outcomes for working in outcome.workings)


def own_values(working: Working, task: Task, variant: Variant) -> dict[str, float]:
    """Return the values that a part has in place of the sheet's, as with values= or the film that judges mould.

    One that a function has computed, or that is the answer to some part, is the student's to find.
    """
    part = working.part
    if not task.subject.is_about_it(part):
        return {}
    found = {}
    for name, value in part.net.values.items():
        is_other = name in variant.numbers and value != variant.numbers[name]
        is_result = name in (*part.question.sought, *part.net.nodes)
        answers = [key.value for key in variant.keys if key.unit in (None, task.units.get(name))]
        is_an_answer = value != 0 and any(math.isclose(value, answer, rel_tol=1e-4) for answer in answers)
        is_typed = value == float(f"{value:.6g}")
        if is_other and is_typed and not is_result and not is_an_answer:
            found[name] = value
    return found


def _needed_by(working: Working, task: Task, variant: Variant) -> set[str]:
    part, equations = working
    question = part.question
    starts_at_rest = any(label.meaning == "start at rest" for _, _, label in equations)
    has_bare_numbers = any(right.is_Float and label.role != GIVEN for _, right, label in equations)
    if starts_at_rest or has_bare_numbers or not task.subject.is_about_it(part):
        names = set(task.names) - (task.subject.names.of_storage if question.is_at_rest else set())
    else:
        names = set(names_in(right for _, right, _ in equations))
    results = {*part.net.nodes, *question.sought, *question.fed}.difference(part.given or ())
    # A part may set a value of its own, as when the heating fails. Only a state before that needs the sheet's.
    values = part.net.values
    replaced = {name for name in values if values[name] != variant.numbers.get(name) and not starts_at_rest}
    return names - results - replaced
