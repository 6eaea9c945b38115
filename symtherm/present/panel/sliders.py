"""One row of a panel: a symbol with its meaning, a slider, a box to type in, and a unit that people use."""

import html
import math
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import ipywidgets as widgets

from symtherm.present.math import spelt, with_subscripts
from symtherm.quantities import ModelError, handy_unit
from symtherm.quantities.types import Quantity


class Range(NamedTuple):
    low: float
    high: float
    log: bool


def usual_range(value: float, unit: str, is_input: bool) -> Range:
    """Return a range about a value: by ratios for a coefficient, by differences for what may pass through zero."""
    if unit == "h":
        return Range(0, 24, False)
    if unit == "m" and value == 0:
        return Range(0, 0.5, False)
    if unit == "°C":
        return Range(5 * round(value / 5) - 20, 5 * round(value / 5) + 20, False)
    if not is_input and value > 0 and (unit not in ("", "K", "W") or (not unit and value > 1)):
        return Range(value / 10, value * 10, True)
    reach = 3 * abs(value) or {"W": 2000, "W/m²": 1000, "K": 10, "W/K": 100, "J/K": 1e7}.get(unit, 1)
    return Range(-reach if value < 0 else 0, 1 if not unit and not is_input and 0 < value <= 1 else reach, False)


def everyday_unit(value: float, unit: str) -> tuple[float, str]:
    """Return the unit in which to show a slider's value, after what it is worth in SI."""
    return (0.01, "cm") if unit == "m" and abs(value) < 1 else handy_unit(value, unit) if unit != "1/s" else (1, unit)


def symbol_html(name: str) -> str:
    """Return a symbol in italics with its subscript."""
    return with_subscripts(spelt(name)) if "_" in name else f"<i>{html.escape(spelt(name))}</i>"


def chosen_range(name: str, given: Sequence[Quantity], number: Callable[[Quantity], float]) -> Range:
    """Return (low, high) or (low, high, "log" or "linear") as a range."""
    if not isinstance(given, tuple | list) or len(given) < 2 or list(given[2:]) not in ([], ["log"], ["linear"]):
        raise ModelError(f"The range of '{name}' is (low, high) or (low, high, 'log'), not {given!r}.")
    low, high = number(given[0]), number(given[1])
    log = given[2] == "log" if len(given) == 3 else 0 < 30 * low <= high
    if not low < high or (log and low <= 0):
        raise ModelError(f"The range of '{name}' must rise, and on a logarithmic slider start above zero.")
    return Range(low, high, log)


class Row(widgets.HBox):
    """Calls ``changed`` with its name and a number from the slider, or with the text that was typed.

    ``letter`` is what the symbol is shown as.
    """

    def __init__(
        self,
        name: str,
        letter: str,
        meaning: str,
        value: float,
        unit: str,
        span: Range,
        changed: Callable[[str, Quantity], None],
    ) -> None:
        self.name, self._log, self._changed, self._quiet = name, span.log, changed, False
        self.meaning, self._unit, self._worth = meaning, unit, 1.0
        low, high = map(math.log10, span[:2]) if span.log else span[:2]
        if span.log:
            step = (high - low) / 200
        else:
            step = 0.25 if unit == "h" else 10 ** math.floor(math.log10((high - low) / 100))
        kind = widgets.FloatLogSlider if span.log else widgets.FloatSlider
        self.slider = kind(
            value=span.low, min=low, max=high, step=step, readout=False, layout={"flex": "2 1 110px", "width": "auto"}
        )
        self.box = widgets.Text(continuous_update=False, layout={"width": "72px", "flex": "none"})
        words = f'{symbol_html(letter)}&ensp;<span class="symtherm-meaning">{with_subscripts(meaning)}</span>'
        symbol = widgets.HTML(
            f'<div class="symtherm-label" title="{html.escape(meaning)}">{words}</div>',
            layout={"flex": "1 1 120px", "min_width": "0"},
        )
        self._after = widgets.HTML(layout={"width": "58px", "flex": "none"})
        super().__init__([symbol, self.slider, self.box, self._after], layout={"flex": "none", "align_items": "center"})
        self.show(value)
        self.slider.observe(self._moved, "value")
        self.box.observe(self._moved, "value")

    def show(self, value: float, dragged: bool = False) -> None:
        """Show a value, widening the range if need be."""
        self._quiet = True
        try:
            self._worth, unit = everyday_unit(value, self._unit)
            self._after.value = html.escape(unit).replace(" ", "&nbsp;")
            self.box.value = f"{value / self._worth:.4g}".replace("e+0", "e").replace("e-0", "e-")
            # A slider that is being dragged must not be pulled back to an older place.
            if not dragged:
                if value > 0 or not self._log:
                    place = self._place(value)
                    self.slider.min, self.slider.max = min(self.slider.min, place), max(self.slider.max, place)
                self.slider.value = value
                self._resting = self._place(self.slider.value)
        finally:
            self._quiet = False

    def _place(self, value: float) -> float:
        return math.log10(value) if self._log else value

    def _moved(self, change: Any) -> None:
        if self._quiet:
            return
        if change.owner is self.box:
            # A bare number counts in the unit that stands beside it.
            is_bare = self._worth != 1 and re.fullmatch(r"\s*[-+−]?[\d.,]+(e[-+]?\d+)?\s*", change.new, re.I)
            unit = self._after.value.replace("&nbsp;", " ")
            self._changed(self.name, f"{change.new} {unit}" if is_bare else change.new)
        # The browser snaps a value that it is sent to the slider's nearest step, and sends that back as a move.
        elif abs(self._place(change.new) - self._resting) > max(0.51 * self.slider.step, 0.0025 * self._log):
            self._resting = math.inf
            self._changed(self.name, float(f"{change.new:.{3 if self._log else 10}g}"))
