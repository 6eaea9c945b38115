"""Networks that switch or are not linear: thermostats, rules, valves, radiation.

``implicit/`` solves them all. ``exact/`` solves a few masses under linear control to rounding.
"""

from symtherm.numeric.switched.implicit import equations_of, state_at_rest
from symtherm.numeric.switched.problem import check_values
from symtherm.numeric.switched.run import switched_run
