"""Builders of networks: laws, materials, walls, rooms and plant."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach(__name__, ["laws", "plant"])
