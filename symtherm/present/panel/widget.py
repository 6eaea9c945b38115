"""A panel of sliders with a picture that follows them."""

import asyncio
import base64
import html
import itertools
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd

from symtherm.data import PathLike, as_path, write_file
from symtherm.data.tables import write_table
from symtherm.model import Network, contents_of, require
from symtherm.present.figure import DRAWING
from symtherm.present.math import with_subscripts
from symtherm.present.panel.fast_redraw import HEIGHT, WIDTH, LiveChart, with_ghosts
from symtherm.present.panel.frames import Choice, Frame, readings_html
from symtherm.present.panel.live_diagram import LiveDiagram
from symtherm.present.panel.menus import Menus
from symtherm.present.panel.network_views import NetworkViews
from symtherm.present.panel.sliders import Range, Row, chosen_range, everyday_unit, symbol_html, usual_range
from symtherm.present.panel.still_picture import Still
from symtherm.present.panel.wall_view import WallViews
from symtherm.present.panel.widget_closing import close_all
from symtherm.present.plots import Chart, brief, draw
from symtherm.quantities import ModelError, find_name, one_of, several, to_number
from symtherm.quantities.types import Names, Quantity, Values

MAX_SLIDERS = 200

_UNSEARCHED = 12
_STYLE = (files(__package__) / "panel.css").read_text(encoding="utf-8")
#: Some names, or for each its range.
Sliders = Names | Mapping[str, Sequence[Quantity] | None] | None


