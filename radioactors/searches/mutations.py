"""Small changes to a run: those that simplify a failure, and those that may worsen a measure.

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
from radioactors.searches.space import SearchSpace, fresh_seed


def complexity(spec: RunSpec) -> tuple[Any, ...]:
    """Of two runs that fail in the same way, the one with the lower value teaches better."""
    options = spec.options
    faults = [round for rounds in _fault_rounds(spec) for round in rounds]
    is_root = [name == options.get("root") for name in spec.names]
    size = len(spec.neighbors), sum(map(len, spec.neighbors))
    unusual = [bool(options.get(name)) for name in ("message", "inputs", "seed")]
    return *size, len(faults), sum(faults), unusual, is_root[::-1], _edges(spec)


def signature(spec: RunSpec) -> Hashable:
    """A value that is equal for runs that differ only in their seed and their nodes' numbers.

    It may also be the same for two others, which are then much alike.
    """
    names = list(map(str, spec.names))
    options = spec.options
    roots = options.get("sources") or [options.get("root", names[0])]
    layers = Layers.around((names.index(str(root)) for root in roots), spec.neighbors).members
    degrees = (sorted(len(spec.neighbors[node]) for node in layer) for layer in layers)
    faults = _fault_rounds(spec)
    return *map(tuple, degrees), *map(tuple, faults), "message" in options, "inputs" in options


def with_usual_inputs(spec: RunSpec, space: SearchSpace) -> RunSpec:
    return spec.changed(**{space.drawn_option: None}) if space.drawn_option else spec


def simpler_options(spec: RunSpec, space: SearchSpace) -> Iterator[RunSpec]:
    """With the usual inputs, with fewer or earlier faults, with seed 0, or with an earlier root."""
    yield with_usual_inputs(spec, space)
    for option, faults in _chosen(spec, space, "crashes", "wake").items():
        first = 1 if option == "crashes" else 2
        for node, round in faults.items():
            others = {other: r for other, r in faults.items() if other != node}
            earlier = dict.fromkeys([*range(first, min(round, 12)), round // 2, round - 1])
            variants = [others or None, *(faults | {node: r} for r in earlier if r >= first)]
            yield from (spec.changed(**{option: variant}) for variant in variants)
    for rounds in _chosen(spec, space, "jammed").values():
        for round in rounds:
            rest = [other for other in rounds if other != round]
            earlier = dict.fromkeys([*range(1, min(round, 12)), round // 2 or 1])
            yield spec.changed(jammed=rest or None)
            yield from (spec.changed(jammed=sorted({*rest, r})) for r in earlier)
    yield spec.changed(seed=None)
    if space.roots_vary:
        yield from (spec.changed(root=root) for root in (None, *spec.names[:12]))


def smaller_networks(spec: RunSpec, space: SearchSpace) -> Iterator[RunSpec]:
    """Connected networks with fewer nodes or edges. The boldest cuts come first."""
    size = len(spec.neighbors)
    edges = _edges(spec)
    nodes = _by_distance(spec)
    cuts = chain(
        _without_blocks(spec, nodes, space),
        [_with_edges(spec, _tree_edges(spec, nodes))] if len(edges) >= size else [],
        (_contracted(spec, *edge, space) for edge in edges),
        (_contracted(spec, *edge[::-1], space) for edge in edges),
        (_with_edges(spec, edges[:k] + edges[k + 1 :]) for k in range(len(edges))),
    )
    return (each for each in cuts if each and is_connected(each.neighbors))


def nearest_parts(spec: RunSpec, space: SearchSpace) -> Iterator[RunSpec]:
    """The root alone, then with its nearest node, and so on, up to all nodes but one."""
    nodes = _by_distance(spec)
    parts = (_in_order(spec, nodes[:size], space) for size in range(1, len(nodes)))
    return (each for each in parts if each and is_connected(each.neighbors))


def renumberings(spec: RunSpec, space: SearchSpace) -> Iterator[RunSpec]:
    """The same network, numbered from its root outwards, or with two nodes swapped."""
    size = len(spec.neighbors)
    swaps = ([*range(v), v + 1, v, *range(v + 2, size)] for v in range(size - 1))
    return filter(None, (_in_order(spec, o, space) for o in chain([_by_distance(spec)], swaps)))


def perturbed(spec: RunSpec, space: SearchSpace, rng: Random) -> RunSpec:
    """With another seed, and perhaps another order, root, or round for each fault."""
    size = len(spec.neighbors)
    if rng.random() < 0.8:
        spec = spec.changed(seed=fresh_seed(rng))
    if rng.random() < 0.5:
        spec = _in_order(spec, rng.sample(range(size), size), space) or spec
    if space.roots_vary and rng.random() < 0.3:
        spec = spec.changed(root=rng.randrange(size))
    for option, faults in _chosen(spec, space, "crashes", "wake").items():
        if rng.random() < 0.5:
            first = 1 if option == "crashes" else 2
            rounds = {node: rng.randint(first, round + 1) for node, round in faults.items()}
            spec = spec.changed(**{option: rounds})
    for jammed in _chosen(spec, space, "jammed").values():
        if rng.random() < 0.5:  # They move together, so that a burst stays one.
            shift = rng.randint(1 - min(jammed), 1)
            spec = spec.changed(jammed=[round + shift for round in jammed])
    return spec


def mutated(spec: RunSpec, space: SearchSpace, most_nodes: int, rng: Random) -> RunSpec:
    """After one to three local changes, each of which keeps the network connected."""
    for _ in range(rng.randint(1, 3)):
        size = len(spec.neighbors)
        edges = _edges(spec)
        one = rng.randrange(size)
        other = rng.randrange(size)
        cut = rng.randrange(len(edges)) if edges else 0
        fewer = edges[:cut] + edges[cut + 1 :]
        (start, end) = edges[cut] if edges else (0, 0)
        options = [fewer, [*edges, (one, other)], [*fewer, (one, other)], [*fewer, (start, one)]]
        if size < most_nodes:  # a new leaf, a node in the middle of an edge, or a twin
            twin = [(size, node) for node in spec.neighbors[one]]
            options += [[*edges, (one, size)], [*fewer, (start, size), (size, end)], edges + twin]
        if (choice := rng.randrange(len(options) + 2)) < len(options):
            changed = _with_edges(spec, options[choice])
        elif choice == len(options):
            swap = {one: other, other: one}
            changed = _in_order(spec, [swap.get(v, v) for v in range(size)], space) or spec
        else:
            changed = perturbed(spec, space, rng)
        spec = changed if is_connected(changed.neighbors) else spec
    return spec


def _fault_rounds(spec: RunSpec) -> list[list[int]]:
    """The rounds of the crashes, of the late starts, and of the jamming."""
    options = spec.options
    of_nodes = (sorted(options.get(name, {}).values()) for name in ("crashes", "wake"))
    return [*of_nodes, list(options.get("jammed", ()))]


def _chosen(spec: RunSpec, space: SearchSpace, *options: str) -> dict[str, Any]:
    """Those of these options that the search has set."""
    own = spec.options.keys() - space.base.options.keys()
    return {name: spec.options[name] for name in options if name in own}


def _in_order(spec: RunSpec, nodes: Sequence[int], space: SearchSpace) -> RunSpec | None:
    """The run in which ``nodes[k]`` is node k, and the others are gone, if there can be one."""
    pinned = space.pinned
    if not nodes or any(node not in nodes or node >= len(nodes) for node in pinned):
        return None
    free = (node for node in nodes if node not in pinned)
    nodes = [place if place in pinned else next(free) for place in range(len(nodes))]
    number = {old: new for new, old in enumerate(nodes)}
    moved: dict[str, Any] = {
        option: {number[node]: value for node, value in values.items() if node in number} or None
        for option, values in _chosen(spec, space, "crashes", "wake", "inputs").items()
    }
    for option, root in _chosen(spec, space, "root").items():
        moved[option] = number.get(root, 0)
    renumbered = spec.on(reordered(spec.neighbors, nodes), **moved)
    return renumbered if nodes[1:] else with_usual_inputs(renumbered, space)


def _edges(spec: RunSpec) -> list[tuple[int, int]]:
    return [(u, v) for u, nearby in enumerate(spec.neighbors) for v in nearby if u < v]


def _with_edges(spec: RunSpec, edges: Iterable[tuple[int, int]]) -> RunSpec:
    simple = [(u, v) for u, v in edges if u != v]
    size = max([len(spec.neighbors), *(max(edge) + 1 for edge in simple)])
    return spec.on(adjacency(size, simple))


def _by_distance(spec: RunSpec) -> list[int]:
    roots = spec.options.get("sources") or [spec.options.get("root", 0)]
    layers = Layers.around(map(int, roots), spec.neighbors)
    return [node for layer in layers.members for node in layer]


def _tree_edges(spec: RunSpec, nodes: list[int]) -> list[tuple[int, int]]:
    """A tree of shortest paths, which keeps every distance from the root."""
    place = {node: k for k, node in enumerate(nodes)}
    return [(min(spec.neighbors[node], key=place.__getitem__), node) for node in nodes[1:]]


def _without_blocks(
    spec: RunSpec, nodes: list[int], space: SearchSpace
) -> Iterator[RunSpec | None]:
    """Without a half of the nodes, then a quarter, and so on down to one node, farthest first."""
    block = len(nodes) // 2
    while block:
        for end in range(len(nodes), 0, -block):
            gone = set(nodes[max(0, end - block) : end])
            yield _in_order(spec, [node for node in range(len(nodes)) if node not in gone], space)
        block //= 2


def _contracted(spec: RunSpec, kept: int, gone: int, space: SearchSpace) -> RunSpec | None:
    merged = _with_edges(spec, _edges(spec) + [(kept, node) for node in spec.neighbors[gone]])
    if _chosen(spec, space, "root") == {"root": gone}:
        merged = merged.changed(root=kept)
    return _in_order(merged, [v for v in range(len(spec.neighbors)) if v != gone], space)
