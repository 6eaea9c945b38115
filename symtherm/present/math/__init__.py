"""Formulas as LaTeX: printed as on a blackboard, and fitted to a page.
Users' text is escaped here.
"""

from symtherm.present.math.escaping import markdown_text, tex_math, tex_text
from symtherm.present.math.formula_latex import height, number, printer, readable, unit
from symtherm.present.math.page_fitting import Line, aligned, display, fitted, named, rows
