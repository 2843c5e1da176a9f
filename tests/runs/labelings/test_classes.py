import json
import random
from dataclasses import replace

import networkx as nx
import pytest

import radioactors as ra
from tests.graphs import atlas
from tests.runs.labelings import programs

MODELS = [
    {},
    {"collision_detection": True},
    {"channel": "beep"},
    {"channel": "radio:sender=true"},
    {"channel": "beep:sender=true"},
    {"channel": "directed"},
]


def cases(count):
    coins = random.Random(0)
    for graph in coins.sample(atlas(), count):
        labels = {node: coins.choice(["", "", "", "1"]) for node in graph}
        yield graph, labels, coins.choice([None, *graph])


def plainly_refined(graph, labels, root, collision_detection=False, channel="radio"):
    """The rule as the manual states it, with every node looked at in every step."""
    name = {node: (labels[node], node == root) for node in graph}
    for _ in graph:
        before, name = name, {}
        for node in graph:
            others = [before[v] for v in graph[node] if before[v] != before[node]]
            counts = {
                (each, min(others.count(each), 1 if channel == "beep" else 2)) for each in others
            }
            hears = collision_detection or any(count == 1 for _, count in counts)
            name[node] = before[node], frozenset(counts) if hears else None
        numbers = {each: number for number, each in enumerate(dict.fromkeys(name.values()))}
        name = {node: numbers[each] for node, each in name.items()}
    return [{v for v in graph if name[v] == number} for number in sorted(set(name.values()))]


@pytest.mark.parametrize("model", MODELS[:3], ids=str)
def test_the_classes_are_those_of_the_plain_rule(model):
    for case in cases(400):
        assert ra.indistinguishable(*case, **model) == plainly_refined(*case, **model)


async def erratic(radio, label, *, program):
    """Each `program` is another function from a history to the next action."""
    history = [program, label, radio.input]
    for _ in range(14):
        choice = random.Random(repr(history)).randrange(8)
        history.append(await (radio.transmit(choice) if choice < 3 else radio.listen()))
    return repr(history)


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_no_program_separates_two_nodes_of_a_class(model):
    shared = separated = 0
    for program, (graph, labels, root) in enumerate(cases(120)):
        if model == {"channel": "directed"}:
            graph = nx.DiGraph([*graph.edges, *((v, u) for u, v in list(graph.edges)[1:])])
            graph.add_nodes_from(labels)
        given = {"inputs": {} if root is None else {root: 1}, "params": {"program": program}}
        outputs = ra.emulate(graph, erratic, labels, runtime="lockstep", **given, **model).outputs
        classes = ra.indistinguishable(graph, labels, root, **model)
        assert all(len({outputs[node] for node in members}) == 1 for members in classes)
        shared += len(graph) - len(classes)
        separated += len(set(outputs.values())) == len(classes)
    assert shared > 50
    assert separated > 60  # so the classes are not needlessly fine either


def test_a_long_path_is_refined_to_its_end():
    assert len(ra.indistinguishable("path:20000", None, root=0)) == 20_000


def test_an_unknown_channel_is_refused():
    with pytest.raises(ra.InputError, match="not for sinr"):
        ra.indistinguishable("geometric:5", None, channel="sinr")


def different(graph, outputs):
    return {
        v: "is like a neighbour" for v in graph if any(outputs[u] == outputs[v] for u in graph[v])
    }


@pytest.mark.parametrize(
    ("task", "network", "words"),
    [
        ("broadcast", "cycle:4", "Node 2 can never hear the message"),
        ("leader", "cycle:5", "none can be the only leader"),
        ("mis", "complete:3", "Neither node 0 nor a neighbour can join"),
        ("topology", "path:3", "must report different degrees"),
        (ra.Task("colour", different), "path:2", "Nodes 0 and 1 always have the same history"),
    ],
)
def test_a_forced_failure_is_explained(task, network, words):
    algorithm = ra.Algorithm("mine", task, None, programs.announcing)
    assert words in str(ra.run(algorithm, network))


@pytest.mark.parametrize(
    "options", [{"collision_detection": True}, {"channel": "radio:sender=true"}]
)
def test_a_failure_that_is_not_forced_is_not_said_to_be(options):
    algorithm = replace(programs.RELAY, node=programs.announcing)
    assert "no algorithm" not in str(ra.run(algorithm, "cycle:4", **options))
    assert "no algorithm" not in str(ra.run(algorithm, "path:4"))


def test_the_command_and_the_picture_show_the_classes(cli):
    _, out, _ = cli("indistinguishable", "cycle:4", "--root", 0, "--json")
    assert json.loads(out)["classes"] == [["0"], ["1", "3"], ["2"]]
    page = ra.run(programs.RELAY, "cycle:5", find_labels=["0"]).view(color="class")
    assert "like node 1" in page.html
    assert "like node 2" in page.html


@pytest.mark.slow
def test_the_first_trace_of_a_process_does_not_look_like_a_coin(start, tmp_path):
    run = "run", f"{programs.__file__}:RELAY", "path:2", "--trace", tmp_path / "t.jsonl", "--json"
    out, _ = start("-m", "radioactors", *run).communicate()
    assert json.loads(out)["remarks"] == []
