"""The fewest jammed rounds that defeat each built-in broadcast, with and without `--repeat`.

The search gets a budget of jammed rounds, and its counterexample has the fewest that it needs.
"""

from matplotlib.figure import Figure
from presentation import print_table, save, settings

import radioactors as ra

BROADCASTS = [
    *("executor", "decay-broadcast", "timed-broadcast", "exec-ack", "round-robin"),
    *("m-broadcast", "two-bit-broadcast", "broadcast-bfs", "ack-bfs"),
]

chosen = settings(__doc__)
algorithms = BROADCASTS if chosen.full else BROADCASTS[:2]
networks = ["path:5", "grid:3x3"] if chosen.full else ["path:2"]
repeats = [1, 3] if chosen.full else [1, 2]
budget = 5 if chosen.full else 2


def search(algorithm: str, network: str, repeat: int) -> ra.SearchReport:
    adversary = f"jam:{budget}"
    return ra.search(
        algorithm, network, adversary=adversary, repeat=repeat, root=0, runs=1, progress=False
    )


def fewest(report: ra.SearchReport) -> str:
    """Say no more than the search has shown, since its work may not suffice for every choice."""
    if case := report.counterexample:
        count = len(case.options.get("jammed", ()))
        return f"at most {count}" if "did not suffice" in str(report) else str(count)
    is_covered = any(line.startswith("every choice") for line in report.to_dict()["covered"])
    return f"over {budget}" if is_covered else "none found"


reports = {
    (algorithm, network, repeat): search(algorithm, network, repeat)
    for algorithm in algorithms
    for network in networks
    for repeat in repeats
}
print("The fewest jammed rounds that defeat a broadcast from node 0; K is --repeat")
print_table(
    [
        {"algorithm": algorithm}
        | {
            f"{network}, K = {repeat}": fewest(reports[algorithm, network, repeat])
            for network in networks
            for repeat in repeats
        }
        for algorithm in algorithms
    ]
)

figure = Figure((7, 2.9 * len(repeats)), layout="constrained")
for place, repeat in enumerate(repeats, start=1):
    case = reports["executor", networks[-1], repeat].counterexample
    assert case is not None
    assert case.result is not None
    print(case.command)
    axes = figure.add_subplot(len(repeats), 1, place)
    case.result.view(timeline=True).draw(axes)
    axes.set_title(case.command, fontsize="small")
save(figure, chosen.output / "jamming.png")
