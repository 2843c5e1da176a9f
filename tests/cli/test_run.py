import json

import pytest

from tests.graphs import mesh_path

OWN = """
from dataclasses import dataclass
import radioactors as ra

@dataclass
class Unused:
    value: int

async def node(radio, label):
    return {answer}

def oracle(graph):
    return dict.fromkeys(graph, format(len(graph), "b"))

MINE = ra.Algorithm("mine", "size", oracle, node)
"""


def own_file(tmp_path, answer="int(label, 2)"):
    (tmp_path / "mine.py").write_text(OWN.format(answer=answer))
    return tmp_path / "mine.py"


def test_the_summary_has_the_verdict_and_the_figures(cli):
    status, out, err = cli("run", "fast-sd", "grid:10x10")
    assert (status, err) == (0, "")
    assert out.startswith("fast-sd: correct, every node answers 100\n")
    for words in (
        "(bound 3·lg² = 147, measured)",
        "label bits",
        "transmissions",
        "largest message",
    ):
        assert words in out


@pytest.mark.parametrize(("name", "rounds", "bits"), [("fast-sd", 117, 10), ("toprec", 15875, 67)])
def test_the_berlin_mesh(cli, name, rounds, bits):
    status, out, _ = cli("run", name, mesh_path("freifunk-berlin.json"), "--json")
    expected = {"nodes": 761, "edges": 1123, "max_degree": 305, "right": 761, "ok": True}
    assert status == 0
    assert json.loads(out).items() >= (expected | {"rounds": rounds, "label_bits": bits}).items()


def test_the_user_chooses_sources_and_message(cli, tmp_path):
    arguments = ["--source", "0", "--source", "8", "--message", "hi", "--trace", tmp_path / "t"]
    assert cli("run", "m-broadcast", "path:9", *arguments).status == 0
    header = json.loads((tmp_path / "t").read_text().partition("\n")[0])
    assert header["inputs"] == {"0": "hi", "8": "hi"}


def test_list_shows_algorithms_and_specs(cli):
    assert all(word in cli("list").out for word in ("fast-sd", "grid:RxC", "graphml"))
    assert "toprec" in [
        entry["name"] for entry in json.loads(cli("list", "--json").out)["algorithms"]
    ]


def test_a_disconnected_network_is_refused_with_the_way_out(cli):
    edges = "1 2\n2 3\n4 5\n"
    status, out, err = cli("run", "fast-sd", "-", stdin=edges)
    assert (status, out) == (2, "")
    assert "2 components, of 3, 2 nodes" in err
    assert "answers 3" in cli("run", "fast-sd", "-", "--largest-component", stdin=edges).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fastsd", "path:3"], "did you mean 'fast-sd'"),
        (["toprec", "absent.txt"], "absent.txt: cannot be read"),
        (["toprec", "grid:3"], "write grid:RxC"),
        (["toprec", "path:3", "--crash", "1"], "NODE@ROUND"),
        (["toprec", "path:3", "--limit", "node=1"], "did you mean 'nodes'"),
        (["toprec", "path:3", "--trace", "absent/trace"], "folder does not exist"),
        (["absent.py:X", "path:3"], "cannot read absent.py"),
    ],
)
def test_bad_input_is_one_line_and_status_2(cli, arguments, message):
    status, out, err = cli("run", *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize("suffix", [":MINE", ""])
def test_an_algorithm_from_a_file(cli, tmp_path, suffix):
    assert "mine: correct" in cli("run", f"{own_file(tmp_path)}{suffix}", "path:5").out


def test_a_wrong_answer_is_status_1(cli, tmp_path):
    status, out, _ = cli("run", own_file(tmp_path, "4"), "path:5")
    assert status == 1
    assert "FAILED, 0 right, 5 wrong" in out
    assert "output 4, not 5" in out


def test_a_node_that_raises_shows_its_own_traceback(cli, tmp_path):
    status, _, err = cli("run", own_file(tmp_path, "1 / 0"), "path:5")
    assert status == 1
    assert err.count("File ") == 1
    assert "return 1 / 0" in err
    assert "error: node 0, round 1: raised ZeroDivisionError" in err


@pytest.mark.parametrize(
    ("answer", "name", "message"),
    [
        ("1 +", "MINE", "failed to import: SyntaxError"),
        ("1\nimport absent", "MINE", "failed to import: ModuleNotFoundError"),
        ("1", "MIN", "MINE"),
        ("1", "node", "is a function, not an ra.Algorithm"),
    ],
)
def test_a_bad_algorithm_file_is_status_2(cli, tmp_path, answer, name, message):
    status, _, err = cli("run", f"{own_file(tmp_path, answer)}:{name}", "path:5")
    assert status == 2
    assert message in err.splitlines()[-1]


def test_a_long_run_reports_progress_on_stderr(cli, monkeypatch):
    monkeypatch.setattr("radioactors.support.progress._LOG_SECONDS", 0.001)
    _, out, err = cli("run", "fast-sd", "grid:60x60", "--json")
    assert json.loads(out)["ok"]
    assert "nodes stopped" in err
