"""Plots of results.
A result becomes a ``Chart``, which is plain data, and that is drawn by matplotlib.

It offers users plot; and the other parts what is imported here.
"""

from symtherm.present.plots.chart_model import QUANTITIES, Axes, Chart, Curve, along_time, bars, time_unit
from symtherm.present.plots.network_charts import (
    MOST_CURVES,
    HeatBars,
    amplitude_label,
    bode,
    by_unit,
    frequency_table,
    heat_axes,
    heat_bars,
    some,
    through_wall,
)
from symtherm.present.plots.run_displays import DISPLAYS, clock, displayed, displays_for, edges, weeks_in
from symtherm.present.plots.to_matplotlib import (
    PALETTE,
    Mark,
    brief,
    draw,
    get_range,
    set_range,
    x_limits,
    y_limits,
    y_span,
)
