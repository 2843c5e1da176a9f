"""Labels for AuxiliarySD: the paper's CompactLabels."""

from heapq import nlargest

from radioactors.algorithms.nodes.auxiliary_sd import SHARE_BITS, AuxiliaryLabel
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.collect import Share, lay_out
from radioactors.algorithms.oracles.exec_ack import ack_labels
from radioactors.algorithms.oracles.executor import BroadcastPlan, plan_broadcast
from radioactors.algorithms.oracles.trees import children_of, subtree_sizes
from radioactors.networks.graph import Network


def share_widths(plan: BroadcastPlan, root: int, total: int, max_children: int) -> dict[int, int]:
    """Choose a subtree to hold `total` bits, and return how many each of its nodes holds.

    The root holds at most two, and any other node at most three.
    The subtree lemma says that keeping each node's x largest children leaves room for lg + 1 bits.
    """
    children = children_of(plan.parent)
    sizes = subtree_sizes(plan.parent, plan.level)
    widths = {}
    queue = [root]
    for node in queue:
        widths[node] = min(total, SHARE_BITS - (node == root))
        total -= widths[node]
        if not total:
            return widths
        queue += nlargest(max_children, children[node], key=sizes.__getitem__)
    raise AssertionError("the subtree lemma promises more room")


def share_out(bits: str, plan: BroadcastPlan, root: int, max_children: int) -> dict[int, Share]:
    """Return the share of each node of a subtree that holds `bits`."""
    return lay_out(bits, share_widths(plan, root, len(bits), max_children), plan)


def auxiliary_labels(network: Network, root: int, plan: BroadcastPlan) -> list[AuxiliaryLabel]:
    degree_bits = f"{network.max_degree:b}".lstrip("0")
    helpers = dict(zip(network.neighbors[root], degree_bits, strict=False))
    degree_slots = {helper: slot for slot, helper in enumerate(helpers, start=1)}
    degree_slots[root] = len(degree_bits)

    shares = share_out(f"{len(network):b}", plan, root, len(degree_bits))
    labels = []
    no_share = Share()
    for node, tree in enumerate(ack_labels(plan)):
        share = shares.get(node, no_share)
        labels.append(
            AuxiliaryLabel(
                root=node == root,
                tree=tree,
                degree_bit=helpers.get(node) == "1",
                share=share.bits,
                degree_slot=degree_slots.get(node, 0),
                child_index=share.child_index,
            )
        )
    return labels


def auxiliary_sd(network: Network, choices: Choices) -> list[str]:
    """Return labels of at most 11 + 2·bit_length(x) bits."""
    plan = plan_broadcast(network.neighbors, [choices.root], choices)
    return [label.pack() for label in auxiliary_labels(network, choices.root, plan)]
