"""Tables of measurements, as loggers, spreadsheets and people write them.
They come in as DataFrames in SI with a time index, and go out as CSV.

It offers users read_table; and the other parts what is imported here.
"""

from symtherm.data.tables.cells import as_text, decimal_marks, kind_of, number
from symtherm.data.tables.dates import TYPICAL_LEAP_YEAR, TYPICAL_YEAR
from symtherm.data.tables.gaps import with_gaps_handled
from symtherm.data.tables.layout import is_comment, split_lines
from symtherm.data.tables.typed_cells import typed_rows, write_cells
from symtherm.data.tables.workbook import table_text
from symtherm.data.tables.writing import csv_text, write_table
