"""An adversary with a budget. Its pruning is held to plain enumeration, on random programs."""

import itertools
import zlib
from dataclasses import replace

import networkx as nx
import pytest

import radioactors as ra
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import Activity, Adversary, Branching
from radioactors.workers.payloads import Payload
from tests.searches.conftest import search

LAST_ROUND = 5


def numbered(graph):
    return {node: f"{place:b}" for place, node in enumerate(graph)}


async def erratic(radio, label, *, variant=0):
    """Does something else for each history, and gives that history as its output."""
    history = [variant, label]
    while radio.round <= LAST_ROUND:
        action = zlib.crc32(repr(history).encode()) % 11
        later = min(LAST_ROUND + 1, radio.round + 2)
        if action < 3:
            history.append(await radio.transmit(len(history)))
        elif action < 6:
            history.append(await radio.listen())
        elif action < 8:
            history += [await radio.receive(later), radio.round]
        elif action < 10:
            history.append(await radio.sleep(later))
        else:
            break
    return repr(history)


class EveryOtherTime(ra.Channel):
    """It has a state, and carries beyond the links."""

    def start(self):
        self.calls = 0

    def hear(self, round, transmitters):
        self.calls += 1
        return dict.fromkeys(self.graph, transmitters[0]) if self.calls % 2 else {}


def outputs_alone(graph, outputs):
    return True


def with_energy(graph, outputs, energy):
    return True


def with_the_root(graph, outputs, root):
    return True


def with_jammed(graph, outputs, jammed):
    return True


SETTINGS = {
    "plain": (outputs_alone, {}, None),
    "collision detection": (outputs_alone, {"collision_detection": True}, None),
    "beeps": (outputs_alone, {"channel": "beep:sender=true"}, None),
    "a channel with a state": (outputs_alone, {"channel": EveryOtherTime()}, None),
    "the root is needed": (with_the_root, {}, None),
    "a check of energy": (with_energy, {}, lambda r: [*map(r.outcome.awake_rounds, range(3))]),
    "a claim on rounds": (outputs_alone, {"claims": ["rounds <= 9"]}, lambda r: r.rounds),
    "a claim on transmissions": (
        outputs_alone,
        {"claims": ["transmissions <= 99"]},
        lambda r: r.transmissions,
    ),
    "a check of jammed rounds": (
        with_jammed,
        {},
        lambda r: sorted(each for each in r.problem.conditions.jammed if each <= r.rounds),
    ),
}
GRAPHS = [nx.path_graph(4), nx.star_graph(3), nx.cycle_graph(4), nx.lollipop_graph(3, 1)]


def by_branching(spec, adversary):
    records = []
    pending = [spec]
    seen = set()
    while pending:
        spec = pending.pop()
        activity = Activity()
        records.append(spec.execute([activity]))
        for options in adversary.branches(records[-1], activity, Branching.ALL):
            if repr(options) not in seen:
                seen.add(repr(options))
                pending.append(spec.changed(**options))
    return records


def branches_of(algorithm, budget, oblivious=False, **options):
    """What the adversary adds to the run without faults on two nodes."""
    spec = RunSpec(Payload("", None, original=algorithm), [[1], [0]], options)
    adversary = replace(Adversary.parse(budget), is_oblivious=oblivious)
    activity = Activity()
    return adversary.branches(spec.execute([activity]), activity, Branching.ALL)


def by_enumeration(spec, graph, crashes, jams, spared):
    """Every schedule that keeps the rule of the manual, with no help from the adversary."""
    rounds = range(1, LAST_ROUND + 1)
    for crash_count, jam_count in itertools.product(range(crashes + 1), range(jams + 1)):
        for nodes, when, jammed in itertools.product(
            itertools.combinations(set(graph) - spared, crash_count),
            itertools.product(rounds, repeat=crash_count),
            itertools.combinations(rounds, jam_count),
        ):
            schedule = dict(zip(nodes, when, strict=True))
            living = ([v for v in graph if schedule.get(v, 99) > round] for round in when)
            if all(nx.is_connected(graph.subgraph(each)) for each in living):
                record = spec.changed(crashes=schedule, jammed=list(jammed)).execute()
                if record.outcome.crashed == schedule.keys():
                    yield record


