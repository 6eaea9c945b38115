"""Thermal networks for teaching: one description gives formulas, exact runs, sliders and handouts.

The public names are listed in ``__init__.pyi``. Each loads on first use; everything else is private.
"""

import lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
