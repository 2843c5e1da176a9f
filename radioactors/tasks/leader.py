"""Leader election: `True` at exactly one node, and `False` at the others."""

from collections.abc import Mapping
from typing import Any

from radioactors.networks.graph import GraphLike, takes_network
from radioactors.tasks.comparing import not_truths
from radioactors.tasks.task import Task


@takes_network
def check(graph: GraphLike, outputs: Mapping[Any, Any]) -> dict[Any, str]:
    faults = not_truths(outputs)
    leaders = [node for node, output in outputs.items() if node not in faults and output]
    if not leaders:
        return dict.fromkeys(outputs, "no node is the leader") | faults
    return faults | dict.fromkeys(
        leaders if leaders[1:] else (), f"is one of {len(leaders)} leaders"
    )


LEADER = Task("leader", check, goal="exactly one node is the leader")
