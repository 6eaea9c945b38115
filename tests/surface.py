"""The public surface as plain data: what a program can name, pass and read back."""

import argparse
import inspect
import warnings
from collections.abc import Callable, Mapping

import numpy as np
from ipywidgets import Widget
from matplotlib.figure import Figure

import symtherm as st
from symtherm.cli.arguments import command_parser as parser

MODULES = {"st": st, "laws": st.laws, "plant": st.plant, "measures": st.measures, "examples": st.examples}
KINDS = [dict, list, tuple, Mapping, Callable, Figure, Widget]


def arguments(function):
    """Return each argument as [name, kind, default], in order."""
    found = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, None if each.default is each.empty else repr(each.default)] for each in found]


def members(thing):
    """Return a result's public attributes, with the arguments of those that are methods."""
    own = [base for base in type(thing).__mro__ if base.__module__.startswith("symtherm")]
    names = {name for base in own for name in vars(base)}
    # A figure's and a widget's other attributes are those of their libraries.
    names |= set() if isinstance(thing, Figure | Widget) else set(getattr(thing, "__dict__", ()))
    found = {f"is a {kind.__name__}": None for kind in KINDS if isinstance(thing, kind)}
    names -= {"set"} if isinstance(thing, Figure) else set()
    for name in sorted(name for name in names if name[0] != "_"):
        is_method = inspect.isroutine(inspect.getattr_static(thing, name)) and callable(getattr(thing, name))
        found[name] = arguments(getattr(thing, name)) if is_method else None
    return found


def results():
    """Return one of each kind of object that a program gets hold of."""
    room, one = st.examples.room(), st.examples.one_mass()
    H, day = st.transfer_function(room, "Q_h", "T_r"), st.examples.linden_day()
    log = st.simulate(one, {"Q_h": [0, 3000, 500] * 8}, dt="6 h", outputs=["T_r", "Q_h"])
    wall = st.Wall([st.Layer.of("brick", 0.24)], area=10)
    found = {
        "Network": room,
        "matrices": st.matrices(room),
        "matrices.ghiaus": st.matrices(room).ghiaus,
        "matrices.linden": st.matrices(room).linden,
        "stationary": st.stationary(room),
        "state_space": st.state_space(room),
        "eigen": st.eigen(room),
        "transfer_function": H,
        "sine": H.sine(),
        "sensitivity": st.sensitivity(room, H.gain),
    }
    found |= {f"{name}.evaluate": each.evaluate() for name, each in found.items() if name != "Network"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return found | {
            "eigen.time_constants": st.eigen(room).time_constants,
            "step_response": st.step_response(room, "Q_h", "T_r"),
            "energy": st.energy(room, duration="1 d"),
            "operating_point": st.operating_point(room),
            "periodic": st.periodic(st.examples.linden(), day),
            "Fourier": day["W"],
            "sine_generator": st.sine_generator(st.examples.linden(), day),
            "system": st.system(room),
            "system.holding": st.system(room).holding("T_r"),
            "system.reduce": st.system(room).reduce(1),
            "weighting_factors": st.weighting_factors(one, "Q_h", "T_r"),
            "fit": st.fit(one, log, ["L"]),
            "reverse_matrix": st.reverse_matrix(one, log),
            "measure": st.measures.time_constant(),
            "Layer": wall.layers[0],
            "Wall": wall,
            "Wall.dynamic": wall.dynamic(),
            "Window": st.Window(4, 1.3),
            "Room": st.Room([wall], [wall]),
            "Room.reduced": st.Room([wall], [wall]).reduced(),
            "check": st.check(1, 1),
            "derive": st.derive(one),
            "diagram": st.diagram(one),
            "explore": st.explore(one),
            "approximate": st.approximate(room),
            "approximate.evaluate": st.approximate(room).evaluate(),
            "Film": st.Film(2.5, 5.5),
            "Shade": st.Shade(0.8),
            "plot": st.plot(log),
        }


def flags():
    """Return what each command takes: its flags by name, and its other arguments by place."""
    commands = next(each for each in parser()._actions if isinstance(each, argparse._SubParsersAction)).choices
    found = {}
    for name, command in {"symtherm": parser(), **commands}.items():
        placed = [each for each in command._actions if not each.option_strings]
        found[name] = {
            key: [each.nargs, each.default, each.required, list(each.choices or ())]
            for each in command._actions
            for key in each.option_strings or [f"argument {placed.index(each) + 1}"]
        }
    return found


def example(name):
    """Return what an example network is, and how it behaves."""
    net = getattr(st.examples, name)()
    model = st.system(net)
    names = {key: getattr(net, key) for key in ("nodes", "boundaries", "links", "inputs", "parameters", "values")}
    return names | {"A": np.ravel(model.A).tolist(), "gain": np.ravel(model.gain).tolist()}


def names():
    """Return each public name, with its arguments if it can be called."""
    found = {f"{key}.{name}": getattr(module, name) for key, module in MODULES.items() for name in module.__all__}
    return {
        name: arguments(each) if callable(each) and each is not st.ModelError else None for name, each in found.items()
    }
