"""Small changes to a trial: those that simplify a failure, and those that may worsen a figure."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from random import Random
from typing import Any

from radioactors.networks.enumeration import is_connected, reordered
from radioactors.networks.graph import Layers, adjacency
from radioactors.searches.candidates import fresh_seed
from radioactors.searches.trials import Trial


def complexity(trial: Trial) -> tuple[Any, ...]:
    """Of two trials that fail in the same way, the one with the lower value teaches better."""
    faults = [*trial.crashes.values(), *trial.wake.values()]
    root = -1 if trial.root is None else trial.names.index(trial.root)
    size = len(trial.neighbors), sum(map(len, trial.neighbors))
    return *size, len(faults), sum(faults), trial.seed != 0, root, _edges(trial)


def smaller_networks(trial: Trial) -> Iterator[Trial]:
    """Connected networks with fewer nodes or edges. The boldest cuts come first."""
    size, edges = len(trial.neighbors), _edges(trial)
    order = _by_distance(trial)
    tree = _with_edges(trial, _tree_edges(trial, order))
    cuts = chain(
        _without_blocks(trial, order),
        [tree] if len(edges) >= size else [],
        (_contracted(trial, *edge) for edge in edges),
        (_contracted(trial, *edge[::-1]) for edge in edges),
        (_with_edges(trial, edges[:k] + edges[k + 1 :]) for k in range(len(edges))),
    )
    return (each for each in cuts if each.neighbors and is_connected(each.neighbors))


def simpler_options(trial: Trial, roots_vary: bool) -> Iterator[Trial]:
    """The same network, with fewer or earlier faults, the plain seed, or an earlier root."""
    for field in ("crashes", "wake"):
        faults, first = getattr(trial, field), 1 if field == "crashes" else 2
        for node, round in faults.items():
            others = {other: r for other, r in faults.items() if other != node}
            earlier = dict.fromkeys([*range(first, min(round, 12)), round // 2, round - 1])
            variants = [others, *(faults | {node: r} for r in earlier if r >= first)]
            changed: list[dict[str, Any]] = [{field: variant} for variant in variants]
            yield from (trial._replace(**change) for change in changed)
    yield trial._replace(seed=0)
    if roots_vary:
        yield from (trial._replace(root=root) for root in (None, *trial.names[:12]))


def tidier_orders(trial: Trial) -> Iterator[Trial]:
    """The same network, numbered from its root outwards, or with two nodes swapped."""
    size = len(trial.neighbors)
    yield in_order(trial, _by_distance(trial))
    for node in range(size - 1):
        yield in_order(trial, [*range(node), node + 1, node, *range(node + 2, size)])


def shaken(trial: Trial, coins: Random, roots_vary: bool) -> Trial:
    """With another seed, and perhaps another order, root, or round for each fault."""
    size = len(trial.neighbors)
    trial = trial._replace(seed=fresh_seed(coins) if coins.random() < 0.8 else trial.seed)
    if coins.random() < 0.5:
        trial = in_order(trial, coins.sample(range(size), size))
    if roots_vary and coins.random() < 0.3:
        trial = trial._replace(root=coins.randrange(size))
    if coins.random() < 0.5:
        crashes = {node: coins.randint(1, round + 1) for node, round in trial.crashes.items()}
        wake = {node: coins.randint(2, round + 1) for node, round in trial.wake.items()}
        trial = trial._replace(crashes=crashes, wake=wake)
    return trial


def mutated(trial: Trial, most_nodes: int, coins: Random, roots_vary: bool) -> Trial:
    """After one to three local changes, each of which keeps the network connected."""
    for _ in range(coins.randint(1, 3)):
        size, edges = len(trial.neighbors), _edges(trial)
        one, other = coins.randrange(size), coins.randrange(size)
        cut = coins.randrange(len(edges)) if edges else 0
        fewer, (start, end) = edges[:cut] + edges[cut + 1 :], edges[cut] if edges else (0, 0)
        options = [fewer, [*edges, (one, other)], [*fewer, (one, other)], [*fewer, (start, one)]]
        if size < most_nodes:  # a new leaf, a node in the middle of an edge, or a twin
            twin = [(size, node) for node in trial.neighbors[one]]
            options += [[*edges, (one, size)], [*fewer, (start, size), (size, end)], edges + twin]
        swap = {one: other, other: one}
        changes = [
            *((_with_edges, trial, each) for each in options),
            (in_order, trial, [swap.get(node, node) for node in range(size)]),
            (shaken, trial, coins, roots_vary),
        ]
        change, *arguments = coins.choice(changes)
        changed: Trial = change(*arguments)  # type: ignore[operator]
        trial = changed if is_connected(changed.neighbors) else trial
    return trial


def in_order(trial: Trial, order: Sequence[int]) -> Trial:
    """The trial in which ``order[k]`` is node k. Nodes that are not in `order` are removed."""
    number: dict[Any, int] = {old: new for new, old in enumerate(order)}
    return trial._replace(
        neighbors=reordered(trial.neighbors, order),
        root=None if trial.root is None else number.get(trial.root, 0),
        crashes={number[node]: round for node, round in trial.crashes.items() if node in number},
        wake={number[node]: round for node, round in trial.wake.items() if node in number},
    )


def _edges(trial: Trial) -> list[tuple[int, int]]:
    return [(u, v) for u, nearby in enumerate(trial.neighbors) for v in nearby if u < v]


def _with_edges(trial: Trial, edges: Iterable[tuple[int, int]]) -> Trial:
    simple = [(u, v) for u, v in edges if u != v]
    size = max([len(trial.neighbors), *(max(edge) + 1 for edge in simple)])
    return trial._replace(neighbors=adjacency(size, simple))


def _by_distance(trial: Trial) -> list[int]:
    root = trial.root if isinstance(trial.root, int) else 0
    return [node for layer in Layers.around([root], trial.neighbors).members for node in layer]


def _tree_edges(trial: Trial, order: list[int]) -> list[tuple[int, int]]:
    """A tree of shortest paths, which keeps every distance from the root."""
    place = {node: k for k, node in enumerate(order)}
    return [(min(trial.neighbors[node], key=place.__getitem__), node) for node in order[1:]]


def _without_blocks(trial: Trial, order: list[int]) -> Iterator[Trial]:
    """Without a half of the nodes, then a quarter, and so on down to one node, farthest first."""
    block = len(order) // 2
    while block:
        for end in range(len(order), 0, -block):
            gone = set(order[max(0, end - block) : end])
            yield in_order(trial, [node for node in range(len(order)) if node not in gone])
        block //= 2


def _contracted(trial: Trial, kept: int, gone: int) -> Trial:
    merged = _with_edges(trial, _edges(trial) + [(kept, node) for node in trial.neighbors[gone]])
    merged = merged._replace(root=kept if trial.root == gone else trial.root)
    return in_order(merged, [node for node in range(len(trial.neighbors)) if node != gone])
