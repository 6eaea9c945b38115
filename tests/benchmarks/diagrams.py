"""Diagrams, each in a process of its own, from the network to the picture that a notebook shows."""

import math

import networkx as nx

import symtherm as st
from symtherm.model import structure_of
from symtherm.present.figure import Figure, label
from tests import buildings
from tests.benchmarks.formulas import fresh
from tests.benchmarks.timing import span, within
from tests.oracle import random_plan


def shown(net, solved=False):
    return lambda: st.diagram(net, solved)._repr_mimebundle_()


def chain(nodes):
    return shown(st.examples.ladder(nodes))


def grid(nodes):
    return shown(buildings.grid(math.ceil(nodes / 5), min(nodes, 5)))


def solved_grid(nodes):
    return shown(buildings.grid(math.ceil(nodes / 5), min(nodes, 5)), solved=True)


def room(nodes):
    return shown(buildings.room(cells=5 if nodes > 2 else 1))


def tangle(nodes):
    return shown(random_plan(1, nodes).network())


def building(flats):
    return shown(buildings.block_of_flats(flats, 17 if flats > 2 else 1))


def by_networkx(nodes):
    """The peer draws the chain as dots and straight lines, with the names of nodes and links but no capacities."""
    structure = structure_of(st.examples.ladder(nodes))
    conductances = {(link.start, link.end): label(link.value) for link in structure.links}

    def draw():
        graph, figure = nx.Graph(list(conductances)), Figure(figsize=(8, 6))
        places, axes = nx.kamada_kawai_layout(graph), figure.add_subplot()
        nx.draw_networkx(graph, places, ax=axes, labels={name: label(name) for name in graph})
        nx.draw_networkx_edge_labels(graph, places, conductances, ax=axes)
        return figure._repr_mimebundle_()

    return draw


def rows():
    yield within("a diagram of 30 masses in a chain", fresh(chain, 30), "networkx", fresh(by_networkx, 30))
    yield "a grid of 30 nodes", span(fresh(grid, 30)), "", "", ""
    yield "the same, solved", span(fresh(solved_grid, 30)), "", "", ""
    yield "a detailed room of 32 nodes", span(fresh(room, 32)), "", "", ""
    yield "a random network of 30 nodes, with air", span(fresh(tangle, 30)), "", "", ""
    yield "a building of 828 nodes, by its nine rooms", span(fresh(building, 9)), "", "", ""
