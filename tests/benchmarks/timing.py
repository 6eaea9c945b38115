"""Clocks and scales for the benchmarks."""

import time
import tracemalloc

import numpy as np


def once(function):
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def medians(*functions, seconds=2.0, least=5):
    """Return each function's median time. They take turns, so that a busy moment of the machine hits all alike."""
    batches = [max(1, int(0.05 / once(function))) for function in functions for _ in [function()]]
    times, end = [[] for _ in functions], time.perf_counter() + seconds
    while len(times[0]) < least or time.perf_counter() < end:
        for function, batch, taken in zip(functions, batches, times, strict=True):
            taken.append(np.median([once(function) for _ in range(batch)]))
    return [float(np.median(taken)) for taken in times]


def peak_memory(function):
    """Return the most bytes that a call holds at once."""
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def span(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def size(count):
    return f"{count / 1e6:.3g} MB" if count < 999e6 else f"{count / 1e9:.3g} GB"


def faster(task, ours, peer, theirs, target=None):
    """Return the row of a comparison."""
    ratio = theirs / ours
    verdict = "" if target is None else f"{target}×: {'met' if ratio >= target else 'MISSED'}"
    return (
        task,
        span(ours),
        f"{peer} {span(theirs)}",
        f"{ratio:.3g}× faster" if ratio < 999 else f"{ratio:.0f}× faster",
        verdict,
    )


def within(task, ours, peer, theirs, limit, shown=span):
    """Return the row of a cost that may be at most ``limit`` times another."""
    ratio = ours / theirs
    return (
        task,
        shown(ours),
        f"{peer} {shown(theirs)}",
        f"{ratio:.2f} times",
        f"≤ {limit}: {'met' if ratio <= limit else 'MISSED'}",
    )
