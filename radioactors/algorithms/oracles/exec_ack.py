"""Labels for ExecAck."""

from collections.abc import Iterator

from radioactors.algorithms.nodes.exec_ack import ACK, AckLabel
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.executor import BroadcastPlan, plan_broadcast
from radioactors.algorithms.oracles.trees import path_to
from radioactors.networks.graph import Network


def deepest_path(plan: BroadcastPlan) -> list[int]:
    """Return the path in the broadcast tree from the root to a node on the highest level."""
    return path_to(plan.level.index(plan.highest_level), plan.parent)


def ack_labels(plan: BroadcastPlan) -> Iterator[AckLabel]:
    path = deepest_path(plan)
    on_path = set(path)
    return (
        AckLabel(plan.label(node), node in on_path, node == path[-1])
        for node in range(len(plan.level))
    )


def exec_ack(network: Network, choices: Choices) -> list[str]:
    """Return labels of five bits."""
    plan = plan_broadcast(network.neighbors, [choices.root], choices)
    return ACK.pack_all(ack_labels(plan))
