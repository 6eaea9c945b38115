"""Networks that switch or bend: thermostats, and coefficients that vary or are not linear.
They are stepped as one linear network after another.
"""

from symtherm.numeric.switched.adaptive_step import Switcher
from symtherm.numeric.switched.open_loop import opened
from symtherm.numeric.switched.run import switched_run
