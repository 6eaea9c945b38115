"""A run in numbers, and what a method that solves it must offer."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np

from symtherm.model import Output, Structure, names_in, open_loop
from symtherm.numeric.drive import Run
from symtherm.quantities import ModelError, listing
from symtherm.quantities.types import Numbers
from symtherm.symbolic import Vector, check_elements


class Problem:
    """A network with its controllers' powers as inputs, the intervals of its run, and the outputs that are wanted."""

    def __init__(self, run: Run, instant_outputs: tuple[Output, ...], mean_outputs: tuple[Output, ...]) -> None:
        self.structure = run.structure
        self.opened, self.channels = open_loop(run.structure)
        self.instant_outputs = instant_outputs
        self.mean_outputs = mean_outputs

        #: In s. Interval k lasts for spans[k] from times[k]; the last one is there only to give the last time a rate.
        self.times = run.drive.timeline.times
        self.spans = run.drive.timeline.steps * np.ones(len(self.times))
        self.constants = run.drive.values
        #: The inputs and parameters that change, each at every time. The ramps run linearly in between.
        self.series = run.drive.series
        self.ramps = run.drive.ramps

        if stores := set(self.series).intersection(names_in(self.opened.capacities.values())):
            raise ModelError(f"{listing(sorted(stores))} is part of a capacity, which cannot change during a run.")
        check_values(self.structure, {**self.constants, **self.series})
        self.capacities = Vector(list(self.opened.capacities.values()))(self.constants)
        #: The nodes that have a capacity.
        self.states = [node for node, C in zip(self.opened.nodes, self.capacities, strict=True) if C > 0]

    @cached_property
    def found_names(self) -> frozenset[str]:
        """The names of all that a run finds: nodes, channels and switches."""
        return frozenset((*self.opened.nodes, *(channel.name for channel in self.channels), *self.structure.switches))

    @cached_property
    def before_jump(self) -> list[bool]:
        """For each instant output: true if it shows masses as they are before a thermostat moves them at once.

        The heat of that jump belongs to the next interval. Powers and all that has no mass show what follows it.
        """
        following = self.found_names.difference(self.states)
        outputs = self.opened.written_out(self.instant_outputs)
        return [output.unit != "W" and following.isdisjoint(names_in([output.expr])) for output in outputs]

    def values_at(self, row: int) -> dict[str, float]:
        """Return all values at one time."""
        return self.constants | {name: float(series[row]) for name, series in self.series.items()}

    def values_over(self, rows: slice | np.ndarray) -> dict[str, Numbers]:
        """Return all values, and those that change as an array for some times."""
        return {**self.constants, **{name: series[rows] for name, series in self.series.items()}}

    def levels_and_rates(self, names: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """Return some series at each time, and their rates per second; both of shape (times, names)."""
        levels = np.zeros((len(self.times), len(names)))
        rates = np.zeros(levels.shape)
        for column, name in enumerate(names):
            levels[:, column] = self.series[name]
            if name in self.ramps:
                rates[:-1, column] = np.diff(self.series[name]) / self.spans[:-1]
        return levels, rates


def check_values(structure: Structure, values: Mapping[str, Numbers]) -> None:
    """Refuse values that give an element or a controller an impossible one."""
    check_elements(structure, values)
    for controller in structure.controllers:
        if controller.gain is not None and values.keys() >= set(names_in([controller.gain])):
            shape = np.broadcast_shapes(*(np.shape(values[name]) for name in names_in([controller.gain])))
            if not Vector([controller.gain]).stack(values, shape).all():
                raise ModelError("A controller's gain is zero. Give it a value above zero.")


class Unsuited(Exception):
    """An exact method cannot vouch for this run. The implicit one takes it, and names any fault of the network."""


class Solver(ABC):
    """A method for a ``Problem``. x holds the temperatures of the problem's states."""

    #: Shape (times, outputs): the outputs at each time, and their means over the interval after it.
    instants: np.ndarray
    means: np.ndarray
    #: In K: how closely the end of a run follows from its start.
    precision: float

    @property
    @abstractmethod
    def switches(self) -> tuple[int, ...]:
        """What a run remembers beside x, such as that a thermostat is on."""

    @switches.setter
    @abstractmethod
    def switches(self, switches: tuple[int, ...]) -> None: ...

    @abstractmethod
    def start(
        self, given: Mapping[str, float], powers: Mapping[str, float], switches: Mapping[str, float]
    ) -> np.ndarray:
        """Set the switches, and return the first x. The states that are not ``given`` are at rest."""

    @abstractmethod
    def advance(self, x: np.ndarray, first: int, end: int, count: Callable[[int], None]) -> np.ndarray:
        """Fill the rows from ``first`` up to ``end``, ``count`` them as they are done, and return x at their end."""

    @abstractmethod
    def read_instant(self, x: np.ndarray, row: int) -> None:
        """Fill one row of the instants, such as the last."""
