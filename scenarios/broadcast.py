"""Broadcast: Executor with the greedy and the Decay oracle, and the BFS scheme."""

from presentation import (
    BOUND,
    correct,
    grouped,
    print_table,
    print_worst,
    save,
    settings,
)

import radioactors as ra

FAMILIES = ["grid", "geometric", "ba", "layered", "needs-go", "path"]
RELATIVES = ["exec-ack", "label-message", "ack-bfs", "gather-bfs"]

chosen = settings(__doc__)
sizes = [100, 300, 1000, 3000] if chosen.full else [21, 25]
rows = correct(ra.sweep(["executor", "broadcast-bfs", "two-bit-broadcast"], FAMILIES, sizes=sizes))
decay = correct(ra.sweep("executor", FAMILIES, sizes=sizes, oracle="decay"))
rows += [row | {"algorithm": "executor, Decay oracle"} for row in decay]
print_table(rows, ["algorithm", "network", "depth", "max_degree", "rounds", "label_bits"])

others = correct(ra.sweep(RELATIVES, FAMILIES, sizes=sizes))
others += correct(ra.sweep("m-broadcast", FAMILIES, sizes=sizes, sources=[0, 10, 20]))
for name, own in grouped(rows + others, "algorithm").items():
    if name.endswith("bfs"):
        print_worst(f"{name} / (ecc·Δ)", own, lambda r: r["rounds"] / r["depth"] / r["max_degree"])
    else:
        print_worst(
            f"{name} / (ecc·lg + lg²)",
            own,
            lambda r: r["rounds"] / r["lg"] / (r["depth"] + r["lg"]),
        )

figure = ra.plot(rows, "nodes", "rounds", by="algorithm", panels="family", logx=True, logy=True)
executor = grouped(rows, "algorithm")["executor"]
for axes, own in zip(figure.axes, grouped(executor, "family").values(), strict=True):
    axes.plot([row["nodes"] for row in own], [row["bound"] for row in own], **BOUND)
save(figure, chosen.output / "broadcast.png", "ecc·lg + lg²")
