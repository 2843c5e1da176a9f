"""What the paper's oracles build, with the user's names for the nodes.

The oracles work on node numbers, for speed. Each function here checks its arguments, calls the code
that they call, and puts the names back. `radioactors.blocks` is their public face.
"""

import reprlib
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from radioactors.algorithms.oracles import auxiliary_sd, bfs, executor, toprec
from radioactors.algorithms.oracles.choices import Choices, check_choices
from radioactors.algorithms.oracles.collect import Share
from radioactors.algorithms.oracles.domination import Reach
from radioactors.algorithms.oracles.stripes import plan_stripes
from radioactors.model.labels import is_bit_string
from radioactors.networks.connectivity import require_connected, simple_graph
from radioactors.networks.graph import Graph, Network
from radioactors.support.errors import InputError, require_integer


@dataclass(frozen=True)
class BroadcastPlan:
    """Executor's labels, and the run that they cause."""

    labels: dict[Any, str]
    """Each node's three bits for `broadcast`: join, stay and go."""
    level: dict[Any, int]
    """The round, counted from the start, in which each node is informed. A source has 0."""
    parent: dict[Any, Any]
    """The node that informs each node. A source has `None`."""
    rounds: int
    """The paper's t, after which every node has returned."""


@dataclass(frozen=True)
class Stripe:
    """A band of consecutive BFS layers, in which FastSD spells n and spreads it."""

    layers: list[list[Any]]
    """Its nodes by their distance from the root, the nearest first."""
    paths: list[list[Any]]
    """Paths downwards with a node in each layer. No edge joins different layers of two paths."""
    cover: list[Any]
    """The first nodes of the paths. Going down, they reach every super-green node."""
    super_green: list[Any]
    """The nodes of its last layer."""
    reach: list[Any]
    """All the nodes that the cover reaches by going down."""


@dataclass(frozen=True)
class BfsPlan:
    """A BFS tree, with slots in which no parent and child suffer a collision."""

    layer: dict[Any, int]
    """Each node's distance from the root."""
    parent: dict[Any, Any]
    """Each node's parent. The root has `None`."""
    broadcast_slot: dict[Any, int]
    """The paper's b, from 0 to Δ − 1. A node without children has 0, and must stay silent."""
    gather_slot: dict[Any, int]
    """The paper's g, from 0 to Δ − 1."""


def broadcast_plan(
    graph: Graph,
    sources: Collection[Hashable] | None = None,
    again: Callable[[dict[Any, list[Any]]], Iterable[Any]] | None = None,
) -> BroadcastPlan:
    """Play Executor forward, and return its broadcast tree and its labels.

    It is the oracle of Theorem 1 and Corollary 2 of the paper.

    Args:
        graph: The network. Each of its components must hold a source.
        sources: The nodes that will have the value. By default, the first node.
        again: Your rule for a stage's third round. It gets a dict from each candidate to its
            uninformed neighbours, and returns the candidates that are to transmit. Any choice
            gives a correct broadcast. By default the choice is the greedy oracle's.

    Returns:
        A `BroadcastPlan`.

    >>> import networkx as nx
    >>> plan = broadcast_plan(nx.path_graph("abc"), again=lambda reach: [])
    >>> plan.level, plan.parent["c"], plan.rounds
    ({'a': 0, 'b': 1, 'c': 4}, 'b', 6)
    """
    check_choices(sources, None, None, 0)
    network = _network(graph)
    starts = list(dict.fromkeys(map(network.find, sources or network.names[:1])))
    if -1 in (distance := network.layers(starts).distance):
        stray = network.names[distance.index(-1)]
        raise InputError(f"no source can reach node {stray!r}; each component needs a source")
    if again is None:
        plan = executor.plan_broadcast(network.neighbors, starts, Choices())
    elif callable(again):
        # Each stage's first round informs a node, so the play ends whatever the rule does.
        rule = partial(_ask, again, network.names)
        played = executor.play_forward(network.neighbors, starts, rule, lambda stages: True)
        assert played is not None
        plan = played
    else:
        raise InputError(f"again must be a function, as lambda reach: list(reach), not {again!r}")
    return BroadcastPlan(
        labels=_by_name(network, executor.packed_labels(plan)),
        level=_by_name(network, plan.level),
        parent=_parents(network, plan.parent),
        rounds=plan.rounds,
    )


def _ask(again: Callable[..., Any], names: Sequence[Hashable], reach: Reach) -> list[int]:
    """Put the user's rule to one stage. It gets a copy, so it cannot spoil the plan."""
    if not reach:
        return []
    candidates = {names[member]: member for member in reach}
    answer = again({names[member]: [names[v] for v in reach[member]] for member in reach})
    if isinstance(answer, str) or not isinstance(answer, Iterable):
        raise InputError(f"again returned {answer!r}; return a list of candidates, or an empty one")
    chosen = []
    for node in answer:
        if not isinstance(node, Hashable) or node not in candidates:
            raise InputError(
                f"again chose {node!r}, which is not among the candidates "
                f"{reprlib.repr(list(candidates))}"
            )
        chosen.append(candidates[node])
    return sorted(chosen)  # the order of a set of strings must not reach the labels


