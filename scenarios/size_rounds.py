"""Rounds against n for the paper's three size algorithms, on deep and shallow networks."""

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

DEEP = ["path", "grid", "geometric"]
SHALLOW = ["ba", "regular:degree=8", "star"]

chosen = settings(__doc__)
sizes = [100, 300, 1000, 3000, 10_000, 100_000] if chosen.full else [30, 60, 120]
rows = correct(ra.sweep(["auxiliary-sd", "general-sd", "fast-sd"], DEEP + SHALLOW, sizes=sizes))
print_table(rows, ["algorithm", "network", "depth", "rounds", "bound", "label_bits"])

for row in rows:
    row["broadcast"] = row["depth"] * row["lg"] + row["lg"] ** 2
auxiliary, general, fast = grouped(rows, "algorithm").values()
print_worst(
    "auxiliary-sd / (x·(ecc·lg + lg²))", auxiliary, lambda r: r["rounds"] / r["x"] / r["broadcast"]
)
print_worst("general-sd / (ecc·lg + lg²)", general, lambda r: r["rounds"] / r["broadcast"])
print_worst("fast-sd / lg²", fast, lambda r: r["rounds"] / r["lg"] ** 2)

figure = ra.plot(rows, "nodes", "rounds", by="algorithm", panels="family", logx=True, logy=True)
for axes in figure.axes:
    axes.plot(sizes, [n.bit_length() ** 2 for n in sizes], **BOUND)
save(figure, chosen.output / "size_rounds.png", "lg²")
