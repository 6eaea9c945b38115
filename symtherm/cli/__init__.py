"""The command line: ``arguments`` reads the flags, and ``commands`` does the work.
It offers ``main`` alone, and no other part imports it.
"""

from symtherm.cli.start import main

__all__ = ["main"]
