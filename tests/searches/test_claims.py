"""Searching for a run that breaks a claim, and for a network that fails too often."""

import networkx as nx
import pytest

import radioactors as ra
from radioactors.networks.graph import Network
from radioactors.runs.options import RunOptions
from radioactors.runs.prepared import PreparedRun
from radioactors.runs.results import Result
from radioactors.searches import space
from tests.searches.conftest import search

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("in_one_order", "few_perturbations")]

ONE_IN_N = "failure <= 1/n"
SMALL = {"nodes": 5, "runs": 0}


@pytest.fixture
def dice(mine):
    """A file whose algorithm fails with exactly the chance that an expression in `graph` gives."""

    def write(chance):
        return mine(
            oracle=f"""chance, size = round(4096 * ({chance})), format(len(graph), "b")
    return {{v: format(chance * (v == root), "013b") + size for v in graph}}""",
            node="""if int(label[:13], 2) > radio.random.randrange(4096): return None
    label = label[13:]""",
        )

    return write


@pytest.fixture
def _only_large_networks(monkeypatch):
    monkeypatch.setattr(space.SearchSpace, "sizes_to_exhaust", lambda *_: range(0))


@pytest.mark.usefixtures("_only_large_networks")
def test_n_in_label_first_needs_five_bits_on_sixteen_nodes(repeat):
    case = search("n-in-label", claims="label_bits <= 4", nodes=30, runs=40).counterexample
    assert len(case.graph) == 16
    assert case.reason == "label_bits <= 4 is BROKEN: 5 > 4"
    assert case.result.broken_claims == ["label_bits <= 4"]
    assert repeat(case)[0] == 1


def test_a_pass_says_how_close_each_claim_came():
    report = search("n-in-label", claims="label_bits <= 2*n", nodes=3, runs=0)
    assert report.ok
    assert "label_bits <= 2*n came to 50% of its bound: 1 <= 2 on 1 node" in str(report)


def test_a_claim_that_never_has_a_value_is_no_pass(mine, cli):
    status, _, err = cli("search", mine(), "--nodes", 3, "--runs", 0, "--claim", "rounds <= bound")
    assert status == 2
    assert "had no value in any run" in err


def test_the_worst_case_of_a_formula():
    report = search("two-bit-broadcast", "path", nodes=4, runs=20, worst="n / ecc")
    assert report.worst_by_size == {2: 2, 3: 3, 4: 2}


def test_a_tight_claim_passes_and_states_its_power(dice):
    report = search(dice("1 / len(graph)"), claims=ONE_IN_N, **SMALL)
    assert report.ok
    assert report.exhausted == 5
    assert "would be found 99 times in 100 on any network of up to 5 nodes" in str(report)


def test_an_excess_on_one_small_network_is_found_and_its_count_repeats(dice, repeat):
    file = dice("(3 if nx.is_isomorphic(graph, nx.cycle_graph(5)) else 1) / len(graph)")
    case = search(file, claims=ONE_IN_N, **SMALL).counterexample
    assert nx.is_isomorphic(case.graph, nx.cycle_graph(5))
    assert case.failures / case.trials > 0.2
    assert not ra.run(file, case.graph, **case.options).ok
    status, out, _ = repeat(case)
    assert status == 1
    assert f"{case.failures} of {case.trials}; with 95% confidence" in out


@pytest.mark.usefixtures("_only_large_networks")
def test_an_excess_that_needs_a_hub_is_found_and_shrunk(dice):
    file = dice("3 / len(graph) if max(d for _, d in graph.degree) >= 10 else 0")
    case = search(file, claims=ONE_IN_N, nodes=16, runs=6).counterexample
    assert len(case.graph) == 11


def test_the_same_seed_gives_the_same_count_on_any_number_of_workers(dice):
    file = dice("0.9 if len(graph) > 3 else 0.2")
    reports = [search(file, claims=ONE_IN_N, workers=k, **SMALL).to_dict() for k in (1, 3)]
    assert reports[0] == reports[1]


