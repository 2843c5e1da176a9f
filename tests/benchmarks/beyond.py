"""short-sd and fast-toprec on the benchmark set. These figures are exact."""

from statistics import geometric_mean

import radioactors as ra
from tests.benchmarks.measuring import report
from tests.graphs import BENCHMARK_FAMILIES, MESHES, SHARED


def sweep(algorithms, sizes):
    meshes = [SHARED / name for name in MESHES if (SHARED / name).exists()]
    rows = ra.sweep(algorithms, BENCHMARK_FAMILIES + meshes, sizes=sizes, progress=False)
    assert all(row["ok"] for row in rows)
    return rows[: len(rows) // 2], rows[len(rows) // 2 :]


def short_labels():
    rows = list(zip(*sweep(["short-sd", "fast-sd"], [1000, 10_000, 100_000]), strict=True))
    for short, fast in rows:
        ours, published = ("{label_bits} bits, {rounds} rounds".format(**r) for r in (short, fast))
        print(f"    {short['network'][-26:]:<27} {ours:<20} fast-sd: {published}")
    striped = [short for short, fast in rows if fast["depth"] + 1 >= fast["nodes"].bit_length()]
    report("short-sd, most bits", max(short["label_bits"] for short, _ in rows), at_most=8)
    report("short-sd, most bits with stripes", max(row["label_bits"] for row in striped), at_most=6)
    report(
        "short-sd, most rounds / lg²", max(3 * s["rounds"] / s["bound"] for s, _ in rows), at_most=3
    )


def fast_topology():
    pairs = list(zip(*sweep(["toprec", "fast-toprec"], [1000, 10_000, 100_000]), strict=True))
    for slow, fast in pairs:
        print(f"    {slow['network'][-26:]:<27} {fast['rounds']:>7,}; toprec: {slow['rounds']:,}")
    ratios = [(slow, slow["rounds"] / fast["rounds"]) for slow, fast in pairs]
    counted = [ratio for row, ratio in ratios if row["family"] != "path" and row["nodes"] <= 10_000]
    report("toprec / fast-toprec, least", min(ratio for _, ratio in ratios), at_least=1)
    report("geometric mean, up to 10,000 nodes, paths aside", geometric_mean(counted), at_least=2.5)
