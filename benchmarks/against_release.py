"""Side by side with the last release, which `make bench` installs in an environment of its own."""

import os
import sys
from pathlib import Path

from benchmarks.measuring import median_costs, report_ratio
from benchmarks.scale import whole_run

RELEASE = os.environ.get(
    "RELEASE_PYTHON", str(Path(__file__).parents[1] / ".venv-release/bin/python")
)
WORKLOADS = f"""
import radioactors as ra
sys.path.append({str(Path(__file__).parent)!r})
from workloads import *
graph = ra.load_network("grid:100x100")
dense, flood = as_labels(dense_slots(graph)), as_labels(flood_slots(graph))
ra.emulate(graph, dense_node, dense, runtime="lockstep")
"""
SMALL_GRAPHS = """
import networkx as nx, radioactors as ra
graphs = [g for g in nx.graph_atlas_g() if len(g) == 7 and nx.is_connected(g)]
ra.run("executor", graphs[0])
"""


def compare(what, work, setup, repeats, at_most, memory=False):
    now, then = median_costs((work, setup, sys.executable), (work, setup, RELEASE), repeats=repeats)
    report_ratio(f"{what}, now / the release", now.seconds, then.seconds, at_most=at_most)
    if memory:
        peaks = now.peak_megabytes, then.peak_megabytes
        report_ratio("  its peak memory", *peaks, "MB", at_most=at_most)


def default_channel():
    """Features that a run does not use must not slow it down."""
    dense = "for _ in range(3): ra.emulate(graph, dense_node, dense, runtime='lockstep')"
    sparse = (
        "for _ in range(9): "
        "ra.emulate(graph, flood_node, flood, runtime='lockstep', inputs={0: 'hello'})"
    )
    compare("dense", dense, WORKLOADS, repeats=15, at_most=1.03)
    compare("sparse", sparse, WORKLOADS, repeats=15, at_most=1.03)


def small_runs():
    """What a run costs besides its node programs, which sets the speed of a search."""
    for runtime in ("lockstep", "asyncio"):
        work = f"for g in graphs * 2: assert ra.run('executor', g, runtime={runtime!r}).ok"
        compare(f"runs on 7 nodes, {runtime}", work, SMALL_GRAPHS, repeats=9, at_most=1.05)


def large_runs():
    for algorithm, spec in (
        ("fast-sd", "geometric:100000"),
        ("fast-sd", "ba:100000"),
        ("willard", "complete:100000"),
    ):
        job = whole_run(algorithm, spec)
        compare(f"{algorithm} on {spec}", *job, repeats=5, at_most=1.05, memory=True)


def million():
    job = whole_run("fast-sd", "grid:1000x1000")
    compare("fast-sd on grid:1000x1000", *job, repeats=3, at_most=1.05, memory=True)


def tools():
    """The search, a sweep and an audit, each from a cold start."""
    setup = "import radioactors as ra; ra.run"
    sweep = "ra.sweep('executor', 'grid', sizes=[9, 16, 25], seeds=range(1000), progress=False)"
    compare("the default search", "ra.search('executor', progress=False)", setup, 7, at_most=1.05)
    compare("a sweep of 3,000 runs", sweep, setup, 7, at_most=1.05)
    compare("an audit", "ra.assert_local('toprec', 'grid:12x12')", setup, 7, at_most=1.05)
