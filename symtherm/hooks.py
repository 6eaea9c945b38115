"""The one place that reaches downwards through the layout: a network saves itself, and objects show themselves.

Each function is imported when it is called, so that no part has to load those that come after it.
"""

from typing import Any


def save_network(net: Any, path: Any, overwrite: bool) -> None:
    """Write a network to a file."""
    from symtherm.data.models import save

    save(net, path, overwrite=overwrite)


def show_network(net: Any) -> Any:
    """Return what a notebook shows for a network, a wall or a room."""
    from symtherm.present.diagram import shown

    return shown(net)


def show_equations(listed: Any, kind: str) -> str:
    """Return a result's equations as "latex", "markdown" or "text"."""
    from symtherm.present.math import display

    return display(listed, kind)


def export_table(table: Any) -> str:
    """Return a table of numbers as LaTeX."""
    from symtherm.present.math import tabular

    return tabular(table)
