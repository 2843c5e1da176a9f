"""Label bits against rounds, for every size algorithm."""

from presentation import BOUND, correct, grouped, panels, plot_groups, print_table, save, settings

import radioactors as ra

ALGORITHMS = ["auxiliary-sd", "general-sd", "fast-sd", "short-sd", "n-in-label"]
FAMILIES = ["path", "grid", "geometric", "ba", "regular:degree=8", "tree", "hypercube", "star"]

chosen = settings(__doc__)
size = 10_000 if chosen.full else 300
rows = correct(ra.sweep(ALGORITHMS, FAMILIES, sizes=[size]))
by_algorithm = grouped(rows, "algorithm")
print_table(
    [
        {"algorithm": name}
        | {f"most_{key}": max(row[key] for row in own) for key in ("label_bits", "rounds")}
        for name, own in by_algorithm.items()
    ]
)

title = f"{len(FAMILIES)} families at about {size:,} nodes"
figure, (axes,) = panels([title], "rounds", "bits in the longest label")
plot_groups(axes, by_algorithm, "rounds", "label_bits", line="none")
axes.axvline(3 * size.bit_length() ** 2, label="3·lg² rounds", **BOUND)
axes.axhline(size.bit_length(), color="black", linewidth=1, label="lg n bits")
axes.set(xscale="symlog", xlim=(-0.3, 3 * max(row["rounds"] for row in rows)), ylim=(0, None))
axes.locator_params("y", integer=True)
save(figure, chosen.output / "size_tradeoff.png")
