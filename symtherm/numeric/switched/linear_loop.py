"""A linear network with its controllers' powers p as inputs: C dx/dt = -M x + G [u, p].

u holds the inputs that change, and last a 1 that stands for all the others.
"""

from collections.abc import Mapping

import numpy as np

from symtherm.model import ONE, Output, names_in
from symtherm.numeric.linear import Dynamics, compiled
from symtherm.numeric.switched.implicit import equations_of, state_at_rest
from symtherm.numeric.switched.problem import Problem
from symtherm.symbolic import nonlinearity, slopes


def is_linear(problem: Problem) -> bool:
    """Tell whether a network is linear between the switches of its controllers."""
    opened = problem.opened
    if opened.rules or nonlinearity(opened):
        return False
    factors = [slope for output in _sensed(problem) for slope in slopes(output.expr, opened).values()]
    return opened.variables.isdisjoint(names_in(factors))


def _sensed(problem: Problem) -> tuple[Output, ...]:
    """Return each channel's need, and then the limits of those that have one."""
    needs = [Output("", "K", channel.need) for channel in problem.channels]
    limits = [Output("", "W", channel.limit) for channel in problem.channels if channel.limit is not None]
    return problem.opened.written_out([*needs, *limits])


class LinearLoop:
    """Its outputs are the problem's instant ones, its mean ones, the needs and the limits.

    Intervals in which all parameters are the same belong to one case, and share their matrices.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        opened = problem.opened
        outputs = opened.written_out([*problem.instant_outputs, *problem.mean_outputs])
        self._network = compiled(opened, (*outputs, *_sensed(problem)))

        changing = [name for name in problem.series if name in opened.inputs]
        levels, rates = problem.levels_and_rates(changing)
        #: The places in u of the inputs that have a rate: all that change, or none.
        self.ramps = np.arange(len(changing) if problem.ramps else 0)
        #: Shape (times, u + ramps): u at each interval's start, and then the rates per second.
        self.drive = np.hstack([levels, np.ones((len(levels), 1)), rates[:, self.ramps]])

        # The network's own inputs are fold @ [u, p].
        columns = [*changing, ONE, *(channel.name for channel in problem.channels)]
        self._fold = np.zeros((len(self._network.inputs), len(columns)))
        for row, name in enumerate(self._network.inputs):
            if name in columns:
                self._fold[row, columns.index(name)] = 1
            else:
                self._fold[row, len(changing)] = problem.constants[name]

    def dynamics(self, row: int) -> Dynamics:
        """Return the state equations of one interval."""
        model = self._network(self._problem.values_at(row)).dynamics
        return model._replace(G=model.G @ self._fold, Q=model.Q @ self._fold)

    def tables(self, rows: np.ndarray) -> np.ndarray:
        """Return [[-M, G], [P, Q]] for many intervals at once, with the massless nodes still in them."""
        problem = self._problem
        tables = self._network.tables(problem.values_over(rows), len(rows))
        node_count = len(problem.capacities)
        tables[:, :node_count, :node_count] *= -1
        return np.concatenate([tables[:, :, :node_count], tables[:, :, node_count:] @ self._fold], axis=2)


def first_state(problem: Problem, given: Mapping[str, float]) -> np.ndarray:
    """Return the temperatures of the masses at the start. Those that are not ``given`` are at rest."""
    if len(given) < len(problem.states) or not given:
        equations = equations_of(problem.structure, (), ())
        given = {**state_at_rest(equations, problem.values_at(0), given).values, **given}
    return np.array([given[name] for name in problem.states])


def cases_of(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Return the first interval of each case, and the case of each interval."""
    parameters = [series for name, series in problem.series.items() if name not in problem.opened.inputs]
    return alike(len(problem.times), *parameters)


def alike(count: int, *columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the first row of each kind in a table with these columns, and each row's kind."""
    firsts = np.zeros(1, dtype=int)
    kinds = np.zeros(count, dtype=int)
    for column in columns:
        combined = kinds * count + np.unique(column, return_inverse=True)[1]
        _, firsts, kinds = np.unique(combined, return_index=True, return_inverse=True)
    return firsts, kinds