@pytest.mark.slow
@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize(("crashes", "jams"), [(2, 0), (0, 2), (1, 1)])
def test_branching_reaches_whatever_plain_enumeration_does(setting, crashes, jams):
    check, options, more = SETTINGS[setting]
    algorithm = ra.Algorithm("erratic", ra.Task("any", check), numbered, erratic)
    adversary = Adversary.parse(f"crash:{crashes},jam:{jams}")
    spared = {0} if check is with_the_root else set()

    def essence(record):
        return repr((sorted(record.outcome.outputs.items()), more and more(record)))

    made = 0
    needed = 0
    for variant in range(8):
        graph = GRAPHS[variant % len(GRAPHS)]
        neighbors = [list(graph[node]) for node in graph]
        own = {"params": {"variant": variant}, **options}
        spec = RunSpec(Payload("", None, original=algorithm), neighbors, own)
        branched = by_branching(spec, adversary)
        enumerated = list(by_enumeration(spec, graph, crashes, jams, spared))
        assert set(map(essence, branched)) == set(map(essence, enumerated))
        made += len(branched)
        needed += len(enumerated)
    assert made < needed * 0.7 or setting != "plain"


def test_a_channel_with_a_state_is_jammed_even_where_nobody_heard_anything():
    async def twice(radio, label):
        for _ in range(2):
            await (radio.transmit("x") if label == "0" else radio.listen())

    algorithm = ra.Algorithm("twice", ra.Task("any", outputs_alone), numbered, twice)
    assert {"jammed": [2]} in branches_of(algorithm, "jam", channel=EveryOtherTime())


def test_repeated_beeps_are_jammed_even_while_all_nodes_sleep():
    async def beep(radio, label):
        await radio.sleep(3)
        await radio.transmit(True)

    algorithm = ra.Algorithm("beep", ra.Task("any", outputs_alone), numbered, beep)
    assert {"jammed": [1]} not in branches_of(algorithm, "jam", channel="beep")
    assert {"jammed": [1]} in branches_of(algorithm, "jam", channel="beep", repeat=3)


def test_the_nodes_that_a_crash_cuts_off_count_against_the_budget():
    async def listen(radio, label):
        await radio.listen()

    algorithm = ra.Algorithm("listen", ra.Task("any", outputs_alone), numbered, listen)
    spec = RunSpec(Payload("", None, original=algorithm), [[1], [0, 2], [1]], {})
    activity = Activity()
    record = spec.execute([activity])
    branches = Adversary.parse("crash:1").branches(record, activity, Branching.ALL)
    assert {tuple(each["crashes"]) for each in branches} == {(0,), (2,)}


def test_an_adversary_that_may_not_see_the_coins_has_new_ones_drawn():
    async def toss(radio, label):
        await radio.sleep(radio.random.randint(4, 6))

    algorithm = ra.Algorithm("toss", ra.Task("any", outputs_alone), numbered, toss)
    branches = branches_of(algorithm, "jam", oblivious=True)
    assert len({each["seed"] for each in branches}) == len(branches) > 2
    assert not any("seed" in each for each in branches_of(algorithm, "crash"))


async def take_turns(radio, label, *, turns=2):
    """Consensus on a clique. The first nodes announce in turn, and the last heard wins."""
    value = radio.input
    for turn in range(turns):
        if turn == int(label, 2):
            await radio.transmit(value)
        elif (heard := await radio.listen()) is not None:
            value = heard
    return value


TURNS = ra.Algorithm("turns", "consensus", numbered, take_turns)
CLIQUES = {"networks": "complete", "nodes": 5, "runs": 10}


