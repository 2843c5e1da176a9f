"""The algorithms beyond the paper on the benchmark set. These figures are exact."""

from statistics import geometric_mean

import radioactors as ra
from benchmarks.measuring import report
from tests.graphs import BENCHMARK_FAMILIES, MESHES, SHARED


def sweep(*algorithms):
    """For each network, a row for each algorithm."""
    meshes = [SHARED / name for name in MESHES if (SHARED / name).exists()]
    sizes = [1000, 10_000, 100_000]
    rows = ra.sweep(algorithms, BENCHMARK_FAMILIES + meshes, sizes=sizes, progress=False)
    assert all(row["ok"] for row in rows)
    count = len(rows) // len(algorithms)
    table = [rows[place::count] for place in range(count)]
    for own in table:
        cells = ("{algorithm} {rounds:,} / {label_bits}".format(**row).ljust(27) for row in own)
        print(f"    {own[0]['network'][-24:]:<25} ecc {own[0]['depth']:<6}", *cells)
    return table


def broadcast():
    rows = [timed for (timed,) in sweep("timed-broadcast")]
    report(
        "rounds beyond 1.05·ecc, most",
        max(r["rounds"] - 1.05 * r["depth"] for r in rows),
        at_most=4,
    )
    report("rounds beyond ecc, most", max(row["rounds"] - row["depth"] for row in rows))
    report(
        "networks with exactly ecc", sum(r["rounds"] == r["depth"] for r in rows), f"of {len(rows)}"
    )
    report("most bits", max(row["label_bits"] for row in rows), at_most=4)


def size():
    rows = sweep("timed-sd", "short-sd")
    report("short-sd, most bits", max(short["label_bits"] for _, short in rows), at_most=8)
    report(
        "short-sd, most rounds / lg²", max(3 * s["rounds"] / s["bound"] for _, s in rows), at_most=3
    )
    report("timed-sd, most bits", max(timed["label_bits"] for timed, _ in rows), at_most=6)
    report("timed-sd, most rounds", max(timed["rounds"] for timed, _ in rows))
    ratios = [short["rounds"] / timed["rounds"] for timed, short in rows]
    report(
        "short-sd / timed-sd, geometric mean",
        geometric_mean(ratios),
        f"least {min(ratios):.2f}",
        at_least=2,
    )


def topology():
    rows = sweep("toprec", "fast-toprec", "timed-gossip", "gather-bfs")
    ratios = [(slow, slow["rounds"] / fast["rounds"]) for slow, fast, *_ in rows]
    counted = [ratio for row, ratio in ratios if row["family"] != "path" and row["nodes"] <= 10_000]
    report("toprec / fast-toprec, least", min(ratio for _, ratio in ratios), at_least=1)
    report("geometric mean, up to 10,000 nodes, paths aside", geometric_mean(counted), at_least=2.5)
    excess = (fast["label_bits"] - 3 * fast["max_degree"].bit_length() for _, fast, *_ in rows)
    report("fast-toprec, most bits beyond 3x", max(excess), at_most=4)
    ratios = [gather["rounds"] / gossip["rounds"] for *_, gossip, gather in rows]
    report(
        "gather-bfs / timed-gossip, least",
        min(ratios),
        f"geometric mean {geometric_mean(ratios):.1f}",
        at_least=1,
    )
