"""Building blocks, declared labels and the scripted radio."""

from itertools import permutations
from typing import Annotated, NamedTuple

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radioactors as ra
from radioactors import blocks
from tests.graphs import connected_graphs


class Parts(NamedTuple):
    is_root: bool
    size: str
    stored: str
    gather: str
    acknowledged: str
    broadcast: Annotated[str, 3]


PARTS = ra.Layout(Parts)
ORDERS = list(permutations(["size", "stored", "gather", "acknowledged"]))


def oracle(graph, root):
    tables = (
        blocks.size_labels(graph),
        blocks.stored_message_labels(graph, "kept"),
        blocks.gather_labels(graph, root),
        blocks.acknowledged_broadcast_labels(graph, root),
        blocks.broadcast_labels(graph, [root]),
    )
    return {v: PARTS.pack(Parts(v == root, *(table[v] for table in tables))) for v in graph}


async def all_blocks(radio, label, *, order=0):
    parts, found, ends = PARTS.read(label), {}, []
    calls = {
        "size": lambda: blocks.size(radio, parts.size),
        "stored": lambda: blocks.stored_message(radio, parts.stored),
        "gather": lambda: blocks.gather(radio, parts.gather, 2),
        "acknowledged": lambda: blocks.acknowledged_broadcast(
            radio, parts.acknowledged, parts.is_root or None
        ),
    }
    for name in ORDERS[order]:
        found[name] = await calls[name]()
        ends.append(radio.round)
    total = await blocks.broadcast(
        radio, parts.broadcast, sum(found["gather"]) if parts.is_root else None
    )
    return found["size"], found["stored"], found["acknowledged"].message, total, tuple(ends)


def all_agree(graph, outputs):
    return len(set(outputs.values())) == 1 and outputs[0][:4] == (
        len(graph),
        "kept",
        True,
        2 * len(graph),
    )


ALL_BLOCKS = ra.Algorithm("all", ra.Task("all", all_agree), oracle, all_blocks, decode=PARTS.read)


@given(connected_graphs(min_nodes=1), st.integers(0, 23), st.data())
def test_blocks_follow_each_other_in_any_order(graph, order, data):
    root = data.draw(st.sampled_from(list(graph)))
    assert ra.run(ALL_BLOCKS, graph, runtime="lockstep", root=root, params={"order": order}).ok


@pytest.mark.parametrize("order", [0, 23])
@pytest.mark.slow
def test_blocks_pass_the_audit_where_size_comes_from_a_subtree(order):
    assert ra.assert_local(ALL_BLOCKS, "star:20", params={"order": order}).result.ok


def test_a_stored_diameter_needs_labels_of_constant_length():
    for graph in (nx.path_graph(2000), nx.star_graph(500), nx.grid_2d_graph(20, 20)):
        labels = blocks.stored_message_labels(graph, nx.diameter(graph, usebounds=True))
        assert max(map(len, labels.values())) <= 8


class Inner(NamedTuple):
    flag: bool
    small: Annotated[int, 3]


class Other(NamedTuple):
    rest: str


class Everything(NamedTuple):
    first: int
    bits: str
    inner: Inner
    either: Inner | Other
    second: int


bit_strings = st.text("01", max_size=20)
inners = st.builds(Inner, st.booleans(), st.integers(0, 7))


@given(
    st.builds(
        Everything,
        st.integers(0),
        bit_strings,
        inners,
        inners | st.builds(Other, bit_strings),
        st.integers(0),
    )
)
def test_a_label_reads_as_it_was_packed(label):
    layout = ra.Layout(Everything)
    assert repr(layout.read(layout.pack(label))) == repr(label)


def test_a_layout_wastes_no_bits_and_refuses_what_does_not_fit():
    assert (ra.Layout(Inner).pack(Inner(True, 2)), ra.Layout(Inner).width) == ("1010", 4)
    assert ra.Layout(Other).pack(Other("001")) == "001"
    for label, words in [
        (Inner(True, 8), "small"),
        (Inner(True, -1), "small"),
        (Other("2"), "rest"),
    ]:
        with pytest.raises(ValueError, match=f"the field {words} cannot hold"):
            ra.Layout(type(label)).pack(label)
    for record in (Inner, Everything):
        with pytest.raises(ValueError, match="too short"):
            ra.Layout(record).read("000")
    with pytest.raises(TypeError, match="must be a bool"):
        ra.Layout(NamedTuple("Odd", [("value", float)]))


def test_a_scripted_radio_is_heard_only_while_the_node_listens():
    async def node(radio, label, *, pause=0):
        heard = [await radio.listen(), await radio.transmit(radio.input)]
        await radio.sleep(radio.round + pause)
        radio.note("awake", label=label)
        return [*heard, await radio.receive(until=5), await radio.receive()]

    radio = ra.ScriptedRadio({1: ra.COLLISION, 2: "missed", 3: "slept", 5: 0}, input="own")
    assert radio.run(node, "01", pause=1) == [ra.COLLISION, None, None, 0]
    assert (radio.transmissions, radio.rounds) == ({2: "own"}, 5)
    assert radio.notes == [(4, "awake", {"label": "01"})]
    with pytest.raises(ra.EmulationError, match="round 5: the node waits forever"):
        ra.ScriptedRadio(input=1).run(node)
    with pytest.raises(ra.EmulationError, match="None is silence"):
        ra.ScriptedRadio().run(node)


@pytest.mark.parametrize("repeat", [1, 2])
@pytest.mark.parametrize(
    ("member", "advice"),
    [
        ("id", "write one into its label"),
        ("neighbors", "radio.listen"),
        ("send", r"await radio\.transmit"),
        ("trasmit", "did you mean radio.transmit"),
    ],
)
def test_what_a_radio_lacks_gets_advice(member, advice, repeat):
    async def node(radio, label):
        assert not hasattr(radio, member)
        return getattr(radio, member)

    with pytest.raises(ra.EmulationError, match=f"there is no radio.{member}.*{advice}"):
        ra.emulate("path:1", node, repeat=repeat)


def test_forwarding_a_collision_gets_advice():
    async def node(radio, label):
        await radio.transmit(("heard", ra.COLLISION))

    with pytest.raises(ra.EmulationError, match=r"`if heard is ra\.COLLISION`"):
        ra.emulate("path:1", node)
