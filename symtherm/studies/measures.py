"""Ready-made measures for ``sweep``. Each takes a network and returns one named number.

Those of a run take ``inputs`` and pass further keywords, such as ``dt`` or ``initial``, on to ``simulate``.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from symtherm.model import Network
from symtherm.numeric import run_table, system
from symtherm.numeric.drive import Run
from symtherm.quantities import ModelError, one_of, seconds, to_number, with_unit
from symtherm.quantities.types import Duration, Inputs, Quantity, Values

__all__ = ["amplitude", "energy", "hours_above", "lag", "lowest", "mean", "peak", "time_constant"]

_RUN = {"dt": None, "duration": None, "initial": "stationary", "hold": "step"}


@dataclass(frozen=True, eq=False)
class _Measure:
    """A function of a network that can be sent to another process, with the name and unit of its result."""

    name: str
    function: Callable[[Network], float]
    #: None for the unit of the output.
    unit: str | None
    output: str | None = None
    #: The inputs of its run, which a sweep cannot vary.
    inputs: Inputs = None
    #: Its kind, its output, and what else it needs to be told in words.
    told: tuple[str, ...] = ()

    def __call__(self, net: Network) -> float:
        return float(self.function(net))

    def __repr__(self) -> str:
        return f"<Measure {self.name!r}>"


def peak(output: str, inputs: Inputs = None, **run: Quantity | Values) -> _Measure:
    """Return the measure of the highest value in a run, in °C or W.

    >>> import symtherm as st
    >>> round(peak("T_r", duration="10 h", initial=0)(st.examples.one_mass()), 2)
    12.64
    """
    return _Measure(
        f"peak {output}", _of_run(np.max, False, output, inputs, run), None, output, inputs, ("peak", output)
    )


def lowest(output: str, inputs: Inputs = None, **run: Quantity | Values) -> _Measure:
    """Return the measure of the lowest value in a run, in °C or W.

    >>> import symtherm as st
    >>> round(lowest("T_r", {"Q_h": 0}, duration="10 h", initial=20)(st.examples.one_mass()), 2)
    7.36
    """
    return _Measure(
        f"lowest {output}", _of_run(np.min, False, output, inputs, run), None, output, inputs, ("lowest", output)
    )


def mean(output: str, inputs: Inputs = None, **run: Quantity | Values) -> _Measure:
    """Return the measure of the mean over a run, in °C or W.

    >>> import symtherm as st
    >>> round(mean("T_r", duration="1 d")(st.examples.one_mass()), 6)
    20.0
    """
    return _Measure(
        f"mean {output}", _of_run(_average, True, output, inputs, run), None, output, inputs, ("mean", output)
    )


def hours_above(output: str, limit: Quantity, inputs: Inputs = None, **run: Quantity | Values) -> _Measure:
    """Return the measure of the hours in those steps whose mean is above a limit in °C or W.

    >>> import symtherm as st
    >>> hours_above("T_r", 10, dt="1 h", duration="1 d", initial=0)(st.examples.one_mass())
    17.0
    """
    return _Measure(
        f"hours {output} above {limit}",
        _of_run(partial(_hours, limit), True, output, inputs, run),
        "h",
        output,
        inputs,
        ("hours", output, str(limit)),
    )


def energy(output: str, inputs: Inputs = None, *, side: str = "net", **run: Quantity | Values) -> _Measure:
    """Return the measure of a power's or heat flow's integral in J: its "net", or its "heating" or "cooling" side.

    The sides are told apart by the sign of each step's mean.

    >>> import symtherm as st
    >>> round(energy("Q_h", duration="1 d")(st.examples.one_mass()) / 3.6e6, 6)
    48.0
    """
    one_of("side", side, ["net", "heating", "cooling"])
    name = f"{'energy' if side == 'net' else side} {output}"
    return _Measure(
        name,
        _of_run(partial(_integral, side), True, output, inputs, run),
        "J",
        output,
        inputs,
        (f"{side} energy", output),
    )


def amplitude(output: str, input: str, period: Duration = "24 h") -> _Measure:
    """Return the measure of an output's amplitude, when an input swings by 1 with a period in s.

    >>> import symtherm as st
    >>> round(amplitude("T_r", "T_u")(st.examples.one_mass()), 3)
    0.357
    """
    span = seconds(period, "The period")
    told = ("amplitude", output, input, with_unit(span, "s"))
    return _Measure(f"amplitude {output}", partial(_of_sine, output, input, span, False), "", told=told)


def lag(output: str, input: str, period: Duration = "24 h") -> _Measure:
    """Return the measure of how many seconds an output peaks after an input that swings with a period in s.

    >>> import symtherm as st
    >>> round(lag("T_r", "T_u")(st.examples.one_mass()) / 3600, 1)
    4.6
    """
    span = seconds(period, "The period")
    told = ("lag", output, input, with_unit(span, "s"))
    return _Measure(f"lag {output}", partial(_of_sine, output, input, span, True), "s", told=told)


def time_constant() -> _Measure:
    """Return the measure of the slowest time constant in s.

    >>> import symtherm as st
    >>> round(time_constant()(st.examples.one_mass()))
    36000
    """
    return _Measure("time constant", _slowest, "s", told=("time constant",))


def _of_run(
    summary: Callable[..., float], means: bool, output: str, inputs: Inputs, run: dict[str, Any]
) -> Callable[[Network], float]:
    for key in run:
        one_of("A keyword of a measure", key, _RUN)
    return partial(_summarised, summary, means, output, inputs, _RUN | run)


def _summarised(
    summary: Callable[..., float], means: bool, output: str, inputs: Inputs, options: dict[str, Any], net: Network
) -> float:
    run = Run(net, inputs, mean=means, values=None, **options)
    outputs, timeline = run.structure.outputs(output), run.drive.timeline
    y = timeline.reported(run_table(run, outputs, means), means)[:, 0]
    return float(summary(y, np.diff(timeline.row_times)[: len(y)], outputs[0].unit) if means else summary(y))


def _average(y: np.ndarray, spans: np.ndarray, _: str) -> float:
    return float(y @ spans / spans.sum())


def _hours(limit: Quantity, y: np.ndarray, spans: np.ndarray, unit: str) -> float:
    # A thermostat that holds the limit itself must not count through rounding.
    return float((y > to_number(limit, unit or None, "The limit") + 1e-9) @ spans / 3600)


def _integral(side: str, y: np.ndarray, spans: np.ndarray, unit: str) -> float:
    if unit == "°C":
        raise ModelError("The energy is that of a power or a heat flow, not of a temperature.")
    return float((y if side == "net" else (y if side == "heating" else -y).clip(0)) @ spans)


def _of_sine(output: str, input: str, period: float, timed: bool, net: Network) -> float:
    model = system(net, output)
    one_of("The input", input, model.inputs)
    H = model.frequency_response(period)[0, model.inputs.index(input)]
    return float(-np.angle(H) / (2 * np.pi) % 1 * period if timed else abs(H))


def _slowest(net: Network) -> float:
    return float(system(net, net.nodes[0]).time_constants.max(initial=0))
