"""All that a run needs, read and checked: the network, what acts on it, and how it starts."""

from collections.abc import Iterable
from typing import Any

from symtherm.model import Network, Structure, check_size, checked_network, names_in, require, structure_of
from symtherm.numeric.drive.carrying_on import integral_outputs, integrals_at, switches_in
from symtherm.numeric.drive.column_matching import by_name
from symtherm.numeric.drive.initial_state import read_initial
from symtherm.numeric.drive.inputs import Drive, gather
from symtherm.numeric.drive.stopped_flows import with_trickles
from symtherm.numeric.drive.timeline import cycle_steps
from symtherm.quantities import ModelError, listing, one_of
from symtherm.quantities.types import Duration, Inputs, Quantity, Values
from symtherm.symbolic import check_elements, is_linear


class Run:
    """A network, its drive and its start. ``cycle`` counts the steps of one period, or is 0.

    With ``by_month``, no step runs across the end of a month.
    """

    def __init__(
        self,
        net: Network,
        inputs: Inputs,
        dt: Duration | None,
        duration: Duration | None,
        initial: Quantity | Values,
        hold: str,
        mean: bool,
        values: Values | None,
        *,
        by_month: bool = False,
    ) -> None:
        one_of("hold", hold, ["step", "linear"])
        check_size(structure_of(checked_network(net)))
        named = by_name(net, inputs, values=values)
        cyclic = isinstance(initial, str) and initial == "periodic"
        self.net, self.initial = net, initial
        self.drive: Drive = gather(net, named, values, dt, duration, hold, closing=mean or cyclic, by_month=by_month)
        self.structure: Structure = structure_of(net).with_inputs(self.drive.series)
        if moving := [
            name for name in names_in(slot.expr for slot in self.structure.exposed) if name in self.drive.series
        ]:
            raise ModelError(f"{listing(moving)} shapes the sun on a window, and cannot change during a run.")
        if (ramped := self.structure.with_ramps(self.drive.ramps)) is not self.structure:
            # As an input, a limit would no longer be checked for its sign.
            check_elements(self.structure, {**self.drive.values, **self.drive.series})
            self.structure = ramped
        self.drive.hold_all_but(self.structure.inputs)
        require(self.structure.inputs + self.structure.parameters, self.drive.values | self.drive.series)
        #: The massless nodes that a stopped flow cuts off.
        self.cut_off: list[str]
        trickles, self.cut_off = with_trickles(self.structure, {**self.drive.values, **self.drive.series})
        for name, small in trickles.items():
            own: dict[str, Any] = self.drive.series if name in self.drive.series else self.drive.values
            own[name] = small
        self.cycle = 0
        if cyclic:
            self.cycle = cycle_steps(self.drive.timeline, self.drive.series.values(), duration is not None, mean)
            for name in self.drive.ramps:
                self.drive.close(name, self.cycle)

    @property
    def is_linear(self) -> bool:
        """True if one exact step serves the whole run."""
        return is_linear(self.structure) and all(name in self.structure.inputs for name in self.drive.series)

    def read_start(self, states: Iterable[str]) -> dict[str, float] | str:
        """Return "periodic", or the given start temperatures and the controllers' integrals that go with them."""
        own, drive = self.structure.capacities, self.drive
        start = read_initial(self.net, self.initial, [name for name in states if name in own])
        if isinstance(start, str) or not start or not integral_outputs(self.structure):
            return start
        now = drive.values | {name: float(series[0]) for name, series in drive.series.items()}
        given = read_initial(self.net, self.initial, list(own))
        assert not isinstance(given, str)
        switches = dict.fromkeys(self.structure.switches, 0.0) | switches_in(self.structure, self.initial)
        return start | integrals_at(self.structure, self.initial, now | given | switches)
