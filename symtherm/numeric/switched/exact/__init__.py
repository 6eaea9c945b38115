"""A few masses under linear control, exactly, from switch to switch.

An on/off thermostat may switch 100 000 times in a year, and each error in time adds to all that follow. Between two
switches the network is linear: ``regime`` gives its equations, and ``stretches`` follows their modes to the next.
"""

from symtherm.numeric.switched.exact.solver import ExactSolver
