"""From formulas to arrays: runs, cycles, sweeps and fits."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach(__name__, ["measures"])
