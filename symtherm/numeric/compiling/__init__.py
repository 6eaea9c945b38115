"""The solvers' inner loops are plain Python, which numba compiles once they have been busy for a while.

Nothing here changes what a loop computes. ``machine_code`` and ``views`` only shorten the wait for numba.
"""

from symtherm.numeric.compiling.loops import Loop
from symtherm.numeric.compiling.marks import compilable, vectorized
from symtherm.numeric.compiling.record_types import Record, record_type
