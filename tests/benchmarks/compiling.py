"""What the first use of the compiled solver costs, in a new process."""

import os
import subprocess
import sys
import tempfile

import numpy as np

import symtherm as st
from tests.benchmarks.plant import five_node_network, outdoors
from tests.benchmarks.timing import ROUNDS, once, span
from tests.support import ROOT


def print_two_years():
    """Print the seconds of the same year twice. Building the network and reading the weather do not count."""
    net = five_node_network()
    inputs = {"T_u": outdoors()}
    for _ in range(2):
        print(once(lambda: st.simulate(net, inputs, dt=3600, mean=True)))


def in_new_process(cache):
    command = [sys.executable, "-c", "from tests.benchmarks.compiling import print_two_years; print_two_years()"]
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    done = subprocess.run(command, cwd=ROOT, env=environment, check=True, capture_output=True, text=True)
    return [float(line) for line in done.stdout.split()]


def rows():
    times = {"an empty": [], "a filled": []}
    for _ in range(ROUNDS):
        with tempfile.TemporaryDirectory() as cache:
            # The first process fills the cache for the second.
            for pairs in times.values():
                pairs.append(in_new_process(cache))
    for state, pairs in times.items():
        first, second = np.transpose(pairs)
        task = f"a process's first year of the heat pump, with {state} cache of numba"
        yield task, span(first), f"its second {span(second)}", f"{span(first - second)} more", ""
