"""Gathering and gossip: all nodes' inputs, in any order, at the root or at every node."""

from collections.abc import Collection, Mapping
from typing import Any

from radioactors.model.messages import Message
from radioactors.networks.graph import GraphLike, Network, takes_network
from radioactors.tasks.comparing import counted, fault_of_collection
from radioactors.tasks.task import Task


@takes_network
def check_gossip(
    graph: GraphLike, outputs: Mapping[Any, Any], inputs: Mapping[Any, Message]
) -> dict[Any, str]:
    """Check that every output holds all the inputs. One that many nodes share is checked once."""
    messages = counted(inputs.values())
    blanks = max(0, len(graph) - len(inputs))
    distinct = {id(output): output for output in outputs.values()}
    faults = {
        key: fault_of_collection(output, messages, blanks) for key, output in distinct.items()
    }
    return {node: faults[id(output)] for node, output in outputs.items() if faults[id(output)]}


@takes_network
def check_gather(
    graph: GraphLike,
    outputs: Mapping[Any, Any],
    inputs: Mapping[Any, Message],
    root: Any,
    crashed: Collection[Any] = (),
) -> dict[Any, str]:
    """Check the root's output. No other matters, so the run fails if the root has crashed."""
    if root in crashed:
        return {root: "it is the root, so nothing was gathered"}
    return check_gossip(graph, {root: outputs[root]} if root in outputs else {}, inputs)


@takes_network
def own_names(graph: GraphLike) -> dict[Any, Message]:
    network = Network.of(graph)
    return dict(zip(network.names, network.texts, strict=True))


GATHER = Task("gather", check_gather, goal="the root has all {n} messages", inputs=own_names)
GOSSIP = Task("gossip", check_gossip, goal="every node has all {n} messages", inputs=own_names)
