"""``marching`` goes from interval to interval, ``control`` tries each step, and ``runge_kutta`` takes it."""

from symtherm.numeric.switched.implicit.stepping.marching import march
from symtherm.numeric.switched.implicit.stepping.runge_kutta import INSTANT, STAGE_COUNT
from symtherm.numeric.switched.implicit.stepping.settling import are_set_points_crossed, shift_set_points
from symtherm.numeric.switched.implicit.stepping.switching import is_due, margin
