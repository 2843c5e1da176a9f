"""The search on a gallery of planted bugs, whose smallest networks are known."""

import json
import os
import shlex
import signal
import time

import networkx as nx
import pytest

import radioactors as ra
from tests.searches.conftest import search
from tests.sweeps.conftest import wait_until

pytestmark = pytest.mark.slow


async def read_label(radio, label):
    await radio.listen()
    return int(label, 2)


def planted(is_bad, bug=None, **more):
    """It writes n into every label, except on the networks that are bad."""

    def oracle(graph, root, seed):
        wrong = is_bad(graph, root) and (bug is None or bug(seed))
        return dict.fromkeys(graph, f"{len(graph) + bool(wrong):b}")

    return ra.Algorithm("planted", "size", oracle, read_label, **more)


def degrees(graph):
    return sorted(degree for _, degree in graph.degree)


GALLERY = {
    "a triangle": (lambda g, _: any(nx.triangles(g).values()), nx.complete_graph(3)),
    "an odd hole": (
        lambda g, _: any(len(c) == 5 for c in nx.chordless_cycles(g)),
        nx.cycle_graph(5),
    ),
    "a tie by order": (
        lambda g, _: len(g) > 2 and all(g.has_edge(v, len(g) - 1) for v in range(len(g) - 1)),
        nx.path_graph(3),
    ),
    "a depth of 16": (lambda g, root: nx.eccentricity(g, root) >= 16, nx.path_graph(17)),
    "a degree of 32": (lambda g, _: degrees(g)[-1] >= 32, nx.star_graph(32)),
}


@pytest.mark.parametrize(("is_bad", "smallest"), GALLERY.values(), ids=GALLERY)
def test_a_planted_bug_comes_back_on_its_smallest_network(is_bad, smallest, request):
    if len(smallest) > 7:
        request.getfixturevalue("in_one_order")
    algorithm = planted(is_bad)
    report = search(algorithm)
    case = report.counterexample
    assert not report.ok
    assert nx.is_isomorphic(case.graph, smallest)
    assert report.exhausted == min(7, len(smallest) - 1)
    assert ra.run(algorithm, case.graph, **case.options).faults == case.result.faults != {}


def test_a_rare_seed_is_found_and_shrunk_alike_on_any_number_of_workers():
    algorithm = planted(lambda g, _: len(g) > 2, bug=lambda seed: seed % 50 == 7)
    one, three = (search(algorithm, nodes=4, runs=400, workers=count) for count in (1, 3))
    assert one.to_dict() == three.to_dict()
    assert (one.counterexample.graph.size(), one.counterexample.options["seed"] % 50) == (2, 7)


@pytest.mark.parametrize(
    ("bug", "words"),
    [
        (lambda _: 1 / 0, "the oracle of planted raised ZeroDivisionError"),
        (lambda _: os._exit(0), "its process died"),
        (lambda _: time.sleep(600), "time limit"),
    ],
)
def test_an_oracle_that_raises_dies_or_hangs_is_a_finding(bug, words):
    case = search(planted(lambda g, _: len(g) == 2, bug), time_limit=0.5).counterexample
    assert (len(case.graph), words in case.reason, case.result) == (2, True, None)


def test_a_broken_bound_is_a_finding():
    algorithm = planted(lambda *_: False, bound=lambda graph: 3 - len(graph))
    assert "past its bound of 0" in search(algorithm).counterexample.reason


def test_refused_networks_are_counted_and_alone_are_no_pass(cli):
    report = search("aloha", nodes=3, runs=0, params={"p": 0.5})
    assert (report.ok, report.runs, report.skipped) == (True, 21, 12)
    assert report.tested == 9
    assert "no failure in 9 runs; 12 skipped" in str(report)
    assert "needs a clique" in str(report)
    status, out, _ = cli("search", "aloha", "cycle:5", "--runs", 3)
    assert (status, "nothing was tested" in out) == (2, True)


def test_it_stays_within_a_family():
    case = search(
        planted(lambda g, _: degrees(g)[-1] > 3), "grid", nodes=30, runs=20
    ).counterexample
    assert (case.spec, len(case.graph.nodes[0]["pos"])) == ("grid:3x3", 2)


def test_state_that_is_kept_between_runs_is_said_to_be_the_cause():
    calls = []
    report = search(planted(lambda *_: calls.append(1) or len(calls) > 3))
    assert "keeps something from run to run" in str(report)


FLOOD = """
import radioactors as ra
async def node(radio, label):
    message = radio.input or await radio.receive()
    await radio.transmit(message)
    return message
MINE = ra.Algorithm("flood", "broadcast", None, node)
"""


