"""The fewest jammed rounds that defeat each built-in broadcast, with and without `--repeat`.

The search gets a budget of jammed rounds, and its counterexample has the fewest that it needs. The
jammer sees the coins, so for `decay-broadcast` a figure holds only for the seed of that run.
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
# On a single link few rounds matter, so a large budget can be covered. On a grid it cannot.
budgets = {"path:2": 150, "grid:3x3": 5} if chosen.full else {"path:2": 2}
networks = list(budgets)
repeats = [1, 3] if chosen.full else [1, 2]


def search(algorithm: str, network: str, repeat: int) -> ra.SearchReport:
    adversary = f"jam:{budgets[network]}"
    return ra.search(
        algorithm, network, adversary=adversary, repeat=repeat, root=0, runs=1, progress=False
    )


def jammed_rounds(report: ra.SearchReport) -> int:
    case = report.counterexample
    return len(case.options.get("jammed", ())) if case else 0


def fewest(report: ra.SearchReport) -> str:
    """Say no more than the search has shown, since its work may not suffice for every choice."""
    if report.counterexample:
        count = jammed_rounds(report)
        return f"at most {count}" if "did not suffice" in str(report) else str(count)
    is_covered = any(line.startswith("every choice") for line in report.to_dict()["covered"])
    return "over the budget" if is_covered else "none found"


reports = {
    (algorithm, network, repeat): search(algorithm, network, repeat)
    for algorithm in algorithms
    for network in networks
    for repeat in repeats
}
print("The fewest jammed rounds that defeat a broadcast from node 0; K is --repeat")
print("Budgets:", ", ".join(f"{budget} on {network}" for network, budget in budgets.items()))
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

figure = Figure((7, 1.5 + 0.5 * len(algorithms)), layout="constrained")
axes = figure.add_subplot()
height = 0.8 / len(repeats)
for place, repeat in enumerate(repeats):
    own = [reports[algorithm, networks[0], repeat] for algorithm in algorithms]
    rows = [row - 0.4 + height * (place + 0.5) for row in range(len(algorithms))]
    bars = axes.barh(rows, list(map(jammed_rounds, own)), height, label=f"--repeat {repeat}")
    axes.bar_label(bars, list(map(fewest, own)), padding=3)
axes.set_yticks(range(len(algorithms)), algorithms)
axes.invert_yaxis()
axes.margins(x=0.1)
axes.set_xlabel(f"the fewest jammed rounds that defeat it on {networks[0]}, for one seed")
axes.legend()
save(figure, chosen.output / "jamming.png")
