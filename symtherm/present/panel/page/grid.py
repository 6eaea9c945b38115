"""Results worked out beforehand, for a network that the page cannot compute: every view at each point of a grid."""

import itertools
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from symtherm.present.panel.frames import Choice
from symtherm.present.panel.network_views import NetworkViews
from symtherm.present.panel.page.packing import packed
from symtherm.present.panel.sliders import Range
from symtherm.quantities import ModelError, listing, progress

MAX_SLIDERS, MAX_BYTES = 3, 20e6
#: The values on each slider, by how many sliders there are. They are fewer if that keeps the page small enough to mail.
_POINTS, _FEWEST, _FOR_MAIL = [3, 21, 9, 5], 3, 2.5e6


def grid_of(
    views: NetworkViews, spans: Mapping[str, Range], values: dict[str, float], input: str, why: str
) -> tuple[dict[str, list[float]], list[dict[str, Any]]]:
    """Return each slider's values, and the results for all their combinations, the last slider changing fastest."""
    if len(spans) > MAX_SLIDERS:
        raise ModelError(
            f"The page cannot compute this network, since {why}. It can hold results for up to {MAX_SLIDERS} sliders, "
            f"not {len(spans)}. Choose among {listing(spans)} with explore(…, sliders=[…])."
        )
    size = len(json.dumps(_results(views, input, values, False)))
    count = int(np.clip((_FOR_MAIL / size) ** (1 / max(len(spans), 1)), _FEWEST, _POINTS[len(spans)]))
    if size * count ** len(spans) > MAX_BYTES:
        raise ModelError(
            f"With {_FEWEST} values on each slider the page would take {size * _FEWEST ** len(spans) / 1e6:.0f} MB; "
            f"the limit is {MAX_BYTES / 1e6:g} MB. Take fewer sliders or outputs, or a shorter run."
        )
    points = {name: _points(span, values[name], count) for name, span in spans.items()}
    cases, results = list(itertools.product(*points.values())), []
    with progress(len(cases), "case") as done:
        for case in cases:
            results.append(_results(views, input, values | dict(zip(points, case, strict=True)), True))
            done(1)
    return points, results


def _points(span: Range, value: float, count: int) -> list[float]:
    """Return even, round values over a range, the present one in place of its nearest."""
    even = (np.geomspace if span.log else np.linspace)(span.low, span.high, count)
    places = np.log(even) if span.log and value > 0 else even
    nearest = abs(places - (np.log(value) if span.log and value > 0 else value)).argmin()
    return sorted({value, *(float(f"{each:.{2 if span.log else 4}g}") for each in np.delete(even, nearest))})


def _results(views: NetworkViews, input: str, values: dict[str, float], keeps_axes: bool) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for view in (name for name in views.names if name != "diagram"):
        try:
            found[view] = _result(views, Choice(view, input), values, keeps_axes)
        except ModelError as error:
            found[view] = {"error": str(error)}
    return found


def _result(views: NetworkViews, choice: Choice, values: dict[str, float], keeps_axes: bool) -> dict[str, Any]:
    """Return what the class Linear in linear.js would."""
    frame, view = views.frame(choice, values, keeps_axes), choice.view
    numbers = views.formulas(view, choice.input).numbers(views.numbers(values))
    found: dict[str, Any] = {"slots": [each if np.isfinite(each) else None for each in numbers]}
    if view == "stationary":
        return found | {"state": [(name, float(value)) for name, value in frame.state.items()]}
    if views.is_linear and view in ("step", "time constants"):
        found["times"] = packed(frame.times)
    if view != "time constants":
        found["columns"] = [packed(column, view != "frequency") for _, column in frame.data.items()]
    if view == "step":
        lasting = [value for name, value, _ in frame.readings if name.startswith("lasting")]
        found |= {"span": views.span, "lasting": next(iter(lasting), None)}
    if view in ("step", "day"):
        found |= {"t": packed(frame.data.index), "names": list(frame.data)}
    if view == "frequency":
        found["daily"] = [value for _, value, _ in frame.readings]
    if frame.means is not None:
        found["means"] = [packed(column, True) for _, column in frame.means.items()]
    return found