class Panel(widgets.VBox):
    """The widget that ``explore`` returns. ``values``, ``network`` and ``data`` are what it shows now."""

    def __init__(
        self,
        views: NetworkViews | WallViews,
        sliders: Sliders,
        view: str | None,
        input: str | None,
        display: str | None,
    ) -> None:
        self._views, self._live, self._still = views, LiveChart(), Still(self._last_frame)
        self._diagram: LiveDiagram | None = None
        self._due: asyncio.TimerHandle | None = None
        #: The values of each pin; and the frames of those and of the start, for the present choice.
        self._pins: list[dict[str, float]] = []
        self._ghosts: dict[Any, Frame | None] = {}
        for key, given in sliders.items() if isinstance(sliders, Mapping) else ():
            if views.defaults[name := self._name(key)] is None and given is not None:
                low, high, log = chosen_range(name, given, partial(self._number, name))
                views.defaults[name] = (low * high) ** 0.5 if log else (low + high) / 2
        require(views.defaults, {name: value for name, value in views.defaults.items() if value is not None})
        self._start = {name: self._number(name, value) for name, value in views.defaults.items()}
        self._spans = self._ranges(sliders)
        one_of("view", view or views.first, views.names)
        if input is not None:
            one_of("input", input, views.inputs)
        self._values = dict(self._start)
        self._menus = Menus(views, Choice(view or views.first, input or next(iter(views.inputs), "")))
        # A mistake in the call is raised; only what happens later goes into the panel.
        self._fit_menus(display)
        self._frame, self._stale = views.frame(self._menus.choice, self._values), False
        self._ghosts[self._ghost_key(self._start)] = self._frame
        self._rows = {
            name: Row(
                name,
                views.letters.get(name, name),
                views.meanings.get(name, ""),
                self._start[name],
                views.units.get(name, ""),
                span,
                self._moved,
            )
            for name, span in self._spans.items()
        }
        self._image = widgets.Image(
            format="png",
            width=WIDTH,
            height=HEIGHT,
            layout={"flex": "100 1 460px", "min_width": "0", "max_width": f"{WIDTH}px", "object_fit": "contain"},
        )
        self._formula, self._rest, self._readings, self._message = (widgets.HTML() for _ in range(4))
        self._more = widgets.Checkbox(description="all formulas", indent=False, layout={"width": "auto"})
        super().__init__(self._arranged())
        self.add_class("symtherm-panel")
        self._menus.watch(self._switched)
        self._more.observe(self._show_rest, "value")
        self._switched()

    @property
    def values(self) -> dict[str, float]:
        """The current values, in SI and °C."""
        hidden = self._views.constants - self._spans.keys()
        return {name: value for name, value in self._values.items() if name not in hidden}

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
        return self._menus.choice.view

    @view.setter
    def view(self, name: str) -> None:
        one_of("view", name, self._views.names)
        self._menus.view.value = name

    @property
    def display(self) -> str:
        """How a run is shown: "days", "week", "carpet", "duration" or "whole". Set it to switch."""
        return self._menus.choice.display

    @display.setter
    def display(self, name: str) -> None:
        one_of("display", name, self._menus.displays)
        self._menus.display.value = name

    def set(self, values: Values | None = None, /, **named: Quantity) -> None:
        """Move some sliders, as ``Network.set`` sets values."""
        given = {self._name(key): value for key, value in {**(values or {}), **named}.items()}
        self._values |= {name: self._number(name, value) for name, value in given.items()}
        for name in given.keys() & self._rows.keys():
            self._rows[name].show(self._values[name])
        self._redraw()

    def pin(self) -> None:
        """Keep the current curves in the picture, dashed, to compare against."""
        self._current()
        self._pins += [dict(self._values)] * (self._values not in self._pins)
        self._redraw()

    def reset(self) -> None:
        """Go back to the first values, and take the pinned curves away."""
        self._pins, self._live, self._diagram, self._views.span = [], LiveChart(), None, 0.0
        self.set(self._start)

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write the picture (.png, .svg, .pdf), its numbers (.csv), or a page with working sliders (.html).

        The page runs in any browser, without Python or a network. Another file is replaced only with ``overwrite``.
        """
        ending = as_path(path).suffix.lower()
        one_of("The ending of the file's name", ending, [".png", ".svg", ".pdf", ".csv", ".html"])
        if ending == ".csv":
            write_table(self.data, path, overwrite=overwrite)
        elif ending == ".html":
            write_file(path, page_of(self), overwrite=overwrite)
        else:
            frame = self._current()
            with DRAWING:
                if self.view == "diagram" and isinstance(self._views, NetworkViews):
                    (drawing := LiveDiagram(self._views.layout)).show(frame.state)
                figure = drawing.figure if self.view == "diagram" else draw(self._chart(frame))[0]
                figure.save(path, overwrite=overwrite)

    def close(self) -> None:
        """Close the panel with all its parts."""
        if getattr(self, "_due", None) is not None:
            self._cancel()
        if hasattr(self, "_still"):
            self._still.cancel()
        if self.comm is not None:
            close_all([*self.children, self.layout])
        super().close()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        # The picture is for readers without a kernel, as on a web page.
        picture = base64.b64encode(self._image.value).decode()
        return {**(super()._repr_mimebundle_(**options) or {}), "image/png": picture}

    def _ipython_display_(self, **options: Any) -> None:
        from IPython.display import display

        display({**(super()._repr_mimebundle_(**options) or {}), "text/plain": ""}, raw=True)
        self._still.display()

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

    def _ranges(self, sliders: Sliders) -> dict[str, Range]:
        usual = [name for name in self._start if name not in self._views.constants]
        listed = usual if sliders is None else several(sliders)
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
        rows: list[Any] = []
        self._groups = groups = self._views.groups(list(self._rows))
        self._titles = {
            title: widgets.HTML(f'<div class="symtherm-group">{with_subscripts(title)}</div>') for title in groups
        }
        for title, names in groups.items():
            rows += [self._titles[title], *(self._rows[name] for name in names)]
        if len(self._rows) > _UNSEARCHED:
            rows.insert(0, widgets.Text(placeholder="find a slider", layout={"flex": "none", "width": "auto"}))
            rows[0].observe(self._search, "value")
        column = widgets.VBox(
            rows,
            layout={"flex": "1 1 380px", "max_width": "620px", "max_height": f"{HEIGHT}px", "overflow": "hidden auto"},
        )
        wrapping = {"flex_flow": "row wrap"}
        return [
            widgets.HBox([*self._menus.widgets, *buttons], layout=wrapping),
            widgets.HBox([self._image, column], layout=wrapping),
            self._message,
            self._readings,
            self._formula,
            self._more,
            self._rest,
            widgets.HTML(f"<style>{_STYLE}{self._still.hiding}</style>", layout={"display": "none"}),
        ]

    def _search(self, change: Any) -> None:
        wanted = change.new.strip().casefold()
        for title, names in self._groups.items():
            found = [name for name in names if wanted in f"{name} {self._rows[name].meaning}".casefold()]
            self._titles[title].layout.display = None if found else "none"
            for name in names:
                self._rows[name].layout.display = None if name in found else "none"

    def _fit_menus(self, display: str | None = None) -> None:
        """Offer the displays that the run is long enough for, once there is a run."""
        if self.view == "run" and not self._menus.displays:
            means = self._views.frame(self._menus.choice, self._values).means
            assert means is not None
            self._menus.offer(means, display)
        elif display is not None:
            raise ModelError("display= is for the view 'run'. Give inputs that change in time, or leave it out.")

    def _switched(self, change: Any = None) -> None:
        if change is not None and change.owner not in (self._menus.week, self._menus.limit):
            self._live = LiveChart()
        self._guarded(self._fit_menus)
        self._menus.show_relevant()
        idle = self._views.idle(self.view)
        for name, row in self._rows.items():
            row.slider.disabled = row.box.disabled = name in idle
        self._show_rest()
        self._redraw(stale=change is not None)

    def _show_rest(self, _: Any = None) -> None:
        formulas = self._views.formulas(*self._menus.choice[:2])
        self._more.layout.display = None if formulas.has_more else "none"
        self._rest.value = f'<div class="symtherm-formulas">{formulas.rest}</div>' if self._more.value else ""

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
        frame, formulas = self._current(), self._views.formulas(*self._menus.choice[:2])
        if self.view == "diagram" and isinstance(self._views, NetworkViews):
            with DRAWING:
                self._diagram = self._diagram or LiveDiagram(self._views.layout)
            self._image.value = self._diagram.picture(frame.state)
        else:
            self._image.value = self._live.picture(self._chart(frame))
        lines = [readings_html(frame.readings)]
        for k, values in enumerate(self._pins, 1):
            ghost = self._ghost(values)
            readings = readings_html(ghost.readings) if ghost else "it has no such result"
            lines.append(f'<span class="symtherm-meaning">pin {k} ({self._changes(values)}): {readings}</span>')
        self._readings.value = "<br>".join(lines)
        numbers = self._views.numbers(self._values) if formulas.main else {}
        self._formula.value = (
            f'<div class="symtherm-formulas">{formulas.filled(numbers)}</div>' if formulas.main else ""
        )
        self._say("")
        self._still.follow()

    def _chart(self, frame: Frame) -> Chart:
        named = [("start", self._start), *((f"pin {k}", values) for k, values in enumerate(self._pins, 1))]
        return with_ghosts(
            frame.chart, [(name, ghost.chart) for name, values in named if (ghost := self._ghost(values))]
        )

    def _ghost_key(self, values: dict[str, float]) -> Any:
        return self._menus.choice, self._views.span, tuple(values.values())

    def _ghost(self, values: dict[str, float]) -> Frame | None:
        """Return the present view for earlier values. So a pin outlasts any change of the view or of its axes."""
        if (key := self._ghost_key(values)) not in self._ghosts:
            self._ghosts = {old: frame for old, frame in self._ghosts.items() if old[:2] == key[:2]} | {key: None}
            with suppress(ModelError):
                self._ghosts[key] = self._views.frame(self._menus.choice, values, is_ghost=True)
        return self._ghosts[key]

    def _changes(self, values: dict[str, float]) -> str:
        """Return as HTML how some values differ from the start."""
        changes = []
        for name in [name for name, value in values.items() if value != self._start[name]]:
            worth, unit = everyday_unit(values[name], self._views.units.get(name, ""))
            letter = symbol_html(self._views.letters.get(name, name))
            changes.append(f"{letter} = {brief(values[name] / worth)} {html.escape(unit)}".strip())
        return ", ".join(changes) or "the start"

    def _last_frame(self) -> tuple[bytes, str]:
        moved = f"With {self._changes(self._values)}:<br>" * (self._values != self._start)
        return bytes(self._image.value), moved + self._readings.value

    def _current(self) -> Frame:
        if self._due is not None or self._stale:
            self._frame, self._stale = self._views.frame(self._menus.choice, self._values), False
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


def page_of(panel: Panel) -> str:
    """Return a panel as a page for any browser, starting from the values and the view that it has now."""
    from symtherm.present.panel.page import study_page

    return study_page(panel._views, panel._spans, dict(panel._values), panel._menus.choice)
