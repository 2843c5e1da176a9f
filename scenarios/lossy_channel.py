"""Success against the rate at which receptions are lost, and what repeating each round buys."""

from presentation import print_means, save, settings

import radioactors as ra

ALGORITHMS = ["fast-sd", "short-sd", "fast-toprec"]

chosen = settings(__doc__)
network, seeds = ("geometric:200", range(100)) if chosen.full else ("geometric:20", range(3))
losses = [0.001, 0.01, 0.1, 0.3] if chosen.full else [0.01, 0.1]
rows = ra.sweep(ALGORITHMS, network, seeds=seeds, losses=losses, repeat=[1, 2, 4, 6])
print_means([row for row in rows if row["repeat"] == 1], "algorithm", "loss", "ok")
print("With a loss of 0.1:")
print_means([row for row in rows if row["loss"] == 0.1], "algorithm", "repeat", "ok")

figure = ra.plot(rows, "loss", "ok", by="repeat", panels="algorithm", logx=True)
save(figure, chosen.output / "lossy_channel.png")
