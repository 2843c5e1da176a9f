"""A pass is earned: wrong algorithms that a lazier search would let through."""

import gzip
import json

import networkx as nx
import pytest

import radioactors as ra
from tests.searches.conftest import search

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("few_perturbations")]

SMALL = {"nodes": 4, "runs": 0}


def test_a_constant_is_no_broadcast(mine, repeat):
    file = mine(node="return 'hello'", task="'broadcast'")
    case = search(file).counterexample
    assert len(case.graph) == 2
    assert repeat(case).status == 1
    assert search(file, message="hello", **SMALL).ok


def test_knowing_the_names_is_no_gossip(mine, repeat):
    file = mine(node="return list(map(str, range(int(label, 2))))", task="'gossip'")
    case = search(file).counterexample
    assert len(case.graph) == 2
    assert all(type(text) is str for text in case.options["inputs"].values())
    assert repeat(case).status == 1


@pytest.mark.parametrize("task", ["broadcast", "gossip"])
def test_a_counterexample_goes_back_to_the_default_inputs(mine, task):
    file = mine(
        node=f"return {'radio.input' if task == 'broadcast' else '[radio.input]'}", task=repr(task)
    )
    assert search(file).counterexample.options == {}


MISTAKES = {
    "a check that returns None": {"task": "ra.Task('t', lambda g, o: None if len(g) > 2 else {})"},
    "a bound of inf": {"more": "bound=lambda graph: 9 if len(graph) < 3 else float('inf')"},
    "a misused library": {"oracle": "len(graph) < 3 or ra.blocks.gather_labels(graph, 'nobody')"},
    "an oracle that raises": {"oracle": "assert len(graph) < 3"},
}


@pytest.mark.parametrize("parts", MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_is_no_skip(mine, repeat, parts):
    report = search(mine(**parts))
    assert (report.skipped, len(report.counterexample.graph)) == (0, 3)
    assert repeat(report.counterexample).status == 1


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"task": "ra.Task('t', lambda graph, outputs, lables: {})"}, "did you mean 'labels'"),
        (
            {
                "top": "def check(graph, outputs): raise ra.InputError('not today')",
                "task": "ra.Task('t', check)",
            },
            "not today",
        ),
    ],
)
def test_a_check_cannot_skip(mine, parts, words):
    with pytest.raises(ra.InputError, match=words):
        search(mine(**parts))


def test_exhausted_stops_at_the_last_size_that_was_judged(mine):
    file = mine(oracle="if len(graph) > 2: raise ra.InputError(f'{len(graph)} is too many')")
    report = search(file, **SMALL)
    assert (report.tested, report.exhausted) == (5, 2)
    assert "the first because 3 is too many" in str(report)


def test_an_oracle_may_pass_on_a_classics_refusal(mine):
    assert search(mine(oracle="ra.get_algorithm('willard').label(graph)"), **SMALL).skipped


@pytest.mark.parametrize("root", [0, 2])
def test_a_given_root_is_tried_in_every_place(mine, root):
    is_bad = "len(graph) == 6 and graph.size() == 5 == graph.degree[root]"
    case = search(mine(oracle=f"assert not ({is_bad})"), root=root, runs=0).counterexample
    assert case.options["root"] == root
    assert case.graph.degree[root] == 5


def test_every_rooting_of_six_nodes_is_counted():
    five, six = (search("n-in-label", root=0, nodes=nodes, runs=0) for nodes in (5, 6))
    assert six.tested - five.tested == 407


def test_with_many_named_nodes_only_the_networks_in_every_order_count_as_exhausted():
    report = search("m-broadcast", sources=[3, 1, 0], runs=0)
    assert (report.ok, report.skipped, report.exhausted) == (True, 0, 5)


@pytest.mark.usefixtures("in_one_order")
def test_shrinking_keeps_the_given_root(mine):
    file = mine(oracle="assert nx.eccentricity(graph, root) < 9")
    case = search(file, root=3, nodes=30, runs=200).counterexample
    assert (len(case.graph), case.graph.degree[3]) == (10, 1)


