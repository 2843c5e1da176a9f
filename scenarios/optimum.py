"""How far the timed broadcast is from the best schedule there is, which a SAT solver finds.

The solver's schedules may use a node any number of times, and need fit in no label.
"""

import random
from itertools import count, product
from statistics import mean
from typing import Any
from unittest import mock

from presentation import BOUND, grouped, print_table, save, settings

import radioactors as ra

try:
    from pysat.formula import IDPool
    from pysat.solvers import Solver
except ImportError:
    raise SystemExit("this scenario needs a SAT solver: pip install python-sat") from None

FAMILIES = [
    "geometric:{},degree=6",
    "gnp:{}",
    "gnp:{},0.3",
    "ba:{},m=2",
    "regular:{}",
    "layered:{}",
]
# A small network gets up to 40 tries and a large one gets one, so both are measured. The second
# has to reach into the oracle, since these graphs must be small for the solver.
CONTENDERS = {
    "timed-broadcast": ("timed-broadcast", 40),
    "timed-broadcast, one try": ("timed-broadcast", 1),
    "executor": ("executor", 1),
}


def can_broadcast(graph: Any, rounds: int) -> bool:
    """From node 0."""
    pool = IDPool()
    with Solver() as solver:
        for node in graph:
            solver.add_clause([pool.id(("knows", node, rounds))])
            solver.add_clause([pool.id(("knows", node, 0)) * (1 if node == 0 else -1)])
        for node, round in product(graph, range(1, rounds + 1)):
            knew = pool.id(("knows", node, round - 1))
            hears = {sender: pool.id(("hears", node, sender, round)) for sender in graph[node]}
            solver.add_clause([-pool.id(("sends", node, round)), knew])
            solver.add_clause([-pool.id(("knows", node, round)), knew, *hears.values()])
            for sender, other in product(hears, hears):
                sends = pool.id(("sends", other, round))
                solver.add_clause([-hears[sender], sends if other == sender else -sends])
        return bool(solver.solve())


chosen = settings(__doc__)
coins = random.Random(0)
rows = []
for family, seed in product(FAMILIES, range(60 if chosen.full else 2)):
    size = coins.randint(10, 40)
    graph = ra.load_network(
        family.format((size - 1) // 2 if "layered" in family else size), seed=seed
    )
    optimum = next(rounds for rounds in count(1) if can_broadcast(graph, rounds))
    for name, (algorithm, tries) in CONTENDERS.items():
        with mock.patch("radioactors.algorithms.oracles.timed_broadcast._MOST_TRIES", tries):
            result = ra.run(algorithm, graph, runtime="lockstep")
        informed = result.metrics["informed_round"]
        assert result.ok
        assert informed >= optimum
        rows.append({"algorithm": name, "optimum": optimum, "all_informed_in_round": informed})

print_table(
    [
        {
            "algorithm": name,
            "graphs": len(own),
            "optimal": sum(row["all_informed_in_round"] == row["optimum"] for row in own),
            "mean_percent_over": mean(
                100 * (r["all_informed_in_round"] / r["optimum"] - 1) for r in own
            ),
            "most_rounds_over": max(r["all_informed_in_round"] - r["optimum"] for r in own),
        }
        for name, own in grouped(rows, "algorithm").items()
    ]
)
figure = ra.plot(rows, "optimum", "all_informed_in_round", by="algorithm")
figure.axes[0].axline((2, 2), slope=1, **BOUND)
save(figure, chosen.output / "optimum.png", "the optimum")
