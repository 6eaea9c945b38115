"""The menus above a panel's picture."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import pandas as pd

from symtherm.present.panel.frames import VIEWS, Choice
from symtherm.present.panel.network_views import NetworkViews
from symtherm.present.panel.wall_view import WallViews
from symtherm.present.plots import DISPLAYS, displays_for, weeks_in
from symtherm.quantities import one_of


class Menus:
    """The view, the input that steps or swings, and for a run its display, its week and its limit."""

    def __init__(self, views: NetworkViews | WallViews, first: Choice) -> None:
        def named(word: str, width: int) -> dict[str, Any]:
            return {"description": word, "style": {"description_width": "initial"}, "layout": {"width": f"{width}px"}}

        self._views, self._is_quiet = views, False
        self.displays: list[str] = []
        self.view = widgets.Dropdown(
            options=[(VIEWS[name], name) for name in views.names], value=first.view, **named("", 170)
        )
        self.input = widgets.Dropdown(options=views.inputs or [""], value=first.input, **named("input", 150))
        self.display = widgets.Dropdown(options=[first.display], **named("", 140))
        self.week = widgets.IntSlider(first.week, 1, 1, **named("week", 260))
        self.limit = widgets.FloatText(first.limit, **named("limit in °C", 140))
        self.widgets = [self.view, self.input, self.display, self.week, self.limit]

    @property
    def choice(self) -> Choice:
        return Choice(*(each.value for each in self.widgets))

    def watch(self, changed: Callable[[Any], None]) -> None:
        for each in self.widgets:
            each.observe(lambda change: None if self._is_quiet else changed(change), "value")

    def offer(self, means: pd.DataFrame, chosen: str | None) -> None:
        """Fit the menus to a run of some length."""
        displays = displays_for(means)
        one_of("display", chosen or displays[0], displays)
        self._is_quiet, self.displays = True, displays
        self.display.options = [(DISPLAYS[name], name) for name in displays]
        self.display.value, self.week.max = chosen or displays[0], weeks_in(means)
        self._is_quiet = False

    def show_relevant(self) -> None:
        """Hide the menus that the present view does not listen to."""
        view, _, display, *_ = self.choice
        is_run = view == "run" and isinstance(self._views, NetworkViews)
        shown = [len(self._views.names) > 1, self._views.uses_input(view), is_run and len(self.displays) > 1]
        shown += [is_run and display == "week", is_run and getattr(self._views, "watched", None) is not None]
        for each, is_shown in zip(self.widgets, shown, strict=True):
            each.layout.display = None if is_shown else "none"
