"""The paper's lemmas as tasks, and the steps of its proofs that do not hold as they are written.

Each check follows the paper's statement, with NetworkX and nothing of the oracles. To search one:

    radioactors search scenarios/lemma_checks.py:LEMMA_1

`lemmas.py` searches them all, each beside a spoiled version which shows that the check can fail.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, product
from typing import Any

import networkx as nx

import radioactors as ra

Faults = dict[Any, str]
Deliveries = Iterable[tuple[int, Any, Any, Any]]


def of_runs(name: str, algorithm: str, check: Callable[..., Faults]) -> ra.Algorithm:
    """Judge the runs of a built-in algorithm by `check`."""
    built_in = ra.get_algorithm(algorithm)
    task = replace(ra.get_task(built_in.task), name=name, check=check, goal="the statement holds")
    return replace(built_in, name=name, task=task, claims=(), bound=None)


async def idle(radio: ra.Radio, label: str) -> None:
    return None


def of_networks(name: str, faults: Callable[[Any, Any], Faults]) -> ra.Algorithm:
    """Judge a statement about a rooted network, for which nothing needs to be transmitted."""

    def check(graph: Any, outputs: Any, root: Any) -> Faults:
        return faults(graph, root)

    return ra.Algorithm(name, ra.Task(name, check, goal="the statement holds"), None, idle)


def of_costs(name: str, algorithm: str, *claims: str) -> ra.Algorithm:
    """Judge a statement in O(·) by the algorithm's task, and by our constants."""
    return replace(ra.get_algorithm(algorithm), name=name, claims=claims, bound=None)


def max_degree(graph: Any) -> int:
    return max(len(graph[node]) for node in graph)


# The broadcast tree: Lemmas 1 to 4, and Corollary 1.


def broadcast_tree(root: Any, deliveries: Deliveries) -> tuple[dict[Any, Any], dict[Any, int]]:
    """Return each node's parent and level: whom it heard first, and in which round."""
    parent = {}
    level = {root: 0}
    for round, node, sender, message in deliveries:
        if node not in level and type(message).__name__ != "Feedback":
            parent[node] = sender
            level[node] = round
    return parent, level


def lemma_1(
    graph: Any, outputs: Any, root: Any, deliveries: Deliveries, stop_rounds: dict[Any, int]
) -> Faults:
    """A parent has a child in each stage up to its last, and the last stage informs somebody."""
    parent, level = broadcast_tree(root, deliveries)
    faults = {node: "is never informed" for node in graph if node not in level}
    child_levels = {(parent[node], level[node]) for node in parent}
    for node, above in parent.items():
        for k in range(level[above] + 1, level[node] + 1):
            if k % 3 == 1 and (above, k) not in child_levels:
                faults[above] = f"has a child on level {level[node]}, and none on level {k}"
    if max(level.values()) <= max(stop_rounds.values()) - 3:
        faults[root] = "the run goes on for three rounds after the last level"
    return faults


def corollary_1(graph: Any, outputs: Any, root: Any, deliveries: Deliveries) -> Faults:
    """Each node knows its level, its parent's and the highest. Lemma 1(3) is part of this."""
    parent, level = broadcast_tree(root, deliveries)
    highest = max(level.values())
    truth = {node: (level[node], level.get(parent.get(node)), highest) for node in graph}
    return {
        node: f"should know {truth[node]}" for node in graph if outputs[node][1:] != truth[node]
    }


def lemma_2(
    graph: Any,
    outputs: Any,
    root: Any,
    message: Any,
    labels: dict[Any, str],
    stop_rounds: dict[Any, int],
) -> Faults:
    """All learn a message of m bits in O(t) rounds, from labels of O(1 + m/t) bits."""
    t = max(3, ra.blocks.broadcast_plan(graph, [root]).rounds)
    m = 8 * len(str(message).encode())
    most_bits = 6 + math.ceil(3 * (m + 2) / t)
    faults = {node: "has another message" for node in graph if outputs[node] != message}
    faults |= {
        node: f"has over {most_bits} bits" for node in graph if len(labels[node]) > most_bits
    }
    return faults | {node: "takes over 5t rounds" for node in graph if stop_rounds[node] > 5 * t}


