"""The arrays that the compiled loops read and change.

n counts the nodes, and u the unknowns: the nodes and then the channels. ``equations`` describes z and the rows.
"""

from typing import NamedTuple

import numpy as np

from symtherm.numeric.compiling import record_type
from symtherm.numeric.switched.implicit.ports import Ports
from symtherm.numeric.switched.implicit.sparse import Pattern, Rows

#: How a call ends. ``culprit`` in the ``Progress`` names the node, channel or rule that is at fault. A shorter step may
#: cure the first two faults.
SUCCESS, NO_CONVERGENCE, NOT_REAL, FLOATING, CANNOT_HOLD, CROSSED, CHATTER = range(7)

CHANNEL = record_type(
    # OFF, HOLD or FULL.
    state=np.int64,
    # The other half of its controller, or itself if there is none.
    twin=np.int64,
    # True if a rule switches its power, so that its state stays FULL.
    is_on_off=np.bool_,
    # For an ideal thermostat: how many masses its heat must pass to reach the sensor, 2 standing for more too.
    masses_between=np.int64,
    # The node that it senses, or one of them.
    sensor=np.int64,
    # The place in the matrix of the heat that a watt of it brings to a node, or to one of them.
    heat_place=np.int64,
    # In K: how far it may move a mass in one instant.
    largest_jump=np.float64,
)

RULE = record_type(
    # The place of its switch in z.
    place=np.int64,
    has_off=np.bool_,
    is_due=np.bool_,
    # How often it has switched since the time ``counted_from`` in s.
    count=np.int64,
    counted_from=np.float64,
)

#: A term of a channel's row that is linear in an unknown, with its place in the matrix.
CHANNEL_TERM = record_type(row=np.int64, unknown=np.int64, weight=np.float64, place=np.int64)

#: A port in a row. Its arguments' places in the matrix begin at ``first_place`` in ``System.port_places``.
PORT_TERM = record_type(row=np.int64, unknown=np.int64, weight=np.float64, port=np.int64, first_place=np.int64)

PROGRESS = record_type(
    # The interval of the time line, its length, and the time within it, in s.
    interval=np.int64,
    span=np.float64,
    time=np.float64,
    # False at the start of an interval and after a comparison has changed, until all that has no mass has followed.
    is_settled=np.bool_,
    # In s: the step that the error allows, now and at an interval's start; and a step that aims at a switch, or 0.
    step=np.float64,
    first_step=np.float64,
    is_first_step=np.bool_,
    aim=np.float64,
    # In s: a short step to follow the aimed one, in which the switch is expected.
    follow_up=np.float64,
    # How many steps in this interval were as short as a step can be.
    forced_steps=np.int64,
    # In s: ``Stage.storage`` is the capacities divided by this.
    storage_time=np.float64,
    is_factorized=np.bool_,
    # The error that one step may make: in a mass, in a massless node, and in a heat flow.
    kelvin=np.float64,
    massless_kelvin=np.float64,
    watts=np.float64,
    culprit=np.int64,
)


class System(NamedTuple):
    """A network in numbers."""

    rows: Rows
    ports: Ports
    #: Shape (n,), in J/K.
    capacities: np.ndarray
    #: A ``CHANNEL`` for each.
    channels: np.ndarray
    pattern: Pattern
    #: Shape (places,), in W/K: the constant part of the matrix -∂rows/∂unknowns. The two tables give the rest.
    conductances: np.ndarray
    channel_terms: np.ndarray
    port_terms: np.ndarray
    port_places: np.ndarray


class Stage(NamedTuple):
    """One implicit equation, storage * change = rows(z) + carried, and the state of Newton's method on it."""

    z: np.ndarray
    #: z at the start of the step.
    start: np.ndarray
    #: Shape (u,): z - start. It is kept apart, since the change within an instant would be lost in rounding.
    change: np.ndarray
    #: Shape (u,), in W/K and W. For a channel, ``storage`` is 0 and ``carried`` shifts its set point.
    storage: np.ndarray
    carried: np.ndarray
    #: Shape (u,): the last two corrections of Newton's method.
    correction: np.ndarray
    last_correction: np.ndarray
    #: Shape (places,): the LU factors of the matrix.
    factors: np.ndarray
    #: Shape (u,): the error that a step may make in each unknown, in K or W.
    tolerances: np.ndarray
    #: The ports' slopes, in the order of their arguments.
    slopes: np.ndarray
    #: Shape (ports,): the values along those slopes, with which the equation holds exactly.
    linearized: np.ndarray
    #: Shape (ports,): the error that a step may make in each, and its branch.
    port_tolerances: np.ndarray
    branches: np.ndarray


class Stages(NamedTuple):
    """What each of the six stages of a step has found."""

    #: Shape (6, variables + ports): z, with the linearized ports.
    values: np.ndarray
    #: Shape (6, n), in W: C dT/dt.
    heats: np.ndarray
    #: Shape (6, channels) and (6, ports).
    states: np.ndarray
    branches: np.ndarray
    #: Shape (6, comparisons), positive where one holds; and (6, channels), positive where one may keep its state.
    margins: np.ndarray
    leeways: np.ndarray
    #: Shape (u,): the step's error in each unknown, and in its mean over the interval.
    errors: np.ndarray
    mean_errors: np.ndarray
    #: The same equation with a matrix of its own, through which that error spreads.
    spreading: Stage
    #: Space for another z.
    probe: np.ndarray


class Rules(NamedTuple):
    """Condition 2 k turns rule k on, and condition 2 k + 1 turns it off. Each is an "or" of clauses of "and"."""

    #: A ``RULE`` for each.
    table: np.ndarray
    #: Where each condition's clauses begin, and the row at which each clause's comparisons begin.
    condition_starts: np.ndarray
    clause_starts: np.ndarray


class Course(NamedTuple):
    """What drives a run, and what it gives. Interval k runs from time k to time k + 1."""

    #: Shape (times,), in s.
    times: np.ndarray
    spans: np.ndarray
    #: Shape (times, series): the values at each interval's start, and their rates per second.
    levels: np.ndarray
    rates: np.ndarray
    #: Shape (times, outputs): the first outputs at each time, and the last outputs as means over each interval.
    instants: np.ndarray
    means: np.ndarray
    #: For each column of ``instants``: true if it is read before a thermostat moves a mass at once.
    before_jump: np.ndarray
    #: Shape (variables + ports,): the integral of z over the present interval.
    integral: np.ndarray
