"""The paper's parts. AuxiliarySD and TopRec are written here from public names alone."""

from typing import NamedTuple

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radioactors as ra
from radioactors import blocks
from tests.graphs import connected_graphs

RULES = [None, lambda reach: [], list, lambda reach: {max(reach)}]


def renamed(graph):
    return nx.relabel_nodes(graph, {node: f"n{node}" for node in graph})


def first_deliveries(graph, node, labels, **options):
    """Each node's first delivery of anything but feedback, as (round, sender)."""
    first = {}

    def check(graph, outputs, deliveries):
        for round, listener, sender, message in deliveries:
            if message[-1] == "news":
                first.setdefault(listener, (round, sender))
        return True

    algorithm = ra.Algorithm("spy", ra.Task("spy", check), lambda graph: labels, node)
    assert ra.run(algorithm, graph, runtime="lockstep", **options).ok
    return first


@given(connected_graphs(min_nodes=3), st.sampled_from(RULES), st.integers(1, 2))
def test_a_plan_is_the_run_that_its_labels_cause_under_any_rule(graph, rule, count):
    async def node(radio, label):
        return await blocks.broadcast(radio, label, radio.input)

    graph = renamed(graph)
    sources = list(graph)[-count:]
    plan = blocks.broadcast_plan(graph, sources, rule)
    first = first_deliveries(graph, node, plan.labels, inputs=dict.fromkeys(sources, "news"))
    for name in graph:
        expected = (0, None) if name in sources else first[name]
        assert (plan.level[name], plan.parent[name]) == expected
    assert plan.rounds - 3 < max(plan.level.values()) <= plan.rounds


@given(connected_graphs())
def test_the_default_plan_is_that_of_the_built_in_oracle(graph):
    assert blocks.broadcast_plan(graph).labels == ra.run("executor", graph, root=0).labels


def test_a_rule_sees_names_and_cannot_spoil_the_plan():
    graph = renamed(ra.load_network("needs-go:4"))
    seen = []

    def spoil(reach):
        seen.append(dict(reach))
        assert all(graph.has_edge(u, v) for u in reach for v in reach[u])
        for targets in reach.values():
            targets.clear()
        return []

    assert blocks.broadcast_plan(graph, again=spoil) == blocks.broadcast_plan(graph, None, RULES[1])
    assert seen


HARD = ra.load_network("needs-go:4")
APART = nx.Graph([(0, 1), (2, 3)])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: blocks.broadcast_plan(HARD, again=3), "must be a function"),
        (lambda: blocks.broadcast_plan(HARD, again=lambda reach: None), "returned None"),
        (lambda: blocks.broadcast_plan(HARD, again=lambda reach: [0]), "not among the candidates"),
        (lambda: blocks.broadcast_plan(HARD, again=lambda reach: [[]]), "not among the candidates"),
        (lambda: blocks.broadcast_plan(HARD, []), "at least one source"),
        (lambda: blocks.broadcast_plan(HARD, ["nobody"]), "nobody"),
        (lambda: blocks.broadcast_plan(APART), "no source can reach node 2"),
        (lambda: blocks.broadcast_plan(nx.Graph()), "no nodes"),
        (lambda: blocks.stripes("path:9"), "graph"),
        (lambda: blocks.stripes(APART), "disconnected"),
        (lambda: blocks.stripes(HARD, height=0), "height"),
        (lambda: blocks.stripes(HARD, height=1.5), "height"),
        (lambda: blocks.bfs_plan(HARD, "nobody"), "nobody"),
        (lambda: blocks.subtree_shares(HARD, "12"), "zeros and ones"),
        (lambda: blocks.subtree_shares(HARD, "1" * 30), "zeros and ones"),
    ],
)
def test_nonsense_gets_a_clear_error(call, words):
    with pytest.raises(ra.InputError, match=words):
        call()


def test_each_component_may_have_a_source_of_its_own():
    assert blocks.broadcast_plan(APART, [0, 3]).parent == {0: None, 1: 0, 2: 3, 3: None}


