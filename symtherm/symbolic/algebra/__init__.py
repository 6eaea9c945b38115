"""Formulas as things to work with: light terms, the names of their parts, determinants and eigenvalues.
Nothing here is multiplied out unasked.
"""

from symtherm.symbolic.algebra.block_eigenvalues import Mode, Spectrum
from symtherm.symbolic.algebra.determinant import MAX_TERMS, Rows, multiplied_out, nested
from symtherm.symbolic.algebra.inversion import isolated, positive_differences
from symtherm.symbolic.algebra.long_quantities import abridged, with_names
from symtherm.symbolic.algebra.named_parts import MAX_SIZE, Shorthand, TooLarge, is_long, too_large, within_limit
from symtherm.symbolic.algebra.naming import ELEMENTS, Equation, Namer, Plan, values_of
from symtherm.symbolic.algebra.term_rewriting import (
    Estimator,
    Slopes,
    atoms_in,
    factored,
    folded,
    rebuilt,
    substituted,
    term_of,
    ungrouped,
)
from symtherm.symbolic.algebra.terms import (
    CALL,
    CONSTANT,
    GIVEN,
    GROUP,
    HELPER,
    KEPT,
    PRODUCT,
    SUM,
    UNITY,
    UNKNOWN,
    ZERO,
    Label,
    Term,
    atom,
    call,
    constant,
    group,
    is_negative,
    named_number,
    product,
    scaled,
    total,
)
