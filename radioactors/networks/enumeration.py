"""All the small connected graphs and trees, one of each up to isomorphism.

Every connected graph has a node whose removal leaves it connected. So the graphs of n nodes arise
from those of n − 1 by adding a node, and a canonical form weeds out those that arise twice. Here a
graph is a tuple with a bit mask for each node, in which bit v is set if v is a neighbour.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations
from statistics import mode
from typing import Any, TypeAlias

import networkx as nx

from radioactors.networks.generators import with_neighbors
from radioactors.networks.graph import Adjacency, Layers, Network, adjacency
from radioactors.support.errors import InputError

Masks: TypeAlias = tuple[int, ...]
_MOST_CONNECTED = 9  # 261,080 graphs take minutes, and the 11,716,571 of ten nodes would take hours
_MOST_IN_A_TREE = 24  # there are 39 million such trees


def connected_graphs(size: int) -> Iterator[Adjacency]:
    """Yield one of each connected graph on so many nodes, those with the fewest edges first."""
    if size > _MOST_CONNECTED:
        raise InputError(
            f"connected:N goes up to {_MOST_CONNECTED}; for more, pipe in nauty's `geng -c {size}`"
        )
    return (from_node_0(_lists(masks)) for masks in _connected(size))


def trees(size: int) -> Iterator[Adjacency]:
    if size > _MOST_IN_A_TREE:
        raise InputError(f"trees:N goes up to {_MOST_IN_A_TREE}")
    if size == 1:
        return iter([[()]])
    graphs: Iterator[Any] = nx.nonisomorphic_trees(size)
    return (from_node_0(Network.of(tree).neighbors) for tree in graphs)


def in_every_order(size: int) -> Iterator[Adjacency]:
    """Yield every connected graph on the nodes 0 to n − 1, those with the fewest edges first."""
    pairs = list(combinations(range(size), 2))
    for count in range(size - 1, len(pairs) + 1):
        graphs = (adjacency(size, edges) for edges in combinations(pairs, count))
        yield from filter(is_connected, graphs)


def distinct_roots(neighbors: Adjacency, apart: Sequence[int] = ()) -> list[int]:
    """Return one node of each orbit.

    Roots that a symmetry of the graph exchanges need only one try.

    The nodes that are set `apart` are no roots, and a symmetry must leave each in its place.
    """
    masks = tuple(sum(1 << other for other in nearby) for nearby in neighbors)
    roots: list[int] = []
    # Refinement already tells most nodes apart. Only those that it cannot need a closer look.
    fixed = [[node] for node in apart]
    free = [v for v in range(len(masks)) if v not in apart]
    for cell in _refined(masks, [*fixed, free])[len(fixed) :] if free else ():
        forms: dict[Masks, int] = {}
        cell = _without_twins(masks, cell)
        for root in cell:
            cells = [*fixed, [root], [node for node in free if node != root]]
            forms.setdefault(_canonical(masks, cells) if cell[1:] else (), root)
        roots += forms.values()
    return sorted(roots)


def is_connected(neighbors: Adjacency) -> bool:
    return -1 not in Layers.around([0], neighbors).distance


def largest_component(neighbors: Adjacency) -> Adjacency:
    components = with_neighbors(neighbors).components
    largest = mode(components)
    return reordered(neighbors, [node for node, own in enumerate(components) if own == largest])


def reordered(neighbors: Adjacency, order: Sequence[int]) -> Adjacency:
    """Return the graph in which ``order[k]`` is node k.

    Nodes that are not in `order` are left out.
    """
    number = {old: new for new, old in enumerate(order)}
    return [tuple(sorted([number[v] for v in neighbors[old] if v in number])) for old in order]


def from_node_0(neighbors: Adjacency) -> Adjacency:
    """Return the same connected graph, numbered by distance from node 0, which is easy to read."""
    return reordered(
        neighbors, [v for layer in Layers.around([0], neighbors).members for v in layer]
    )


def _lists(masks: Masks) -> Adjacency:
    return [[v for v in range(len(masks)) if mask >> v & 1] for mask in masks]


@cache
def _connected(size: int) -> list[Masks]:
    if size == 1:
        return [(0,)]
    found = set()
    new = size - 1
    for smaller in _connected(new):
        for chosen in range(1, 1 << new):
            masks = (*(mask | (chosen >> v & 1) << new for v, mask in enumerate(smaller)), chosen)
            # It is enough to add a node that has the least degree of all that could be removed.
            degree = chosen.bit_count()
            lower = (node for node in range(new) if masks[node].bit_count() < degree)
            if not any(_is_removable(masks, node) for node in lower):
                found.add(_canonical(masks, [list(range(size))]))
    return sorted(found, key=lambda masks: (sum(map(int.bit_count, masks)), masks))


def _is_removable(masks: Masks, node: int) -> bool:
    """Return whether the other nodes stay connected without it."""
    unreached = (1 << len(masks)) - 1 & ~(1 << node)
    frontier = unreached & -unreached  # its lowest bit
    while frontier:
        unreached &= ~frontier
        one = frontier.bit_length() - 1
        frontier = frontier ^ 1 << one | masks[one] & unreached
    return not unreached


def _canonical(masks: Masks, cells: list[list[int]]) -> Masks:
    """Return a renumbering that is the same for all isomorphic graphs, and keeps the order of
    `cells`.

    Where refinement leaves several nodes alike, each is tried as the first, and the least result
    wins.
    """
    cells = _refined(masks, cells)
    place, cell = next(((k, cell) for k, cell in enumerate(cells) if cell[1:]), (0, []))
    if not cell:
        order = [node for (node,) in cells]
        return tuple(sum([1 << k for k, v in enumerate(order) if masks[u] >> v & 1]) for u in order)
    firsts = _without_twins(masks, cell)
    splits = ([[first], [node for node in cell if node != first]] for first in firsts)
    return min(_canonical(masks, cells[:place] + split + cells[place + 1 :]) for split in splits)


def _without_twins(masks: Masks, cell: list[int]) -> list[int]:
    """Keep one of each set of twins, which have the same neighbours and so give the same result.

    This keeps the search small on a clique.
    """
    return [
        node
        for k, node in enumerate(cell)
        if not any(masks[node] & ~(1 << twin) == masks[twin] & ~(1 << node) for twin in cell[:k])
    ]


def _refined(masks: Masks, cells: list[list[int]]) -> list[list[int]]:
    """Split the cells until the nodes of a cell all have equally many neighbours in every cell."""
    while len(cells) < len(masks):
        members = [sum([1 << node for node in cell]) for cell in cells]
        finer: list[list[int]] = []
        for cell in cells:
            if len(cell) == 1:
                finer.append(cell)
                continue
            alike: dict[tuple[int, ...], list[int]] = {}
            for node in cell:
                counts = [(masks[node] & each).bit_count() for each in members]
                alike.setdefault(tuple(counts), []).append(node)
            finer += [alike[counts] for counts in sorted(alike)]
        if len(finer) == len(cells):
            break
        cells = finer
    return cells
