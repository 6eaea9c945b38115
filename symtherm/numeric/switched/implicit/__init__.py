"""The method that suits every network: implicit Runge-Kutta steps on the sparse heat balance.

``equations`` writes the network as rows, ``stepping/`` carries it through time, and ``newton`` solves each implicit
equation on the way. ``docs/methods.md`` gives the whole in a page.
"""

from symtherm.numeric.switched.implicit.equations import equations_of
from symtherm.numeric.switched.implicit.rest import state_at_rest
from symtherm.numeric.switched.implicit.solver import ImplicitSolver