@pytest.mark.slow
class TestSearch:
    def test_f_crashes_need_one_more_turn(self):
        assert search(TURNS, adversary="crash", **CLIQUES).ok
        case = search(TURNS, adversary="crash:turns", **CLIQUES).counterexample
        assert (len(case.graph), case.options["crashes"]) == (4, {0: 1, 1: 1})
        report = search(TURNS, adversary="crash:turns-1", params={"turns": 3}, **CLIQUES)
        assert report.ok
        assert "every choice: on 5 networks of 1 to 5 nodes" in report.to_dict()["covered"]
        assert "sampled faults" not in str(report)

    def test_a_counterexample_has_the_fewest_faults_and_its_command_fails(self, repeat):
        case = search("executor", "grid:3x3", adversary="jam:6", repeat=2, runs=20).counterexample
        assert len(case.options["jammed"]) == 2
        assert repeat(case).status == 1

    def test_fewer_faults_are_found_although_none_of_many_can_be_dropped(self, monkeypatch):
        def check(graph, outputs, jammed):
            return len(jammed) < 3 and jammed != [4, 5]

        monkeypatch.setattr("radioactors.searches.engine._WORK_ON_FAULTS", 0)
        algorithm = replace(
            TURNS, task=ra.Task("few", check, inputs=lambda g: dict.fromkeys(g, "x"))
        )
        options = {"adversary": "jam:5", "params": {"turns": 9}, "runs": 3}
        assert search(algorithm, "path:2", **options).counterexample.options["jammed"] == [4, 5]

    def test_the_root_is_spared_only_if_the_task_needs_it(self):
        async def obey(radio, label):
            await radio.listen()
            return label == "1"

        def crown(graph, root):
            return {node: f"{node == root:b}" for node in graph}

        report = search(ra.Algorithm("crown", "leader", crown, obey), adversary="crash", nodes=3)
        assert report.counterexample.options == {"crashes": {0: 1}}
        assert "the root too" in str(report)
        spared = search("executor", "complete:3", adversary="crash:2", runs=4)
        assert spared.ok
        assert "but the root or the sources" in str(spared)

    def test_survivors_must_be_reached_along_one_way_links(self):
        ring = nx.DiGraph([(0, 1), (1, 2), (2, 0)])
        options = {"channel": "directed", "root": 0, "params": {"turns": 2}, "runs": 9}
        assert search(replace(TURNS, task="broadcast"), ring, adversary="crash", **options).ok

    def test_there_is_no_limit_on_the_round(self):
        async def late(radio, label):
            await radio.sleep(10**6)
            return await take_turns(radio, label, turns=1)

        case = search(replace(TURNS, node=late), "path:2", adversary="jam", runs=1).counterexample
        assert case.options["jammed"] == [10**6]

    def test_coverage_is_claimed_only_where_the_work_sufficed(self, monkeypatch):
        monkeypatch.setattr("radioactors.searches.engine._WORK_ON_FAULTS", 0.004)
        report = search(TURNS, "complete:9", adversary="crash:3", params={"turns": 4}, runs=2)
        assert report.ok
        assert "every choice" not in str(report)
        assert "sampled faults: on all networks" in report.to_dict()["covered"]

    def test_too_many_branches_are_not_called_covered(self, monkeypatch):
        monkeypatch.setattr("radioactors.searches.stages.faults._MOST_RUNS_WAITING", 2)
        assert "every choice" not in str(search(TURNS, "complete:5", adversary="crash", runs=1))

    def test_the_worst_faults(self):
        async def persist(radio, label):
            while label == "1" and await radio.listen() is None:
                pass
            for _ in range(9 * (label == "0")):
                await radio.transmit("x")

        def heard(graph, outputs, stop_rounds):
            return {"heard": stop_rounds[1]}

        algorithm = ra.Algorithm(
            "a", ra.Task("any", outputs_alone), numbered, persist, metrics=heard
        )
        worst = search(algorithm, "path:2", adversary="jam:3", worst="heard", runs=1).worst
        assert (worst.value, worst.options["jammed"]) == (4, [1, 2, 3])

    def test_a_late_start_is_tried_in_every_round(self):
        async def fragile(radio, label):
            if label == "0":
                await radio.sleep(40)
                await radio.transmit("x")
                return True
            return await radio.listen() is None

        algorithm = ra.Algorithm("a", ra.Task("t", lambda g, o: all(o.values())), numbered, fragile)
        case = search(algorithm, "path:2", adversary="wake:1", runs=1).counterexample
        assert case.options["wake"] == {1: 40}

    def test_a_late_start_is_tried_for_as_long_as_jamming_makes_the_run_last(self):
        async def retry(radio, label):
            """If node 1 misses node 0 in round 1, it calls out in round 30."""
            if label == "0":
                return await radio.transmit("x") or True
            if label == "10":
                return await radio.listen() != "again"
            if await radio.listen() is None:
                await radio.sleep(30)
                await radio.transmit("again")
            return True

        def check(graph, outputs, wake):
            return all(outputs.values()) or wake.keys() != {2}

        algorithm = ra.Algorithm("retry", ra.Task("t", check), numbered, retry)
        case = search(algorithm, "path:3", adversary="wake:1,jam:1", runs=1).counterexample
        assert (case.options["wake"], case.options["jammed"]) == ({2: 30}, [1])

    def test_two_late_nodes_do_not_postpone_each_other_for_ever(self):
        algorithm = replace(TURNS, task=ra.Task("any", outputs_alone, inputs=numbered))
        report = search(algorithm, "path:2", adversary="wake:2,jam:1", runs=1)
        assert "every choice" in str(report)

    def test_a_check_may_tell_a_disturbed_run_that_nobody_noticed(self):
        async def wait(radio, label):
            await radio.sleep(3)

        task = ra.Task("calm", lambda graph, outputs, undisturbed: undisturbed)
        pilot = branches_of(ra.Algorithm("wait", task, numbered, wait), "jam")
        assert {"jammed": [1]} in pilot

    @pytest.mark.parametrize(
        ("budget", "fault"), [("jam", {"jammed": [20]}), ("crash", {"crashes": {1: 20}})]
    )
    def test_an_oracle_that_expects_faults_may_make_the_run_longer(self, budget, fault):
        def oracle(graph, undisturbed):
            return dict.fromkeys(graph, "0" if undisturbed else "1")

        async def wait(radio, label):
            await radio.sleep(21 if label == "1" else 2)

        algorithm = ra.Algorithm("wait", ra.Task("any", outputs_alone), oracle, wait)
        assert fault in branches_of(algorithm, budget)

    def test_a_check_may_excuse_what_nobody_could_solve(self):
        def check(graph, outputs, wake, jammed):
            return bool(wake or jammed) or len(set(outputs.values())) == 1

        task = replace(ra.get_task("consensus"), check=check)
        report = search(replace(TURNS, task=task), "path:2", adversary="wake:1,jam:2", runs=4)
        assert report.ok
        assert "jammed rounds only until the run ends" in str(report)

    def test_only_without_a_claim_on_a_chance_does_it_see_the_coins(self):
        async def hide(radio, label):
            """The source sends once, in one of 16 rounds."""
            if radio.input is None:
                return await radio.receive(17)
            await radio.sleep(radio.random.randint(1, 16))
            await radio.transmit(radio.input)
            return radio.input

        algorithm = ra.Algorithm("hide", "broadcast", None, hide)
        options = {"networks": "path:2", "adversary": "jam", "runs": 20, "root": 0}
        report = search(algorithm, **options)
        assert report.counterexample
        assert "it knows   the coins" in str(report)
        oblivious = search(algorithm, claims="failure <= 1/16", **options)
        assert oblivious.ok
        assert "faults are fixed before seeds are drawn" in str(oblivious)
        assert search(algorithm, claims="failure <= 1/200", **options).counterexample.trials

    @pytest.mark.parametrize("more", [{}, {"trials": 50}])
    def test_a_claim_on_a_chance_hides_no_fault_that_always_works(self, more):
        options = {"adversary": "crash:2", "claims": "failure <= 0.1", "runs": 1, **more}
        assert len(search(TURNS, "complete:6", **options).counterexample.options["crashes"]) == 2

    def test_all_inputs_of_two_values_are_tried_on_tiny_networks(self):
        async def least(radio, label):
            values = [radio.input]
            for turn in range(3):
                is_own = turn == int(label, 2)
                values.append(await (radio.transmit(radio.input) if is_own else radio.listen()))
            return "2" if values == ["1", None, "0", "1"] else min(filter(None, values))

        case = search(replace(TURNS, node=least), "complete:3", runs=1).counterexample
        assert case.options["inputs"] == {0: "1", 1: "0", 2: "1"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("crash:", "not arithmetic"),
        ("crash:-1", "negative"),
        ("crash:1,crash:2", "two budgets"),
        ("crash:rounds", "unknown name"),
        ("jamm:2", "did you mean 'jam'"),
        (2, "is a text"),
    ],
)
def test_a_bad_budget_is_refused(text, words):
    with pytest.raises(ra.InputError, match=words):
        search("executor", adversary=text)


@pytest.mark.parametrize(
    ("outputs", "wrong"),
    [({0: "b", 1: "b"}, []), ({0: "a", 1: "b", 2: "b"}, [0]), ({0: "d", 1: "d"}, [0, 1])],
)
def test_consensus_is_agreement_and_validity(outputs, wrong):
    check = ra.get_task("consensus").check
    assert sorted(check(nx.path_graph(3), outputs, {0: "a", 1: "c", 2: "b"})) == wrong
