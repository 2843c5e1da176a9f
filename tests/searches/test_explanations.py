"""What a report says besides its verdict must be true too, and must not leave out what matters."""

import itertools
from dataclasses import replace

import pytest

import radioactors as ra
from radioactors.claims import chances
from radioactors.searches.stages import rates
from tests.searches import programs
from tests.searches.conftest import search

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("few_perturbations")]

SMALL = {"nodes": 4, "runs": 0}


async def flood(radio, label):
    message = radio.input or await radio.receive()
    await radio.transmit(message)
    return message


def in_bits(graph, message):
    return dict.fromkeys(graph, "".join(f"{ord(letter):07b}" for letter in message))


async def from_bits(radio, label):
    return "".join(chr(int(label[k : k + 7], 2)) for k in range(0, len(label), 7))


FLOOD = ra.Algorithm("flood", "broadcast", None, flood)


def test_a_failure_is_judged_although_the_work_for_counting_has_run_out(monkeypatch):
    monkeypatch.setattr("radioactors.searches.engine._WORK_ON_SMALL_NETWORKS", 0.01)
    report = search(programs.WHILE_OTHERS_TOSS, claims="failure <= 0.001", **SMALL)
    assert programs.is_the_star(report.counterexample.graph)


@pytest.mark.parametrize(
    "draw",
    ["random.Random().random()", "RNG.random()", "os.urandom(1)", "time.time()", "ARRAYS.random()"],
)
def test_code_that_has_a_generator_is_never_taken_to_be_deterministic(mine, draw):
    top = "import numpy\nRNG = random.Random(1)\nARRAYS = numpy.random.default_rng(1)"
    report = search(mine(top=top, oracle=draw), "path:2", claims="failure <= 1e-9", runs=1)
    assert (report.ok, report.undecided) == (False, 1)


def test_code_whose_runs_differ_is_not_taken_to_be_deterministic(mine):
    file = mine(top="CALLS = []", node="CALLS.append(0); len(CALLS) % 7 or await radio.listen()")
    assert not search(file, "path:2", claims="failure <= 1e-9", runs=1).ok


def test_determinism_is_named_as_an_assumption_for_a_users_code_alone(mine):
    options = {"networks": "path:3", "claims": "failure <= 1e-9", "runs": 1}
    assert "that the algorithm is deterministic on 1 network" in str(search(mine(), **options))
    report = search("executor", **options)
    assert (report.ok, report.runs, "assumed" in str(report)) == (True, 2, False)


def test_a_true_claim_on_an_oracle_with_its_own_generator_passes():
    def oracle(graph):
        """Its first answers in a process are all wrong, and then one in fifty."""
        call = next(calls)
        return dict.fromkeys(graph, f"{call < 3 or call % 50 == 0:b}{len(graph):b}")

    calls = itertools.count()
    algorithm = replace(programs.ALWAYS, label=oracle)
    assert search(algorithm, "path:4", claims="failure <= 0.2", runs=1).ok


def test_a_failure_by_a_generator_of_its_own_gets_no_command(mine):
    file = mine(node="if random.Random().random() < 0.2: return 0")
    for options in ({"runs": 200}, {"claims": "failure <= 0.01", "runs": 1}):
        report = search(file, "path:1", **options)
        assert report.counterexample.command is None
        assert "a generator of its own" in str(report)


def test_parts_of_a_count_that_repeat_each_others_draws_reject_no_true_claim(mine):
    file = mine(top="CALLS = []", node="CALLS.append(0)\n    if len(CALLS) <= 15: return 0")
    assert search(file, "path:1", claims="failure <= 0.01", trials=3000).ok


def test_a_fixed_count_states_the_power_that_it_has():
    report = search(programs.TOSSES, "path:4", claims="failure <= 0.1", trials=25)
    assert report.ok
    assert "99 times" not in str(report)
    assert "found as seldom as 32 times in 100" in str(report)  # 9 or more of 25, at a rate of 0.3
    assert "99 times" in str(search(programs.TOSSES, "path:4", claims="failure <= 0.1", trials=150))


@pytest.mark.parametrize(("failures", "is_rejected"), [(9, False), (10, True)])
def test_a_fixed_count_rejects_just_beyond_its_risk(failures, is_rejected):
    """At a rate of 0.1, 9 or more of 26 have a chance of 0.00064, and 10 or more of 0.00012."""

    def oracle(graph, seed):
        return dict.fromkeys(graph, f"{seed < failures:b}{len(graph):b}")

    algorithm = replace(programs.ALWAYS, label=oracle)
    report = search(algorithm, "path:2", claims="failure <= 0.1", trials=26)
    assert (report.ok, report.counterexample is not None) == (False, is_rejected)


def test_each_retest_takes_a_smaller_risk_than_the_last(monkeypatch):
    risks = []

    def noting(number):
        risks.append(chances.risk_of_test(number))
        return risks[-1]

    monkeypatch.setattr(rates, "risk_of_test", noting)
    large = replace(programs.OFTEN, label=lambda g: dict.fromkeys(g, f"{len(g) > 2:b}{len(g):b}"))
    search(large, "path", nodes=6, claims="failure <= 0.1", trials=3)
    assert risks[:3] == [0.001 / 2, 0.001 / 6, 0.001 / 12]


def test_a_claim_says_how_many_runs_it_judged():
    for more in ([], ["failure <= 0.1"]):
        claims = ["rounds <= 9 / (n // 3)", *more]
        report = search(programs.PLAIN, ["path:2", "path:3"], claims=claims, runs=2)
        judged = report.to_dict()["claims"][0]["judged"]
        assert 2 * judged == report.tested
        assert f"it had a value in only {judged} of {report.tested} runs" in str(report)


