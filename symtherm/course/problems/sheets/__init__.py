"""The sheets of a class: what stands on them, and that as LaTeX, Markdown, a practice page or Moodle's XML."""

from symtherm.course.problems.sheets.contents import Exam, Setter
from symtherm.course.problems.sheets.illustration import illustration_of
from symtherm.course.problems.sheets.markdown_sheets import markdown_sheets
from symtherm.course.problems.sheets.saving import save_sheets
