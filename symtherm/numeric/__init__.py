"""From formulas to arrays, and on to runs, cycles, sweeps and fits."""
