"""A sensor field round a lake: from positions and a radio range to the page that plays it."""

import math
import random

from presentation import print_table, settings

import radioactors as ra

chosen = settings(__doc__)
count, width = (4000, 3000) if chosen.full else (500, 1000)  # sensors, and metres
coins = random.Random(1)
lines = ["id,x,y"]
while len(lines) <= count:
    x = coins.uniform(0, width)
    y = coins.uniform(0, 0.6 * width)
    if math.dist((x, y), (0.55 * width, 0.3 * width)) > 0.12 * width:
        lines.append(f"s{len(lines)},{x:.1f},{y:.1f}")
positions = chosen.output / "sensors.csv"
positions.write_text("\n".join(lines) + "\n")

# A range that is too short leaves pieces, and the reader then knows the range that joins them.
needed = ra.load_network(positions, range=1).graph["connecting_range"]
results = {
    round(factor * needed, 1): ra.run("fast-sd", ra.load_network(positions, range=factor * needed))
    for factor in (1, 1.5, 2)
}
rows = [{"range": metres, **result.to_dict()} for metres, result in results.items()]
print_table(rows, ["range", "nodes", "edges", "max_degree", "depth", "rounds", "energy", "ok"])

page = chosen.output / "sensor_field.html"
results[min(results)].view().save(page)
print(f"saved {page}; open it in a browser")
