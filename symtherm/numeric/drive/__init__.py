"""What acts on a network: its inputs, their times, and the start of a run.
Whatever the user gives leaves here as arrays in SI on one time line, or as Fourier coefficients.

It offers users Fourier; and the other parts what is imported here.
"""

from symtherm.numeric.drive.carrying_on import integral_outputs, powers_in, remember, switches_in
from symtherm.numeric.drive.column_matching import by_name, from_weather, idle_symbols, matched
from symtherm.numeric.drive.fourier import Fourier, seconds_from_midnight, waves
from symtherm.numeric.drive.initial_state import read_initial
from symtherm.numeric.drive.inputs import Drive, checked_series, gather
from symtherm.numeric.drive.local_clock import clocks_of
from symtherm.numeric.drive.periodic_inputs import PeriodicInputs
from symtherm.numeric.drive.run_plan import Run
from symtherm.numeric.drive.stopped_flows import check_unheated, with_trickles
from symtherm.numeric.drive.timeline import check_steps
