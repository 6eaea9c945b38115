"""A network drawn as a circuit.
It has its own layout and symbols, so that it comes out alike in a notebook and in a ``.tex`` file.

It offers users diagram; and the other parts what is imported here.
"""

from symtherm.present.diagram.network_as_circuit import circuit, diagram, shown
from symtherm.present.diagram.shapes import Scene
