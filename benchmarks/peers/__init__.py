"""Floods on a 32 × 32 grid in PyDistSim and wsnsimpy, which live in an environment of their own.

Neither of their floods models collisions, and ours does. Building the network is not timed.
"""

import os
from pathlib import Path

from benchmarks.measuring import median_costs, report_ratio

PYTHON = os.environ.get("PEERS_PYTHON", ".venv-peers/bin/python")
CHECK = "assert flood() == ['hello'] * 1024"
OURS = """
import radioactors as ra
from benchmarks import workloads
graph, emulate = ra.load_network("grid:32x32"), ra.emulate
labels = workloads.as_labels(workloads.flood_slots(graph))
def flood():
    run = emulate(graph, workloads.flood_node, labels, runtime="lockstep", inputs={0: "hello"})
    return [message for message, _ in run.outputs.values()]
"""


def floods():
    if not os.path.exists(PYTHON):
        print(f"  skipped: there is no {PYTHON}; `make bench` creates it")
        return
    for peer in ("pydistsim", "wsnsimpy"):
        model = Path(__file__).with_name(f"on_{peer}.py").read_text()
        theirs, ours = median_costs((CHECK, model, PYTHON), (CHECK, OURS))
        report_ratio(f"{peer} / lockstep, flood of 1,024 nodes", theirs.seconds, ours.seconds)
