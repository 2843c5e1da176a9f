"""Claims in a run, and wherever its result goes next: the trace, the page, a sweep and a plot."""

import json
from dataclasses import replace

import networkx as nx
import pytest

import radioactors as ra
from radioactors.networks import measures

WRITTEN = ra.get_algorithm("n-in-label")


async def relay(radio, label, *, pause=0):
    message = await radio.receive() if radio.input is None else radio.input
    radio.note("informed", at=radio.round)
    await radio.sleep(radio.round + pause)
    await radio.transmit(message)
    radio.note("done")
    return message


RELAY = ra.Algorithm("relay", "broadcast", None, relay)


def sides(algorithm, network, claim, **options):
    (comparison,) = ra.run(algorithm, network, claims=claim, **options).to_dict()["claims"]
    return comparison["left"], comparison["right"]


def test_claims_of_the_task_the_algorithm_and_the_run_all_bind():
    task = replace(ra.get_task("broadcast"), claims=["rounds <= 1"])
    algorithm = replace(RELAY, task=task, claims=["rounds <= 2", "rounds <= 9"])
    result = ra.run(algorithm, "path:5", claims=["rounds <= 3", "rounds <= 2"])
    assert result.broken_claims == ["rounds <= 1", "rounds <= 2", "rounds <= 3"]
    assert result.verdict.ok
    assert not result.ok


@pytest.mark.parametrize(
    ("name", "value"),
    {
        "n": 6,
        "nodes": 6,
        "m": 5,
        "edges": 5,
        "max_degree": 2,
        "lg": 3,
        "x": 2,
        "ecc": 3,
        "depth": 3,
        "diameter": 5,
        "seed": 4,
        "loss": 0,
        "repeat": 1,
        "rounds": 8,
        "transmissions": 6,
        "message_bits": 48,
        "label_bits": 0,
        "right": 6,
        "pause": 1,
        "params.pause": 1,
        "twice": 12,
        "metrics.n": -1,
    }.items(),
)
def test_each_name_means_its_figure(name, value):
    algorithm = replace(RELAY, metrics=lambda graph, outputs: {"twice": 2 * len(graph), "n": -1})
    options = {"root": 2, "seed": 4, "params": {"pause": 1}}
    assert sides(algorithm, "path:6", f"{name} <= 99", **options) == (value, 99)


@pytest.mark.parametrize("spec", ["path:1", "complete:60", "geometric:40", "geometric:200"])
def test_the_diameter_is_that_of_networkx(spec):
    assert sides(WRITTEN, spec, "diameter <= n")[0] == nx.diameter(ra.load_network(spec))


def test_a_figure_that_no_claim_names_is_not_computed(monkeypatch):
    monkeypatch.delattr(measures, "diameter")
    assert ra.run(RELAY, "path:9", claims="rounds <= ecc + 1").ok


@pytest.mark.parametrize("claim", ["rounds / ecc <= 0", "rounds <= log2(m)", "rounds <= bound"])
def test_a_claim_without_a_value_says_nothing(claim):
    result = ra.run(RELAY, "path:1", claims=claim)
    assert result.ok
    assert f"{claim} says nothing here" in str(result)


def test_a_metric_cannot_keep_a_claim_by_having_no_value():
    algorithm = replace(RELAY, metrics=lambda graph, outputs: {"colors": float("nan")})
    assert ra.run(algorithm, "path:3", claims="colors <= 3").broken_claims == ["colors <= 3"]


def test_one_run_cannot_break_a_claim_on_failure_and_none_excuses_it():
    result = ra.run(WRITTEN, "path:1", labels={0: "11"}, claims="failure <= 1")
    assert result.broken_claims == []
    assert not result.ok


