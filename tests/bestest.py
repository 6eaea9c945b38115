"""The cases of ASHRAE 140 beside the ranges of its six programs.

python -m tests.bestest    prints the table, and draws docs/images/bestest.png
"""

from functools import cache

import pandas as pd

import symtherm as st
from tests.support import ROOT, reference


@cache
def denver():
    return st.read_weather(reference("bestest/USA_CO_Denver.Intl.AP.725650_TMY3.epw"))


def results(case):
    """Return what the standard compares, in MWh, kW and °C."""
    year = st.simulate(*st.examples.bestest(case, denver()), initial="periodic", mean=True)
    if case.endswith("FF"):
        return year["T_r"].agg(["max", "min", "mean"]).to_dict()
    sides = {"heating": year["Q_h"].clip(lower=0), "cooling": (-year["Q_h"]).clip(lower=0)}
    sums = {name: each.sum() / 1e6 for name, each in sides.items()}
    return sums | {f"peak_{name}": each.max() / 1e3 for name, each in sides.items()}


def compared():
    """Return the ranges with our result, and its ``miss``: in K, or in % of the range's nearer end."""
    table = pd.read_csv(reference("bestest/ranges.csv"), dtype={"case": str})
    found = {case: results(case) for case in table["case"].unique()}
    table["ours"] = [round(found[case][name], 6) for case, name in zip(table["case"], table["quantity"], strict=True)]
    nearest = table["ours"].clip(table["low"], table["high"])
    table["miss"] = (table["ours"] - nearest) * (100 / nearest.where(nearest > 0, 1e-9)).where(
        table["unit"] != "degC", 1
    )
    return table


def draw(table):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 8.4), layout="constrained")
    layout = [["heating"] * 3 + ["cooling"] * 3, ["peak_heating"] * 3 + ["peak_cooling"] * 3]
    places = figure.subplot_mosaic([*layout, ["min", "min", "mean", "mean", "max", "max"]], height_ratios=[4, 4, 1.3])
    for name, rows in table.groupby("quantity"):
        place, unit = places[name], rows["unit"].iloc[0].replace("degC", "°C")
        ranges = place.barh(rows["case"], rows["high"] - rows["low"], 0.7, rows["low"], color="#b9d7ea")
        marks = [
            place.plot(rows["ours"][chosen], rows["case"][chosen], mark, color=colour, markersize=4.5)[0]
            for chosen, mark, colour in ((rows["miss"] == 0, "o", "black"), (rows["miss"] != 0, "D", "#D55E00"))
        ]
        words = {"min": "lowest air temperature", "mean": "mean", "max": "highest"}.get(name, name.replace("_", " "))
        place.use_sticky_edges = False
        place.set(xlabel=f"{words} in {unit}", ylim=(len(rows) - 0.4, -0.6), axisbelow=True)
        place.grid(axis="x", color="0.92")
        place.tick_params(labelsize=9)
        place.spines[["top", "right"]].set_visible(False)
    names = ["range of six programs", "symtherm, within it", "symtherm, outside"]
    figure.legend([ranges, *marks], names, loc="outside upper center", ncols=3, frameon=False)
    return figure


if __name__ == "__main__":
    print((comparison := compared()).to_string(index=False))
    draw(comparison).savefig(ROOT / "docs" / "images" / "bestest.png", dpi=100)
