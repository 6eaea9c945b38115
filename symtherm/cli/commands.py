"""What each command of the command line does."""

import datetime
import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import symtherm as st
from symtherm.course import copy_lectures, lecture_files
from symtherm.data import as_path
from symtherm.model import CLOCK, Network, contents_of, structure_of
from symtherm.quantities import ModelError, listing, one_of, to_number
from symtherm.quantities.types import Quantity
from symtherm.symbolic import constants_of

if TYPE_CHECKING:
    import pandas as pd


_MOST_ROWS = 12
#: How many names follow each measure.
_MEASURES = {"stationary": 0, "time_constant": 0, "peak": 1, "lowest": 1, "mean": 1, "energy": 1}
_MEASURES |= {"hours_above": 2, "amplitude": 2, "lag": 2}


def lab(options: Namespace) -> None:
    folder = as_path(options.folder).resolve()
    written, kept = copy_lectures(folder, options.solutions)
    print(f"The lectures are in {folder} ({len(written)} copied).", flush=True)
    if kept:
        print(f"You have changed {listing(kept)}, so that is kept. For a fresh copy, rename it.", flush=True)
    if not options.copy_only:
        from jupyterlab.labapp import main

        flags = [
            "--ip=127.0.0.1",
            f"--ServerApp.root_dir={folder}",
            f"--LabApp.default_url=/lab/tree/{lecture_files()[0].name}",
        ]
        flags += ["--no-browser"] * options.no_browser + [f"--port={options.port}"] * (options.port is not None)
        main(flags + ["--allow-root"] * (hasattr(os, "geteuid") and os.geteuid() == 0))


def site(options: Namespace) -> None:
    from symtherm.course.site.building import write_site

    _, kept = write_site(options.folder, options.solutions, options.lectures, partial(print, flush=True))
    print(f"Open {as_path(options.folder).resolve() / 'index.html'}, or put its folder on any web server.")
    if kept:
        print(f"You have changed {listing(kept)}, so that is kept. For a fresh copy, rename it.")
        if not options.solutions:
            print("Before you publish the site, see that it holds no solutions.")


def simulate(options: Namespace) -> None:
    from symtherm.numeric import run_with_loads

    net = _model(options)
    inputs = _inputs(net, options)
    choices = {"dt": options.dt, "initial": _initial(options), "mean": options.mean, "outputs": options.outputs or None}
    is_controlled = bool(structure_of(net).controllers)
    run, *loads = run_with_loads(net, inputs, **choices) if is_controlled else (st.simulate(net, inputs, **choices),)
    print(f"{net.title or 'The network'}: {len(run)} rows, from {run.index[0]} to {run.index[-1]}.")
    compared = [name for name in structure_of(net).compared if name in net.parameters]
    for name in [*net.inputs, *compared][:_MOST_ROWS]:
        source = "its schedule" if name in contents_of(net).schedules else f"the constant {net.values.get(name, 0):g}"
        if name in inputs:
            source = (
                "worked out from the weather"
                if hasattr(inputs[name], "outdoors")
                else f"the column {inputs[name].name}"
            )
        print(f"  {name} is {source}.")
    # Of a large network the powers come first, and what lies within its walls last.
    ranked = sorted(run, key=lambda name: (name not in run.attrs["units"], bool(re.search(r"\d_\d+(_|$)", name))))
    summary = run[[name for name in run if name in ranked[:_MOST_ROWS]]].agg(["min", "mean", "max"]).T.round(2) + 0
    print(summary.assign(unit=[run.attrs["units"].get(name, "°C") for name in summary.index]).to_string())
    if loads:
        print(f"Heating {loads[0] / 3.6e6:.1f} kWh, cooling {loads[1] / 3.6e6:.1f} kWh.")
    _write(run, options, index=True)


def derive(options: Namespace) -> None:
    choices = {
        "language": options.language,
        "sections": options.sections or None,
        "seed": options.seed,
        "period": options.period,
        "values": _pairs(options.set, "--set"),
    }
    handout = st.derive(_model(options), options.given or None, options.notation, **choices)
    handout = handout.worksheet() if options.worksheet else handout
    if options.out:
        handout.save(options.out, fragment=options.fragment, overwrite=options.overwrite)
        print(f"Wrote {options.out}.")
    else:
        _print_whole(handout.to_latex(fragment=options.fragment))


def sweep(options: Namespace) -> None:
    from symtherm.data.tables import csv_text

    net = _model(options)
    cases = {name: _steps(net, name, text) for name, text in _pairs(options.vary, "--vary").items()}
    inputs = cache(partial(_inputs, net, options))
    measures = [_measure(net, text, inputs, options) for text in options.measure or ["stationary"]]
    if (options.weather or options.inputs) and all(getattr(each, "output", None) is None for each in measures):
        raise ModelError(
            "No measure runs through time, so the file would not be used. Add one, such as --measure peak:T_r."
        )
    if not 1 <= options.jobs <= 60:
        raise ModelError(f"--jobs is a number from 1 to 60, not {options.jobs}.")
    with ProcessPoolExecutor(options.jobs) if options.jobs > 1 else nullcontext() as executor:
        table = st.sweep(net, cases, measures, executor)
    if not options.out:
        _print_whole(csv_text(table, index=False))
    _write(table, options, index=False)
    if "error" in table and (table["error"] != "").all():
        raise ModelError("Every case failed.")