def lemma_3(graph: Any, root: Any, share_out: Any = ra.blocks.subtree_shares) -> Faults:
    """A subtree of degree ⌊log Δ⌋ + 1 holds ⌈log(n + 1)⌉ + 1 bits, at most three at a node."""
    bits = "110100110001011110"[: len(graph).bit_length() + 1]
    parent = ra.blocks.broadcast_plan(graph, [root]).parent
    shares = {node: share for node, share in share_out(graph, bits, root).items() if share.bits}
    children = defaultdict(list)
    for node in sorted(shares.keys() - {root}, key=lambda node: shares[node].child_index):
        children[parent[node]].append(node)

    def spelled(node: Any) -> str:
        return "".join(map(spelled, children[node])) + str(shares[node].bits)

    tree = nx.Graph((node, above) for node, above in parent.items() if above is not None)
    room = max_degree(tree).bit_length() if tree else 0
    faults = {node: "holds over three bits" for node in shares if len(shares[node].bits) > 3}
    faults |= {node: "has too many children" for node in shares if len(children[node]) > room}
    if len(shares[root].bits) != 2 or spelled(root) != bits:
        faults[root] = f"holds {shares[root].bits}, and its subtree spells {spelled(root)}"
    return faults


# Stripes: Lemma 5.


def conflicts(graph: Any, layer: dict[Any, int], paths: Iterable[list[Any]]) -> Faults:
    return {
        u: f"neighbours {v}, on another path and in another layer"
        for one, other in combinations(paths, 2)
        for u, v in product(one, other)
        if graph.has_edge(u, v) and layer[u] != layer[v]
    }


def downward_links(graph: Any, layer: dict[Any, int]) -> Any:
    downwards: Any = nx.DiGraph()
    downwards.add_nodes_from(graph)
    downwards.add_edges_from((u, v) for u in graph for v in graph[u] if layer[v] == layer[u] + 1)
    return downwards


def lemma_5(graph: Any, root: Any, is_minimal: bool = True) -> Faults:
    """Each minimal BFS-cover of two or three layers starts conflict-free paths. By enumeration."""
    layer = nx.shortest_path_length(graph, root)
    downwards = downward_links(graph, layer)
    for top, height in product(range(max(layer.values())), (2, 3)):
        first = [node for node in graph if layer[node] == top]
        last = {node for node in graph if layer[node] == top + height - 1}
        if not last or len(first) > 6:  # a wider layer has too many subsets
            continue
        ways = {u: list(nx.all_simple_paths(downwards, u, last, height - 1)) for u in first}
        subsets = (set(c) for k in range(len(first)) for c in combinations(first, k + 1))
        covers = [c for c in subsets if {way[-1] for u in c for way in ways[u]} == last]
        for cover in covers:
            if is_minimal and any(other < cover for other in covers):
                continue
            choices = product(*(ways[u] for u in cover))
            if all(conflicts(graph, layer, paths) for paths in choices):
                return dict.fromkeys(cover, "is in a cover that has no conflict-free paths")
    return {}


def our_stripes(graph: Any, root: Any, cut: Any = ra.blocks.stripes) -> Faults:
    """The covers that FastSD takes here are BFS-covers, and their paths are conflict-free."""
    layer = nx.shortest_path_length(graph, root)
    downwards = downward_links(graph, layer)
    faults: Faults = {}
    for height in (2, 3, len(graph).bit_length()):
        for number, stripe in enumerate(cut(graph, root, height)):
            layers = list(range(2 * number * height, (2 * number + 1) * height))
            covered = set(stripe.cover).union(*(nx.descendants(downwards, u) for u in stripe.cover))
            last = {node for node in graph if layer[node] == layers[-1]}
            faults |= dict.fromkeys(last - covered, "is not covered")
            faults |= conflicts(graph, layer, stripe.paths)
            for start, path in zip(stripe.cover, stripe.paths, strict=True):
                is_path = path[0] == start and nx.is_path(graph, path)
                if not is_path or [layer[node] for node in path] != layers:
                    faults[start] = "starts no path through the stripe"
    return faults


# The lower bound for topology: Lemma 7.


