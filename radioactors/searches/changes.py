"""Small changes to a run: those that simplify a failure, and those that may worsen a figure.

A change touches only what the search has chosen. A node that the user's options name stays, and
keeps its number.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain
from random import Random
from typing import Any

from radioactors.networks.enumeration import is_connected, reordered
from radioactors.networks.graph import Layers, adjacency
from radioactors.runs.spec import RunSpec
from radioactors.searches.candidates import Space, fresh_seed


def complexity(order: RunSpec) -> tuple[Any, ...]:
    """Of two runs that fail in the same way, the one with the lower value teaches better."""
    options = order.options
    faults = [*options.get("crashes", {}).values(), *options.get("wake", {}).values()]
    is_root = [name == options.get("root") for name in order.names]
    size = len(order.neighbors), sum(map(len, order.neighbors))
    unusual = [bool(options.get(name)) for name in ("message", "inputs", "seed")]
    return *size, len(faults), sum(faults), unusual, is_root[::-1], _edges(order)


def outline(order: RunSpec) -> Hashable:
    """It is the same for two runs that differ only in their seed and their nodes' numbers.

    It may also be the same for two others, which are then much alike.
    """
    names, options = list(map(str, order.names)), order.options
    roots = options.get("sources") or [options.get("root", names[0])]
    layers = Layers.around((names.index(str(root)) for root in roots), order.neighbors).members
    degrees = (sorted(len(order.neighbors[node]) for node in layer) for layer in layers)
    faults = (sorted(options.get(name, {}).values()) for name in ("crashes", "wake"))
    return *map(tuple, degrees), *map(tuple, faults), "message" in options, "inputs" in options


def with_usual_inputs(order: RunSpec, space: Space) -> RunSpec:
    return order.changed(**{space.drawn_option: None}) if space.drawn_option else order


def simpler_options(order: RunSpec, space: Space) -> Iterator[RunSpec]:
    """With the usual inputs, with fewer or earlier faults, with seed 0, or with an earlier root."""
    yield with_usual_inputs(order, space)
    for option, faults in _chosen(order, space, "crashes", "wake").items():
        first = 1 if option == "crashes" else 2
        for node, round in faults.items():
            others = {other: r for other, r in faults.items() if other != node}
            earlier = dict.fromkeys([*range(first, min(round, 12)), round // 2, round - 1])
            variants = [others or None, *(faults | {node: r} for r in earlier if r >= first)]
            yield from (order.changed(**{option: variant}) for variant in variants)
    yield order.changed(seed=None)
    if space.roots_vary:
        yield from (order.changed(root=root) for root in (None, *order.names[:12]))


def smaller_networks(order: RunSpec, space: Space) -> Iterator[RunSpec]:
    """Connected networks with fewer nodes or edges. The boldest cuts come first."""
    size, edges, nodes = len(order.neighbors), _edges(order), _by_distance(order)
    cuts = chain(
        _without_blocks(order, nodes, space),
        [_with_edges(order, _tree_edges(order, nodes))] if len(edges) >= size else [],
        (_contracted(order, *edge, space) for edge in edges),
        (_contracted(order, *edge[::-1], space) for edge in edges),
        (_with_edges(order, edges[:k] + edges[k + 1 :]) for k in range(len(edges))),
    )
    return (each for each in cuts if each and is_connected(each.neighbors))


def nearest_parts(order: RunSpec, space: Space) -> Iterator[RunSpec]:
    """The root alone, then with its nearest node, and so on, up to all nodes but one."""
    nodes = _by_distance(order)
    parts = (_in_order(order, nodes[:size], space) for size in range(1, len(nodes)))
    return (each for each in parts if each and is_connected(each.neighbors))


def tidier_orders(order: RunSpec, space: Space) -> Iterator[RunSpec]:
    """The same network, numbered from its root outwards, or with two nodes swapped."""
    size = len(order.neighbors)
    swaps = ([*range(v), v + 1, v, *range(v + 2, size)] for v in range(size - 1))
    return filter(None, (_in_order(order, o, space) for o in chain([_by_distance(order)], swaps)))


def shaken(order: RunSpec, space: Space, rng: Random) -> RunSpec:
    """With another seed, and perhaps another order, root, or round for each fault."""
    size = len(order.neighbors)
    if rng.random() < 0.8:
        order = order.changed(seed=fresh_seed(rng))
    if rng.random() < 0.5:
        order = _in_order(order, rng.sample(range(size), size), space) or order
    if space.roots_vary and rng.random() < 0.3:
        order = order.changed(root=rng.randrange(size))
    for option, faults in _chosen(order, space, "crashes", "wake").items():
        if rng.random() < 0.5:
            first = 1 if option == "crashes" else 2
            rounds = {node: rng.randint(first, round + 1) for node, round in faults.items()}
            order = order.changed(**{option: rounds})
    return order


def mutated(order: RunSpec, space: Space, most_nodes: int, rng: Random) -> RunSpec:
    """After one to three local changes, each of which keeps the network connected."""
    for _ in range(rng.randint(1, 3)):
        size, edges = len(order.neighbors), _edges(order)
        one, other = rng.randrange(size), rng.randrange(size)
        cut = rng.randrange(len(edges)) if edges else 0
        fewer, (start, end) = edges[:cut] + edges[cut + 1 :], edges[cut] if edges else (0, 0)
        options = [fewer, [*edges, (one, other)], [*fewer, (one, other)], [*fewer, (start, one)]]
        if size < most_nodes:  # a new leaf, a node in the middle of an edge, or a twin
            twin = [(size, node) for node in order.neighbors[one]]
            options += [[*edges, (one, size)], [*fewer, (start, size), (size, end)], edges + twin]
        if (choice := rng.randrange(len(options) + 2)) < len(options):
            changed = _with_edges(order, options[choice])
        elif choice == len(options):
            swap = {one: other, other: one}
            changed = _in_order(order, [swap.get(v, v) for v in range(size)], space) or order
        else:
            changed = shaken(order, space, rng)
        order = changed if is_connected(changed.neighbors) else order
    return order


def _chosen(order: RunSpec, space: Space, *options: str) -> dict[str, Any]:
    """Those of these options that the search has set."""
    own = order.options.keys() - space.base.options.keys()
    return {name: order.options[name] for name in options if name in own}


def _in_order(order: RunSpec, nodes: Sequence[int], space: Space) -> RunSpec | None:
    """The run in which ``nodes[k]`` is node k, and the others are gone, if there can be one."""
    pinned = space.pinned
    if not nodes or any(node not in nodes or node >= len(nodes) for node in pinned):
        return None
    free = (node for node in nodes if node not in pinned)
    nodes = [place if place in pinned else next(free) for place in range(len(nodes))]
    number = {old: new for new, old in enumerate(nodes)}
    moved: dict[str, Any] = {
        option: {number[node]: value for node, value in values.items() if node in number} or None
        for option, values in _chosen(order, space, "crashes", "wake", "inputs").items()
    }
    for option, root in _chosen(order, space, "root").items():
        moved[option] = number.get(root, 0)
    renumbered = order.on(reordered(order.neighbors, nodes), **moved)
    return renumbered if nodes[1:] else with_usual_inputs(renumbered, space)


def _edges(order: RunSpec) -> list[tuple[int, int]]:
    return [(u, v) for u, nearby in enumerate(order.neighbors) for v in nearby if u < v]


def _with_edges(order: RunSpec, edges: Iterable[tuple[int, int]]) -> RunSpec:
    simple = [(u, v) for u, v in edges if u != v]
    size = max([len(order.neighbors), *(max(edge) + 1 for edge in simple)])
    return order.on(adjacency(size, simple))


def _by_distance(order: RunSpec) -> list[int]:
    roots = order.options.get("sources") or [order.options.get("root", 0)]
    layers = Layers.around(map(int, roots), order.neighbors)
    return [node for layer in layers.members for node in layer]


def _tree_edges(order: RunSpec, nodes: list[int]) -> list[tuple[int, int]]:
    """A tree of shortest paths, which keeps every distance from the root."""
    place = {node: k for k, node in enumerate(nodes)}
    return [(min(order.neighbors[node], key=place.__getitem__), node) for node in nodes[1:]]


def _without_blocks(order: RunSpec, nodes: list[int], space: Space) -> Iterator[RunSpec | None]:
    """Without a half of the nodes, then a quarter, and so on down to one node, farthest first."""
    block = len(nodes) // 2
    while block:
        for end in range(len(nodes), 0, -block):
            gone = set(nodes[max(0, end - block) : end])
            yield _in_order(order, [node for node in range(len(nodes)) if node not in gone], space)
        block //= 2


def _contracted(order: RunSpec, kept: int, gone: int, space: Space) -> RunSpec | None:
    merged = _with_edges(order, _edges(order) + [(kept, node) for node in order.neighbors[gone]])
    if _chosen(order, space, "root") == {"root": gone}:
        merged = merged.changed(root=kept)
    return _in_order(merged, [v for v in range(len(order.neighbors)) if v != gone], space)
