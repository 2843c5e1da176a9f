"""Success against the rate at which receptions are lost, and what repeating each round buys."""

from presentation import save, settings

import radioactors as ra

ALGORITHMS = ["fast-sd", "short-sd", "fast-toprec"]

chosen = settings(__doc__)
network, seeds = ("geometric:200", range(100)) if chosen.full else ("geometric:20", range(3))
losses = [0.001, 0.01, 0.1, 0.3] if chosen.full else [0.01, 0.1]
rows = ra.sweep(ALGORITHMS, network, seeds=seeds, losses=losses, repeat=[1, 2, 4, 6])
print(ra.table(rows, "loss", "ok", by="algorithm", where={"repeat": 1}))
print("\nWith a loss of 0.1:")
print(ra.table(rows, "repeat", "ok", by="algorithm", where={"loss": 0.1}))

figure = ra.plot(rows, "loss", "ok", by="repeat", panels="algorithm", logx=True)
save(figure, chosen.output / "lossy_channel.png")
