"""The closed forms as users get them: one file for each verb.
Each has its formulas as attributes, gives numbers by ``evaluate``, and shows itself as mathematics.

It offers users eigen, matrices, sensitivity, state_space, stationary, step_response, transfer_function; and the other
parts what is imported here.
"""

from symtherm.symbolic.results.base import Column, Derived, Question, Result, prepared, working_of
from symtherm.symbolic.results.eigenmodes import Eigen, eigen
from symtherm.symbolic.results.matrix_notations import Matrices, column, matrix
from symtherm.symbolic.results.sensitivity import Sensitivity
from symtherm.symbolic.results.showing import EquationList, Formulas
from symtherm.symbolic.results.sine import OfTransfer, gain_unit, has_time_constant_form
from symtherm.symbolic.results.stationary_state import Stationary, stationary
from symtherm.symbolic.results.step import StepResponse, step_response
from symtherm.symbolic.results.transfer import TransferFunction, nested_equations, transfer_function