def lemma_7(graph: Any, outputs: Any, transmissions: Iterable[tuple[int, Any, Any]]) -> Faults:
    """A component leaves the canonical history only if it transmits, with at most one outsider.

    It is about the graphs gn:N. In any other graph each node counts as a component.
    """
    component = {node: graph.nodes[node].get("component", node) for node in graph}
    senders_in = defaultdict(set)
    for round, node, _ in transmissions:
        senders_in[round].add(node)
    canonical = set(component.values())
    for round, senders in sorted(senders_in.items()):
        # A history gets silence, one node's message or "#" from 0, 1 or more transmitters.
        heard = {v: 2 if v in senders else min(2, len(senders & set(graph[v]))) for v in graph}
        leaving = {component[v] for v in graph if heard[v] != min(2, len(senders))} & canonical
        for left in leaving:
            outsiders = sum(component[sender] != left for sender in senders)
            if outsiders == len(senders) or outsiders > 1:
                return {v: f"leaves in round {round}" for v in graph if component[v] == left}
        canonical -= leaving
    return {}


# The BFS scheme: Lemmas 8 and 9.


def lemma_8(graph: Any, root: Any, build: Any = ra.blocks.bfs_plan) -> Faults:
    """Sets X₀ to X_Δ serve a whole layer: each node below has one neighbour in the first set."""
    plan = build(graph, root)
    layer = nx.shortest_path_length(graph, root)
    parents = set(plan.parent.values())
    faults = {}
    for node in set(graph) - {root}:
        above = [v for v in graph[node] if layer[v] < layer[node] and v in parents]
        first = min(plan.broadcast_slot[v] for v in above)
        in_first = [v for v in above if plan.broadcast_slot[v] == first]
        if first > max_degree(graph) or in_first != [plan.parent[node]]:
            faults[node] = f"has the neighbours {in_first} in set {first}"
    return faults


def lemma_9(graph: Any, root: Any, build: Any = ra.blocks.bfs_plan) -> Faults:
    """The numbers g lie below Δ, and no neighbour of a node's parent in its layer has the same."""
    plan = build(graph, root)
    layer = nx.shortest_path_length(graph, root)
    g = plan.gather_slot
    faults = {}
    for v in set(graph) - {root}:
        if not 0 <= g[v] < max_degree(graph):
            faults[v] = f"has g = {g[v]}"
        for u in set(graph[plan.parent[v]]) - {v}:
            if layer[u] == layer[v] and g[u] == g[v]:
                faults[v] = f"shares g = {g[v]} with {u}, which its parent hears too"
    return faults


# Steps as the paper writes them.


def one_marked_node_a_level(graph: Any, root: Any) -> Faults:
    """Lemma 2's proof marks a child on every level of each node of a deepest path.

    It then says that no level has two marked nodes. This fails only if no deepest path will do.
    """
    plan = ra.blocks.broadcast_plan(graph, [root])
    highest = max(plan.level.values())
    faults: Faults = {}
    for leaf in (node for node in graph if plan.level[node] == highest):
        path = [leaf]
        while plan.parent[path[-1]] is not None:
            path.append(plan.parent[path[-1]])
        marked = {(plan.parent[v], plan.level[v]) for v in graph if plan.parent[v] in path}
        on_level = Counter(level for _, level in marked)
        faults = {v: f"marks a second node on level {k}" for v, k in marked if on_level[k] > 1}
        if not faults:
            break
    return faults


def only_children_are_heard(graph: Any, root: Any) -> Faults:
    """Size-learning builds a node's bits from all that it has received, as if from its children."""
    plan = ra.blocks.broadcast_plan(graph, [root])
    shares = ra.blocks.subtree_shares(graph, root=root)
    turn = {v: (plan.level[v], share.child_index) for v, share in shares.items() if share.bits}
    faults = {}
    for node in turn:
        earlier = [v for v in graph[node] if v in turn and plan.level[v] > plan.level[node]]
        for other in earlier:
            is_alone = sum(turn[v] == turn[other] for v in earlier) == 1
            if is_alone and plan.parent[other] != node:
                faults[node] = f"hears {other}, which is not its child"
    return faults


async def relay_whenever(radio: ra.Radio, label: str) -> None:
    """Relay the acknowledgement whenever it is heard, as AckBrBFS has the nodes of its path do."""
    is_on_path, is_last, is_root = (bit == "1" for bit in label)
    if is_last:
        await radio.transmit("acknowledge")
    while is_on_path and not is_root and radio.round < 100:
        if await radio.receive(until=100) is not None:
            await radio.transmit("acknowledge")


