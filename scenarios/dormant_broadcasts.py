"""Which built-in broadcasts survive when nodes are dormant until a message wakes them.

A node that is woken has no common clock, so a schedule that counts on one breaks.
"""

from matplotlib.figure import Figure
from presentation import print_table, save, settings

import radioactors as ra

BROADCASTS = [
    *("executor", "timed-broadcast", "exec-ack", "round-robin", "m-broadcast"),
    *("two-bit-broadcast", "broadcast-bfs", "ack-bfs", "decay-broadcast"),
]

chosen = settings(__doc__)
nodes, runs = (100, 3000) if chosen.full else (4, 0)
reports = [
    ra.search(name, dormant=True, nodes=nodes, runs=runs, progress=False)
    for name in (BROADCASTS if chosen.full else BROADCASTS[:3])
]
print_table(
    [
        {
            "algorithm": report.algorithm,
            "survives": "yes, in every run" if report.ok else "no",
            "runs": report.runs,
            "smallest_counterexample": report.counterexample.command
            if report.counterexample
            else "",
        }
        for report in reports
    ]
)
failures = [report.counterexample.result for report in reports if report.counterexample]
figure = Figure((9, 3.4 * -(-len(failures) // 2)), layout="constrained")
for place, result in enumerate(filter(None, failures), start=1):
    result.view().draw(figure.add_subplot(-(-len(failures) // 2), 2, place))
save(figure, chosen.output / "dormant_broadcasts.png")
