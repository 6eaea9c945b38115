"""Many runs for one question: sweeps and their measures, fits, and what can be read off a response.
They call the verbs of ``numeric`` and ``symbolic``.

It offers users WeightingFactors, approximate, fit, measures, response, reverse_matrix, room_constants, solve, sweep,
weighting_factors; and the other parts what is imported here.
"""

import lazy_loader

from symtherm.studies.approximate_modes import Approximation, approximate
from symtherm.studies.cases import MAX_CASES
from symtherm.studies.fit import Fit, rmse_unit

__getattr__, _, _ = lazy_loader.attach(__name__, ["measures"])
