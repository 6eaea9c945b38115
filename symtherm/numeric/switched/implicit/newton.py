"""One implicit equation, solved by Newton's method together with the states of the controllers.

    storage (T - T_start) = heat(T, p) + carried        for each node
    0 = one of the three rows of a channel              for each power p

After each correction a channel takes the state that its rows call for. So a thermostat needs no search for the time at
which it starts or stops. The iteration ends when no channel moves and the ports lie on their tangents; without ports,
that is after one correction.

References
----------
Hintermüller, Ito and Kunisch, "The primal-dual active set strategy as a semismooth Newton method" (2002).
"""

import math

from symtherm.numeric.compiling import Record, compilable, vectorized
from symtherm.numeric.switched.implicit.equations import FULL, HOLD, OFF
from symtherm.numeric.switched.implicit.ports import differentiate, evaluate
from symtherm.numeric.switched.implicit.records import (
    CANNOT_HOLD,
    FLOATING,
    NO_CONVERGENCE,
    NOT_REAL,
    SUCCESS,
    Stage,
    System,
)
from symtherm.numeric.switched.implicit.sparse import REGULAR, factorize, row_value, substitute

# The part of a step's tolerance that Newton's method may leave.
_NEWTON_SHARE = 0.03
# A very heavy or tightly linked node would ask for more digits than it needs: at most this much finer than the rest.
_FINEST = 0.005
# In K: how far the first correction may move a node of a nonlinear network; and any, since rounding swings too.
_FIRST_RADIUS = 30.0
_LEAST_RADIUS = 1e-5
# In K and W: what rounding may leave in the row of a need, and in that of a power.
_NEED_ROUNDING = 1e-13
_POWER_ROUNDING = 1e-10
# Up to this many corrections all channels move at once, which is fastest. Then one at a time, which ends any circling.
_QUICK_ROUNDS = 12


@compilable
def solve(system: System, stage: Stage, progress: Record, most: int) -> int:
    """Correct ``stage.change`` at most so many times, until the equation holds. Return how that ended."""
    for unknown in range(len(stage.change)):
        stage.z[unknown] = stage.start[unknown] + stage.change[unknown]
    update_ports(system, stage)

    is_linear = len(system.ports.arguments) == 0
    radius = _FIRST_RADIUS
    last_move = 0.0
    for iteration in range(most):
        if not progress.is_factorized:
            progress.culprit = linearize(system, stage, progress)
            if progress.culprit != REGULAR:
                return FLOATING
            progress.is_factorized = True
        _find_correction(system, stage)

        share = 1.0
        if not is_linear:
            move, turns_back = _size_of_correction(system, stage)
            # Across a valve's narrow band the corrections would swing for ever. Halving them closes in on it.
            if turns_back and last_move > 0:
                radius = max(last_move / 2, _LEAST_RADIUS)
            elif last_move >= radius:
                radius *= 1.5
            share = radius / move if move > radius else 1.0
            last_move = min(move, radius)
        misfit = _correct(system, stage, share)
        if not misfit < math.inf:
            return NOT_REAL

        moved = _move_channels(system, stage, progress, iteration)
        if moved < 0:
            return CANNOT_HOLD
        if moved == 0 and share == 1 and misfit <= 1:
            return SUCCESS
        if moved > 0:
            update_ports(system, stage)
            radius = _FIRST_RADIUS
            last_move = 0.0
        # Old slopes mostly serve for a second correction too.
        if moved > 0 or iteration > 0:
            progress.is_factorized = False
    return NO_CONVERGENCE


@compilable
def update_ports(system: System, stage: Stage) -> None:
    """Work out all ports in z."""
    for port in range(len(stage.branches)):
        stage.branches[port] = evaluate(system.ports, port, stage.z)


@compilable
def _equation(system: System, unknown: int) -> int:
    """Return the row that now decides an unknown."""
    node_count = len(system.capacities)
    if unknown < node_count:
        return unknown
    channel = unknown - node_count
    return node_count + 3 * channel + system.channels[channel].state


