"""TopRec's rounds against the expression in its theorem, ecc·Δ + min(n, Δ²)."""

from presentation import BOUND, correct, print_table, print_worst, save, settings

import radioactors as ra

FAMILIES = ["path", "grid", "geometric", "ba", "regular:degree=8", "hypercube", "star"]

chosen = settings(__doc__)
sizes = [30, 100, 300, 1000, 3000, 10_000] if chosen.full else [30, 100, 300]
rows = correct(ra.sweep("toprec", FAMILIES, sizes=sizes))
for row in rows:
    row["theorem"] = row["depth"] * row["max_degree"] + min(row["nodes"], row["max_degree"] ** 2)
    row["ratio"] = row["rounds"] / row["theorem"]
print_table(rows, ["network", "depth", "max_degree", "rounds", "theorem", "ratio"])
print_worst("toprec / (ecc·Δ + min(n, Δ²))", rows, lambda row: row["ratio"])

rows.sort(key=lambda row: row["rounds"])  # where a family has one value twice, the slower is drawn
slowest = list({(row["family"], row["theorem"]): row for row in rows}.values())
figure = ra.plot(
    slowest,
    "theorem",
    "rounds",
    by="family",
    logx=True,
    logy=True,
    lines=False,
    xlabel="ecc·Δ + min(n, Δ²)",
)
span = [extreme(row["theorem"] for row in rows) for extreme in (min, max)]
figure.axes[0].plot(span, [5 * value for value in span], **BOUND)
save(figure, chosen.output / "topology_rounds.png", "the bound of toprec, 5 times that")
