"""From a file of measured links to the size algorithms' success over them, with and without repeat.

Give a file of your own, such as a k7 trace. Without one, a trace is made up: motes in a hall, whose
links fade with distance and differ by direction and by channel.
"""

import json
import math
import random
from itertools import permutations
from pathlib import Path

from presentation import save, settings

import radioactors as ra


def make_up(path: Path, motes: int) -> Path:
    coins = random.Random(1)
    places = [
        (4 * (k // 3) + coins.gauss(0, 1), 4 * (k % 3) + coins.gauss(0, 1)) for k in range(motes)
    ]
    lines = [
        json.dumps({"location": "made up", "node_count": motes}),
        "src,dst,channel,mean_rssi,pdr",
    ]
    for source, target in permutations(range(motes), 2):
        link = -58 - 35 * math.log10(math.dist(places[source], places[target])) + coins.gauss(0, 2)
        for channel in (11, 18, 26) if link > -95 else ():
            rssi = link + coins.gauss(0, 2)
            lines.append(
                f"{source},{target},{channel},{rssi:.1f},{1 / (1 + 2 ** (-89 - rssi)):.2f}"
            )
    path.write_text("\n".join(lines) + "\n")
    return path


chosen = settings(__doc__, file="measured links, with delivery ratios")
file = chosen.file or make_up(chosen.output / "testbed.k7", 60 if chosen.full else 15)
links = ra.load_network(file, both_directions=True)
highest = links.graph["connecting_quality"]
print(f"{len(links)} nodes, connected in both directions up to a quality of {highest:g}")

# The oracle plans for the links that are kept. Each then delivers as it was measured to.
networks = []
for least in (highest / 2, highest):
    networks.append(ra.load_network(file, min_quality=least, both_directions=True))
    networks[-1].name = f"links of at least {least:.2f}"
algorithms = ["fast-sd", "short-sd", "timed-sd"]
seeds = range(100 if chosen.full else 3)
rows = ra.sweep(algorithms, networks, channel="measured", seeds=seeds, repeat=[1, 2, 4, 8])
print(ra.table(rows, "repeat", "ok", by=["network", "algorithm"]))
save(ra.plot(rows, "repeat", "ok", by="algorithm", panels="network"), chosen.output / "testbed.png")