@compilable
def linearize(system: System, stage: Stage, progress: Record) -> int:
    """Factorize storage - ∂rows/∂unknowns at z, and set the tolerances. Return ``REGULAR``, or a floating node."""
    ports, pattern, matrix = system.ports, system.pattern, stage.factors
    for place in range(len(matrix)):
        matrix[place] = system.conductances[place]
    for number in range(len(system.channel_terms)):
        linear_term = system.channel_terms[number]
        if linear_term.row == _equation(system, linear_term.unknown):
            matrix[linear_term.place] -= linear_term.weight

    differentiate(ports, stage.z, stage.slopes)
    for number in range(len(system.port_terms)):
        term = system.port_terms[number]
        if term.row == _equation(system, term.unknown):
            place = term.first_place
            for entry in range(ports.argument_starts[term.port], ports.argument_starts[term.port + 1]):
                matrix[system.port_places[place]] -= term.weight * stage.slopes[entry]
                place += 1

    _set_tolerances(system, stage, progress)
    for node in range(len(system.capacities)):
        matrix[pattern.pivots[pattern.ranks[node]]] += stage.storage[node]
    return factorize(pattern, matrix, stage.correction, len(system.capacities))


@compilable
def _set_tolerances(system: System, stage: Stage, progress: Record) -> None:
    """Set the error that each node and port may have. An error in a temperature is one in a heat flow too."""
    pattern = system.pattern
    node_count = len(system.capacities)
    # In W/K: the heat that one kelvin of error sends through a node's links, or takes to put right in one interval.
    stiffness = stage.correction
    for node in range(node_count):
        links = abs(stage.factors[pattern.pivots[pattern.ranks[node]]])
        stiffness[node] = links + system.capacities[node] / progress.span
        kelvin = progress.kelvin if system.capacities[node] > 0 else progress.massless_kelvin
        kelvin = min(kelvin, progress.watts / stiffness[node])
        stage.tolerances[node] = max(kelvin, _FINEST * progress.kelvin)
    for number in range(len(system.channels)):
        channel = system.channels[number]
        heat = stage.tolerances[channel.sensor] * stiffness[channel.sensor]
        # A heat pump turns each watt of error into several.
        leverage = max(1.0, abs(stage.factors[channel.heat_place]))
        stage.tolerances[node_count + number] = min(progress.watts, heat / leverage)

    for port in range(len(stage.port_tolerances)):
        stage.port_tolerances[port] = math.inf
    for number in range(len(system.port_terms)):
        term = system.port_terms[number]
        if term.unknown < node_count:
            allowed = stage.tolerances[term.unknown] * stiffness[term.unknown]
        elif (term.row - node_count) % 3 == HOLD:
            allowed = _FINEST * progress.kelvin
        else:
            allowed = progress.watts
        stage.port_tolerances[term.port] = min(stage.port_tolerances[term.port], allowed / abs(term.weight))


@compilable
def _find_correction(system: System, stage: Stage) -> None:
    """Fill ``stage.correction`` with the move that would solve the equation if it were linear."""
    node_count = len(system.capacities)
    for node in range(node_count):
        heat = row_value(system.rows, node, stage.z) + stage.carried[node]
        stage.correction[node] = heat - stage.storage[node] * stage.change[node]
    for unknown in range(node_count, len(stage.correction)):
        miss = row_value(system.rows, _equation(system, unknown), stage.z)
        is_held = system.channels[unknown - node_count].state == HOLD
        stage.correction[unknown] = miss + stage.carried[unknown] if is_held else miss
    substitute(system.pattern, stage.factors, stage.correction)


