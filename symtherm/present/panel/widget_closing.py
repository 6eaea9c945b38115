"""Closing the widgets that a cell made when it runs again. The kernel would keep them for ever."""

import sys
from collections.abc import Iterable
from typing import Any, TypeVar

_Widget = TypeVar("_Widget")

#: For each cell, the run that last made widgets in it, and those widgets.
_made: dict[str, tuple[str, list[Any]]] = {}


def replaces_earlier(widget: _Widget) -> _Widget:
    """Note that the running cell made a widget, and close those of its earlier run."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        request = shell.get_parent()  # type: ignore[union-attr]
        # Without an id, a cell that runs again cannot be told from another with the same code.
        cell = request.get("metadata", {}).get("cellId")
        run = request.get("header", {}).get("msg_id")
        if cell:
            if _made.setdefault(cell, (run, []))[0] != run:
                close_all(_made[cell][1])
                _made[cell] = (run, [])
            _made[cell][1].append(widget)
    return widget


def close_all(widgets: Iterable[Any]) -> None:
    """Close widgets with their children, layouts and styles, which ipywidgets leaves open."""
    for widget in widgets:
        close_all(getattr(widget, "children", ()))
        close_all(part for name in ("layout", "style") if (part := getattr(widget, name, None)) is not None)
        widget.close()
