"""A network as a circuit on a page.

A ``Schematic`` lists what is to be drawn, with its labels. A ``Draft`` puts its symbols onto a plan from ``layout``,
and becomes a ``Drawing`` once it has distances.
"""

from symtherm.present.diagram.circuit.draft import Drawing
from symtherm.present.diagram.circuit.of_network import Readings, can_be_drawn, laid_out
from symtherm.present.diagram.circuit.reduction_steps import Stage, StageElement, reduction_scenes
from symtherm.present.diagram.circuit.symbols import heat_arrow
