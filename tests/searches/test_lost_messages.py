"""A counterexample to gathering says which message is missing, and where it was lost."""

import networkx as nx
import pytest

import radioactors as ra
from radioactors.searches.lost_messages import find_loss


async def scripted(radio, label, *, scripts):
    """Follow a script, with a letter for each round, and output all that has been heard.

    The letters are T to transmit all that the node has, O to transmit its own message alone, and
    L to listen. F listens and forgets.
    """
    known = [radio.input]
    for step in scripts.split(",")[int(label, 2)]:
        if step in "TO":
            await radio.transmit(tuple(known) if step == "T" else (radio.input,))
        elif (heard := await radio.listen()) and step == "L":
            known += [message for message in heard if message not in known]
    return known


def numbered(graph, root):
    return {v: f"{v:b}" for v in graph}


SCRIPTED = ra.Algorithm("scripted", "gather", numbered, scripted)


def loss(graph, scripts, **options):
    options = {
        "inputs": {v: f"m{v}" for v in graph},
        "root": 0,
        "params": {"scripts": scripts},
    } | options
    return find_loss(ra.run(SCRIPTED, graph, **options)._record)


LACKS_1 = "node 0 lacks the message 'm1' of node 1: "
LACKS_2 = "node 0 lacks the message 'm2' of node 2: "
SENT = "node 1 sent it in round 1, but "
HEARD = "node 1 heard it in round 1, but "


@pytest.mark.parametrize(
    ("scripts", "options", "node", "round", "words"),
    [
        ("T,T", {}, 0, 1, SENT + "node 0 was transmitting too"),
        ("L,LT", {}, 0, 2, "node 1 sent it in round 2, but node 0 had already stopped"),
        ("L,T", {"jammed": [1]}, 0, 1, SENT + "that round was jammed"),
        ("L,T", {"loss": 1}, 0, 1, SENT + "the channel lost it on the way to node 0"),
        ("F,T", {}, 0, 1, "node 0 heard it in round 1, but left it out of its output"),
        ("L,L", {}, 1, 1, "node 1 had it, but never transmitted"),
    ],
)
def test_the_last_hop(scripts, options, node, round, words):
    assert loss(nx.path_graph(2), scripts, **options) == (node, round, LACKS_1 + words)


@pytest.mark.parametrize(
    ("scripts", "words"),
    [
        ("LL,LO,T", HEARD + "it is in nothing that node 1 transmitted after that"),
        ("LL,OL,LT", "node 1 heard it in round 2, but never transmitted after that"),
    ],
)
def test_a_relay_that_does_not_pass_it_on(scripts, words):
    assert loss(nx.path_graph(3), scripts).words == LACKS_2 + words


def test_a_collision_names_the_other_transmitter():
    words = LACKS_1 + SENT + "at node 0 it collided with node 2"
    assert loss(nx.star_graph(2), "L,T,T") == (0, 1, words)


def test_equal_messages_are_not_followed():
    found = loss(nx.star_graph(2), "L,T,T", inputs={0: "a", 1: "b", 2: "b"})
    assert found.words.endswith("'b' at least once, of the 2 times that it was an input")


def test_a_right_run_has_lost_nothing():
    assert loss(nx.path_graph(3), "LL,LT,T") is None


@pytest.mark.slow
def test_the_report_and_the_page_say_so():
    options = {"root": 0, "params": {"scripts": "L,T,T"}, "progress": False, "workers": 1}
    report = ra.search(SCRIPTED, "edges:0-1,0-2", runs=1, **options)
    words = "sent it in round 1, but at node 0 it collided with node"
    assert words in str(report)
    assert words in report.counterexample.result.view().html.partition("</h2>")[0]
