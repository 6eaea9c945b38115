"""Text and numbers in, checked values and expressions out.
Units, names and the error for a user's mistake live here, the types of arguments in ``types``, and dates in ``dates``.

It offers users ModelError; and the other parts what is imported here.
"""

from symtherm.quantities.angles import degrees_from_north, degrees_of_tilt, name_of_direction, within
from symtherm.quantities.arrays import number_array, plain
from symtherm.quantities.conversion import quantity, typed_products
from symtherm.quantities.dimension_inference import infer
from symtherm.quantities.errors import OPERATIVE_ADVICE, ModelError, listing, one_of, skeleton, suggestion, warn
from symtherm.quantities.expressions import OrderedPrinter, exact, parse, spell
from symtherm.quantities.names import (
    GREEK,
    PI_NAMES,
    Symbol,
    checked_name,
    find_name,
    fresh,
    heat_between,
    latex_name,
    naturally,
    own_units,
    several,
    upright,
    with_own_unit,
)
from symtherm.quantities.number_tables import NamedNumbers, NumberTable, matrix_table, numbered, shown_as_tables
from symtherm.quantities.readable import LARGER_UNITS, handy_unit, rounded, with_unit
from symtherm.quantities.unit_spelling import SUPERSCRIPTS
from symtherm.quantities.unit_tables import unit_tables
from symtherm.quantities.units import (
    DATE,
    DIMENSIONS,
    KELVIN_LIKE,
    LARGEST_DIFFERENCE,
    ZERO_CELSIUS,
    Dimension,
    Measure,
    has_unit,
    measure,
    seconds,
    time_of_day,
    to_number,
    unit_name,
    unquestioned,
)
from symtherm.quantities.waiting import progress
from symtherm.quantities.writing import (
    RISING,
    FactorOrder,
    checked_latex,
    is_one_letter,
    is_sum,
    latex_as_text,
    question_math,
    split_at_math,
    with_index,
    without_latex,
)
