"""A panel as one file for any browser.
Python writes the numbers and sympy's formulas; the scripts beside it compute and draw. ``page.js`` starts them.
"""

from symtherm.present.panel.page.assembly import study_page
