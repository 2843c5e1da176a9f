"""Programs, traces and sweeps of the release keep working, and no algorithm has got worse."""

import json
from functools import cache, partial

import pytest

import radioactors as ra
from tests import release
from tests.graphs import MESHES, SHARED

pytestmark = pytest.mark.slow

COSTS = """
import json, sys
import radioactors as ra
try:
    from radioactors.catalog import ALGORITHMS
except ImportError:
    from radioactors.algorithms.catalog import ALGORITHMS
CLIQUES_ONLY = ("aloha", "willard", "tree-splitting")
results = [(name, network, ra.run(name, network, runtime="lockstep", seed=3))
           for name in ALGORITHMS
           for network in (["complete:30"] if name in CLIQUES_ONLY else sys.argv[1:])]
print(json.dumps([(name, network, r.rounds, r.label_bits) for name, network, r in results]))
"""
SWEEP = """
import sys
import networkx as nx
from typing import NamedTuple
import radioactors as ra

class Size(NamedTuple):
    value: int

async def node(radio, label):
    return Size(int(label, 2)).value

def oracle(graph):
    with open("log", "a") as log:
        log.write("run ")
    return dict.fromkeys(graph, format(len(graph), "b"))

MINE = ra.Algorithm("mine", "size", oracle, node)
if __name__ == "__main__":
    common = {"output": "rows", "workers": 0, "progress": False}
    ra.sweep("script.py:MINE", ["path:3", "weighted.csv", "graph.graphml"], **common)
    if "--objects" in sys.argv:  # their rows must open, but need not be reused
        ra.sweep(MINE, nx.path_graph(2), **common)
    rough = {"losses": [0, 0.5], "crashes": {2: 3}}
    ra.sweep("m-broadcast", "grid", sizes=[9], sources=[4, 0], **rough, **common)
    ra.sweep("fast-sd", "places.csv", reading={"range": 2000}, seeds=[1], oracle="decay", **common)
"""
INTERFACE = """
import inspect, json
import typer.main
import radioactors as ra
from radioactors.cli.app import app
names = []
for name in ra.__all__:
    value = getattr(ra, name)
    names.append(name)
    if inspect.isfunction(value) or name in ("Algorithm", "Limits"):
        names += [f"{name}({argument})" for argument in inspect.signature(value).parameters]
    if inspect.isclass(value):
        names += [f"{name}.{member}" for member in dir(value) if member[0] != "_"]
result = ra.run("fast-sd", "path:3")
names += [f"result.{member}" for member in [*dir(result), *result.to_dict()] if member[0] != "_"]
for name, command in typer.main.get_command(app).commands.items():
    flags = [flag for p in command.params for flag in p.opts + p.secondary_opts]
    names += [f"{name} {flag}" for flag in flags if "-" in flag]
print(json.dumps(names))
"""


@pytest.fixture(scope="module", params=release.RELEASES.values(), ids=release.RELEASES)
def released(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    if not release.check_out(request.param, folder):
        pytest.skip("the release is not in this checkout's history")
    return partial(release.python, folder)


today = partial(release.python, release.ROOT)


@cache
def todays_interface():
    return set(json.loads(today("-c", INTERFACE)))


@cache
def todays_costs(name, network):
    result = ra.run(name, network, runtime="lockstep", seed=3)
    assert result.ok, (name, network)
    return result.rounds, result.label_bits


def test_the_public_interface_has_only_grown(released):
    gone = set(json.loads(released("-c", INTERFACE))) - todays_interface()
    assert {name for name in gone if not name.endswith("(options)")} == set()


def test_no_algorithm_takes_more_rounds_or_bits(released):
    specs = [
        "path:2",
        "path:40",
        "grid:9x11",
        "geometric:150",
        "ba:200",
        "star:70",
        "hypercube:6",
        "needs-go:9",
    ]
    meshes = [SHARED / name for name in MESHES[:2] if (SHARED / name).exists()]
    for name, network, rounds, bits in json.loads(released("-c", COSTS, *specs, *meshes)):
        assert todays_costs(name, network)[0] <= rounds, (name, network)
        assert todays_costs(name, network)[1] <= bits, (name, network)


def test_a_released_sweep_resumes_without_repeating_a_run(released, tmp_path, cli):
    (tmp_path / "script.py").write_text(SWEEP)
    (tmp_path / "weighted.csv").write_text("source,target,prr\na,b,0.5\nb,a,0.9\nb,c,1\nc,b,1\n")
    (tmp_path / "places.csv").write_text("id,lat,lon\na,52.5,13.4\nb,52.51,13.4\n")
    cli("network", "grid:2x3", "-o", tmp_path / "graph.graphml")
    released("-W", "ignore", "script.py", "--objects", cwd=tmp_path)
    before = [(tmp_path / name).read_text() for name in ("rows", "log")]
    today("-W", "ignore", "script.py", cwd=tmp_path)
    assert [(tmp_path / name).read_text() for name in ("rows", "log")] == before
    stored = [json.loads(line) for line in before[0].splitlines()]
    rows = ra.read_sweep(tmp_path / "rows")
    assert len(rows) == 7
    assert all(row.items() >= old.items() for row, old in zip(rows, stored, strict=True))


def test_a_plain_run_writes_a_trace_that_the_release_verifies(released, tmp_path):
    ra.run("executor", "grid:4x4", loss=0.1, crashes={5: 4}, trace=tmp_path / "t")
    assert "verified" in released("-m", "radioactors", "inspect", tmp_path / "t", "--verify")
