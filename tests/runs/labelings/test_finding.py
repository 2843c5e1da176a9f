import json
import random
from dataclasses import replace
from itertools import product

import networkx as nx
import pytest

import radioactors as ra
from radioactors.runs.labelings import attempts, finding
from tests.graphs import atlas
from tests.runs.labelings import programs
from tests.runs.labelings.programs import RELAY

THREE = ["", "0", "1"]


def find(algorithm, network, labels, **options):
    return ra.run(algorithm, network, find_labels=labels, runtime="lockstep", **options)


def works(algorithm, graph, labels, **options):
    try:
        return ra.run(algorithm, graph, labels=labels, runtime="lockstep", **options).ok
    except ra.EmulationError:
        return False


def ends_with_a_one(graph, outputs, labels):
    return labels[max(graph)] == "1" and graph.degree[max(graph)] > 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("node", "task", "labels", "options"),
    [
        (programs.relay, "broadcast", ["", "0"], {"claims": "transmissions <= 2"}),
        (programs.relay, "broadcast", ["0", "1"], {"claims": "rounds <= 3"}),
        (programs.relay, "broadcast", ["", "0", "00"], {"claims": "distinct_labels <= 1"}),
        (
            programs.relay,
            "broadcast",
            ["", "00", "1"],
            {"claims": ["label_bits <= 1", "rounds <= 3"]},
        ),
        (programs.relay, "broadcast", ["", "0"], {"crashes": {1: 2}}),
        (programs.relay, "broadcast", ["0", "1"], {"wake": {1: 3}, "max_rounds": 4}),
        (programs.dozing, "broadcast", ["", "1"], {"claims": "rounds <= 3"}),
        (programs.dozing, "broadcast", ["", "1"], {"dormant": True, "claims": "rounds <= 3"}),
        (programs.polling, "broadcast", ["", "0"], {"max_rounds": 9}),
        (programs.hopping, "broadcast", ["0", "1"], {"frequencies": 2, "claims": "rounds <= 5"}),
        (programs.announcing, "leader", ["0", "1"], {}),
        (
            programs.announcing,
            "mis",
            ["0", "1"],
            {"claims": "transmissions <= 1", "channel": "beep"},
        ),
        (programs.counting, "size", THREE, {}),
        (programs.announcing, ra.Task("sees", ends_with_a_one), ["0", "00", "1"], {}),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_none_is_said_exactly_where_plain_enumeration_finds_nothing(node, task, labels, options):
    algorithm, answers = ra.Algorithm("mine", task, None, node), set()
    for graph in atlas()[1:10] if labels[2:] else atlas()[1:31]:  # up to 4 nodes, or up to 5
        every = (dict(zip(graph, each, strict=True)) for each in product(labels, repeat=len(graph)))
        exists = any(works(algorithm, graph, each, **options) for each in every)
        result = find(algorithm, graph, labels, **options)
        assert result.labeling == ("found" if exists else "none"), list(graph.edges)
        assert works(algorithm, graph, result.labels, **options) == exists
        answers.add(exists)
    assert answers == {True, False}


@pytest.mark.parametrize(("rounds", "labeling"), [(2, "none"), (3, "found")])
def test_the_best_labeling_of_the_four_cycle_takes_three_rounds(rounds, labeling):
    result = find(RELAY, "cycle:4", 1, claims=f"rounds <= {rounds}")
    assert result.labeling == labeling
    assert result.ok == (labeling == "found")
    assert ra.run(RELAY, "path:1").labeling is None


def test_nodes_that_the_run_never_reaches_are_not_varied():
    graph = nx.cycle_graph(4)
    nx.add_path(graph, [2, *range(4, 60)])
    result = find(RELAY, graph, ["0", "00", "1" * 9], claims="rounds <= 99", label_budget=2000)
    assert result.labeling == "none"


@pytest.mark.parametrize("network", ["grid:12x12", "geometric:150"])
def test_a_large_network_takes_few_runs(network):
    assert find(RELAY, network, THREE, label_budget=300).labeling == "found"


def test_a_node_that_needs_many_rounds_is_not_given_up(monkeypatch):
    async def slow(radio, label):
        for _ in range(2 * attempts._SHORT_PATIENCE):
            await radio.listen()
        return await programs.relay(radio, label)

    assert find(replace(RELAY, node=slow), "cycle:4", 1).labeling == "found"


def test_labels_must_work_for_other_messages_too():
    async def guess(radio, label):
        return "hello"

    assert find(replace(RELAY, node=guess), "path:2", 1).labeling == "none"
    assert find(replace(RELAY, node=guess), "path:2", 1, message="hello").labeling == "found"


@pytest.mark.parametrize("network", ["complete:3", "complete:5"])
def test_labels_for_a_consensus_must_work_for_equal_inputs_too(network):
    async def obey(radio, label):
        if label == "1":
            await radio.transmit(radio.input)
            return radio.input
        heard = await radio.listen()
        return "neither" if heard == radio.input else heard

    algorithm = ra.Algorithm("obey", "consensus", None, obey)
    assert find(algorithm, network, 1).labeling == "none"


def test_a_check_that_raises_proves_nothing():
    def check(graph, outputs):
        return 1 / sum(outputs.values()) == 1 / 3

    async def bit(radio, label):
        return int(label)

    algorithm = ra.Algorithm("bits", ra.Task("three", check), None, bit)
    assert find(algorithm, "path:3", 1).labeling == "found"
    with pytest.raises(ra.InputError, match="ZeroDivisionError"):
        find(algorithm, "path:2", 1)


async def private_coins(radio, label):
    return radio.random.random()


async def global_rng(radio, label):
    return random.random()


@pytest.mark.parametrize(
    ("node", "options", "reason"),
    [
        (private_coins, {}, "nodes that draw coins"),
        (global_rng, {}, "global `random`"),
        (programs.relay, {"loss": 0.1}, "with loss"),
        (programs.relay, {"jam": 0.1}, "random jamming"),
        (programs.relay, {"labels": {0: "", 1: ""}}, "replaces the oracle"),
        (programs.relay, {"find_labels": ["2"]}, "list of bit strings"),
        (programs.relay, {"find_labels": "01"}, "list of bit strings"),
        (programs.relay, {"find_labels": []}, "list of bit strings"),
        (programs.relay, {"find_labels": 99}, "from 0 to 16 bits"),
    ],
)
def test_it_is_refused_with_the_reason(node, options, reason):
    with pytest.raises(ra.InputError, match=reason):
        ra.run(replace(RELAY, node=node), "path:2", **{"find_labels": 1} | options)


def test_the_command_saves_labels_that_repeat_the_run(cli, tmp_path):
    run, saved = ("run", f"{programs.__file__}:RELAY", "cycle:4"), tmp_path / "labels.csv"
    status, out, _ = cli(*run, "--find-labels", ",0,1", "--save-labels", saved, "--json")
    assert status == 0
    assert json.loads(out)["labeling"] == "found"
    assert cli(*run, "--labels", saved).status == 0
    assert cli(*run, "--find-labels", "0,0").status == 1
    status, out, _ = cli(*run, "--find-labels", "1", "--label-budget", 1)
    assert status == 2
    assert "raise --label-budget" in out


@pytest.mark.slow
def test_a_sweep_and_an_audit_find_labels_too():
    rows = ra.sweep(RELAY, "cycle", sizes=[4, 5], find_labels=["0"], progress=False)
    assert [(row["verdict"], row["labeling"]) for row in rows] == [
        ("no labels", "none"),
        ("correct", "found"),
    ]
    assert ra.audit(RELAY, "cycle:4", find_labels=1).result.ok


def test_a_check_that_changes_the_outputs_proves_nothing_false():
    async def node(radio, label):
        return [] if label == "1" else ["a problem"]

    def check(graph, outputs):
        return {node: problems.pop() for node, problems in outputs.items() if problems}

    algorithm = ra.Algorithm("emptied", ra.Task("none left", check), None, node)
    assert find(algorithm, "path:6", 1).labeling == "found"


@pytest.mark.parametrize("kind", ["frequency", "labels", "notes", "metric"])
def test_the_proof_tells_apart_labels_that_differ_only_off_the_air(kind, monkeypatch):
    """Label 1 at the last node is all that works. The proof alone must get there."""
    monkeypatch.setattr(finding.LocalSearch, "steps", lambda self: iter(()))

    async def node(radio, label):
        radio.note("label", bits=label)
        if radio.input is not None:
            radio.tune(int(kind == "frequency"))
            return await radio.transmit("x")
        radio.tune(int(label) if kind == "frequency" else 0)
        return await radio.listen()

    checks = {
        "frequency": lambda graph, outputs: outputs[1] == "x",
        "labels": lambda graph, outputs, labels: labels[1] == "1",
        "notes": lambda graph, outputs, notes: notes[1][3]["bits"] == "1",
        "metric": lambda graph, outputs: True,
    }
    task = ra.Task("t", checks[kind], inputs=lambda graph: {0: "x"})
    algorithm = ra.Algorithm("a", task, None, node)
    if kind == "metric":
        zeros = lambda graph, outputs, labels: {"zeros": labels[1].count("0")}  # noqa: E731
        algorithm = replace(algorithm, metrics=zeros, claims=["zeros <= 0"])
    assert find(algorithm, "path:2", 1, frequencies=2).labeling == "found"
