"""Reading what people type: numbers with units and decimal commas, and formulas.

The scripts here do that in a browser, by the same rules as ``handwriting`` and ``quantities``, and without eval.
They take their units and letters from ``reading_tables``, so those are written once.
"""

from symtherm.present.typed.handwriting import Reading, comma_question, name_meant, readings, same_name
from symtherm.present.typed.scripts import as_json, one_script, reading_scripts, reading_tables
