"""``python -m benchmarks [NAME...]`` runs the named benchmarks, or all of them."""

import os
import platform
import sys

from benchmarks import (
    against_release,
    beyond,
    calibration,
    emulator,
    faults,
    labels,
    marking,
    peers,
    scale,
    searches,
    seeds,
    sweeps,
    tools,
)

BENCHMARKS = {
    "dense": emulator.dense,
    "sparse": emulator.sparse,
    "tasks": emulator.tasks,
    "peers": peers.floods,
    "growth": scale.growth,
    "sinr": emulator.sinr,
    "default-channel": against_release.default_channel,
    "small-runs": against_release.small_runs,
    "tools": against_release.tools,
    "large": against_release.large_runs,
    "million": against_release.million,
    "clique": scale.clique,
    "hubs": scale.hubs,
    "deep-tree": scale.deep_tree,
    "timed": scale.timed,
    "topology": scale.topology,
    "tracing": tools.tracing,
    "start-up": tools.start_up,
    "inspecting": tools.inspecting,
    "page": tools.page,
    "auditing": tools.auditing,
    "csv": tools.large_csv,
    "reading": tools.reading,
    "long-runs": sweeps.long_runs,
    "short-runs": sweeps.short_runs,
    "own-runs": sweeps.own_runs,
    "many-runs": sweeps.many_runs,
    "search": searches.default_search,
    "consensus": faults.consensus,
    "pruning": faults.pruning,
    "calibration": calibration.calibration,
    "calibration-means": calibration.means,
    "calibration-chances": calibration.chances,
    "calibration-oracle": calibration.own_generator,
    "find-labels": labels.find_labels,
    "no-labels": labels.no_labels,
    "eight-nodes": labels.eight_nodes,
    "marking": marking.thirty_broadcasts,
    "another-seed": seeds.another_seed,
    "set-broadcast": beyond.broadcast,
    "set-size": beyond.size,
    "set-topology": beyond.topology,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"unknown benchmark {unknown.pop()}; choose from {', '.join(BENCHMARKS)}")
print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
for name in sys.argv[1:] or BENCHMARKS:
    print(name, flush=True)
    BENCHMARKS[name]()
