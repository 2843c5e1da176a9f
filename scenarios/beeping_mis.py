"""A maximal independent set by beeps alone: its rounds against log n."""

import math

from presentation import BOUND, correct, print_means, save, settings

import radioactors as ra

chosen = settings(__doc__)
sizes = [16, 64, 256, 1024, 4096] if chosen.full else [16, 64, 256]
seeds = range(20 if chosen.full else 3)
rows = correct(
    ra.sweep("beeping-mis", ["grid", "geometric", "gnp", "ba"], sizes=sizes, seeds=seeds)
)
for row in rows:
    row["rounds / log₂ n"] = row["rounds"] / math.log2(row["nodes"])
print_means(rows, "family", "size", "rounds / log₂ n")

figure = ra.plot(rows, "nodes", "rounds", by="family", logx=True)
figure.axes[0].plot(sizes, [4 * math.log2(size) for size in sizes], **BOUND)
save(figure, chosen.output / "beeping_mis.png", "4·log₂ n")
