"""Builders of networks: the laws of heat transfer, walls, rooms and plant.
They turn a building's dimensions and materials into ordinary nodes and links, and solve nothing.

It offers users Film, Layer, Room, Shade, TwoCapacityRoom, Wall, Window, laws, materials, one_node_room, plant,
reduction_factor, two_node_room; and the other parts what is imported here.
"""

import lazy_loader

from symtherm.physics.arguments import Amount
from symtherm.physics.builder_meanings import explain, material, meaning
from symtherm.physics.faces import Film, Shade
from symtherm.physics.glazing import glazing_of
from symtherm.physics.layers import Layer, rewritten
from symtherm.physics.room.linden_rooms import two_node_room
from symtherm.physics.room.placing import Part
from symtherm.physics.room.rooms import Room, enclosure_of, in_numbers
from symtherm.physics.room.two_capacity_room import TwoCapacityRoom
from symtherm.physics.wall_construction import Construction, Origin
from symtherm.physics.wall_lumping import lump, matched_period, side_by_side
from symtherm.physics.walls import AROUND, Wall, construction_of, with_construction
from symtherm.physics.windows import Window

__getattr__, _, _ = lazy_loader.attach(__name__, ["laws", "plant"])
