"""Rooted trees, given as each node's parent. The root's parent is negative."""

from collections.abc import Mapping, Sequence


def path_to(node: int, parent: Sequence[int]) -> list[int]:
    """Return the nodes from the root down to `node`."""
    path = [node]
    while parent[path[-1]] >= 0:
        path.append(parent[path[-1]])
    return path[::-1]


def children_of(parent: Sequence[int]) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in parent]
    for node, its_parent in enumerate(parent):
        if its_parent >= 0:
            children[its_parent].append(node)
    return children


def subtree_sizes(parent: Sequence[int], level: Sequence[int]) -> list[int]:
    """Return the size of each node's subtree.

    `level` must be greater at a child than at its parent.
    """
    sizes = [1] * len(parent)
    for node in sorted(range(len(parent)), key=level.__getitem__, reverse=True):
        if parent[node] >= 0:
            sizes[parent[node]] += sizes[node]
    return sizes


def post_order(root: int, children: Mapping[int, Sequence[int]]) -> list[int]:
    order = []
    pending = [root]
    while pending:
        order.append(pending.pop())
        pending += children.get(order[-1], ())
    return order[::-1]
