"""Whether two graphs are the same but for their names, with some nodes' images given."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence

import networkx as nx

from radioactors.networks.graph import Adjacency, Graph


def are_isomorphic(one: Adjacency, other: Adjacency, pinned: Mapping[int, int]) -> bool:
    """Return whether some isomorphism from `one` to `other` extends `pinned`.

    Nodes are coloured by what surrounds them until that tells no more apart. Usually any pairing
    of equal colours then works, or the colours differ in number. Otherwise VF2++ decides.
    """
    if len(one) != len(other):
        return False
    size = len(one)
    both = [*one, *([size + node for node in nearby] for nearby in other)]
    pins = {**{node: node for node in pinned}, **{size + image: v for v, image in pinned.items()}}
    distance = _distances(both, pins)
    colors = _numbered([(pins.get(node), distance.get(node)) for node in range(2 * size)])
    while Counter(colors[:size]) == Counter(colors[size:]):
        if _pairing_works(one, other, colors):
            return True
        finer = _numbered(
            [(colors[node], *sorted(colors[v] for v in nearby)) for node, nearby in enumerate(both)]
        )
        if len(set(finer)) == len(set(colors)):
            graphs = _colored(one, colors[:size]), _colored(other, colors[size:])
            return bool(nx.vf2pp_is_isomorphic(*graphs, node_label="color"))
        colors = finer
    return False


def _distances(neighbors: Adjacency, starts: Iterable[int]) -> dict[int, int]:
    distance = dict.fromkeys(starts, 0)
    queue = list(starts)
    for node in queue:
        for other in neighbors[node]:
            if other not in distance:
                distance[other] = distance[node] + 1
                queue.append(other)
    return distance


def _pairing_works(one: Adjacency, other: Adjacency, colors: Sequence[int]) -> bool:
    size = len(one)
    own, theirs = (
        sorted(range(size), key=half.__getitem__) for half in (colors[:size], colors[size:])
    )
    image = dict(zip(own, theirs, strict=True))
    return all({image[v] for v in one[node]} == set(other[image[node]]) for node in own)


def _numbered(values: Sequence[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(value, len(numbers)) for value in values]


def _colored(neighbors: Adjacency, colors: Sequence[int]) -> Graph:
    graph: Graph = nx.Graph()
    graph.add_nodes_from((node, {"color": color}) for node, color in enumerate(colors))
    graph.add_edges_from((node, v) for node, nearby in enumerate(neighbors) for v in nearby)
    return graph
