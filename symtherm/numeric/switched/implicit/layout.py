"""Where each term of the rows goes in the matrix of Newton's method, and the arrays for one set of values."""

from collections import defaultdict
from collections.abc import Set
from functools import lru_cache
from itertools import accumulate

import numpy as np

from symtherm.numeric.switched.implicit.equations import FULL, HOLD, OFF, Equations
from symtherm.numeric.switched.implicit.records import CHANNEL, CHANNEL_TERM, PORT_TERM, RULE, Rules, Stage, System
from symtherm.numeric.switched.implicit.sparse import pattern_of
from symtherm.quantities import ModelError

# In K. A heat pump's COP changes as it moves a mass to a new set point; in such pieces that costs under 0.1 W.
_PIECE_OF_A_JUMP = 0.005


class Layout:
    """The pattern of a network's matrix. It does not depend on the values."""

    def __init__(self, equations: Equations) -> None:
        self._equations = equations
        self._ports = equations.translation.ports
        node_count = len(equations.nodes)
        rows = equations.term_rows.tolist()
        columns = equations.columns.tolist()

        # The unknown that each term helps to decide, and those that the term depends on.
        terms = range(equations.starts[equations.first_comparison])
        owners = [row if row < node_count else node_count + (row - node_count) // 3 for row in rows]
        causes = [self._unknowns_in(columns[term]) for term in terms]
        #: For each unknown, the nodes whose heat depends on it.
        self._feeds: dict[int, set[int]] = defaultdict(set)
        for term in range(equations.starts[node_count]):
            for cause in causes[term]:
                self._feeds[cause].add(rows[term])

        powers = range(node_count, equations.unknown_count)
        entries = [(owners[term], cause) for term in terms for cause in causes[term]]
        waits = {power: self._way_to_sensor(power) for power in powers}
        self.pattern = pattern_of(equations.unknown_count, entries, waits)
        places = self._places()
        self._heat_places = [places[min(self._feeds[power], default=power), power] for power in powers]

        self._node_terms = []
        self._node_places = []
        self._channel_terms = []
        self._port_terms = []
        channel_table = []
        port_table = []
        port_places: list[int] = []
        for term in terms:
            own_places = [places[owners[term], cause] for cause in causes[term]]
            if columns[term] >= self._ports.first:
                self._port_terms.append(term)
                port_table.append((rows[term], owners[term], 0.0, columns[term] - self._ports.first, len(port_places)))
                port_places += own_places
            elif own_places and rows[term] < node_count:
                self._node_terms.append(term)
                self._node_places += own_places
            elif own_places:
                self._channel_terms.append(term)
                channel_table.append((rows[term], owners[term], 0.0, own_places[0]))
        self._channel_table = np.array(channel_table, CHANNEL_TERM)
        self._port_table = np.array(port_table, PORT_TERM)
        self._port_places = np.array(port_places, np.uint32)

    def system(self, values: dict[str, float], capacities: np.ndarray, at_rest: bool) -> System:
        """Return the network in numbers. ``at_rest``, switching on and off averages to holding the set point."""
        rows = self._equations.rows(values)
        if not np.isfinite(rows.weights).all():
            raise ModelError("With these values a source's power is not a finite number. Is a divisor zero?")
        conductances = np.zeros(len(self.pattern.columns))
        conductances[self._node_places] = -rows.weights[self._node_terms]
        channel_terms = self._channel_table.copy()
        channel_terms["weight"] = rows.weights[self._channel_terms]
        port_terms = self._port_table.copy()
        port_terms["weight"] = rows.weights[self._port_terms]
        return System(
            rows=rows,
            ports=self._ports,
            capacities=capacities,
            channels=self._channels(capacities > 0, at_rest),
            pattern=self.pattern,
            conductances=conductances,
            channel_terms=channel_terms,
            port_terms=port_terms,
            port_places=self._port_places,
        )

    def stage(self, z: np.ndarray) -> Stage:
        """Return the arrays for Newton's method, which starts at z."""
        unknown_count = self._equations.unknown_count
        port_count = len(self._ports.starts) - 1
        return Stage(
            z=z,
            start=z.copy(),
            change=np.zeros(unknown_count),
            storage=np.zeros(unknown_count),
            carried=np.zeros(unknown_count),
            correction=np.zeros(unknown_count),
            last_correction=np.zeros(unknown_count),
            factors=np.zeros(len(self.pattern.columns)),
            tolerances=np.zeros(unknown_count),
            slopes=np.zeros(len(self._ports.arguments)),
            linearized=np.zeros(port_count),
            port_tolerances=np.zeros(port_count),
            branches=np.zeros(port_count, np.int64),
        )

    def rules(self) -> Rules:
        """Return the rules, none of which has switched yet."""
        equations = self._equations
        table = np.zeros(len(equations.rules), RULE)
        table["place"] = np.arange(equations.one - len(table), equations.one)
        table["has_off"] = [rule.off is not None for rule in equations.rules]
        conditions = [condition or () for rule in equations.rules for condition in (rule.on, rule.off)]
        clauses = [clause for condition in conditions for clause in condition]
        condition_starts = accumulate(map(len, conditions), initial=0)
        clause_starts = accumulate(map(len, clauses), initial=equations.first_comparison)
        return Rules(table, np.array(list(condition_starts)), np.array(list(clause_starts)))

    def _unknowns_in(self, column: int) -> list[int]:
        if column < self._ports.first:
            return [column] if column < self._equations.unknown_count else []
        port = column - self._ports.first
        first, end = self._ports.argument_starts[port : port + 2]
        return self._ports.arguments[first:end].tolist()

    def _places(self) -> dict[tuple[int, int], int]:
        """Return the place in the matrix of each row and column."""
        starts, pivots, columns, _ = self.pattern
        owners = np.repeat(columns[pivots], np.diff(starts))
        return {entry: place for place, entry in enumerate(zip(owners.tolist(), columns.tolist(), strict=True))}

    def _sensed(self, power: int) -> set[int]:
        """Return the nodes that the need of a power depends on."""
        equations = self._equations
        row = equations.channel_row(power - len(equations.nodes), HOLD)
        columns = equations.columns[equations.starts[row] : equations.starts[row + 1]].tolist()
        unknowns = {unknown for column in columns for unknown in self._unknowns_in(column)}
        return {unknown for unknown in unknowns if unknown < len(equations.nodes)}

    def _way_to_sensor(self, power: int) -> set[int]:
        """Return the nodes that a power's heat has reached when it reaches all that its controller senses.

        Once these are eliminated, the matrix has the sensor's answer to the power as the pivot of that power.
        """
        sensed = self._sensed(power)
        reached: set[int] = set()
        frontier = {power}
        while frontier and not sensed <= reached:
            frontier = self._fed_by(frontier) - reached
            reached |= frontier
        return reached

    def _fed_by(self, unknowns: Set[int]) -> set[int]:
        return set().union(*(self._feeds[unknown] for unknown in unknowns))

    def _masses_between(self, power: int, has_mass: np.ndarray) -> int:
        """Return how many masses a power's heat must warm before its sensor feels it: 0, 1, or 2 for more."""
        sensed = self._sensed(power)
        frontier = {power}
        for count in range(2):
            reached = set(frontier)
            while frontier:
                frontier = {node for node in self._fed_by(frontier) if not has_mass[node]} - reached
                reached |= frontier
            if sensed & reached:
                return count
            frontier = self._fed_by(reached)
        return 2

    def _channels(self, has_mass: np.ndarray, at_rest: bool) -> np.ndarray:
        equations = self._equations
        numbers = {channel.name: number for number, channel in enumerate(equations.channels)}
        in_ports = set(self._ports.arguments.tolist())
        table = np.zeros(len(equations.channels), CHANNEL)
        for number, channel in enumerate(equations.channels):
            power = len(equations.nodes) + number
            record = table[number]
            record.twin = numbers[(equations.twin(channel) or channel).name]
            record.sensor = min(self._sensed(power), default=0)
            record.heat_place = self._heat_places[number]
            record.is_on_off = channel.controller.hysteresis is not None and not at_rest
            record.state = FULL if record.is_on_off else OFF
            if channel.controller.gain is None and not record.is_on_off and has_mass.any():
                record.masses_between = self._masses_between(power, has_mass)
            record.largest_jump = _PIECE_OF_A_JUMP if power in in_ports and not at_rest else np.inf
        return table


@lru_cache(maxsize=32)
def layout_of(equations: Equations) -> Layout:
    """Return the layout of a network, worked out once."""
    return Layout(equations)
