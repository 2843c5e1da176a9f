"""For each task, label bits against rounds, with the lower bound drawn in."""

import math

from presentation import BOUND, correct, grouped, print_table, save, settings

import radioactors as ra

TASKS = {
    "broadcast": [
        *("timed-broadcast", "executor", "two-bit-broadcast"),
        *("broadcast-bfs", "round-robin", "decay-broadcast"),
    ],
    "size": ["timed-sd", "short-sd", "fast-sd", "general-sd", "auxiliary-sd"],
    "topology": ["fast-toprec", "toprec"],
    "gossip": ["timed-gossip", "gather-bfs"],  # the second only gathers
}
# Those on rounds hold on each network. Those on bits are orders, on the worst network.
LOWER_BOUNDS = {
    "broadcast": "ecc rounds",
    "size": "log₂ log₂ Δ bits, the order on the worst network",
    "topology": "log₂ Δ / 4 bits, on the worst network",
    "gossip": "ecc rounds",
}

chosen = settings(__doc__)
names = [name for algorithms in TASKS.values() for name in algorithms]
sizes = [10_000 if chosen.full else 60]
runs = correct(ra.sweep(names, ["grid", "geometric", "ba"], sizes=sizes))
print_table(runs, ["algorithm", "network", "depth", "rounds", "label_bits", "distinct_labels"])

for task, algorithms in TASKS.items():
    rows = [row for row in runs if row["algorithm"] in algorithms]
    figure = ra.plot(
        rows, "rounds", "label_bits", by="algorithm", panels="network", logx=True, lines=False
    )
    for axes, (row, *_) in zip(figure.axes, grouped(rows, "network").values(), strict=True):
        degree_bits = math.log2(row["max_degree"])
        if task in ("broadcast", "gossip"):
            axes.axvline(row["depth"], **BOUND)
            axes.set_xlim(left=0.6 * row["depth"])
        else:
            axes.axhline(math.log2(degree_bits) if task == "size" else degree_bits / 4, **BOUND)
        axes.set_ylim(0, 1.1 * max(row["label_bits"] for row in rows))
    save(figure, chosen.output / f"tradeoffs_{task}.png", f"the lower bound, {LOWER_BOUNDS[task]}")
