"""A building's heat gained and lost, month by month."""

import numpy as np
import pandas as pd

from symtherm.present.figure import Figure, literal
from symtherm.present.plots.to_matplotlib import blank

_COLOURS = {"heating": "#D55E00", "cooling": "#0072B2", "gains": "#CC79A7", "sun": "#F0C230", "sky": "#332288"}
_COLOURS |= {"windows": "#88CCEE", "walls": "#A9744F", "roof": "#6B4226", "floor": "#D8C3A5", "bridges": "#000000"}
_COLOURS |= {"air": "#009E73", "from storage": "#DDDDDD", "other gains": _COLOURS["gains"]}


def monthly_balance(months: pd.DataFrame) -> Figure:
    """Return gains stacked upwards and losses downwards. The two stacks of a month are equally tall."""
    figure, (place,) = blank(1, (8, 4.6))
    x, kwh = np.arange(len(months)), months / 3.6e6
    above, below, bars = np.zeros(len(x)), np.zeros(len(x)), {}
    for name, column in kwh.items():
        heat = column.to_numpy()
        look = {"color": _COLOURS.get(str(name), "#888888"), "edgecolor": "white", "linewidth": 0.4}
        bars[name] = place.bar(x, heat, 0.75, np.where(heat > 0, above, below), **look)
        above, below = above + heat.clip(min=0), below + heat.clip(max=0)
    every = -(-len(x) // 14)
    place.set_xticks(x[::every], months.index.strftime("%b" if len(x) <= 12 else "%b\n%Y")[::every])
    place.axhline(0, color="black", linewidth=0.8)
    place.grid(axis="y", color="0.9")
    place.use_sticky_edges = False
    place.set(ylabel="heat lost (−) and gained (+) in kWh", xlim=(-0.6, len(x) - 0.4))
    totals = kwh.sum()
    # The legend is stacked as the bars are.
    order = [*totals.index[totals > 0][::-1], *totals.index[totals <= 0]]
    names = [f"{literal(name)}: {round(totals[name]):+}".replace("-", "−").replace("+0", "0") for name in order]
    where = {"loc": "center left", "bbox_to_anchor": (1, 0.5), "frameon": False, "alignment": "left"}
    place.legend([bars[name] for name in order], names, title="kWh in all", **where)
    return figure
