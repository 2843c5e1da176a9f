"""Topology recognition: each node outputs a copy of the graph, with its own position in it.

A map may name the nodes in any way, so the check is one of graph isomorphism. Usually many nodes
hold the same map, and their positions in it then spell out the isomorphism, which is checked once
for them all. Only if that fails is there a search for each node.
"""

import reprlib
from collections.abc import Hashable, Mapping
from typing import Any

from radioactors.model.outputs import Topology
from radioactors.networks.graph import GraphLike, Network, takes_network
from radioactors.support.display import counted
from radioactors.tasks.isomorphism import are_isomorphic
from radioactors.tasks.task import Task

Edges = frozenset[frozenset[Hashable]]


@takes_network
def check(graph: GraphLike, outputs: Mapping[Any, Any]) -> dict[Any, str]:
    network = Network.of(graph)
    faults = {}
    holders: dict[Edges, dict[int, Hashable]] = {}
    read: dict[
        int, tuple[object, dict[int, Hashable]]
    ] = {}  # by id; holding the map keeps that valid
    for node, name in enumerate(network.names):
        if name not in outputs:
            continue
        output = outputs[name]
        try:
            position = output.position
            hash(position)
            shared = output.neighborhoods if type(output) is Topology else output.edges()
            if id(shared) not in read:
                if len(read) > 8:  # maps that are not shared need not be kept
                    read.clear()
                pairs = output.edges() if type(output) is Topology else shared
                edges = frozenset(frozenset((one, other)) for one, other in pairs)
                read[id(shared)] = shared, holders.setdefault(edges, {})
            read[id(shared)][1][node] = position
        except MemoryError:
            raise
        except Exception as error:
            needed = "a hashable .position and .edges() that are pairs of identifiers"
            faults[name] = f"output {reprlib.repr(output)}, which lacks {needed}: {error!r}"
    for edges, positions in holders.items():
        wrong = _faults_of_map(network, edges, positions)
        faults |= {network.names[node]: fault for node, fault in wrong.items()}
    return faults


def _faults_of_map(
    network: Network, edges: Edges, positions: dict[int, Hashable]
) -> dict[int, str]:
    if len(edges) != network.edge_count:
        return dict.fromkeys(
            positions, f"output a map with {counted(len(edges), 'edge')}, not {network.edge_count}"
        )
    if any(len(edge) < 2 for edge in edges):
        return dict.fromkeys(positions, "output a map with a loop")
    if not edges:  # the network is one node
        return {}
    numbers: dict[Hashable, int] = {}
    ends = [[numbers.setdefault(end, len(numbers)) for end in edge] for edge in edges]
    drawn: list[list[int]] = [[] for _ in numbers]
    for one, other in ends:
        drawn[one].append(other)
        drawn[other].append(one)

    places = {node: numbers[at] for node, at in positions.items() if at in numbers}
    faults = {
        node: f"has the position {reprlib.repr(at)}, which is not on its map"
        for node, at in positions.items()
        if node not in places
    }
    if are_isomorphic(network.neighbors, drawn, places):
        return faults
    if not are_isomorphic(network.neighbors, drawn, {}):
        return dict.fromkeys(positions, "output a map of another graph")
    return faults | {
        node: f"takes {reprlib.repr(positions[node])} for its position, which is another node's"
        for node, place in places.items()
        if not are_isomorphic(network.neighbors, drawn, {node: place})
    }


TOPOLOGY = Task(
    "topology", check, goal="every node has the graph and its own place in it", takes_inputs=False
)
