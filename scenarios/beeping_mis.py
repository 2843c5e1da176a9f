"""A maximal independent set by beeps alone: its rounds against log n."""

import math

from presentation import BOUND, correct, save, settings

import radioactors as ra

chosen = settings(__doc__)
sizes = [16, 64, 256, 1024, 4096] if chosen.full else [16, 64, 256]
seeds = range(20 if chosen.full else 3)
rows = correct(
    ra.sweep("beeping-mis", ["grid", "geometric", "gnp", "ba"], sizes=sizes, seeds=seeds)
)
print(ra.table(rows, "nodes", "rounds / log2(n)", by="family"))

figure = ra.plot(rows, "nodes", "rounds", by="family", logx=True)
figure.axes[0].plot(sizes, [4 * math.log2(size) for size in sizes], **BOUND)
save(figure, chosen.output / "beeping_mis.png", "4·log₂ n")