def test_the_first_source_is_the_root_everywhere():
    def oracle(graph, root):
        return dict.fromkeys(graph, "1" * root)

    task = ra.Task("rooted", lambda graph, outputs, sources: True)
    algorithm = ra.Algorithm("mine", task, oracle, ra.get_algorithm("n-in-label").node)
    assert ra.run(algorithm, "path:4", sources=[3, 1]).label_bits == 3
    assert ra.sweep(algorithm, "path:4", sources=[3, 1])[0]["label_bits"] == 3
    assert search(algorithm, "path:4", sources=[3, 1], worst="label_bits", runs=2).worst.value == 3


def test_seeds_come_from_a_wide_range():
    assert search("n-in-label", "path:2", runs=9, worst="seed").worst.value > 10**6


def test_a_search_that_runs_out_of_time_says_what_it_covered_and_is_no_pass(mine, cli):
    file = mine(oracle="len(graph) < 3 or time.sleep(600)")
    assert search(file, nodes=1, runs=0).ok  # which also starts the library, off the next clock
    status, out, _ = cli("search", file, "--seconds", 1.5, "--json")
    answer = json.loads(out)
    assert status == 2
    assert (answer["ok"], answer["out_of_time"], answer["counterexample"]) == (False, True, None)
    assert answer["exhausted"] <= 2


def lines(*graphs):
    return b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs)


TWO = lines(nx.path_graph(3), nx.cycle_graph(4))
COLLECTIONS = {
    "gzipped": gzip.compress(TWO),
    "with a comment": b"# two graphs\n" + TWO,
    "with nauty's remarks": b">A geng -c\n" + TWO[:3] + b">Z 2 graphs generated\n" + TWO[3:],
    "from PowerShell": TWO.decode().replace("\n", "\r\n").encode("utf-16"),
}


@pytest.mark.parametrize("data", COLLECTIONS.values(), ids=COLLECTIONS)
def test_a_collection_is_read_as_its_tools_write_it(cli, tmp_path, data):
    (tmp_path / "many").write_bytes(data)
    for source in ("-", tmp_path / "many"):
        status, out, _ = cli("search", "executor", source, stdin=data)
        assert status == 0
        assert "as graph6: 2 networks of 3 to 4 nodes" in out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("&BH?\n&BGO\n", "digraph6"),
        (":CwI\n;ov\n", "incremental sparse6"),
        ("CF 3\nC~ 4\n", "a number after each graph"),
        ("0 1 1\n1 0 0\n1 0 0\n\n0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", "a second matrix"),
        ("3\n0 1 1\n1 0 0\n1 0 0\n3\n0 1 0\n1 0 1\n0 1 0\n", "a second matrix"),
        ("geng: command not found\n", "message from the shell"),
        ("bash: line 1: geng: command not found\n", "message from the shell"),
        ("4 bcd,adc,abd,acb\n", "plantri"),
        ("\nGraph 1, order 4.\n4 3\n0 3  1 3  2 3\n", "showg"),
    ],
)
def test_what_only_looks_like_networks_is_refused_with_the_cause(cli, text, cause):
    for verb in ("search", "run"):
        status, _, err = cli(verb, "executor", "-", stdin=text)
        assert status == 2
        assert cause in err


def test_a_search_says_how_one_network_was_read(cli):
    out = cli("search", "executor", "-", "--runs", 1, stdin="a b\nb c\n").out
    assert "standard input as edgelist: 1 network of 3 nodes" in out


def test_members_that_are_left_out_are_counted(tmp_path):
    apart = nx.disjoint_union(nx.path_graph(2), nx.path_graph(3))
    (tmp_path / "many").write_bytes(TWO + lines(apart))
    report = search("executor", tmp_path / "many", nodes=3)
    assert (report.tested, report.skipped, sorted(report.left_out.values())) == (3, 0, [1, 1])
    kept = search("executor", tmp_path / "many", nodes=3, reading={"largest_component": True})
    assert (kept.tested, kept.left_out) == (6, {"larger than --nodes 3": 1})
