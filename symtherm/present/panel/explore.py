"""The call that gives a panel of sliders."""

from symtherm.model import Network, numbers_in, with_values
from symtherm.physics import Wall
from symtherm.present.panel.network_views import NetworkViews
from symtherm.present.panel.wall_view import WallViews
from symtherm.present.panel.widget import Panel, Sliders
from symtherm.present.panel.widget_closing import replaces_earlier
from symtherm.quantities import ModelError
from symtherm.quantities.types import Duration, Inputs, Names, Quantity, Values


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
    display: str | None = None,
) -> Panel:
    """Return a widget with a slider for each parameter and constant input, and a picture that follows them.

    A ``Wall`` shows its temperature profile, with a slider for the hour. The network itself is not changed.

    inputs, dt, duration, initial
        A run to show, as in ``simulate``; for the view "day", one day's inputs as in ``periodic``.
    sliders
        Some names, or {name: (low, high)} in SI or with units. A third entry may say "log" or "linear".
    view
        "stationary", "diagram", "step", "day", "run", "frequency" or "time constants".
    display
        How a long run is shown: "days" (each day's range), "week", "carpet", "duration" or "whole".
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
    return replaces_earlier(Panel(views, sliders, view, input, display))
