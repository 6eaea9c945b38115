"""Putting a page together: what it shows, its numbers, its scripts and its style."""

import html
from collections.abc import Mapping
from contextlib import suppress
from importlib.resources import files
from string import Template
from typing import Any

import pandas as pd

from symtherm.model import ONE, structure_of
from symtherm.present.diagram import diagram, heat_formulas, heat_paths
from symtherm.present.figure import Figure, legible_image
from symtherm.present.math import spelt
from symtherm.present.panel.formulas import Formulas
from symtherm.present.panel.frames import VIEWS, Choice
from symtherm.present.panel.live_diagram import COLD_TO_WARM
from symtherm.present.panel.network_views import BEFORE, PERIODS, ROWS, SPANS, NetworkViews
from symtherm.present.panel.page.grid import grid_of
from symtherm.present.panel.page.linear_model import LinearModel, NotComputable
from symtherm.present.panel.page.packing import function, packed
from symtherm.present.panel.page.pictures import embedded, live_diagram
from symtherm.present.panel.sliders import Range
from symtherm.present.panel.wall_view import WallViews
from symtherm.present.plots import DISPLAYS, amplitude_label, clock, displays_for, edges, heat_bars, weeks_in
from symtherm.present.typed import as_json, one_script
from symtherm.quantities import LARGER_UNITS, ModelError, Symbol

#: Each needs only those before it.
_SCRIPTS = ["algebra", "numbers", "linear", "stored", "wall", "ticks", "views", "drawing", "controls", "page"]
_Study = dict[str, Any]


def study_page(
    views: NetworkViews | WallViews, spans: Mapping[str, Range], values: dict[str, float], choice: Choice
) -> str:
    """Return the HTML of a page that starts from some values and some choice of view."""
    spans = {name: _widened(span, values[name]) for name, span in spans.items()}
    groups = views.groups(list(spans))
    spans = {name: spans[name] for names in groups.values() for name in names}
    # The panel's own time axis is to stay as it is.
    kept, views.span = views.span, 0.0
    try:
        study, code, drawing = (
            _of_wall(views) if isinstance(views, WallViews) else _of_network(views, spans, values, choice)
        )
    finally:
        views.span = kept
    names, numbers, points = study["names"], views.numbers(values) | {ONE: 1.0}, study.pop("points", {})
    inputs = [each["name"] for each in study["inputs"]]
    study["values"] = [numbers.get(name, 0.0) for name in names]
    study["sliders"] = [
        {"index": names.index(name), "name": name, "label": spelt(views.letters.get(name, name))}
        | {"meaning": views.meanings.get(name, "")}
        | {"unit": views.units.get(name, ""), "group": title, "points": points.get(name), **spans[name]._asdict()}
        for title, members in groups.items()
        for name in members
    ]
    by_view = {
        view: [views.formulas(view, each) for each in (inputs if views.uses_input(view) else [choice.input])]
        for view in views.names
    }
    formulas = list(dict.fromkeys(each for listed in by_view.values() for each in listed))
    study |= {
        "views": [(name, VIEWS[name]) for name in views.names],
        "usesInput": [name for name in views.names if views.uses_input(name)],
        "idle": {name: sorted(views.idle(name)) for name in views.names},
        "formulas": [
            {"main": each.main, "rest": each.rest, "units": [unit for _, unit in each.slots]} for each in formulas
        ],
        "formulasAt": {view: list(map(formulas.index, listed)) for view, listed in by_view.items()},
        "larger": LARGER_UNITS,
        "colours": COLD_TO_WARM,
    }
    study["choice"] = (
        choice._asdict() | {"input": inputs.index(choice.input) if inputs else 0} | study.get("choice", {})
    )
    code["slots"] = f"[{', '.join(_slots(each, names) for each in formulas)}]" if study["kind"] != "grid" else "[]"
    return _filled(
        views.net.title if isinstance(views, NetworkViews) else "A wall through the day", study, code, drawing
    )


def _widened(span: Range, value: float) -> Range:
    return Range(min(span.low, value), max(span.high, value), span.log and value > 0)


