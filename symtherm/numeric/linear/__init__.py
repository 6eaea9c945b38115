"""Linear networks with constant coefficients: modes, exact steps, sines, smaller systems.
All of it works on the arrays of ``heat_balance``.
"""

from symtherm.numeric.linear.controllability import reachable
from symtherm.numeric.linear.equilibrium import ISLAND_ADVICE, resting, solve_checked
from symtherm.numeric.linear.frequency_response import response
from symtherm.numeric.linear.heat_balance import Balance, Dynamics, compiled
from symtherm.numeric.linear.lagged_coupling import Groups
from symtherm.numeric.linear.matrix_exponential import exponential, generator
from symtherm.numeric.linear.modes import Modes, eigenvalues, general_modes, symmetric_modes, time_constants
from symtherm.numeric.linear.order_reduction import reduced
from symtherm.numeric.linear.recurrence import run_varying
from symtherm.numeric.linear.run import linear_run
from symtherm.numeric.linear.time_steps import METHODS, Stepper
