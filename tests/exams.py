"""The problems that several tests set: the manual's exam, and a small one of their own."""

import re

import symtherm as st
from tests.support import ROOT


def of_the_manual():
    """Return the names that the manual's first block defines, up to the exam itself."""
    manual = (ROOT / "docs" / "problems.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)students =", manual, re.S)[1], names)
    return names


def shed(text="A shed loses {L} to air of {T_u}.", vary=None, require=None, title="A shed", **options):
    """Return a problem without parts on one mass, whose T_r is T_u + Q_h/L at rest. Q_h is 2000 W."""
    vary = {"L": (60, 140, 10), "T_u": (-12, 0, 1)} if vary is None else vary
    return st.Problem(st.examples.one_mass(), title, text, vary, require, **options)


def fixed_shed(**options):
    """Return that problem with one set of values. Its answers are 20 °C, 1.2 kW and 10 h."""
    problem = shed(vary={"L": [100], "T_u": [0]}, **options)
    problem.ask("How warm?", "T_r", points=2)
    problem.ask("Which power gives 12 °C?", lambda net: st.solve(net, "Q_h", {"T_r": 12}), points=3)
    problem.ask("The time constant?", lambda net, C, L: f"{C / L} s", points=1, unit="h")
    return problem
