"""TopRec's rounds against the expression in its theorem, ecc·Δ + min(n, Δ²)."""

from presentation import (
    BOUND,
    correct,
    grouped,
    panels,
    plot_groups,
    print_table,
    print_worst,
    save,
    settings,
)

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

figure, (axes,) = panels(["toprec"], "ecc·Δ + min(n, Δ²)", "rounds")
plot_groups(axes, grouped(rows, "family"), "theorem", "rounds", line="none")
span = [extreme(row["theorem"] for row in rows) for extreme in (min, max)]
axes.loglog(span, [5 * value for value in span], label="the bound: 5 times", **BOUND)
save(figure, chosen.output / "topology_rounds.png")
