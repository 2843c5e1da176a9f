"""`none` is a proof. The solver is held to plain enumeration, on random programs and tasks."""

import zlib
from dataclasses import replace
from functools import cache
from itertools import product
from random import Random

import networkx as nx
import pytest

import radioactors as ra
from radioactors.networks.graph import Network
from radioactors.runs.labelings import finding
from radioactors.runs.labelings.attempts import Attempts, FailedAttempt
from radioactors.runs.labelings.sat import SatProof
from radioactors.runs.options import RunOptions
from radioactors.runs.prepared import PreparedRun, read_for
from radioactors.runs.results import record_of
from tests.graphs import atlas
from tests.runs.labelings import programs
from tests.runs.labelings.programs import HARD, PATIENT, RELAY

LABELS = ["0", "1"]
THREE = ["", "0", "1"]
CHANNELS = [
    {},
    {"collision_detection": True},
    {"channel": "radio:sender=true"},
    {"channel": "beep"},
    {"channel": "beep:sender=true"},
    {"channel": "directed"},
]
TASKS = ["outputs", "stop_rounds", "labels", "energy", "leader", "mis", "size", "broadcast"]
CASES = 480


async def erratic(radio, label, *, variant, answers):
    """Does something else after each history, and its output depends on all of that."""
    history = [variant, label, radio.input]

    def draw(choices):
        return zlib.crc32(repr(history).encode()) // 7 % choices

    for _ in range(4):
        action = draw(40)
        if action < 14:
            history.append(await radio.transmit(("a", "b", (1,), (True,))[action % 4]))
        elif action < 24:
            history.append(await radio.listen())
        elif action < 31:
            history += [await radio.receive(radio.round + 1 + action % 3), radio.round]
        elif action < 35:
            history.append(await radio.sleep(radio.round + 1 + action % 2))
        elif action < 38:
            history += [await radio.receive(), radio.round]
        elif action == 38 and len(history) > 4:
            raise ValueError
    return answers[draw(len(answers))]


def task_of(kind, size, wanted):
    """With the answers that the nodes choose among. `wanted` is filled in with one run's facts."""
    own = {
        "outputs": lambda graph, outputs: wanted.setdefault(0, outputs) == outputs,
        "stop_rounds": lambda graph, o, stop_rounds: (
            wanted.setdefault(0, stop_rounds) == stop_rounds
        ),
        "labels": lambda graph, outputs, labels: wanted.setdefault(0, labels) == labels,
        "energy": lambda graph, outputs, energy: wanted.setdefault(0, energy) == energy,
    }
    if kind in own:
        return ra.Task(kind, own[kind], inputs=lambda graph: {0: "x"}), (0, 1)
    right = {"leader": False, "mis": False, "size": size, "broadcast": "hello"}[kind]
    return kind, (right, True) if kind == "mis" else (right, right, right, True)


def random_case(seed):
    rng = Random(seed)
    options = CHANNELS[seed % len(CHANNELS)].copy()
    graph = rng.choice(atlas()[3:31]).copy()
    if options.get("channel") == "directed":
        graph = graph.to_directed()
        tree = set(nx.bfs_edges(graph, 0))
        graph.remove_edges_from([e for e in graph.edges if e not in tree and rng.random() < 0.5])
    task, answers = task_of(TASKS[seed // len(CHANNELS) % len(TASKS)], len(graph), {})
    limit = rng.choice([{}, {}, {"max_rounds": 5}, {"claims": "rounds <= 5"}])
    params = {"variant": seed, "answers": answers}
    checked = RunOptions(**options, **limit, root=0, params=params)
    algorithm = ra.Algorithm("erratic", task, None, erratic)
    return PreparedRun(algorithm, read_for(algorithm, graph, checked).network, checked), rng


@cache
def solve(seed):
    """The labelings that work, and what the solver alone says."""
    prepared, rng = random_case(seed)
    size = len(prepared.problem.network)
    every = list(product(LABELS, repeat=size))
    rng.shuffle(every)
    working = [each for each in every if prepared.play(prepared.setup(each, tolerant=True)).ok]
    proof = SatProof(Attempts(prepared, None), [LABELS] * size)
    steps = list(proof.steps())
    return prepared, working, proof, steps


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, CASES, 60))
def test_the_solver_says_none_exactly_where_plain_enumeration_finds_nothing(first):
    for seed in range(first, first + 60):
        _, working, proof, steps = solve(seed)
        assert proof.is_proved == (not working), seed
        assert proof.is_proved or tuple(steps[-1]) in working, seed


@pytest.mark.slow
def test_both_answers_are_common_and_the_solver_needs_few_runs():
    nones = [steps for _, _, proof, steps in map(solve, range(CASES)) if proof.is_proved]
    assert CASES / 3 <= len(nones) <= CASES * 3 / 4
    labelings = sum(2 ** len(steps[0].labels) for steps in nones)
    assert sum(map(len, nones)) < labelings / 2