def test_the_answer_teaches_and_repeats(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flood.py").write_text(FLOOD)
    status, out, _ = cli("search", "flood.py", "--trace", "t", "--view", "page.html")
    assert (status, "in round 2 its neighbours 1, 2 collided" in out) == (1, True)
    assert out.endswith("  radioactors run flood.py edges:0-1,0-2,1-3,2-3\n")
    assert "node 3, round 3: waits forever" in cli(*shlex.split(out.splitlines()[-1])[1:]).err
    assert "its neighbours 1, 2 collided" in cli("inspect", "t", "--why", 3).out
    assert "<iframe" in search("flood.py")._repr_html_()
    assert (tmp_path / "page.html").exists()


def test_why_says_when_no_neighbour_transmitted(cli, tmp_path):
    ra.run("n-in-label", "path:2", trace=tmp_path / "t")
    assert (
        "none of its neighbours ever transmitted" in cli("inspect", tmp_path / "t", "--why", 0).out
    )


def test_an_adversary_spares_the_root_and_keeps_the_survivors_connected():
    case = search("executor", adversary="crash").counterexample
    ((node, round),) = case.options["crashes"].items()
    assert (len(case.graph), round, node != case.options.get("root", 0)) == (4, 1, True)
    assert nx.is_connected(nx.restricted_view(case.graph, [node], []))
    late = search("executor", adversary="wake").counterexample
    assert (len(late.graph), list(late.options["wake"].values())) == (2, [2])


def test_the_worst_case_is_exact_on_small_networks_and_climbs_beyond():
    report = search("executor", worst="rounds", nodes=12, runs=200)
    assert [report.worst_by_size[size] for size in range(2, 8)] == [2, 5, 8, 11, 14, 17]
    assert (report.ok, report.exhausted, report.worst.result.rounds) == (True, 7, 32)
    assert "no proof" in str(report)


def test_graph6_streams_from_a_pipe_or_a_file(cli, tmp_path):
    lines = b"".join(
        nx.to_graph6_bytes(g, header=False) for g in (nx.path_graph(3), nx.cycle_graph(4))
    )
    (tmp_path / "many").write_bytes(lines)
    answer = json.loads(cli("search", "executor", "-", "--json", stdin=lines).out)
    assert (answer["ok"], answer["runs"]) == (
        True,
        3 + 2,
    )  # the default root, and each that differs
    rows = ra.sweep("executor", [tmp_path / "many", "trees:4"])
    assert [row["family"] for row in rows] == [str(tmp_path / "many")] * 2 + ["trees:4"] * 2
    assert json.loads(cli(*shlex.split(rows[1]["command"])[1:], "--json").out)["edges"] == 4
    for network in (tmp_path / "many", "connected:4"):
        status, _, err = cli("run", "executor", network)
        assert (status, "`search` and `sweep` take a collection" in err) == (2, True)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"adversary": "crush"}, "did you mean 'crash'"),
        ({"worst": "round"}, "did you mean 'rounds'"),
        ({"nodes": 0}, "at least 1"),
        ({"params": {"p": 1}}, "has no parameters"),
        ({"adversary": "crash", "crashes": {0: 1}}, "chooses its own"),
    ],
)
def test_bad_arguments_are_refused(options, words):
    with pytest.raises(ra.InputError, match=words):
        search("executor", **options)


def test_ctrl_c_gives_the_best_so_far(start, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import pathlib, time, radioactors as ra\n"
        "def oracle(graph):\n"
        f"    far = pathlib.Path({str(tmp_path / 'far')!r})\n"
        "    len(graph) < 4 or far.touch() or time.sleep(600)\n"
        "    return dict.fromkeys(graph, format(len(graph), 'b'))\n"
        "MINE = ra.Algorithm('mine', 'size', oracle, ra.get_algorithm('n-in-label').node)"
    )
    arguments = ["search", tmp_path / "mine.py", "--worst", "label_bits", "--time-limit", 500]
    process = start("-m", "radioactors", *arguments)
    wait_until((tmp_path / "far").exists)
    process.send_signal(signal.SIGINT)
    out, _ = process.communicate()
    assert (process.returncode, "interrupted" in out, "1: 1, 2: 2, 3: 2" in out) == (
        130,
        True,
        True,
    )


@pytest.mark.parametrize(("kind", "option"), [("crash", "crashes"), ("wake", "wake")])
def test_on_a_large_network_the_adversary_draws_its_faults(kind, option):
    case = search("executor", "grid:4x5", adversary=kind, runs=50).counterexample
    assert len(case.options[option]) == 1
    assert not ra.run("executor", case.graph, **case.options).ok


def test_one_network_may_come_through_a_pipe(cli):
    status, out, _ = cli("search", "executor", "-", "--runs", 3, stdin="a b\nb c\n")
    assert (status, "no failure in 3 runs" in out) == (0, True)
