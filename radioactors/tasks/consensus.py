"""Consensus: the nodes that survive agree on one value, which was some node's input."""

import reprlib
from collections import Counter
from collections.abc import Mapping
from typing import Any

from radioactors.model.messages import Message
from radioactors.networks.graph import GraphLike, takes_network
from radioactors.tasks.comparing import same
from radioactors.tasks.gather import own_names
from radioactors.tasks.task import Task


@takes_network
def check(
    graph: GraphLike, outputs: Mapping[Any, Any], inputs: Mapping[Any, Message]
) -> dict[Any, str]:
    """The input of a node that has crashed is valid too, since others may have heard it."""
    values = list(inputs.values())
    faults = {}
    decisions = {}  # for each node with a valid output, the first input that it equals
    for node, output in outputs.items():
        place = next((k for k, value in enumerate(values) if same(output, value)), None)
        if place is None:
            faults[node] = f"decided {reprlib.repr(output)}, which was no node's input"
        else:
            decisions[node] = place
    for most_common, _ in Counter(decisions.values()).most_common(1):
        other = next(node for node, place in decisions.items() if place == most_common)
        theirs = f"node {other!r} decided {reprlib.repr(outputs[other])}"
        for node, place in decisions.items():
            if place != most_common:
                faults[node] = f"decided {reprlib.repr(outputs[node])}, but {theirs}"
    return faults


CONSENSUS = Task(
    "consensus", check, goal="all nodes decide the same value, which was an input", inputs=own_names
)