@compilable
def _size_of_correction(system: System, stage: Stage) -> tuple[float, bool]:
    """Return the largest move of a node in K, and whether the nodes turn back from their last correction."""
    largest = 0.0
    agreement = 0.0
    square = 0.0
    last_square = 0.0
    for node in range(len(system.capacities)):
        largest = max(largest, abs(stage.correction[node]))
        agreement += stage.correction[node] * stage.last_correction[node]
        square += stage.correction[node] * stage.correction[node]
        last_square += stage.last_correction[node] * stage.last_correction[node]
        stage.last_correction[node] = stage.correction[node]
    # The angle between the two is over 120°. Corrections of different nodes stand at about 90°.
    return largest, agreement < -math.sqrt(square * last_square) / 2


@vectorized
def _correct(system: System, stage: Stage, share: float) -> float:
    """Add a share of the correction. Return how far the ports are off their tangents, in parts of what is allowed."""
    ports, z = system.ports, stage.z
    for unknown in range(len(stage.change)):
        stage.change[unknown] += share * stage.correction[unknown]
        z[unknown] = stage.start[unknown] + stage.change[unknown]

    misfit = 0.0
    for port in range(len(stage.linearized)):
        tangent = z[ports.first + port]
        for entry in range(ports.argument_starts[port], ports.argument_starts[port + 1]):
            tangent += stage.slopes[entry] * share * stage.correction[ports.arguments[entry]]
        stage.linearized[port] = tangent
        stage.branches[port] = evaluate(ports, port, z)

        rounding = 1e-12 * (1 + abs(tangent))
        off_tangent = abs(z[ports.first + port] - tangent)
        if not off_tangent < math.inf:
            return math.inf
        misfit = max(misfit, off_tangent / (_NEWTON_SHARE * stage.port_tolerances[port] + rounding))
    return misfit


@compilable
def _move_channels(system: System, stage: Stage, progress: Record, iteration: int) -> int:
    """Move each channel whose state does not fit. Return how many moved, or -1 if one cannot hold its set point."""
    node_count = len(system.capacities)
    # A channel that stands just between two states may circle by rounding alone.
    patience = 2.0 ** min(iteration, 24)
    moved = 0
    for number in range(len(system.channels)):
        channel = system.channels[number]
        if channel.is_on_off:
            continue
        first_row = node_count + 3 * number
        state = channel.state
        if state == HOLD:
            if stage.z[node_count + number] < -_POWER_ROUNDING * patience:
                state = OFF
            elif row_value(system.rows, first_row + FULL, stage.z) < -_POWER_ROUNDING * patience:
                state = FULL
        else:
            need = row_value(system.rows, first_row + HOLD, stage.z) + stage.carried[node_count + number]
            is_called = state == OFF and need > _NEED_ROUNDING * patience
            is_content = state == FULL and need < -_NEED_ROUNDING * patience
            if is_content or (is_called and system.channels[channel.twin].state == OFF):
                state = HOLD

        if state == OFF or stage.z[node_count + number] < 0:
            # A correction to zero would keep the rounding of the power before it, which may have been huge.
            stage.change[node_count + number] = -stage.start[node_count + number]
            stage.z[node_count + number] = 0.0
        if state != channel.state:
            if state == HOLD and channel.masses_between > 1:
                progress.culprit = number
                return -1
            channel.state = state
            moved += 1
            if iteration >= _QUICK_ROUNDS:
                break
    return moved


@compilable
def leeway(system: System, stage: Stage, number: int) -> float:
    """Return how far a channel is from leaving its state by more than its tolerance, in K or W."""
    channel = system.channels[number]
    power = len(system.capacities) + number
    first_row = len(system.capacities) + 3 * number
    if channel.is_on_off:
        return 1.0
    if channel.state == HOLD:
        reserve = row_value(system.rows, first_row + FULL, stage.z)
        return min(stage.z[power], reserve) + stage.tolerances[power]
    need = row_value(system.rows, first_row + HOLD, stage.z)
    return (need if channel.state == FULL else -need) + stage.tolerances[channel.sensor]