def test_a_pass_on_given_networks_says_which_orders_were_tried():
    assert "and no other was tried" in str(search("executor", "path:3", runs=3))
    assert "and 2 runs had a random one" in str(search("executor", "path", nodes=4, runs=4))


class Capture(ra.Channel):
    def hear(self, round, transmitters):
        return {listener: sender for sender in transmitters for listener in self.graph[sender]}


def test_a_pass_says_what_the_algorithm_had_beyond_the_usual_model():
    assert "its own channel, Capture" in str(search(replace(FLOOD, channel=Capture()), **SMALL))
    assert "own channel" not in str(search(FLOOD, channel=Capture(), **SMALL))
    told = ra.Algorithm("told", "broadcast", in_bits, from_bits)
    assert "the oracle is told the message" in str(search(told, **SMALL))
    assert "collision detection" in str(search(replace(told, collision_detection=True), **SMALL))
    for algorithm in ("executor", replace(told, task="stored-message")):
        assert "is told" not in str(search(algorithm, **SMALL))


def test_no_failure_is_called_forced_where_the_labels_may_hold_the_message():
    forced = "no algorithm could have succeeded"
    assert forced in str(search(FLOOD, **SMALL))
    assert forced not in str(search(replace(FLOOD, label=in_bits), **SMALL))
    for label, is_forced in (("1", True), ("1" * 40, False)):
        result = ra.run(FLOOD, "cycle:4", labels=dict.fromkeys(range(4), label), wake={0: 2})
        assert (forced in str(result)) == is_forced


def test_an_oracle_that_stores_the_message_wrongly_is_blamed():
    def oracle(graph, message):
        return in_bits(graph, message) | (in_bits([1], message[1:]) if len(graph) == 3 else {})

    report = search(ra.Algorithm("store", "stored-message", oracle, from_bits))
    assert "so the oracle is at fault" in str(report)


def test_no_labels_are_offered_that_suit_only_one_fault():
    report = search("executor", adversary="crash")
    assert report.counterexample.working_labels is None
    assert "would work" not in str(report)


def test_a_node_that_transmits_for_ever_is_not_told_that_it_heard_nothing():
    async def node(radio, label):
        while True:
            await radio.transmit("again")
            await radio.sleep(radio.round + 1)

    text = str(search(replace(FLOOD, node=node), "path:1", runs=1))
    assert "node 0 never stops transmitting" in text
    assert "heard nothing" not in text


def test_a_worst_rate_of_zero_has_its_command():
    report = search("aloha", "complete:3", worst="failure", trials=20)
    assert (report.worst.value, "went otherwise" in str(report)) == (0, False)
    assert report.worst.command.endswith("--trials 20 --worst failure")


def test_a_label_on_which_a_node_hangs_is_named(mine):
    file = mine(node="while label == '0': pass")
    case = search(file, "path:2", find_labels=["0", "10"], time_limit=0.4).counterexample
    assert case.reason.endswith('in a node with the label "0"')


def test_a_confirmation_does_not_wait_behind_the_other_runs(mine, tmp_path):
    """The second run is in the same batch as the first, and would outlast the search."""
    file = mine(oracle="if len(graph) > 1: time.sleep(600)", node="return 0")
    report = search(file, ["path:1", "path:2"], runs=2, workers=1, time_limit=500, seconds=60)
    assert (len(report.counterexample.graph), report.out_of_time) == (1, False)


def test_the_runs_that_made_way_for_a_confirmation_are_made_afterwards(mine):
    once = "if len(graph) == 3 and not os.path.exists('slept'): open('slept', 'w'); time.sleep(600)"
    slow = search(mine(oracle=once), workers=1, time_limit=0.4, **SMALL)
    assert (slow.ok, slow.runs) == (True, search(mine(), **SMALL).runs)


def test_a_run_that_hung_once_and_then_failed_is_not_lost(mine):
    once = "os.path.exists('slept') or open('slept', 'w').close() or time.sleep(600)"
    file = mine(oracle=once, node="return 0")
    case = search(file, "path:2", runs=1, time_limit=0.4).counterexample
    assert (case.reason, case.command is None) == ("an output is wrong", False)


def test_large_networks_are_met_before_all_the_small_ones(mine):
    file = mine(oracle="assert max(d for _, d in graph.degree) < 99\n    len(graph) != 5 or 1 / 0")
    report = search(file, runs=48)
    assert len(report.counterexample.graph) == 5
    assert "sampled: varied networks of up to 100 nodes" in report.to_dict()["covered"][1]


@pytest.mark.parametrize("more", [{}, {"trials": 300}, {"worst": "failure", "trials": 300}])
def test_a_seed_that_is_refused_does_not_end_a_count(more):
    def fussy(share):
        def oracle(graph, seed):
            if seed % 3 == 0:
                raise ra.InputError("not this seed")
            return dict.fromkeys(graph, f"{seed % 100 < share:b}{len(graph):b}")

        algorithm = replace(programs.ALWAYS, label=oracle)
        return search(algorithm, "path:2", claims="failure <= 0.1", runs=1, **more)

    assert fussy(share=0).ok
    case = fussy(share=50).counterexample
    assert case.options["seed"] % 3 != 0
    assert case.trials == 200 or not more


def test_a_worst_case_that_was_never_measured_is_no_pass():
    assert not search("executor", worst=lambda result: None, nodes=2, runs=0).ok


def test_a_worker_that_is_killed_once_costs_no_verdict(mine):
    once = "os.path.exists('dead') or open('dead', 'w').close() or os.kill(os.getpid(), 9)"
    assert search(mine(oracle=once), workers=1, **SMALL).ok
    with pytest.raises(ra.InputError, match="killed"):
        search(mine(oracle="os.kill(os.getpid(), 9)"), **SMALL)
