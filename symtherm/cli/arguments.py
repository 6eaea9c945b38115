"""The commands, their flags and their help."""

import argparse
from typing import Any

from symtherm import __version__


def command_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "symtherm", description="Thermal networks: formulas, exact runs, sliders and handouts."
    )
    parser.add_argument("--version", action="version", version=f"symtherm {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, purpose: str, out: str, model: str | None = "?") -> argparse.ArgumentParser:
        made = commands.add_parser(name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.")
        default = " (default: a small house)" if model else ""
        made.add_argument("model", nargs=model, metavar="MODEL", help=f"a model file or a circuit table{default}")
        made.add_argument("--out", metavar="FILE", help=out)
        made.add_argument("--overwrite", action="store_true", help="replace files that hold something else")
        _many(made, "--set", "NAME=VALUE", "a value, in SI or with a unit")
        return made

    lab = commands.add_parser(
        "lab",
        help="open the lectures in JupyterLab",
        description="Copy the lectures to a folder and open JupyterLab there. A lecture that you changed is kept.",
    )
    lab.add_argument("folder", nargs="?", default="symtherm-lectures", metavar="DIR", help="default: %(default)s")
    lab.add_argument("--solutions", action="store_true", help="keep the solutions in")
    lab.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    lab.add_argument("--no-browser", action="store_true", help="print the address and open no browser")
    lab.add_argument("--port", type=int, help="the port to serve on")

    site = commands.add_parser(
        "site",
        help="write the course as web pages",
        description="Run the lectures, and write them as web pages with sliders. A file that you changed is kept.",
    )
    site.add_argument("folder", metavar="FOLDER", help="where the pages go")
    site.add_argument("--solutions", action="store_true", help="keep the solutions in")
    site.add_argument("--lectures", metavar="DIR", help="a folder of your own notebooks, in place of the course")

    simulate = command("simulate", "run a year of weather, or your own inputs", "write the run as CSV")
    simulate.add_argument("--plot", metavar="PNG", help="draw the run (.png, .svg or .pdf)")
    simulate.add_argument("--mean", action="store_true", help="give the mean over each step")
    _many(simulate, "--outputs", "NAME", "nodes and heat flows to report")
    _run_options(simulate)

    derive = command("derive", "write the worked derivation", "a .tex, .pdf, .html or .md file (default: print LaTeX)")
    _many(derive, "--given", "NAME", "the known temperatures and powers")
    _many(derive, "--sections", "NAME", "only these, such as diagram balance stationary")
    derive.add_argument("--notation", default="strelow", choices=["strelow", "ghiaus", "linden", "lectures", "iso"])
    derive.add_argument("--language", default="en", choices=["en", "de", "nl"])
    derive.add_argument("--worksheet", action="store_true", help="leave the results blank")
    derive.add_argument("--fragment", action="store_true", help=r"LaTeX for \input in a script or a Beamer frame")
    derive.add_argument("--period", help="write about the cycle of this period, such as '24 h'")
    derive.add_argument("--seed", help="a student's name or number, for a variant with other values; --set pins one")

    sweep = command("sweep", "vary parameters and tabulate the results", "a CSV file (default: print it)")
    _many(
        sweep, "--vary", "NAME=FROM:TO:COUNT", "evenly spaced values; add :log for ratios, or list them as 1,2,5", True
    )
    measures = "stationary (default), time_constant, peak:T_r, lowest:T_r, mean:T_r, hours_above:T_r:26, energy:Q_h, "
    _many(sweep, "--measure", "MEASURE", f"{measures}amplitude:T_r:T_u or lag:T_r:T_u")
    sweep.add_argument("--plot", metavar="PNG", help="draw the study")
    sweep.add_argument("--jobs", type=int, default=1, help="how many processes to use")
    _run_options(sweep)

    fit = command("fit", "estimate parameters from measurements", "write the fitted model file", model=None)
    fit.add_argument("data", metavar="DATA", help="a table of inputs and measured temperatures")
    _many(fit, "--unknown", "NAME[=START]", "the parameters to estimate (default: all)")
    fit.add_argument("--plot", metavar="PNG", help="draw the fit and its residuals")
    fit.add_argument("--dt", help="the step, if the table has no times")
    _table_options(fit)
    return parser


def _many(parser: Any, flag: str, metavar: str, purpose: str, required: bool = False) -> None:
    parser.add_argument(flag, nargs="+", action="extend", default=[], metavar=metavar, help=purpose, required=required)


def _run_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the run")
    group.add_argument(
        "--weather", metavar="FILE", help="EPW, TMY, DWD, KNMI, PVGIS, NSRDB or NASA POWER (default: a bundled year)"
    )
    group.add_argument("--year", type=int, help="the year to take from the weather file, or to date it in")
    group.add_argument("--inputs", metavar="FILE", help="a table with a column for each input that changes")
    group.add_argument("--dt", help="the step of the result, such as '10 min'")
    group.add_argument("--initial", default="stationary", help="stationary, periodic or a temperature")
    _table_options(parser)


def _table_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading tables")
    _many(group, "--column", "NAME=COLUMN", "the column for an input or a measured node")
    group.add_argument("--fill", choices=["linear", "previous"], help="fill gaps")
    group.add_argument("--dayfirst", action=argparse.BooleanOptionalAction, help="the order in 01/02/2024")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark")
    group.add_argument("--header", action=argparse.BooleanOptionalAction, help="whether a first row of numbers is one")
    group.add_argument(
        "--stamps", choices=["start", "end"], default="start", help="which end of its interval a time is"
    )
    _many(group, "--units", "COLUMN=UNIT", "the unit that a column is written in")
    _many(group, "--sensors", "COLUMN", "the column that names each row's sensor")
    _many(group, "--missing", "CODE", "the numbers that stand for no value")
    for name, purpose in (
        ("units", "take all numbers as they are written"),
        ("sensors", "no column names sensors"),
        ("missing", "no number stands for no value"),
    ):
        group.add_argument(f"--no-{name}", action="store_true", help=purpose)
    group.add_argument("--to-power", action=argparse.BooleanOptionalAction, help="whether energies become mean powers")
    group.add_argument("--no-summer-time", dest="summer_time", action="store_false", help="the clock never changes")
    for name, purpose in (
        ("date-format", "such as %%y.%%m.%%d"),
        ("sheet", "the sheet of a workbook"),
        ("separator", "the mark between cells"),
        ("timezone", "such as Europe/Berlin"),
        ("time", "the time column"),
    ):
        group.add_argument(f"--{name}", help=purpose)
