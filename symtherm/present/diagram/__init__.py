"""A network drawn as a circuit.
It has its own layout and symbols, so that it comes out alike in a notebook and in a ``.tex`` file.

It offers users diagram; and the other parts what is imported here.
"""

from symtherm.present.diagram.circuit import (
    Readings,
    Stage,
    StageElement,
    can_be_drawn,
    heat_arrow,
    laid_out,
    reduction_scenes,
)
from symtherm.present.diagram.every_watt import NO_HEAT, Path, heat_formulas, heat_paths, watts
from symtherm.present.diagram.label_names import LabelNames
from symtherm.present.diagram.network_as_circuit import diagram, labels_for, names_in_use, shown
from symtherm.present.diagram.room_picture import room_as_given
from symtherm.present.diagram.rule_legend import add_rules
from symtherm.present.diagram.shapes import Lettering, Scene, Stroke, size
from symtherm.present.diagram.sketching import Wording, in_a_row, maths, spoken, words
from symtherm.present.diagram.wall_picture import LayerLabels, WallLabels, labelled_wall, thickness_label