def _slots(formulas: Formulas, names: list[str]) -> str:
    return function(names, (Symbol(name) for name, _ in formulas.slots), formulas.steps)


def _of_wall(views: WallViews) -> tuple[_Study, dict[str, str], str]:
    wall, names = views.parts, list(views.defaults)
    layers = [each for slab in wall.slabs for each in (slab.parts[0], slab.R, slab.C)]
    study = {"kind": "wall", "names": names, "outputs": [], "inputs": [], "layers": [each.name for each in wall.layers]}
    code = {"wall": function(names, [*map(Symbol, names[:4]), wall.inside, wall.outside, *layers])}
    return study, code, _still(diagram(views.wall))


def _of_network(
    views: NetworkViews, spans: Mapping[str, Range], values: dict[str, float], choice: Choice
) -> tuple[_Study, dict[str, str], str]:
    structure, study, code = structure_of(views.net), _Study(), dict[str, str]()
    try:
        model = LinearModel(views, list(spans), values)
        study, code = {"kind": "linear", "names": model.names, "model": model.numbers}, model.code
        places = {name: model.place_of(name) for name in views.inputs}
    except NotComputable as why:
        study["points"], grid = grid_of(views, spans, values, choice.input, str(why))
        study, places = (
            study | {"kind": "grid", "names": list(spans), "grid": grid},
            {choice.input: 0} if choice.input else {},
        )
    with suppress(ModelError):
        views.frame(Choice("stationary"), values)
    units = [views.units[name] for name in views.outputs]
    study["inputs"] = [
        {"name": name, "place": place, "size": views.size(name), "unit": views.units.get(name, "")}
        | {"amplitude": amplitude_label(units, views.units.get(name, ""))}
        for name, place in places.items()
    ]
    shown = dict.fromkeys([*views.outputs, *structure.inputs, *views.bars, views.sought])
    study |= {
        "outputs": [{"name": name} for name in views.outputs],
        "units": [(name, views.units.get(name, "")) for name in shown],
        "legends": [(name, f"{spelt(name)} {views.legend(name)}") for name in shown],
        "paths": list(heat_formulas(structure)),
        "heatBars": views.heat_bars
        or heat_bars(structure, dict.fromkeys((path.name for path in heat_paths(structure)), 0)),
        "step": {"spans": SPANS, "before": BEFORE, "rows": ROWS},
        "periods": PERIODS.tolist(),
        "isChosen": views.is_chosen,
    }
    study |= {key: getattr(views, key) for key in ("lead", "watched", "sought", "bars")}
    if "run" in views.names:
        frame = views.frame(Choice("run"), values)
        assert frame.means is not None
        displays = displays_for(frame.means)
        study["run"] = {
            "clock": packed(clock(frame.data.index)),
            "edges": packed(edges(frame.means)),
            "isDated": isinstance(frame.data.index, pd.DatetimeIndex),
            "displays": [(name, DISPLAYS[name]) for name in displays],
            "weeks": weeks_in(frame.means),
        }
        study["choice"] = {"display": choice.display if choice.view == "run" else displays[0]}
    if "diagram" not in views.names:
        return study, code, ""
    untitled = views.net.copy()
    untitled.title = ""
    return study | {"diagram": live_diagram(views.layout)}, code, _still(diagram(untitled))


def _still(figure: Figure) -> str:
    return legible_image(embedded(figure), figure.description, 96 * figure.get_figwidth())


def _filled(title: str, study: _Study, code: Mapping[str, str], drawing: str) -> str:
    def read(name: str) -> str:
        return (files(__package__) / name).read_text(encoding="utf-8")

    script = one_script(read(f"{name}.js") for name in _SCRIPTS)
    formulas = ",\n".join(f"{name}: {text}" for name, text in code.items())
    script += f'\nwindow.study = new Page(JSON.parse(part("numbers").textContent), {{\n{formulas}\n}});\n'
    return Template(read("page.html")).substitute(
        title=html.escape(title or "A thermal network"),
        style=read("page.css"),
        network=f'<details id="network" open><summary>The network</summary>{drawing}</details>' * bool(drawing),
        study=as_json(study),
        script=script,
    )
