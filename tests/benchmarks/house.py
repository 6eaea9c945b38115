"""Years of the reference house, beside EnergyPlus."""

import itertools
import subprocess
import sys

import numpy as np

import symtherm as st
from tests.benchmarks import energyplus
from tests.benchmarks.house_solver import HouseSolver
from tests.benchmarks.timing import ROUNDS, once, size, within
from tests.house import house
from tests.support import ROOT

TASKS = {
    "thermostats": "year of a house of {} nodes, four thermostats",
    "windows": "the same, with three windows that open by a rule",
    "plant": "the same house with radiators, valves and a heat pump",
}
#: The hours that are checked: around the coldest night, and a week in which rooms are heated and all windows open.
PERIODS = [range(672, 744), range(2496, 2664)]

_sheds = itertools.count()


def seconds_of_year(kind):
    """Return the time from the built network to the hourly means of all nodes."""
    net, inputs = house(kind)
    # With a node of a new name, nothing that was worked out for the network is found in a cache.
    shed = f"T_shed{next(_sheds)}"
    net.node(shed, 1e5)
    net.link(shed, "T_u", 1)
    return once(lambda: st.simulate(net, inputs, mean=True))


def errors(kind):
    """Return the largest errors in some periods of the year. The other solver starts each from the year's own row."""
    net, inputs = house(kind)
    solver = HouseSolver(kind)
    year = [st.simulate(net, inputs, mean=mean).reset_index(drop=True) for mean in (False, True)]
    kelvin = watts = 0
    for hours in PERIODS:
        for ours, exact in zip(year, solver.run(year[0].loc[hours.start], hours), strict=True):
            miss = abs(ours.loc[hours, exact.columns] - exact).max(skipna=False)
            kelvin = np.maximum(kelvin, miss.drop(solver.powers + solver.switches).max(skipna=False))
            watts = np.maximum(watts, miss[solver.powers].max(skipna=False))
    return f"{kelvin:.1g} K, {watts:.1g} W"


def peak_of_process(call):
    """Return the most bytes that a new process holds, which builds the house and makes a call. It needs Linux."""
    code = (
        "import symtherm as st; from tests.house import house;"
        f"net, inputs = house('thermostats'); {call};"
        "print(open('/proc/self/status').read())"
    )
    status = subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True, capture_output=True, text=True).stdout
    kibibytes = status.split("VmHWM:")[1].split()[0]
    return 1024 * int(kibibytes)


def rows():
    # These years also compile the solver.
    found = {kind: errors(kind) for kind in TASKS}
    ours = {kind: [] for kind in TASKS}
    theirs = []
    for _ in range(ROUNDS):
        theirs.append(once(energyplus.run_year))
        for kind in TASKS:
            ours[kind].append(seconds_of_year(kind))
    nodes = len(house()[0].nodes)
    for kind, task in TASKS.items():
        yield within(task.format(nodes), ours[kind], "EnergyPlus", theirs, found[kind])
    for name, call in {"simulate": "st.simulate(net, inputs, mean=True)", "energy": "st.energy(net, inputs)"}.items():
        yield f"memory of a process that runs the house's year by `{name}`", size(peak_of_process(call)), "", "", ""