@given(connected_graphs(min_nodes=8, max_nodes=80))
def test_the_stripes_are_those_of_fast_sd(graph):
    stripes = blocks.stripes(graph, 0)
    decode = ra.get_algorithm("fast-sd").decode
    labels = ra.run("fast-sd", graph, root=0, runtime="lockstep").labels
    variants = {node: decode(labels[node]).variant for node in graph}
    for mark in ("cover", "super_green", "reach"):
        marked = {node for node in graph if getattr(variants[node], mark, False)}
        assert marked == {node for stripe in stripes for node in getattr(stripe, mark)}


class SizeLabel(NamedTuple):
    """The label of the AuxiliarySD below."""

    tree: str
    bits: str
    child_index: int
    slots: int


@given(connected_graphs(min_nodes=1, max_nodes=120))
def test_auxiliary_sd_can_be_written_from_public_names(graph):
    layout = ra.Layout(SizeLabel)

    def oracle(graph, root):
        tree = blocks.acknowledged_broadcast_labels(graph, root)
        shares = blocks.subtree_shares(graph, root=root)
        slots = {root: max(1, *(share.child_index for share in shares.values()))}
        return {v: layout.pack(SizeLabel(tree[v], *shares[v], slots.get(v, 0))) for v in graph}

    async def node(radio, bits):
        label = layout.read(bits)
        text = await blocks.collect(radio, *label[:3], label.slots or None)
        size = text and int(text, 2)
        return (await blocks.acknowledged_broadcast(radio, label.tree, size)).message

    assert ra.run(ra.Algorithm("mine", "size", oracle, node), graph, runtime="lockstep").ok


class MapLabel(NamedTuple):
    """The label of the TopRec below. For brevity it holds what the paper's nodes find out."""

    tree: str
    has_children: bool
    layer: int
    depth: int
    delta: int
    broadcast_slot: int
    gather_slot: int
    color: int


@given(connected_graphs(max_nodes=25))
def test_toprec_can_be_written_from_public_names(graph):
    layout = ra.Layout(MapLabel)

    def oracle(graph, root):
        plan = blocks.bfs_plan(graph, root)
        colors = blocks.distance_two_coloring(graph)
        tree = blocks.gather_labels(graph, root)
        shape = max(plan.layer.values()), max(degree for _, degree in graph.degree)
        slots = {v: (plan.broadcast_slot[v], plan.gather_slot[v], colors[v]) for v in graph}
        parents = set(plan.parent.values())
        labels = {
            v: MapLabel(tree[v], v in parents, plan.layer[v], *shape, *slots[v]) for v in graph
        }
        return {v: layout.pack(labels[v]) for v in graph}

    async def node(radio, bits):
        label = layout.read(bits)
        name = f"{await radio.receive()}.{label.gather_slot}" if label.layer else "r"
        if label.has_children:
            await radio.sleep(1 + label.layer * label.delta + label.broadcast_slot)
            await radio.transmit(name)
        await radio.sleep(1 + label.depth * label.delta)
        heard = []
        for color in range(label.delta**2 + 1):
            heard.append(await (radio.transmit(name) if color == label.color else radio.listen()))
        return name, await blocks.gather(radio, label.tree, (name, *filter(None, heard)))

    def check(graph, outputs, root):
        drawn = nx.Graph({name: nearby for name, *nearby in outputs[root][1]})
        return nx.utils.edges_equal(
            drawn.edges, [(outputs[u][0], outputs[v][0]) for u, v in graph.edges]
        )

    algorithm = ra.Algorithm("mine", ra.Task("map", check), oracle, node)
    assert ra.run(algorithm, graph, runtime="lockstep").ok


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, [(1, "d", "c", "c")]),
        ({"channel": "beep"}, [(1, "b", "a", True), (1, "d", "c", True)]),
    ],
)
def test_deliveries_say_who_heard_whom(options, expected):
    async def node(radio, label):
        return await (radio.transmit(radio.input) if radio.input else radio.listen())

    def metrics(graph, outputs, deliveries):
        return {"heard": repr(deliveries)}

    task = ra.Task("any", lambda graph, outputs: True)
    algorithm = ra.Algorithm("shout", task, None, node, metrics=metrics)
    inputs = {"a": True, "c": True} if options else {"a": "a", "c": "c"}
    result = ra.run(algorithm, nx.path_graph("abcd"), inputs=inputs, **options)
    assert result.metrics["heard"] == repr(expected)
