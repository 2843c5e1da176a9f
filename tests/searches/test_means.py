"""Claims on a mean and on the chance of a condition, against distributions that are known."""

from dataclasses import replace

import networkx as nx
import pytest

import radioactors as ra
from radioactors.claims.chances import SCREENING
from radioactors.claims.evidence import Evidence
from radioactors.searches.space import SearchSpace
from radioactors.workers.pool import OutOfTimeError
from tests.searches import programs
from tests.searches.conftest import search

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("few_perturbations")]

ONE = {"networks": "path:2", "runs": 1}


def lasting(rounds, is_right=lambda radio: True, **more):
    """An algorithm for `size` whose first node takes `rounds(radio)` rounds."""

    def oracle(graph):
        return {node: f"{place == 0:b}{len(graph):b}" for place, node in enumerate(graph)}

    async def node(radio, label):
        if label[0] == "1":
            await radio.sleep(1 + rounds(radio))
            if not is_right(radio):
                return await radio.receive()
        return int(label[1:], 2)

    return ra.Algorithm("lasting", "size", oracle, node, **more)


DIE = lasting(lambda radio: radio.random.randint(1, 5))
RARELY_LONG = lasting(lambda radio: 2 + 50 * (radio.random.random() < 0.02))
SOMETIMES_STUCK = lasting(lambda radio: 3, lambda radio: radio.random.random() > 0.2)


@pytest.mark.parametrize("more", [{}, {"trials": 6000}])
@pytest.mark.parametrize("algorithm", [DIE, RARELY_LONG], ids=["a die", "1 in 50"])
def test_a_tight_mean_passes_and_two_thirds_of_it_fail(algorithm, more):
    assert search(algorithm, claims="mean(rounds) <= 3", **ONE, **more).ok
    case = search(algorithm, claims="mean(rounds) <= 2", **ONE, **more).counterexample
    assert case.value > 2
    assert case.result.ok
    assert case.result.rounds == (5 if algorithm is DIE else 52)


def test_a_pass_gives_the_estimate_and_says_how_rare_a_run_it_may_have_missed():
    report = search(DIE, claims="mean(rounds) <= 3", **ONE)
    (estimate,) = report.to_dict()["estimates"]
    assert estimate["interval"][0] < 3 < estimate["interval"][1]
    assert "with a 95% interval of" in str(report)
    rarest = int(str(report).partition("rarer than 1 in ")[2].partition(",")[0])
    assert (1 - 1 / rarest) ** estimate["trials"] == pytest.approx(1 / 200, rel=0.1)


@pytest.mark.parametrize(
    ("claim", "line"),
    [
        ("mean(rounds) <= 1", "await radio.sleep(radio.random.randint(2, 6))"),
        ("mean(rounds) <= 0.999", "await radio.listen()"),
        ("P(rounds > 3) <= 0.1", "await radio.sleep(radio.random.randint(2, 6))"),
        ("P(rounds > 3) <= 0", "await radio.sleep(radio.random.randint(2, 6))"),
        ("rounds >= 2", "await radio.listen()"),
        ("rounds == n - 1", "await radio.listen(); await radio.listen()"),
    ],
)
def test_the_command_of_a_counterexample_fails(mine, repeat, claim, line):
    case = search(mine(node=line), "path:2", claims=claim, runs=20).counterexample
    assert claim in case.reason
    assert repeat(case).status == 1


def test_a_single_run_never_breaks_a_statistical_claim():
    claims = ["mean(rounds) <= 0", "P(rounds > 0) <= 0"]
    assert ra.run(DIE, "path:2", claims=claims).ok


@pytest.mark.parametrize(
    ("condition", "chance"),
    [
        ("rounds > 4", 0.2),
        ("not rounds >= 2", 0.2),
        ("1 < rounds <= 3", 0.4),
        ("rounds == 1 or rounds == 5 and n == 2", 0.4),
    ],
)
def test_a_condition_has_its_chance(condition, chance):
    assert search(DIE, claims=f"P({condition}) <= {chance}", **ONE).ok
    assert search(DIE, claims=f"P({condition}) <= {chance / 3}", **ONE).counterexample


@pytest.mark.parametrize(
    ("claims", "holds"),
    [
        (["P(failure) <= 0.2"], True),
        (["P(failure or rounds > 3) <= 0.2"], True),
        (["P(failure or rounds > 2) <= 0.2"], False),
        (["P(rounds > 3) <= 0.9"], False),  # Only a claim that names failure allows any.
        (["mean(rounds) <= 9"], False),
        (["P(not failure and rounds > 3) <= 0.9"], False),
        (["failure <= 0.2", "mean(rounds) <= 3"], True),  # A stuck run counts as far as it got.
        (["failure <= 0.2", "P(rounds > 99) <= 0.05"], False),  # But it never ends.
        (["failure <= 0.5", "failure <= 0"], False),
    ],
)
def test_what_a_stuck_run_counts_as(claims, holds):
    report = search(SOMETIMES_STUCK, "path:2", claims=claims, runs=30)
    assert (report.ok, report.counterexample is None) == (holds, holds)


