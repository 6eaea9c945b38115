"""How a user writes: the order of the factors in a product, and mathematics in LaTeX."""

from symtherm.quantities.writing.factor_order import RISING, FactorOrder
from symtherm.quantities.writing.latex_check import checked_latex, is_one_letter, is_sum, with_index
from symtherm.quantities.writing.math_in_text import latex_as_text, question_math, split_at_math, without_latex
