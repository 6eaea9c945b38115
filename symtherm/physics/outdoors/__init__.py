"""Sun and sky: from a weather table to what a surface, a shade and a window make of it.
A network only names these inputs, in its ``Exposure``s. Their numbers are worked out here.
"""

from symtherm.physics.outdoors.daylight import Outdoors, outdoors_of
from symtherm.physics.outdoors.exposed_inputs import SUN_COLUMNS, Exposed, can_give, exposed
from symtherm.physics.outdoors.readings import READINGS, on_time, reading_attrs
from symtherm.physics.outdoors.sun_position import sun_position, with_beam
