"""Side by side with the release, which `make bench` installs in an environment of its own."""

import os
import sys
from pathlib import Path

from benchmarks.measuring import median_costs, report, report_ratio
from benchmarks.scale import whole_run

RELEASE = os.environ.get(
    "RELEASE_PYTHON", str(Path(__file__).parents[2] / ".venv-release/bin/python")
)
WORKLOADS = f"""
import radioactors as ra
sys.path.append({str(Path(__file__).parent)!r})
from workloads import *
graph = ra.load_network("grid:100x100")
dense, flood = as_labels(dense_slots(graph)), as_labels(flood_slots(graph))
ra.emulate(graph, dense_node, dense, runtime="lockstep")
"""


def both(work, setup, repeats):
    return median_costs((work, setup, sys.executable), (work, setup, RELEASE), repeats=repeats)


def default_channel():
    for name, work in {
        "dense": "for _ in range(3): ra.emulate(graph, dense_node, dense, runtime='lockstep')",
        "sparse": "for _ in range(9): ra.emulate(graph, flood_node, flood, runtime='lockstep', "
        "inputs={0: 'hello'})",
    }.items():
        now, then = both(work, WORKLOADS, repeats=7)
        report_ratio(f"{name}, now / the release", now.seconds, then.seconds, at_most=1.05)


def large_runs():
    for spec in ("geometric:100000", "ba:100000"):
        now, then = both(*whole_run("fast-sd", spec), repeats=5)
        report_ratio(
            f"fast-sd on {spec}, the release / now", then.seconds, now.seconds, at_least=1.5
        )


def million():
    now, then = both(*whole_run("fast-sd", "grid:1000x1000"), repeats=3)
    report_ratio(
        "fast-sd on grid:1000x1000, the release / now", then.seconds, now.seconds, at_least=1.6
    )
    report(
        "its peak GB",
        now.peak_megabytes / 1024,
        f"the release: {then.peak_megabytes / 1024:.2f}",
        at_most=1.8,
    )
