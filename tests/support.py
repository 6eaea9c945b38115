"""What tests need from outside the package: reference data and programs."""

import os
import shutil
from pathlib import Path

import pytest

import symtherm as st

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = Path(os.environ.get("SYMTHERM_REFERENCE", ROOT.parent / "shared" / "reference"))

EXAMPLES = [
    "one_mass",
    "room",
    "house",
    "ladder",
    "strelow_stationary",
    "strelow_cyclic",
    "linden",
    "ghiaus",
    "rouvel",
    "tgasim",
]


def _absent(reason):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def reference(name):
    """Return the path of a public data file."""
    if not (REFERENCE / name).exists():
        _absent(f"The reference file {name} is not in {REFERENCE}.")
    return REFERENCE / name


def program(*names):
    """Return the path of the first of some programs that is installed."""
    return next(filter(None, map(shutil.which, names)), None) or _absent(f"{names[0]} is not installed.")


def refused(pattern):
    """Expect a ModelError whose message matches."""
    return pytest.raises(st.ModelError, match=pattern)


def example(name):
    return getattr(st.examples, name)()


def at_defaults(formula, net, **more):
    """Return a formula's value by sympy alone, without lambdify."""
    values = net.values | more
    return complex(formula.xreplace({each: values[each.name] for each in formula.free_symbols}))