def path_labels(graph: Any, root: Any) -> dict[Any, str]:
    path = max(nx.shortest_path(graph, root).values(), key=len)
    return {v: f"{v in path:d}{v == path[-1]:d}{v == root:d}" for v in graph}


def falls_silent(graph: Any, outputs: Any, transmissions: Iterable[tuple[int, Any, Any]]) -> Faults:
    """The next broadcast needs a quiet path, so each node may relay once."""
    sent = Counter(node for _, node, _ in transmissions)
    return {node: f"transmits {count} times" for node, count in sent.items() if count > 1}


def identifiers_differ(graph: Any, root: Any, fixed_width: bool = False) -> Faults:
    """TopRec names a node by writing the numbers g of its path from the root in a row."""
    plan = ra.blocks.bfs_plan(graph, root)
    width = max_degree(graph).bit_length() if fixed_width else 1
    names = {None: ""}
    for node in sorted(graph, key=plan.layer.__getitem__):
        names[node] = names[plan.parent[node]] + f"{plan.gather_slot[node]:0{width}b}"
    uses = Counter(names.values())
    return {node: f"is one of two called {names[node]}" for node in graph if uses[names[node]] > 1}


def colorings(square: Any, nodes: list[Any], colors: int) -> Iterator[dict[Any, int]]:
    """Yield the proper colourings of `nodes`, up to a renaming of the colours."""
    if not nodes:
        yield {}
        return
    for rest in colorings(square, nodes[:-1], colors):
        taken = {rest[v] for v in square[nodes[-1]] if v in rest}
        for color in range(min(colors, len(set(rest.values())) + 1)):
            if color not in taken:
                yield rest | {nodes[-1]: color}


def delta_squared_colors(graph: Any, root: Any, least_degree: int = 1) -> Faults:
    """TopRec takes a distance-two colouring with the colours 1 to Δ²."""
    delta = max_degree(graph)
    if delta < least_degree:
        return {}
    order = list(nx.bfs_tree(graph, root))
    if next(colorings(nx.power(graph, 2), order, delta**2), None) is None:
        return {root: f"no such colouring has {delta**2} colours"}
    return {}


T = "(ecc*lg + lg**2)"
"""What Executor's rounds stay within, as measured."""

LEMMA_1 = of_runs("lemma-1", "executor", lemma_1)
COROLLARY_1 = of_runs("corollary-1", "exec-ack", corollary_1)
LEMMA_2 = of_runs("lemma-2", "label-message", lemma_2)
LEMMA_3 = of_networks("lemma-3", lemma_3)
LEMMA_4 = of_costs(
    "lemma-4", "auxiliary-sd", f"rounds <= (x + 5)*{T}", "label_bits <= 11 + 2*ceil(log2(x + 1))"
)
LEMMA_5 = of_networks("lemma-5", lemma_5)
OUR_STRIPES = of_networks("our-stripes", our_stripes)
LEMMA_7 = of_runs("lemma-7", "toprec", lemma_7)
LEMMA_8 = of_networks("lemma-8", lemma_8)
LEMMA_9 = of_networks("lemma-9", lemma_9)
LEMMA_10 = of_costs(
    "lemma-10", "gather-bfs", "rounds <= 3*ecc*max_degree + ecc", "label_bits <= 3*x + 3"
)

MARKED_LEVELS = of_networks("one-marked-node-a-level", one_marked_node_a_level)
OVERHEARING = of_networks("only-children-are-heard", only_children_are_heard)
ECHO = ra.Algorithm("relay-whenever", ra.Task("quiet", falls_silent), path_labels, relay_whenever)
IDENTIFIERS = of_networks("identifiers-differ", identifiers_differ)
PADDED_IDENTIFIERS = of_networks(
    "padded-identifiers-differ", partial(identifiers_differ, fixed_width=True)
)
COLORS = of_networks("delta-squared-colors", delta_squared_colors)
COLORS_FROM_DEGREE_2 = of_networks(
    "delta-squared-colors-from-degree-2", partial(delta_squared_colors, least_degree=2)
)
