"""``python -m symtherm`` is the command ``symtherm``."""

import sys

from symtherm.cli.start import main

if __name__ == "__main__":
    sys.exit(main())
