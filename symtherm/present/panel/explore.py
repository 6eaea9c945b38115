"""A panel of sliders with a picture that follows them."""

import asyncio
import base64
import html
import itertools
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd

from symtherm.data import PathLike, as_path
from symtherm.data.tables import write_table
from symtherm.model import Network, contents_of, numbers_in, require, with_values
from symtherm.physics import Wall
from symtherm.present.figure import DRAWING
from symtherm.present.panel.fast_redraw import HEIGHT, WIDTH, LiveChart, with_pins
from symtherm.present.panel.network_views import VIEWS, Frame, NetworkViews
from symtherm.present.panel.sliders import Range, Row, chosen_range, usual_range
from symtherm.present.panel.wall_view import WallViews
from symtherm.present.panel.widget_closing import close_all, replaces_earlier
from symtherm.present.plots import Chart, brief, draw, time_unit
from symtherm.quantities import ModelError, find_name, one_of, several, to_number
from symtherm.quantities.types import Duration, Inputs, Names, Quantity, Values

MAX_SLIDERS = 200

_MOST_PINS = 4
_UNSEARCHED = 12
#: Some names, or for each its range.
Sliders = Names | Mapping[str, Sequence[Quantity] | None] | None


class Panel(widgets.VBox):
    """The widget that ``explore`` returns. ``values``, ``network`` and ``data`` are what it shows now."""

    def __init__(self, views: NetworkViews | WallViews, sliders: Sliders, view: str | None, input: str | None) -> None:
        self._views, self._live, self._pins = views, LiveChart(), list[Chart]()
        self._due: asyncio.TimerHandle | None = None
        for key, given in sliders.items() if isinstance(sliders, Mapping) else ():
            if views.defaults[name := self._name(key)] is None and given is not None:
                low, high, log = chosen_range(name, given, partial(self._number, name))
                views.defaults[name] = (low * high) ** 0.5 if log else (low + high) / 2
        require(views.defaults, {name: value for name, value in views.defaults.items() if value is not None})
        self._start = {name: self._number(name, value) for name, value in views.defaults.items()}
        spans = self._spans(sliders)
        one_of("view", view or views.first, views.names)
        if input is not None:
            one_of("input", input, views.inputs)
        input = input or next(iter(views.inputs), "")
        # A mistake in the call is raised; only what happens later goes into the panel.
        self._values = dict(self._start)
        self._frame: Frame = views.frame(view or views.first, input, self._values)
        self._rows = {
            name: Row(name, self._start[name], views.units.get(name, ""), span, self._moved)
            for name, span in spans.items()
        }
        self._view = widgets.Dropdown(
            options=[(VIEWS[name], name) for name in views.names], value=view or views.first, layout={"width": "170px"}
        )
        self._input = widgets.Dropdown(
            options=views.inputs or [""],
            value=input,
            description="input",
            style={"description_width": "initial"},
            layout={"width": "150px"},
        )
        self._image = widgets.Image(
            format="png",
            width=WIDTH,
            height=HEIGHT,
            layout={"flex": "100 1 460px", "min_width": "0", "max_width": f"{WIDTH}px", "object_fit": "contain"},
        )
        self._formula, self._readings, self._message = widgets.HTMLMath(), widgets.HTML(), widgets.HTML()
        super().__init__(self._arranged())
        self._view.observe(self._switched, "value")
        self._input.observe(self._switched, "value")
        self._stale = False
        self._switched()

    @property
    def values(self) -> dict[str, float]:
        """The current values, in SI and °C."""
        return dict(self._values)

    @property
    def network(self) -> Network:
        """A copy of the network with the current values."""
        return self._views.network(self._values)

    @property
    def data(self) -> pd.DataFrame:
        """The numbers in the picture, in SI and °C."""
        return self._current().data.copy()

    @property
    def view(self) -> str:
        """The name of the view. Set it to switch."""
        return str(self._view.value)

    @view.setter
    def view(self, name: str) -> None:
        one_of("view", name, self._views.names)
        self._view.value = name

    def set(self, values: Values | None = None, /, **named: Quantity) -> None:
        """Move some sliders, as ``Network.set`` sets values."""
        given = {self._name(key): value for key, value in {**(values or {}), **named}.items()}
        self._values |= {name: self._number(name, value) for name, value in given.items()}
        for name in given.keys() & self._rows.keys():
            self._rows[name].show(self._values[name])
        self._redraw()

    def pin(self) -> None:
        """Keep the current curves in the picture, dashed, to compare against."""
        self._pins = [*self._pins[1 - _MOST_PINS :], self._current().chart]
        self._redraw()

    def reset(self) -> None:
        """Go back to the first values, and take the pinned curves away."""
        self._pins, self._live, self._views.span = [], LiveChart(), 0.0
        self.set(self._start)

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write the picture (.png, .svg, .pdf) or its numbers (.csv), over another file only with ``overwrite``."""
        one_of("The ending of the file's name", as_path(path).suffix.lower(), [".png", ".svg", ".pdf", ".csv"])
        if as_path(path).suffix.lower() == ".csv":
            write_table(self.data, path, overwrite=overwrite)
        else:
            with DRAWING:
                draw(with_pins(self._current().chart, self._pins))[0].save(path, overwrite=overwrite)

    def close(self) -> None:
        """Close the panel with all its parts."""
        if getattr(self, "_due", None) is not None:
            self._cancel()
        if self.comm is not None:
            close_all([*self.children, self.layout])
        super().close()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        # The picture is for readers without a kernel, as on a web page.
        picture = base64.b64encode(self._image.value).decode()
        return {**(super()._repr_mimebundle_(**options) or {}), "image/png": picture}

    def __repr__(self) -> str:
        return f"<Panel with {len(self._rows)} sliders>"

    def _name(self, key: object) -> str:
        name = find_name(key, self._views.defaults) or str(key)
        one_of("A slider", name, self._views.defaults)
        return name

    def _number(self, name: str, value: Quantity) -> float:
        if isinstance(self._views, NetworkViews):
            return contents_of(self._views.net).in_si({name: value})[name]
        unit = self._views.units[name]
        return to_number(value, "" if unit == "h" else unit or None, f"The value of '{name}'")

    def _spans(self, sliders: Sliders) -> dict[str, Range]:
        listed = [name for name in self._start if name != "pi"] if sliders is None else several(sliders)
        wanted = sliders if isinstance(sliders, Mapping) else dict.fromkeys(listed)
        if len(wanted) > MAX_SLIDERS:
            raise ModelError(
                f"A panel has up to {MAX_SLIDERS} sliders, not {len(wanted)}. Choose some with sliders=[…]."
            )
        spans = {}
        for key, given in wanted.items():
            name = self._name(key)
            if given is None:
                spans[name] = usual_range(
                    self._start[name], self._views.units.get(name, ""), name in self._views.inputs
                )
            else:
                spans[name] = chosen_range(name, given, partial(self._number, name))
                self._start[name] = min(max(self._start[name], spans[name].low), spans[name].high)
        return spans

    def _arranged(self) -> list[Any]:
        buttons = []
        for word, action in (("Pin", self.pin), ("Reset", self.reset), ("Save", self._save_both)):
            buttons.append(
                widgets.Button(
                    description=word, tooltip=(action.__doc__ or "").split("\n")[0], layout={"width": "70px"}
                )
            )
            buttons[-1].on_click(lambda _, action=action: self._guarded(action))
        rows: list[Any] = list(self._rows.values())
        if len(rows) > _UNSEARCHED:
            rows.insert(0, widgets.Text(placeholder="find a slider", layout={"flex": "none", "width": "auto"}))
            rows[0].observe(self._search, "value")
        column = widgets.VBox(
            rows,
            layout={"flex": "1 1 350px", "max_width": "620px", "max_height": f"{HEIGHT}px", "overflow": "hidden auto"},
        )
        wrapping = {"flex_flow": "row wrap"}
        menu = widgets.HBox([self._view, self._input, *buttons], layout=wrapping)
        return [
            menu,
            widgets.HBox([self._image, column], layout=wrapping),
            self._message,
            self._readings,
            self._formula,
        ]

    def _search(self, change: Any) -> None:
        for name, row in self._rows.items():
            row.layout.display = None if change.new.strip().casefold() in name.casefold() else "none"

    def _switched(self, change: Any = None) -> None:
        view, self._pins, self._live = self.view, [], LiveChart()
        self._input.layout.display = None if self._views.uses_input(view) else "none"
        idle = self._views.idle(view)
        for name, row in self._rows.items():
            row.slider.disabled = row.box.disabled = name in idle
        latex = self._views.formula(view, self._input.value)
        self._formula.value = rf"\(\displaystyle {html.escape(latex)}\)" if latex else ""
        self._redraw(stale=change is not None)

    def _moved(self, name: str, value: Quantity) -> None:
        typed = isinstance(value, str)
        try:
            self._values[name] = self._number(name, value)
        except ModelError as error:
            self._cancel()
            self._rows[name].show(self._values[name], not typed)
            self._say(str(error))
            return
        self._rows[name].show(self._values[name], not typed)
        try:
            # Moves that arrive meanwhile only change the values, so the latest one wins.
            self._due = self._due or asyncio.get_running_loop().call_later(0.002, self._redraw)
        except RuntimeError:
            self._redraw()

    def _cancel(self) -> None:
        due, self._due = self._due, None
        if due is not None:
            due.cancel()

    def _redraw(self, stale: bool = True) -> None:
        self._stale |= stale or self._due is not None
        self._cancel()
        self._guarded(self._paint)

    def _paint(self) -> None:
        frame = self._current()
        self._image.value = self._live.picture(with_pins(frame.chart, self._pins))
        self._readings.value = " &emsp; ".join(_reading(*each) for each in frame.readings)
        self._say("")

    def _current(self) -> Frame:
        if self._due is not None or self._stale:
            self._frame, self._stale = self._views.frame(self.view, self._input.value, self._values), False
        return self._frame

    def _guarded(self, action: Callable[[], None]) -> None:
        try:
            action()
        except ModelError as error:
            self._say(str(error))
        except (ValueError, ArithmeticError):
            self._say("These values are too large or too small to compute with.")

    def _say(self, text: str, colour: str = "var(--jp-error-color1, #d32f2f)") -> None:
        self._message.value = (
            f'<div style="color: {colour}; line-height: 1.3">{html.escape(text)}</div>' if text else ""
        )

    def _save_both(self) -> None:
        """Save the picture and its numbers beside the notebook."""
        stem = next(f"panel-{k}" for k in itertools.count(1) if not any(Path().glob(f"panel-{k}.*")))
        self.save(f"{stem}.png")
        self.save(f"{stem}.csv")
        self._say(f"Saved {stem}.png and {stem}.csv.", "inherit")


def _reading(name: str, value: float, unit: str) -> str:
    if unit == "s":
        unit, size = time_unit(min(4 * value, 86400))
        value /= size
    shown = re.sub(r"(?<=\w)_(\w+)", r"<sub>\1</sub>", html.escape(name))
    return f"{shown}{'' if name.endswith(' at') else ' ='} <b>{brief(value)} {html.escape(unit)}</b>"


def explore(
    net: Network | Wall,
    inputs: Inputs = None,
    sliders: Sliders = None,
    view: str | None = None,
    *,
    outputs: Names | None = None,
    input: str | None = None,
    given: Names | None = None,
    values: Values | None = None,
    dt: Duration | None = None,
    duration: Duration | None = None,
    initial: Quantity | Values = "stationary",
) -> Panel:
    """Return a widget with a slider for each parameter and constant input, and a picture that follows them.

    A ``Wall`` shows its temperature profile, with a slider for the hour. The network itself is not changed.

    inputs, dt, duration, initial
        A run to show, as in ``simulate``; for the view "day", one day's inputs as in ``periodic``.
    sliders
        Some names, or {name: (low, high)} in SI or with units. A third entry may say "log" or "linear".
    view
        "stationary", "step", "day", "run", "frequency" or "time constants".
    outputs, input, given
        The curves to show; the input that steps or swings; what is given in the stationary view.

    >>> import symtherm as st
    >>> panel = explore(st.examples.one_mass(), view="stationary")
    >>> panel.set(L=200)
    >>> panel.values["L"], float(panel.data["T_r"].iloc[0])
    (200.0, 10.0)
    >>> panel.close()
    """
    views: NetworkViews | WallViews
    if isinstance(net, Wall):
        if any(each is not None for each in (inputs, outputs, given, dt, duration)):
            raise ModelError("A wall's panel shows its daily profile. For other views, explore wall.network().")
        views = WallViews(net, values or {})
    else:
        net = with_values(net, numbers_in(given), values)
        views = NetworkViews(net, inputs, view, outputs, given, {"dt": dt, "duration": duration, "initial": initial})
    return replaces_earlier(Panel(views, sliders, view, input))