@pytest.mark.parametrize("algorithm", ["toprec", "executor"])  # only the second has metrics
@pytest.mark.parametrize("command", ["run", "search", "sweep"])
def test_a_misspelt_name_is_bad_input(cli, command, algorithm, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, _, err = cli(command, algorithm, "path:3", "--claim", "rounds <= 3*eccc")
    assert status == 2
    assert "at column 13: unknown name 'eccc'; did you mean 'ecc'?" in err


def test_a_chance_cannot_depend_on_the_run():
    with pytest.raises(ra.InputError, match="cannot use rounds"):
        ra.run(RELAY, "path:3", claims="failure <= 1/rounds")


def test_a_broken_claim_shows_in_the_summary_the_trace_and_the_page(cli, tmp_path):
    trace, page, said = tmp_path / "t.jsonl", tmp_path / "p.html", "is BROKEN: 5 > 4"
    arguments = "--claim", "label_bits <= 4", "--trace", trace, "--view", page
    status, out, _ = cli("run", "n-in-label", "path:16", *arguments)
    assert status == 1
    assert f"label_bits <= 4 {said}" in out.splitlines()[0]
    assert said in str(ra.read_trace(trace))
    assert ra.read_trace(trace).header["format"] == 4
    assert ra.read_trace(trace).summary()["ok"] is False
    assert ra.read_trace(trace).verify()["ok"]
    assert "is BROKEN: 5 > 4" in page.read_text("utf-8")
    trace.write_text(trace.read_text().replace('"left":5.0', '"left":3.0'))
    assert "do not give its verdict" in ra.read_trace(trace).verify()["problem"]


def test_a_sweep_says_which_claim_broke_and_does_not_reuse_rows_without_it(cli, tmp_path):
    sweep = "sweep", "n-in-label", "path", "--sizes", "15,16", "-o", tmp_path / "rows.jsonl"
    assert cli(*sweep)[0] == 0
    status, out, err = cli(*sweep, "--claim", "label_bits <= 4", "--json")
    kept, broken = json.loads(out)["rows"]
    assert status == 1
    assert (kept["verdict"], broken["verdict"]) == ("correct", "broken")
    assert broken["broken_claims"] == ["label_bits <= 4"]
    assert "is BROKEN: 5 > 4" in err
    assert "--claim 'label_bits <= 4'" in broken["command"]


@pytest.mark.slow
def test_a_plot_takes_formulas():
    rows = ra.sweep(RELAY, "path", sizes=[1, 3, 5], progress=False)
    with pytest.warns(UserWarning, match="1 of 3 runs are left out"):
        line = ra.plot(rows, "diameter + lg", "rounds / ecc").axes[0].lines[0]
    assert line.get_xdata().tolist() == [4, 7]
    assert line.get_ydata().tolist() == [1.5, 1.25]
    assert ra.plot(rows, "n", "failure").axes[0].lines[0].get_ydata().tolist() == [0, 0, 0]
    with pytest.raises(ra.InputError, match="did you mean 'rounds'"):
        ra.plot(rows, "n", "roundz / 2")


@pytest.mark.parametrize("runtime", ["asyncio", "trio", "lockstep"])
def test_a_check_may_ask_for_transmissions_and_notes(runtime):
    seen = {}

    def check(graph, outputs, transmissions, notes):
        seen.update(transmissions=transmissions, notes=notes)
        return True

    task = replace(ra.get_task("broadcast"), check=check)
    ra.run(RELAY, nx.path_graph("ab"), task=task, runtime=runtime)
    assert seen["transmissions"] == [(1, "a", "hello"), (2, "b", "hello")]
    assert seen["notes"] == [
        (1, "a", "informed", {"at": 1}),
        (1, "a", "done", {}),
        (2, "b", "informed", {"at": 2}),
        (2, "b", "done", {}),
    ]


def test_a_built_in_keeps_its_theorems_only_with_its_own_parts():
    executor = ra.get_algorithm("executor")
    assert "label_bits <= 3" in replace(executor, name="copy").claims

    def long_labels(graph):
        return dict.fromkeys(graph, f"{len(graph):020b}")

    copy = replace(WRITTEN, label=long_labels)
    assert copy.claims == ()
    assert ra.run(copy, "path:3").ok
    assert ra.run(WRITTEN, "path:3", labels=long_labels(range(3))).ok
    assert not ra.run(copy, "path:3", claims=WRITTEN.claims).ok


@pytest.mark.parametrize(
    ("claim", "sides"),
    [
        ("rounds >= ecc", "holds: 5 >= 2"),
        ("rounds >= 3*ecc", "is BROKEN: 5 < 6"),
        ("rounds == 2*ecc + 1", "holds: 5 == 5"),
        ("rounds == ecc", "is BROKEN: 5 != 2"),
    ],
)
def test_a_lower_bound_or_an_equation_is_judged_and_verified(claim, sides, tmp_path):
    result = ra.run("executor", "path:3", claims=claim, trace=tmp_path / "t")
    assert f"{claim} {sides}" in str(result)
    assert result.ok == sides.startswith("holds")
    assert ra.read_trace(tmp_path / "t").verify()["ok"]


def test_a_lower_bound_cuts_no_search_for_labels_short():
    assert ra.run("executor", "path:3", claims=["rounds >= 1", "label_bits >= 1"], find_labels=3).ok


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ("mean(rounds) >= n", "no sample rules out"),
        ("mean(rounds) == n", "only be bounded from above"),
        ("P(rounds <= n) >= 1 - 1/n", r"write P\(not"),
        ("failure >= 0.1", "only be bounded from above"),
        ("2*mean(rounds) <= n", "stands alone on the left"),
        ("n <= mean(rounds)", "stands alone on the left"),
        ("mean(rounds) <= energy", "cannot use energy"),
        ("mean(failure) <= 0.1", "failure alone"),
        ("P(rounds) <= 0.1", "a condition has comparisons"),
        ("P(failure > 0) <= 0.1", "true or false"),
        ("P(rouds > 1) <= 0.1", "did you mean 'rounds'"),
    ],
)
def test_a_claim_that_cannot_be_judged_is_refused_with_the_reason(claim, reason):
    with pytest.raises(ra.InputError, match=reason):
        ra.run("n-in-label", "path:2", claims=claim)


def test_every_broadcast_has_the_round_in_which_its_last_node_first_heard():
    async def flood(radio, label):
        message = radio.input or await radio.receive()
        await radio.transmit(message)
        await radio.sleep(50)
        return message

    algorithm = ra.Algorithm("flood", "broadcast", None, flood, claims=["informed_round == ecc"])
    result = ra.run(algorithm, "path:5")
    assert (result.ok, result.metrics) == (True, {"informed_round": 4})
    assert ra.run(algorithm, "path:5", crashes={4: 1}).metrics["informed_round"] == 3
    assert ra.run(algorithm, "path:5", crashes={2: 1}).metrics["informed_round"] is None