def stripes(graph: Graph, root: Hashable = None, height: int | None = None) -> list[Stripe]:
    """Cut the BFS layers into FastSD's stripes, with as many idle layers after each.

    It is Section 3.2 and Lemma 5 of the paper. An incomplete last stripe is left out.

    Args:
        graph: The network, which must be connected.
        root: The node of layer 0. By default, the first node.
        height: The number of layers in a stripe. By default, the bit length of n.

    Returns:
        A list of `Stripe`, the nearest first. It is empty if there are fewer than `height` layers.

    >>> import networkx as nx
    >>> [stripe.paths for stripe in stripes(nx.path_graph(9), height=3)]
    [[[0, 1, 2]], [[6, 7, 8]]]
    """
    network, start = _rooted(graph, root)
    if height is None:
        height = len(network).bit_length()
    require_integer("height", height, minimum=1)

    def named(nodes: Iterable[int]) -> list[Any]:
        return [network.names[node] for node in nodes]

    return [
        Stripe(
            layers=[named(layer) for layer in plan.layers],
            paths=[named(path) for path in plan.paths],
            cover=named(path[0] for path in plan.paths),
            super_green=named(plan.layers[-1]),
            reach=named(sorted(plan.reach)),
        )
        for plan in plan_stripes(network.neighbors, network.layers([start]), height)
    ]


def subtree_shares(
    graph: Graph, bits: str | None = None, root: Hashable = None
) -> dict[Any, Share]:
    """Share out a bit string over a thin subtree of the broadcast tree, for `collect`.

    The root gets at most two bits, and any other node three. No node has more than bit_length(Δ)
    children in the subtree. The bits lie in post-order. It is Lemma 3 of the paper.

    Args:
        graph: The network, which must be connected.
        bits: At most one bit more than n has. By default, the bits of n.
        root: The root of the tree, as `broadcast_plan` builds it. By default, the first node.

    Returns:
        A dict from each node to its `Share`, which is empty outside the subtree.

    >>> import networkx as nx
    >>> [share.bits for share in subtree_shares(nx.path_graph(4)).values()]
    ['00', '1', '', '']
    """
    network, start = _rooted(graph, root)
    room = len(network).bit_length() + 1
    if bits is None:
        bits = f"{len(network):b}"
    if not is_bit_string(bits) or not 0 < len(bits) <= room:
        raise InputError(f"bits must be a string of 1 to {room} zeros and ones, not {bits!r}")
    plan = executor.plan_broadcast(network.neighbors, [start], Choices())
    shares = auxiliary_sd.share_out(bits, plan, start, network.max_degree.bit_length())
    return {name: shares.get(node, Share()) for node, name in enumerate(network.names)}


def bfs_plan(graph: Graph, root: Hashable = None) -> BfsPlan:
    """Build the tree and the slots of the BFS scheme, on which TopRec rests.

    It is Section 5.1 and Lemmas 8 and 9 of the paper.

    Args:
        graph: The network, which must be connected.
        root: The root of the tree. By default, the first node.

    Returns:
        A `BfsPlan`.

    >>> import networkx as nx
    >>> bfs_plan(nx.star_graph(3)).gather_slot
    {0: 0, 1: 0, 2: 1, 3: 2}
    """
    network, start = _rooted(graph, root)
    plan = bfs.plan_bfs(network, start)
    return BfsPlan(
        layer=_by_name(network, plan.layers.distance),
        parent=_parents(network, plan.parent),
        broadcast_slot=_by_name(network, plan.broadcast_slot),
        gather_slot=_by_name(network, plan.gather_slot),
    )


def distance_two_coloring(graph: Graph) -> dict[Any, int]:
    """Colour the nodes so that those of one colour can transmit together, without a collision.

    It is the colouring of TopRec, in Section 5.2 of the paper.

    Args:
        graph: The network.

    Returns:
        A dict from each node to a number below min(n, Δ² + 1). Nodes within distance two differ.

    >>> import networkx as nx
    >>> distance_two_coloring(nx.path_graph(4))
    {0: 2, 1: 0, 2: 1, 3: 2}
    """
    network = _network(graph)
    return _by_name(network, toprec.distance_two_coloring(network.neighbors))


def _network(graph: Graph) -> Network:
    network = Network.of(simple_graph(graph))
    network.require_listable()
    return network


def _rooted(graph: Graph, root: Hashable) -> tuple[Network, int]:
    network = _network(graph)
    start = 0 if root is None else network.find(root)
    require_connected(network, [start])
    return network, start


def _by_name(network: Network, values: Iterable[Any]) -> dict[Any, Any]:
    return dict(zip(network.names, values, strict=True))


def _parents(network: Network, parents: Iterable[int]) -> dict[Any, Any]:
    return _by_name(network, (None if node < 0 else network.names[node] for node in parents))
