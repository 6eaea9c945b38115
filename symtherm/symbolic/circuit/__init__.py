"""The algebra on the diagram: series, parallel and star steps, and what follows from them.
Stationary states, state equations, time constants and transfer functions are all worked out here, as terms.
"""

from symtherm.symbolic.circuit.approximation import best_estimate, polynomials_of
from symtherm.symbolic.circuit.back_substitution import BackSubstitution
from symtherm.symbolic.circuit.laplace_domain import NoPivot, Path, Transfer, path
from symtherm.symbolic.circuit.reduction import (
    GROUND,
    Circuit,
    Element,
    Step,
    circuit_of,
    conductance_between,
    temperature,
)
from symtherm.symbolic.circuit.state_equations import StateEquations
from symtherm.symbolic.circuit.stationary_solution import Solution, StationaryProblem
from symtherm.symbolic.circuit.time_constant_form import NoSuchForm, TimeConstantForm
from symtherm.symbolic.circuit.time_constants import (
    ENDLESS,
    MassBlock,
    Polynomial,
    as_modes,
    bare,
    coefficients,
    masses_of,
    numbered_modes,
    resistances_in,
    second_way,
)
