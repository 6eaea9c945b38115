"""What tests need from outside the package: reference data and programs."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import sympy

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


def case(name):
    """Return the path of a file as people really save it."""
    return reference(f"../cases/{name}")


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


def in_turn(equations, known):
    """Return the number of each left side, by sympy alone. A symbol that is used before its line is a KeyError."""
    found = {}
    for left, right in (each.args for each in equations):
        if not right.is_Matrix:
            assert left.name not in found, f"{left} is defined twice"
            numbers = {each: sympy.sympify((known | found)[each.name]) for each in right.free_symbols}
            found[left.name] = complex(right.xreplace(numbers))
    return found


def symbols_in(equations):
    """Return how often a symbol stands on a right side."""
    return sum(part.is_Symbol for each in equations for part in sympy.preorder_traversal(each.rhs))


def compiled(name):
    """Return the text of a compiled document, in which nothing may be wider or higher than the page."""
    done = subprocess.run(
        [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", name], capture_output=True
    )
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-1500:]
    assert re.findall(r"Overfull \\[hv]box.*", log) == []
    assert "Missing character" not in Path(name).with_suffix(".log").read_text(encoding="latin-1")
    return subprocess.run(
        [program("pdftotext"), Path(name).with_suffix(".pdf"), "-"], capture_output=True
    ).stdout.decode()
