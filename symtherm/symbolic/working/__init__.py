"""The steps that lead to the answer of one question, as terms: at rest, backwards to a parameter, and in time.
A closed form is as short as it can be made. A working reads as a person would solve it, and has nothing else.
"""

from symtherm.symbolic.working.at_rest import label_of, terms_at_rest
from symtherm.symbolic.working.backwards import Condition, balance_of_only_node, equations_for
from symtherm.symbolic.working.free_course import FreeCourse, final_value, name_at
from symtherm.symbolic.working.named_elements import NamedElements, named_elements
from symtherm.symbolic.working.steps import cost_of, written_steps
