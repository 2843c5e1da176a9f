"""How few different labels would do for the nodes of Executor and of the timed broadcast.

For each size, it finds the smallest set of labels from which every rooted network of up to that
size has a working labeling. Beside that it counts the labels that the algorithm's oracle uses.
Last, it hunts for a larger network that the smallest set does not serve.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import combinations, count, product
from typing import Any

import networkx as nx
from presentation import print_table, save, settings

import radioactors as ra


def strings(*lengths: int) -> list[str]:
    return ["".join(bits) for length in lengths for bits in product("01", repeat=length)]


# The last eight labels of the timed broadcast make a node act as in Executor.
CONTENDERS = {
    "executor": ("executor", strings(3)),
    "timed-broadcast": ("timed-broadcast", strings(0, 1, 2, 3, 4)),
    "its delays alone": ("timed-broadcast", strings(0, 1, 2, 3, 4)[:-8]),
}


@cache
def connected_graphs(size: int) -> list[Any]:
    """One of each shape. Each comes from a smaller one, by adding a node that is no cut vertex."""
    if size == 1:
        return [nx.empty_graph(1)]
    by_degrees = defaultdict[str, list[Any]](list)
    for smaller in connected_graphs(size - 1):
        for degree in range(1, size):
            for neighbors in combinations(smaller, degree):
                graph = smaller.copy()
                graph.add_edges_from((size - 1, node) for node in neighbors)
                degrees = (sorted(len(graph[u]) for u in graph[v]) for v in graph)
                alike = by_degrees[str(sorted(degrees))]
                if not any(nx.is_isomorphic(graph, other) for other in alike):
                    alike.append(graph)
    return [graph for alike in by_degrees.values() for graph in alike]


def serves(name: str, labels: Sequence[str], size: int, hard: list[tuple[Any, Any]]) -> bool:
    """`hard` has the networks that have defeated other sets. Most sets fail on one of those."""
    for graph, root in hard:
        result = ra.run(name, graph, root=root, find_labels=labels, runtime="lockstep")
        if result.labeling == "none":
            return False
    report = ra.search(name, find_labels=labels, nodes=size, exhaust=size, progress=False)
    if case := report.counterexample:
        hard.append((case.graph, case.options.get("root", 0)))
    elif not report.ok:
        raise SystemExit(f"nothing can be claimed of {labels}: {report}")
    return report.ok


def hunt(name: str, labels: Sequence[str], runs: int) -> str:
    report = ra.search(name, find_labels=labels, exhaust=4, nodes=30, runs=runs, progress=False)
    if case := report.counterexample:
        return f"fails on {spelled(case.graph, case.options.get('root', 0))}"
    return f"nothing in {report.tested:,} networks" if report.ok else "undecided"


def spelled(graph: Any, root: Any) -> str:
    edges = ",".join(f"{u}-{v}" for u, v in graph.edges)
    return f"{len(graph)} nodes, edges:{edges} from root {root}"


chosen = settings(__doc__)
rows: list[dict[str, Any]] = []
for title, (name, all_labels) in CONTENDERS.items():
    # A set that fails on some size fails on every larger one, so each size goes on from the last.
    sets = (labels for k in count(1) for labels in combinations(all_labels, k))
    fewest = next(sets)
    used = set[str]()
    most_at_once = 0
    hard: list[tuple[Any, Any]] = []
    for size in range(2, 9 if chosen.full else 5):
        while not serves(name, fewest, size, hard):
            fewest = next(sets)
        for graph, root in product(connected_graphs(size), range(size)):
            given = set(ra.run(name, graph, root=root, runtime="lockstep").labels.values())
            used = used | given
            most_at_once = max(most_at_once, len(given))
        rows.append(
            {
                "algorithm": title,
                "nodes": size,
                "fewest": len(fewest),
                "such_as": " ".join(label or "''" for label in fewest),
                "oracle_uses": len(used),
                "on_one_network": most_at_once,
            }
        )
    print(f"{title}, with the labels {rows[-1]['such_as']}")
    if hard:
        print(f"  The last set that did not do fails on {spelled(*hard[-1])}")
    print(f"  The hunt: {hunt(name, fewest, runs=300 if chosen.full else 1)}", flush=True)

print_table(rows)
points = [
    {"algorithm": row["algorithm"], "nodes": row["nodes"], "by": by, "distinct_labels": row[column]}
    for row in rows
    for by, column in (("the oracle uses", "oracle_uses"), ("the fewest that do", "fewest"))
]
figure = ra.plot(points, "nodes", "distinct_labels", by="by", panels="algorithm")
save(figure, chosen.output / "fewest_labels.png")
