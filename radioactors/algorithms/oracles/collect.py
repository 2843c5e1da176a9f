"""Laying a bit string over a subtree, in the order in which `nodes.collect` reassembles it."""

from collections.abc import Mapping
from typing import NamedTuple

from radioactors.algorithms.oracles.executor import BroadcastPlan
from radioactors.algorithms.oracles.trees import post_order


class Share(NamedTuple):
    """One node's part of a bit string that a subtree holds."""

    bits: str = ""
    """The bits that it holds."""
    child_index: int = 0
    """Its number among its parent's children in the subtree, from 1. The root has 0."""


def lay_out(bits: str, widths: Mapping[int, int], plan: BroadcastPlan) -> dict[int, Share]:
    """Give each node as many bits as `widths` says. Its nodes form a subtree, the root first."""
    root, *others = widths
    children: dict[int, list[int]] = {}
    child_index = {root: 0}
    for node in sorted(others, key=plan.level.__getitem__, reverse=True):  # as they are heard
        siblings = children.setdefault(plan.parent[node], [])
        siblings.append(node)
        child_index[node] = len(siblings)

    shares = {}
    offset = 0
    for node in post_order(root, children):
        shares[node] = Share(bits[offset : offset + widths[node]], child_index[node])
        offset += widths[node]
    return shares
