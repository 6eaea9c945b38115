"""How long it takes to start."""

import compileall
import subprocess
import sys

from tests.benchmarks.timing import best, span, within
from tests.support import ROOT


def python(*arguments):
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def rows():
    # As pip leaves an installed package, and the peers.
    compileall.compile_dir(ROOT / "symtherm", quiet=1)
    bare, used, theirs, asking, nothing = best(
        python("-c", "import symtherm"),
        python("-c", "import symtherm as st; st.Network, st.stationary, st.eigen, st.simulate, st.periodic, st.sweep"),
        python("-c", "import sympy, numpy, scipy.linalg, pandas"),
        python("-m", "symtherm", "--help"),
        python("-c", "pass"),
    )
    yield within("import symtherm", bare, "sympy, numpy, scipy.linalg, pandas", theirs)
    yield within("the same, with the solvers loaded", used, "the same", theirs)
    yield "symtherm --help", span(asking), f"Python alone {span(nothing)}", "", ""

    libraries = "import sympy, numpy, scipy.linalg, pandas"
    panel, drawing, year, weather = best(
        python("-c", "import symtherm as st; st.explore(st.examples.room())"),
        python("-c", f"{libraries}, ipywidgets, matplotlib.pyplot"),
        python("-m", "symtherm", "simulate"),
        python("-c", f"{libraries}, pvlib"),
    )
    yield within("a first explore, with the start", panel, "those, ipywidgets and matplotlib", drawing)
    yield within("symtherm simulate", year, "those and pvlib", weather)
