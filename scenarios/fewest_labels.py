"""How few different labels would do for the nodes of Executor and of the timed broadcast.

For each size, it finds the smallest set of labels from which every rooted network of up to that
size has a working labeling. Beside that it counts the labels that the algorithm's oracle uses.
"""

from collections.abc import Iterator, Sequence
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


def rooted_networks(size: int) -> Iterator[tuple[Any, int]]:
    for graph in nx.graph_atlas_g()[1:]:
        if len(graph) == size and nx.is_connected(graph):
            yield from ((graph, root) for root in graph)


def serves(name: str, labels: Sequence[str], size: int, hard: list[tuple[Any, Any]]) -> bool:
    """`hard` has the networks that have defeated other sets. Most sets fail on one of those."""
    for graph, root in hard:
        result = ra.run(name, graph, root=root, find_labels=labels, runtime="lockstep")
        if result.labeling == "none":
            return False
    report = ra.search(name, find_labels=labels, nodes=size, progress=False)
    if case := report.counterexample:
        hard.append((case.graph, case.options.get("root")))
    elif not report.ok:
        raise SystemExit(f"nothing can be claimed of {labels}: {report}")
    return report.ok


chosen = settings(__doc__)
rows: list[dict[str, Any]] = []
for title, (name, all_labels) in CONTENDERS.items():
    # A set that fails on some size fails on every larger one, so each size goes on from the last.
    sets = (labels for k in count(1) for labels in combinations(all_labels, k))
    fewest = next(sets)
    used = set[str]()
    most_at_once = 0
    hard: list[tuple[Any, Any]] = []
    for size in range(2, 8 if chosen.full else 5):
        while not serves(name, fewest, size, hard):
            fewest = next(sets)
        for graph, root in rooted_networks(size):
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

print_table(rows)
points = [
    {"algorithm": row["algorithm"], "nodes": row["nodes"], "by": by, "distinct_labels": row[column]}
    for row in rows
    for by, column in (("the oracle uses", "oracle_uses"), ("the fewest that do", "fewest"))
]
figure = ra.plot(points, "nodes", "distinct_labels", by="by", panels="algorithm")
save(figure, chosen.output / "fewest_labels.png")