def fit(options: Namespace) -> None:
    net, data = _model(options), _table(options.data, options)
    columns = _pairs(options.column, "--column")
    for name, column in columns.items():
        column = column if column in data else data.attrs["renamed"].get(column, column)
        one_of(f"The column for '{name}'", column, data.columns)
        data[structure_of(net).known_name(name)] = data[column]
        data.attrs["units"] |= {name: data.attrs["units"][column]} if column in data.attrs["units"] else {}
    net.set(_pairs([each for each in options.unknown if "=" in each], "--unknown"))
    unknown = [text.partition("=")[0] for text in options.unknown]
    if not unknown:
        unknown = [name for name in net.parameters if name not in constants_of(net)]
    result = st.fit(net, data, unknown, dt=options.dt)
    print(result)
    if options.out:
        result.network.save(options.out, overwrite=options.overwrite)
        print(f"Wrote {options.out}.")
    _draw(result, options)


def _print_whole(text: str) -> None:
    # Unbuffered, Python overlooks a write that a full disk cuts short. The line's end is a second write, which fails.
    print(text.removesuffix("\n"))


def _model(options: Namespace) -> Network:
    net = st.examples.house() if options.model is None else st.load(options.model)
    net.set(_pairs(options.set, "--set"))
    return net


def _pairs(texts: list[str], flag: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value or name in pairs:
            raise ModelError(f"{flag} takes NAME=VALUE, once for each name; not '{text}'.")
        pairs[name] = value
    return pairs


def _initial(options: Namespace) -> Quantity:
    return float(options.initial) if re.fullmatch(r"[-+]?\d+\.?\d*", options.initial) else options.initial


def _table(path: str, options: Namespace) -> "pd.DataFrame":
    names = ("time", "separator", "decimal", "dayfirst", "timezone", "fill", "date_format", "header", "sheet", "stamps")
    choices = {name: getattr(options, name) for name in (*names, "to_power", "summer_time")}
    choices["units"] = _stated(_pairs(options.units, "--units"), options.no_units, "units")
    choices["sensors"] = _stated(options.sensors, options.no_sensors, "sensors")
    codes = [to_number(code, "", "A code of --missing") for code in options.missing]
    choices["missing"] = _stated(codes, options.no_missing, "missing")
    return _announced(st.read_table(path, **choices), path)


def _stated(given: Any, is_turned_off: bool, name: str) -> Any:
    """Return what read_table is told about one guess: what was given, False for none, or None to guess."""
    if given and is_turned_off:
        raise ModelError(f"Give --{name} or --no-{name}, not both.")
    return False if is_turned_off else given or None


def _announced(table: "pd.DataFrame", path: str) -> "pd.DataFrame":
    """Say what the reader has decided, apart from the results, which may go to a file."""
    print(f"{path}: {len(table)} rows, from {table.index[0]} to {table.index[-1]}.", file=sys.stderr)
    for note in table.attrs["notes"]:
        print(f"  {note}", file=sys.stderr)
    return table


def _inputs(net: Network, options: Namespace) -> dict[str, Any]:
    """Return a column for each input that changes: from --inputs first, and then from the weather."""
    from symtherm.numeric.drive import by_name, from_weather, matched

    if options.year is not None and not options.weather:
        raise ModelError("--year dates the file that --weather names. Give both, or neither.")
    net.bind(_pairs(options.column, "--column"))
    if not contents_of(net).columns and len(net.boundaries) == 1 and (options.weather or not options.inputs):
        net.bind({net.boundaries[0]: "temp_air"})
    fixed = {structure_of(net).known_name(name) for name in _pairs(options.set, "--set")}
    if nodes := sorted(fixed.intersection(net.nodes)):
        raise ModelError(
            f"{listing(nodes)} is a result of the run, so --set cannot hold it. Use --initial, or a thermostat."
        )
    tables = [_table(options.inputs, options)] if options.inputs else []
    if options.weather or not tables:
        weather = (
            _announced(st.read_weather(options.weather, year=options.year, fill=options.fill), options.weather)
            if options.weather
            else st.examples.weather()
        )
        # The sun is placed by the weather's own clock, before that is changed.
        tables.append(_beside(weather.assign(**from_weather(net, weather)), tables[0]) if tables else weather)
    for name, column in _pairs(options.column, "--column").items():
        labels = [label for table in tables for label in (*table, *table.attrs.get("renamed", ()))]
        one_of(f"The column for '{name}'", column, labels)
    if len(tables) == 1:
        if not options.inputs and not matched(net, tables[0], net.inputs + net.parameters):
            raise ModelError(f"Say which of {listing(net.inputs)} the weather drives, as in --column T_u=temp_air.")
        found = by_name(net, tables[0])
    else:
        own, outdoor = (matched(net, table, net.inputs + net.parameters) for table in tables)
        if not own:
            raise ModelError(f"No column of '{options.inputs}' is an input ({listing(net.inputs)}). Use --column.")
        found = own | {name: column for name, column in outdoor.items() if name not in own}
    found = {name: column for name, column in found.items() if name not in fixed}
    if not found:
        raise ModelError("--set has fixed every input that a column would drive. Leave one out.")
    return found


def _beside(weather: "pd.DataFrame", table: "pd.DataFrame") -> "pd.DataFrame":
    """Return the weather at a table's own times and between them. Dates without a zone are on the place's clock."""
    from symtherm.physics.outdoors import READINGS, on_time

    index = table.index
    weather = weather.assign(**{name: on_time(weather[name], "step") for name in weather})
    weather.attrs.pop(READINGS, None)
    if "utc_offset" in table.attrs:
        weather = weather.tz_convert(datetime.timezone(datetime.timedelta(seconds=table.attrs["utc_offset"])))
    elif getattr(index, "tz", None) is None and CLOCK in weather.attrs:
        weather = _on_the_places_clock(weather)
    if index.dtype.kind != "M":
        raise ModelError("To go with --weather, the table of inputs needs dates.")
    weather = weather.tz_localize(None) if index.tz is None else weather.tz_convert(index.tz)
    hours = weather.index
    if index[0] < hours[0] or index[-1] >= hours[-1] + (hours[1] - hours[0]):
        raise ModelError(
            f"The inputs run from {index[0]} to {index[-1]}, and the weather from {hours[0]} to {hours[-1]}. "
            "To date a typical year otherwise, give --year."
        )
    end = index[-1] + (index[-1] - index[-2] if len(index) > 1 else hours[1] - hours[0])
    return weather.reindex(hours[(hours > index[0]) & (hours < end)].union(index), method="ffill")


def _on_the_places_clock(weather: "pd.DataFrame") -> "pd.DataFrame":
    """Return weather dated by its place's clock. A whole year still covers its first and its last day."""
    import pandas as pd

    ahead = datetime.timedelta(hours=weather.attrs[CLOCK]["place"])
    if ahead == weather.index[0].utcoffset():
        return weather
    span = len(weather) * (weather.index[1] - weather.index[0])
    if span >= pd.Timedelta(days=365):
        # The hours that the other clock lacks at one end of the year are those of its other end.
        three_years = pd.concat([weather.set_axis(weather.index + years * span) for years in (-1, 0, 1)])
        day = pd.Timedelta(days=1)
        weather = three_years.loc[weather.index[0] - day : weather.index[-1] + day]
    return weather.tz_convert(datetime.timezone(ahead))


def _steps(net: Network, name: str, text: str) -> Any:
    import numpy as np

    from symtherm.studies import MAX_CASES

    parts = text.split(":")
    if len(parts) == 1:
        return text.split(",")
    if (
        len(parts) < 3
        or parts[3:] not in ([], ["log"])
        or not parts[2].isdecimal()
        or not 0 < int(parts[2]) <= MAX_CASES
    ):
        raise ModelError(f"Write --vary {name}=FROM:TO:COUNT, as in {name}=50:500:10, with up to {MAX_CASES:,} values.")
    low, high = (next(iter(contents_of(net).in_si({name: part}).values())) for part in parts[:2])
    if parts[3:] and min(low, high) <= 0:
        raise ModelError(f"Values of '{name}' that are spaced by ratios must be above zero.")
    return (np.geomspace if parts[3:] else np.linspace)(low, high, int(parts[2]))


def _measure(net: Network, text: str, inputs: Callable[[], dict[str, Any]], options: Namespace) -> Any:
    kind, *names = text.split(":")
    one_of("A measure", kind, _MEASURES)
    if len(names) != _MEASURES[kind]:
        raise ModelError(f"The measure '{kind}' takes {_MEASURES[kind]} name(s) after it. See symtherm sweep --help.")
    if kind == "stationary":
        try:
            return st.stationary(net)
        except ModelError:
            return st.operating_point
    if names:
        structure_of(net).output(names[0])
    if kind in ("time_constant", "amplitude", "lag"):
        return getattr(st.measures, kind)(*names)
    return getattr(st.measures, kind)(*names, inputs(), dt=options.dt, initial=_initial(options))


def _write(table: "pd.DataFrame", options: Namespace, index: bool) -> None:
    if options.out:
        from symtherm.data.tables import write_table

        write_table(table, options.out, overwrite=options.overwrite, index=index)
        print(f"Wrote {options.out}.")
    _draw(table, options)


def _draw(result: object, options: Namespace) -> None:
    if options.plot:
        st.plot(result).save(options.plot, overwrite=options.overwrite)
