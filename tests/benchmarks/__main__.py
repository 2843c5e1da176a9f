"""``python -m tests.benchmarks [NAME...]`` runs the named benchmarks, or all of them."""

import os
import platform
import sys

from tests.benchmarks import beyond, emulator, peers, scale, tools

BENCHMARKS = {
    "dense": emulator.dense,
    "sparse": emulator.sparse,
    "tasks": emulator.tasks,
    "peers": peers.floods,
    "growth": scale.growth,
    "million": scale.million,
    "topology": scale.topology,
    "tracing": tools.tracing,
    "start-up": tools.start_up,
    "inspecting": tools.inspecting,
    "page": tools.page,
    "auditing": tools.auditing,
    "reading": tools.reading,
    "sweeping": tools.sweeping,
    "short-sd": beyond.short_labels,
    "fast-toprec": beyond.fast_topology,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"unknown benchmark {unknown.pop()}; choose from {', '.join(BENCHMARKS)}")
print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
for name in sys.argv[1:] or BENCHMARKS:
    print(name, flush=True)
    BENCHMARKS[name]()
