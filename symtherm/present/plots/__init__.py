"""Plots of results.
A result becomes a ``Chart``, which is plain data, and that is drawn by matplotlib.

It offers users plot; and the other parts what is imported here.
"""

from symtherm.present.plots.chart_model import Axes, Chart, along_time, bars, time_unit
from symtherm.present.plots.network_charts import MOST_CURVES, bode, by_unit, frequency_table, some, through_wall
from symtherm.present.plots.to_matplotlib import Mark, brief, draw, x_limits, y_limits, y_span
