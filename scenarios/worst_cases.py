"""The search, turned on the built-in algorithms: every claim that is only measured, at its worst.

With --full, each algorithm also runs on every rooted connected network of up to 8 nodes.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from presentation import print_table, settings

import radioactors as ra

Figure = Callable[[ra.Result], float | None]


def share_of_bound(result: ra.Result) -> float | None:
    return result.rounds / result.bound if result.bound else None


def rounds_over_ecc(result: ra.Result) -> float:
    return float(result.rounds - result.to_dict()["depth"])


def bits_over_3x(result: ra.Result) -> float:
    return float(result.label_bits - 3 * result.to_dict()["max_degree"].bit_length())


def against_gather_bfs(result: ra.Result) -> float | None:
    """A function of the result cannot see the network, but a metric can: see `GOSSIP` below."""
    rival = result.metrics["gather_bfs_rounds"]
    return result.rounds / rival if rival else None


def rivals_rounds(graph: Any, outputs: Any, root: Any) -> dict[str, int]:
    return {"gather_bfs_rounds": ra.run("gather-bfs", graph, root=root, runtime="lockstep").rounds}


GOSSIP = replace(ra.get_algorithm("timed-gossip"), metrics=rivals_rounds)
WITH_MEASURED_BOUNDS = [
    *("executor", "exec-ack", "label-message", "auxiliary-sd", "general-sd", "fast-sd"),
    *("short-sd", "timed-broadcast", "timed-sd"),
]
CLAIMS: list[tuple[str | ra.Algorithm, str, str | Figure]] = [
    ("timed-broadcast", "rounds − ecc", rounds_over_ecc),
    ("timed-broadcast", "label bits", "label_bits"),
    ("timed-sd", "label bits", "label_bits"),
    ("timed-sd", "rounds", "rounds"),
    ("short-sd", "label bits", "label_bits"),
    ("fast-toprec", "label bits − 3x", bits_over_3x),
    (GOSSIP, "rounds / gather-bfs's", against_gather_bfs),
    *((name, "rounds / bound", share_of_bound) for name in WITH_MEASURED_BOUNDS),
]
OTHERS = [
    *("m-broadcast", "broadcast-bfs", "ack-bfs", "gather-bfs", "toprec", "fast-toprec"),
    *("timed-gossip", "n-in-label", "round-robin", "decay-broadcast", "two-bit-broadcast"),
    *("aloha", "willard", "tree-splitting", "beeping-mis"),
]

chosen = settings(__doc__)
rows = []
budget: dict[str, Any] = {"nodes": 60, "runs": 6000} if chosen.full else {"nodes": 4, "runs": 0}
for algorithm, claim, figure in CLAIMS if chosen.full else CLAIMS[:3]:
    report = ra.search(algorithm, worst=figure, progress=False, **budget)
    if not report.ok or report.worst is None:
        raise SystemExit(str(report))
    worst = report.worst
    rows.append(
        {
            "algorithm": report.algorithm,
            "figure": claim,
            "worst": worst.value,
            "nodes": len(worst.graph),
            "network": worst.spec,
            "options": worst.options,
        }
    )
print_table(rows, ["algorithm", "figure", "worst", "nodes"])
ra.export_csv(rows, chosen.output / "worst_cases.csv")
print(f"saved the networks in {chosen.output / 'worst_cases.csv'}", flush=True)

for name in WITH_MEASURED_BOUNDS + OTHERS if chosen.full else ():
    report = ra.search(name, "connected", nodes=8, progress=False)
    print(
        f"{name}: {report.runs - report.skipped:,} runs, all right" if report.ok else report,
        flush=True,
    )
