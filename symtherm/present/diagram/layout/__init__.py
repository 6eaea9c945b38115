"""Where the nodes and wires of a circuit go. This folder knows graphs and geometry, and no physics or lettering.

An ``Outline`` says what is joined. It becomes a ``Plan``, whose coordinates only say what lies left of or above what.
``spaced`` then finds the distances in cm at which all symbols and labels fit. docs/architecture.md has the method.
"""

from symtherm.present.diagram.layout.arranging import arranged
from symtherm.present.diagram.layout.hanging import Hanger
from symtherm.present.diagram.layout.outline import Join, Outline
from symtherm.present.diagram.layout.plan import DOWN, LEFT, RIGHT, UP, Plan, Wire, heading, lies_on, straightened
from symtherm.present.diagram.layout.routing import routed
from symtherm.present.diagram.layout.spacing import Claim, Ruler, spaced