@pytest.mark.parametrize("claim", ["mean(0 * rounds) <= n - 3", "P(rounds > 9) <= n - 3"])
def test_no_run_can_keep_a_negative_bound(claim):
    assert "its bound is -1 here" in search(DIE, claims=claim, **ONE).counterexample.reason


def test_a_negative_chance_of_failure_allows_none():
    assert search(DIE, claims="failure <= n - 3", **ONE).ok


def test_a_bound_of_0_is_broken_by_one_run_and_confirmed_by_none():
    assert "no such run" in search(DIE, claims="P(rounds > 0) <= 0", **ONE).counterexample.reason
    assert "not above 0" in search(DIE, claims="mean(rounds) <= 0", **ONE).counterexample.reason
    assert "no count could confirm it" in str(search(DIE, claims="P(rounds > 9) <= 0", **ONE))


def test_a_mean_does_not_pass_while_a_rare_run_keeps_its_estimate_excessive():
    evidence = Evidence("mean(rounds) <= 1", 1, is_a_mean=True)
    for value in [0] * 10 + [3000] + [0] * 1000:
        evidence.add(value)
    assert (evidence.in_favour < 0, evidence.is_doubtful) == (True, True)
    for _ in range(3000):
        evidence.add(0)
    assert (evidence.in_favour > SCREENING[0], evidence.is_doubtful) == (True, False)


def test_a_negative_value_is_refused_with_the_reason():
    with pytest.raises(ra.InputError, match="never negative"):
        search(DIE, claims="mean(rounds - 2) <= 9", **ONE)


@pytest.mark.parametrize("claim", ["mean(gone) <= 9", "P(gone > 1) <= 0.1"])
def test_a_metric_cannot_keep_a_claim_by_having_no_value(claim):
    algorithm = replace(DIE, metrics=lambda graph, outputs: {"gone": None})
    assert search(algorithm, claims=claim, **ONE).counterexample


@pytest.mark.parametrize("claim", ["mean(rounds / ecc) <= 9", "P(rounds / ecc > 9) <= 0.1"])
def test_a_claim_says_nothing_where_it_divides_by_zero(claim):
    assert search(DIE, ["path:1", "path:2"], claims=claim, runs=2).ok
    report = search(DIE, "path:1", claims=claim, runs=1)
    assert (report.ok, report.counterexample) == (False, None)


def test_too_few_trials_decide_no_mean():
    report = search(DIE, claims="mean(rounds) <= 9", trials=100, **ONE)
    assert (report.ok, report.counterexample, report.undecided) == (False, None, 1)


@pytest.mark.usefixtures("in_one_order")
def test_a_mean_is_looked_at_where_the_work_allows_no_pass(monkeypatch):
    def oracle(graph):
        is_slow = nx.is_isomorphic(graph, nx.cycle_graph(5))
        return dict.fromkeys(graph, f"{is_slow:b}{len(graph):b}")

    async def node(radio, label):
        await radio.sleep(radio.random.randint(2, 3) * (1 + int(label[0])))
        return int(label[1:], 2)

    monkeypatch.setattr("radioactors.searches.engine._WORK_ON_SMALL_NETWORKS", 0.01)
    algorithm = ra.Algorithm("slow-on-one", "size", oracle, node, claims=["mean(rounds) <= 2"])
    assert len(search(algorithm, nodes=5, runs=0).counterexample.graph) == 5


def test_a_search_that_is_cut_short_has_counted_on_stars_and_paths(monkeypatch):
    def cut_short(self, size):
        if size == 5:
            raise OutOfTimeError
        return every_network(self, size)

    every_network = SearchSpace.every_network
    monkeypatch.setattr(SearchSpace, "every_network", cut_short)
    report = search(DIE, claims="failure <= 0.2", nodes=64, runs=48)
    assert report.out_of_time
    assert "on 8 networks of 8 to 64 nodes" in str(report)


def test_labels_that_are_found_have_no_mean():
    with pytest.raises(ra.InputError, match="nothing to count"):
        search(programs.PLAIN, find_labels=1, claims="mean(rounds) <= 1")


@pytest.mark.parametrize("name", ["aloha", "willard", "tree-splitting", "beeping-mis"])
def test_a_built_in_keeps_its_claim_on_the_mean(name):
    report = search(name, ["complete:2", "complete:6"], runs=2)
    assert (report.ok, report.undecided) == (True, 0)
    (estimate,) = report.to_dict()["estimates"]
    assert estimate["claim"].startswith("mean(rounds)")
    assert estimate["bound"] / 3 < estimate["estimate"]


def test_a_built_ins_mean_is_stated_only_for_its_default_parameters():
    assert search("aloha", "complete:2", params={"p": 0.01}, runs=5).ok
