"""The methods behind the closed forms: elimination, determinants, eigenvalues.
They work on named parts, so that no formula is multiplied out unasked.
"""

from symtherm.symbolic.algebra.block_eigenvalues import Mode, Spectrum
from symtherm.symbolic.algebra.determinant import MAX_TERMS, Rows, multiplied_out, nested
from symtherm.symbolic.algebra.elimination import Elimination, Form
from symtherm.symbolic.algebra.laplace_domain import NoPivot, Transfer, path
from symtherm.symbolic.algebra.long_quantities import abridged
from symtherm.symbolic.algebra.named_parts import Shorthand, is_long, too_large
from symtherm.symbolic.algebra.state_equations import StateEquations
