"""`True` on a maximal independent set, and `False` elsewhere."""

from collections.abc import Mapping
from typing import Any

from radioactors.networks.graph import GraphLike, Network, takes_network
from radioactors.tasks.comparing import not_truths
from radioactors.tasks.task import Task


@takes_network
def check(graph: GraphLike, outputs: Mapping[Any, Any]) -> dict[Any, str]:
    network = Network.of(graph)
    faults = not_truths(outputs)
    answered = [name in outputs and name not in faults for name in network.names]
    members = {v for v, name in enumerate(network.names) if answered[v] and outputs[name]}
    beside = {
        other: member for member in sorted(members)[::-1] for other in network.neighbors[member]
    }
    for node, name in enumerate(network.names):
        nearby = beside.get(node)
        if node in members and nearby is not None:
            faults[name] = f"is in the set, as is its neighbour {network.names[nearby]!r}"
        elif answered[node] and node not in members and nearby is None:
            faults[name] = "is not in the set, and nor is any neighbour"
    return faults


MIS = Task("mis", check, goal="the nodes that say True are a maximal independent set")
