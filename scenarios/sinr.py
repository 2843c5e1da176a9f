"""The paper's algorithms under SINR, where they were never meant to run.

Their labels plan for the graph's collisions, but here every transmitter disturbs every listener.
A range longer than the longest link gives the links a margin, and also adds links of its own.
"""

import math
from typing import Any

from presentation import save, settings, without_verdict

import radioactors as ra

ALGORITHMS = ["executor", "fast-sd", "toprec", "round-robin", "decay-broadcast"]

chosen = settings(__doc__)
size, seeds = (100, range(40)) if chosen.full else (25, range(2))
longest_link = math.sqrt(12 / (math.pi * size))
channels = {
    f"sinr:alpha={alpha},beta=1,range={margin * longest_link!r}": (alpha, margin)
    for margin in (1, 1.2)
    for alpha in ((2, 3, 4, 6, 10, 20) if chosen.full else (3, 10))
}
rows: list[dict[str, Any]] = []
for row in ra.sweep(ALGORITHMS, f"geometric:{size}", seeds=seeds, channels=channels):
    alpha, margin = channels[row["channel"]]
    rows.append(row | {"alpha": alpha, "range": f"range: {margin} × the longest link"})
    rows[-1]["share_of_nodes_right"] = row["right"] / size
tight = [row for row in rows if channels[row["channel"]][1] == 1]
print(ra.table(tight, "alpha", "ok", by="algorithm"), end="\n\n")
print(ra.table(map(without_verdict, tight), "alpha", "share_of_nodes_right", by="algorithm"))

shares = [without_verdict(row) for row in rows]
figure = ra.plot(shares, "alpha", "share_of_nodes_right", by="algorithm", panels="range", logx=True)
save(figure, chosen.output / "sinr.png")
