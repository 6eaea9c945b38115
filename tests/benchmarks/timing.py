"""Clocks and scales for the benchmarks."""

import time
import tracemalloc

import numpy as np

#: Each figure is measured in this many rounds. Their spread is the range that is stated.
ROUNDS = 3


def once(function):
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def clocked(function, *arguments):
    """Return the result of a call that is too slow to repeat, and its seconds."""
    start = time.perf_counter()
    result = function(*arguments)
    return result, time.perf_counter() - start


def best(*functions, seconds=0.7, least=2):
    """Return for each function its best time in each round. They take turns, so a busy moment hits all alike."""
    rounds = []
    for _ in range(ROUNDS):
        turns, end = [], time.perf_counter() + seconds
        while len(turns) < least or time.perf_counter() < end:
            turns.append([once(function) for function in functions])
        rounds.append(np.min(turns, axis=0))
    return list(np.transpose(rounds))


def peak_memory(function):
    """Return the most bytes that a call holds at once."""
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def span(times):
    seconds = np.min(times)
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def size(count):
    return f"{count / 1e6:.3g} MB" if count < 999e6 else f"{count / 1e9:.3g} GB"


def spread(ratios):
    """Return the lowest and the highest of some ratios, to two digits."""
    return " to ".join(dict.fromkeys(f"{float(f'{ratio:.2g}'):g}" for ratio in (np.min(ratios), np.max(ratios))))


def faster(task, ours, peer, theirs, error=""):
    """Return the row of a comparison."""
    return task, span(ours), f"{peer} {span(theirs)}", f"{spread(np.divide(theirs, ours))}× faster", error


def within(task, ours, peer, theirs, error="", shown=span):
    """Return the row of a cost as a multiple of another."""
    return task, shown(ours), f"{peer} {shown(theirs)}", f"{spread(np.divide(ours, theirs))} times", error
