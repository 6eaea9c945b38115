"""Answers beside those that were worked by hand: as right, and hardly longer."""

import pytest
import sympy

from symtherm.symbolic.algebra import GIVEN, Namer
from symtherm.symbolic.results import working_of
from tests.textbook import FURTHER, WORKED, hand_lines, hand_numbers

PROBLEMS = WORKED | FURTHER


def symbols_in(formulas):
    return sum(part.is_Symbol and part.name != "pi" for each in formulas for part in sympy.preorder_traversal(each))


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_number_is_that_by_hand(name):
    answer = PROBLEMS[name].ask()
    found = [answer.value] if hasattr(answer, "value") else list(answer.evaluate().values())
    # Those of two masses are rounded, and half a unit of the last digit of a_1 is worth 0.2 % of the time.
    precision = 2e-3 if name == "two masses" else 1e-10
    assert found == pytest.approx(hand_numbers(PROBLEMS[name])[-len(found) :], rel=precision)


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_working_is_at_most_half_as_long_again(name):
    working = working_of(PROBLEMS[name].ask())
    steps = [each.right for each in working.worked(Namer(working.structure)) if each.label.role != GIVEN]
    by_hand = [formula for _, formula in hand_lines(PROBLEMS[name])]
    assert symbols_in(steps) <= 1.5 * symbols_in(by_hand)
    assert len(steps) <= 1.5 * len(by_hand)
