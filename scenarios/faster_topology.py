"""fast-toprec against toprec."""

from statistics import geometric_mean

from presentation import BOUND, correct, grouped, panels, plot_groups, print_table, save, settings

import radioactors as ra

FAMILIES = [
    "grid",
    "geometric",
    "ba",
    "regular:degree=3",
    "regular:degree=8",
    "tree",
    "hypercube",
    "star",
]

chosen = settings(__doc__)
sizes = [1000, 10_000] if chosen.full else [64, 256]
runs = grouped(correct(ra.sweep(["toprec", "fast-toprec"], FAMILIES, sizes=sizes)), "algorithm")
rows = [
    {
        **slow,
        "toprec": slow["rounds"],
        "fast-toprec": fast["rounds"],
        "ratio": slow["rounds"] / fast["rounds"],
    }
    for slow, fast in zip(*runs.values(), strict=True)
]
print_table(rows, ["network", "toprec", "fast-toprec", "ratio"])
print(f"geometric mean of the ratios: {geometric_mean(row['ratio'] for row in rows):.2f}")

figure, (axes,) = panels(
    [f"about {sizes[0]:,} and {sizes[1]:,} nodes"], "rounds of toprec", "rounds of fast-toprec"
)
plot_groups(axes, grouped(rows, "family"), "toprec", "fast-toprec")
span = [extreme(row["toprec"] for row in rows) for extreme in (min, max)]
axes.loglog(span, span, label="the bound: as many", **BOUND)
axes.plot(span, [rounds / 2.5 for rounds in span], ":", color="#555", label="2.5 times fewer")
save(figure, chosen.output / "faster_topology.png")