def test_no_labeling_serves_all_the_nodes_of_an_obstacle():
    obstacles = 0
    for prepared, _, proof, _ in map(solve, range(CASES)):
        if proof.obstacle:
            obstacles += 1
            for labels in product(LABELS, repeat=len(prepared.problem.network)):
                record = prepared.play(prepared.setup(labels, tolerant=True))
                is_late = [record.outcome.last_rounds[node] > 5 for node in proof.obstacle]
                unserved = record.faults.keys() & proof.obstacle
                assert unserved or (prepared.problem.claims and any(is_late))
    assert obstacles > CASES / 10


def labeling_of(*arguments, **options):
    return record_of(ra.run(*arguments, runtime="lockstep", **options)).label_search


@pytest.mark.slow
@pytest.mark.parametrize(
    ("algorithm", "network", "labels"),
    [
        (RELAY, HARD, THREE),
        (RELAY, "needs-go:12", ["", "0"]),
        (RELAY, "layered:40", ["", "0"]),
        (PATIENT, "needs-go:6", 1),
    ],
)
def test_networks_that_are_too_large_to_go_through(algorithm, network, labels):
    assert labeling_of(algorithm, network, root=0, find_labels=labels).labeling == "none"


def test_the_obstacle_is_a_few_nodes_and_is_shown():
    graph = nx.cycle_graph(4)
    nx.add_path(graph, [0, *range(4, 30)])
    result = ra.run(RELAY, graph, find_labels=["0"])
    assert "no labeling serves node 2" in str(result)


def test_the_solver_takes_nothing_from_the_budget_of_the_other_proof(monkeypatch):
    def idle(self):
        while True:
            self._attempts.spent += 1
            yield None

    options = {"find_labels": ["", "0"], "label_budget": 300, "root": 0}
    monkeypatch.setattr(finding, "can_express", lambda *_: False)
    alone = labeling_of(RELAY, "needs-go:3", **options)
    monkeypatch.undo()
    monkeypatch.setattr(SatProof, "steps", idle)
    assert labeling_of(RELAY, "needs-go:3", **options) == alone
    assert (alone.labeling, alone.runs > 40) == ("none", True)


def test_the_solver_keeps_to_the_budget():
    options = {"root": 0, "find_labels": 1, "label_budget": 50}
    assert labeling_of(PATIENT, "needs-go:6", **options).labeling == "undecided"


def proof_for(node, graph, **options):
    algorithm = replace(RELAY, node=node)
    prepared = PreparedRun(algorithm, Network.of(graph), RunOptions(**options))
    proof = SatProof(Attempts(prepared, "message"), [LABELS] * len(graph))
    return proof, list(proof.steps())


def test_a_run_that_was_only_given_up_rules_out_nothing():
    async def slow(radio, label):
        for _ in range(1000):
            await radio.listen()
        return await programs.relay(radio, label)

    proof, steps = proof_for(slow, nx.path_graph(2))
    assert not proof.is_proved
    assert all(isinstance(step, FailedAttempt) for step in steps)


def test_what_lies_past_the_horizon_may_do_anything():
    async def late(radio, label):
        await radio.sleep(10**6)
        return await programs.relay(radio, label)

    proof, steps = proof_for(late, nx.cycle_graph(4))
    assert (proof.is_proved, steps[-1][1] != steps[-1][3]) == (False, True)


def test_a_run_with_another_message_teaches_no_history():
    async def guess(radio, label):
        return await programs.relay(radio, "0") if label == "1" else "hello"

    proof, steps = proof_for(guess, nx.path_graph(3))
    assert (proof.is_proved, steps[-1]) == (False, ["1"] * 3)


def test_a_guess_that_another_message_exposes_does_not_rule_out_the_right_output():
    async def guess_or_listen(radio, label):
        if label == "":
            return "hello"
        message = await radio.receive() if radio.input is None else radio.input
        if label == "1":
            await radio.transmit(message)
        return message

    algorithm = ra.Algorithm("guess-or-listen", "broadcast", None, guess_or_listen)
    prepared = PreparedRun(algorithm, Network.of(nx.cycle_graph(4)), RunOptions(root=0))
    proof = SatProof(Attempts(prepared, "message"), [THREE] * 4)
    *_, labels = proof.steps()
    assert not proof.is_proved
    assert {labels[1], labels[3]} == {"0", "1"}


def test_a_node_that_contradicts_itself_proves_nothing():
    calls = []

    async def moody(radio, label):
        calls.append(label)
        return await radio.sleep(1 + len(calls))

    assert not proof_for(moody, nx.path_graph(4))[0].is_proved


@pytest.mark.parametrize(
    "options", [{"crashes": {1: 1}}, {"wake": {1: 2}}, {"jammed": [1]}, {"frequencies": 2}]
)
def test_what_the_clauses_cannot_say_is_left_to_the_other_proof(options, monkeypatch):
    monkeypatch.setattr(finding, "_HEAD_START", -99)
    monkeypatch.setattr(SatProof, "_solve", None)
    assert labeling_of(RELAY, "cycle:4", find_labels=1, **options).labeling != "undecided"


def test_a_node_with_a_generator_of_its_own_is_refused():
    rng = Random(0)

    async def unreliable(radio, label):
        message = await programs.relay(radio, "0")
        return message if rng.random() > 0.01 else None

    with pytest.raises(ra.InputError, match="act differently"):
        ra.run(replace(RELAY, node=unreliable), "path:2", find_labels=1)
