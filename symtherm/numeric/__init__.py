"""From formulas to arrays, and from arrays to runs and cycles.
The files here are the verbs; the folders hold the solvers.

It offers users energy, linearize, operating_point, periodic, simulate, sine_generator, system; and the other parts
what is imported here.
"""

from symtherm.numeric.energy import Energy, run_with_loads
from symtherm.numeric.linear_system import LOAD, LinearSystem, System, narrowed, parts_of, system
from symtherm.numeric.periodic_cycle import Cycle, periodic
from symtherm.numeric.simulation import instants_and_means, run_table, simulate
from symtherm.numeric.state_at_rest import operating_point, stationary_state
