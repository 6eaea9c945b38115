"""Formulas as LaTeX: printed as on a blackboard, and fitted to a page.
Users' text is escaped here.
"""

from symtherm.present.math.conditions import as_sensed, comparison_latex
from symtherm.present.math.escaping import (
    at_most,
    markdown_prose,
    markdown_text,
    no_wider_than,
    tex_math,
    tex_prose,
    tex_text,
    tex_words,
)
from symtherm.present.math.for_browsers import mathml, spelt, with_subscripts
from symtherm.present.math.formula_latex import Style, height, number, quantity_latex, readable, unit, width
from symtherm.present.math.notation import NOTATIONS, Writing, style_of
from symtherm.present.math.notebook_display import LONGEST, display, lines_of, meaning_of, tabular
from symtherm.present.math.page_fitting import LINE, Line, Row, aligned, fitted, named, rows
