"""How long it takes to start."""

import subprocess
import sys

from tests.benchmarks.timing import medians, span, within


def python(*arguments):
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def rows():
    bare, used, theirs, asking, nothing = medians(
        python("-c", "import symtherm"),
        python("-c", "import symtherm as st; st.Network, st.stationary, st.eigen, st.simulate, st.periodic, st.sweep"),
        python("-c", "import sympy, numpy, scipy.linalg, pandas"),
        python("-m", "symtherm", "--help"),
        python("-c", "pass"),
    )
    yield within("import symtherm", bare, "sympy, numpy, scipy.linalg, pandas", theirs, 1.3)
    yield within("the same, with the solvers loaded", used, "the same", theirs, 1.3)
    yield "symtherm --help", span(asking), f"Python alone {span(nothing)}", "", ""