def test_the_rate_itself_is_measured_on_the_seeds_that_run_takes(dice):
    file, graph = dice("0.25"), nx.path_graph(3)
    worst = search(file, graph, worst="failure", trials=600, seed=7).worst
    algorithm = ra.get_algorithm(file)
    runs = (ra.run(algorithm, graph, seed=seed, runtime="lockstep") for seed in range(7, 607))
    assert worst.failures == sum(not result.ok for result in runs)
    assert worst.value == worst.failures / 600


def test_a_network_that_cannot_be_decided_is_not_passed(dice, cli):
    status, out, _ = cli("search", dice("0"), "path:3", "--claim", "failure <= 1e-9")
    assert status == 2
    assert "undecided" in out


def test_a_run_that_draws_no_coin_decides_any_chance(mine):
    assert search(mine(), "path:3", claims="failure <= 1e-9", runs=4).ok
    wrong = mine(node="return None")
    assert search(wrong, "path:3", claims="failure <= 0.9", runs=4).counterexample.failures


def test_the_strictest_chance_holds(dice):
    claims = ["failure <= 0.9", "failure <= 0.1"]
    assert "0.1" in search(dice("0.5"), "path:2", claims=claims, runs=2).counterexample.reason


@pytest.mark.parametrize(
    ("node", "reason"),
    [
        ("1 / radio.random.randrange(50)", "a node raised an error"),
        ("radio.random.randrange(50) or await radio.sleep(9)", "rounds <= 3 is BROKEN: 8 > 3"),
        ("radio.random.randrange(50) or os._exit(3)", "process"),
    ],
)
def test_no_chance_excuses_another_failure(mine, repeat, node, reason):
    claims = ["failure <= 0.01", "rounds <= 3"]
    case = search(mine(node=node), "path:2", claims=claims, runs=1).counterexample
    assert reason in case.reason
    assert repeat(case)[0] == 1


def test_a_failure_by_luck_names_the_claim_that_would_judge_it(dice):
    report = search(dice("0.3"), **SMALL)
    assert "of 200 other seeds" in str(report)
    assert '--claim "failure <= 1/n"' in str(report)
    assert "other seeds" not in str(search(dice("1"), **SMALL))


@pytest.mark.parametrize(
    "name", ["decay-broadcast", "aloha", "willard", "tree-splitting", "beeping-mis"]
)
def test_a_randomised_built_in_keeps_its_claim(name):
    own = search(name, "complete:4", trials=100)
    assert own.ok == (name != "decay-broadcast")  # No count can confirm its 2^-20.
    assert (own.counterexample, "a run failed" in str(own)) == (None, False)
    assert search(name, "complete:4", claims=ONE_IN_N, trials=100).ok
    assert "would be found 99" in str(search(name, "complete:4", claims=ONE_IN_N, runs=1))


def coin_oracle(graph, seed):
    return dict.fromkeys(graph, f"{seed % 5:b}")


@pytest.mark.parametrize(
    ("algorithm", "options"),
    [
        ("decay-broadcast", {}),
        ("executor", {"oracle": "decay"}),
        ("round-robin", {"loss": 0.2, "jam": 0.1}),
        ("beeping-mis", {"crashes": {2: 3}}),
        (ra.Algorithm("coin", "size", coin_oracle, ra.get_algorithm("n-in-label").node), {}),
    ],
)
def test_a_prepared_run_gives_what_run_gives(algorithm, options):
    algorithm, graph = ra.get_algorithm(algorithm), nx.lollipop_graph(4, 3)
    reruns = PreparedRun(algorithm, Network.of(graph), RunOptions(**options))
    for seed in range(12):
        prepared, plain = (
            Result(reruns.with_seed(seed).play()),
            ra.run(algorithm, graph, seed=seed, **options),
        )
        assert prepared.to_dict() == plain.to_dict()
        assert prepared.outputs == plain.outputs
