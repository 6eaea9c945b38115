"""Records: a few named numbers that a loop can change, as Python and as machine code."""

from typing import Any

import numpy as np

#: One entry of an array of a ``record_type``. Its fields are read as attributes.
Record = Any


def record_type(**fields: type) -> np.dtype:
    """Return the dtype with these fields."""
    return np.dtype((np.record, list(fields.items())), align=True)
