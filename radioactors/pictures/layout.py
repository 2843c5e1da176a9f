"""Positions for a network that has none: close in the graph means close on the page."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

Matrix: TypeAlias = NDArray[np.float64]

_PIVOTS = 50
_SMALL = 1200  # up to this many nodes, the distances of all pairs are taken into account
_REFINEMENTS = 120


def place_all(
    size: int, edges: Sequence[tuple[int, int]], known: Mapping[int, Sequence[float]]
) -> list[tuple[float, float]]:
    """Return a position for every node. The `known` ones are kept if there are enough of them."""
    if len(known) == size:
        return [(known[node][0], known[node][1]) for node in range(size)]
    if len(set(map(tuple, known.values()))) > max(2, size / 3):
        points = _filled_in(size, edges, known)
    elif len(edges) in (0, size * (size - 1) // 2):  # a large clique lists no edges
        points = _evenly(size).round(4)
    else:
        points = lay_out(size, edges).round(3)
    return [(x, y) for x, y in points.tolist()]


def spacing_of(points: Sequence[tuple[float, float]]) -> float:
    """Return the lower quartile of the distances from each point to its nearest other point.

    Nodes are drawn at a size to fit this. The mean density would not do, since a real mesh is
    mostly empty space with a few dense clusters. Points that coincide overlap at any size, and
    count as one.
    """
    places = np.array(list(set(points)))
    if len(places) < 2:
        return 100.0  # any large number will do, and JSON has no infinity
    distances, _ = KDTree(places).query(places, k=[2])  # the nearest is the place itself
    return float(np.quantile(distances, 0.25))


def _evenly(size: int) -> Matrix:
    """Spread a few points on a circle, or many over a disc like the seeds of a sunflower."""
    steps = np.arange(size)
    radius, angle = (
        (1, 2 * np.pi * steps / size) if size <= 40 else (np.sqrt(steps), 2.39996 * steps)
    )
    return np.column_stack((-radius * np.cos(angle), radius * np.sin(angle)))


def _filled_in(
    size: int, edges: Sequence[tuple[int, int]], known: Mapping[int, Sequence[float]]
) -> Matrix:
    """Put each node without a position near the mean of its neighbours' positions."""
    ends = np.array(edges, dtype=np.int32).reshape(-1, 2)
    fixed = np.array(list(known.values()))
    points = np.tile(fixed.mean(0), (size, 1))
    free = np.ones(size, bool)
    points[list(known)] = fixed
    free[list(known)] = False
    graph = coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(size, size)).tocsr()
    links: Any = graph + graph.T
    for _ in range(30):
        points[free] = ((links @ points + points) / (links @ np.ones((size, 1)) + 1))[free]
    points[free] += np.random.default_rng(0).normal(0, 0.1 * fixed.std(0), (int(free.sum()), 2))
    return points


def lay_out(size: int, edges: Sequence[tuple[int, int]]) -> Matrix:
    """Lay out by pivot MDS (Brandes and Pich), then by stress majorisation if the
    graph is small.
    """
    ends = np.array(edges, dtype=np.int32).reshape(-1, 2)
    graph = coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(size, size)).tocsr()
    rng = np.random.default_rng(0)
    pivots = rng.permutation(size)[:_PIVOTS]

    squares = _distances(graph, pivots).T ** 2
    centered = squares - squares.mean(0) - squares.mean(1, keepdims=True) + squares.mean()
    axes, weights, _ = np.linalg.svd(centered, full_matrices=False)
    points = np.zeros((size, 2))
    points[:, : min(size, 2)] = (axes * np.sqrt(weights))[:, :2]
    points *= np.sqrt(squares.max()) / max(np.ptp(points, axis=0).max(), 1e-9)
    if points[:, 1].std() < 0.01 * points[:, 0].std() and size > 60:
        return _coiled(points[:, 0])
    points += rng.normal(0, 0.15, points.shape)  # nodes with equal neighbours would coincide
    return _refined(points, _distances(graph, np.arange(size))) if size <= _SMALL else points


def _distances(graph: "csr_array[np.float64]", sources: NDArray[np.int64]) -> Matrix:
    found = np.asarray(shortest_path(graph, directed=False, unweighted=True, indices=sources))
    apart = np.isinf(found)
    found[apart] = found[~apart].max() + 1
    return found


def _coiled(along: Matrix) -> Matrix:
    """Wind a long, thin network, such as a path, into a spiral that fills the page."""
    angle = 2 * np.sqrt(along - along.min() + 10)
    return np.column_stack((angle * np.cos(angle), angle * np.sin(angle)))


def _refined(points: Matrix, distances: Matrix) -> Matrix:
    """Improve the layout by SMACOF with weights 1/d², which repeats the Guttman transform."""
    inverse = np.divide(1, distances, out=np.zeros_like(distances), where=distances > 0)
    solver = np.linalg.inv(np.diag((inverse**2).sum(1)) - inverse**2 + 1 / len(points))
    for _ in range(_REFINEMENTS):
        pull = inverse / np.maximum(cdist(points, points), 1e-9)
        points = solver @ (pull.sum(1, keepdims=True) * points - pull @ points)
    return points
