"""Unit-disk graphs over points in any dimension, and on the globe."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from radioactors.support.positions import EARTH_RADIUS

Points: TypeAlias = NDArray[np.float64]
Indexes: TypeAlias = NDArray[np.integer[Any]]

_ROUNDING = 1 + 1e-9  # so that points 0.1 apart on paper are within a range of 0.1
_BLOCK = 256


def count_pairs_within(points: Points, radius: float) -> int:
    tree = KDTree(points)
    return (int(tree.count_neighbors(tree, radius * _ROUNDING)) - len(points)) // 2


def pairs_within(points: Points, radius: float) -> Indexes:
    return KDTree(points).query_pairs(radius * _ROUNDING, output_type="ndarray")


def adjacency_of(size: int, pairs: Indexes) -> list[tuple[int, ...]]:
    """Return each node's neighbours, in order, with one int object for each node."""
    starts, ends = pairs.astype(np.int64).T
    arcs = np.sort(np.concatenate((starts * size + ends, ends * size + starts)))
    bounds = np.searchsorted(arcs, np.arange(size + 1) * size).tolist()
    targets = tuple(np.arange(size).astype(object)[arcs % size])
    return [targets[start:stop] for start, stop in pairwise(bounds)]


def neighbors_within(points: Points, radius: float, nodes: list[int]) -> Iterator[tuple[int, ...]]:
    """List, for each point, the `nodes` of the others in range, without holding all pairs."""
    tree = KDTree(points)
    for first in range(0, len(points), _BLOCK):
        block = points[first : first + _BLOCK]
        found: Any = tree.query_ball_point(block, radius * _ROUNDING, return_sorted=True)
        for point, nearby in enumerate(found, start=first):
            nearby.remove(point)
            yield tuple(map(nodes.__getitem__, nearby))


def components(size: int, pairs: Indexes) -> Indexes:
    """Return the number of each point's connected component."""
    starts, ends = pairs.T.astype(np.int32)  # older SciPy takes no wider indexes
    matrix = coo_array((np.ones(len(pairs)), (starts, ends)), shape=(size, size))
    return connected_components(matrix, directed=False)[1]


def connecting_radius(points: Points, component: Indexes) -> float:
    """Return the smallest radius that makes the network connected.

    It is the longest edge of a minimum spanning tree of the components, found by Borůvka's method.
    """
    radius = 0.0
    while (count := int(component.max()) + 1) > 1:
        distance, nearest = _nearest_in_another_component(points, component)
        order = np.lexsort((distance, component))
        closest = order[np.searchsorted(component[order], np.arange(count))]
        radius = max(radius, float(distance[closest].max()))
        component = components(
            count, np.column_stack((component[closest], component[nearest[closest]]))
        )[component]
    return radius


def _nearest_in_another_component(points: Points, component: Indexes) -> tuple[Points, Indexes]:
    # Two components' numbers differ in some bit, so a search across each bit meets every pair.
    distance = np.full(len(points), np.inf)
    nearest = np.zeros(len(points), dtype=np.intp)
    for place in range(int(component.max()).bit_length()):
        ones = np.flatnonzero(component >> place & 1)
        zeros = np.flatnonzero(~component >> place & 1)
        for asking, answering in ((ones, zeros), (zeros, ones)):
            found, index = map(np.asarray, KDTree(points[answering]).query(points[asking]))
            better = found < distance[asking]
            distance[asking[better]] = found[better]
            nearest[asking[better]] = answering[index[better]]
    return distance, nearest


def on_globe(degrees: Points) -> Points:
    """Convert longitudes and latitudes to points in space, in metres."""
    longitude, latitude = np.radians(degrees).T
    ring = np.cos(latitude)
    directions = (ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude))
    return np.asarray(EARTH_RADIUS * np.column_stack(directions))


def chord(arc: float) -> float:
    return 2 * EARTH_RADIUS * math.sin(min(arc / (2 * EARTH_RADIUS), math.pi / 2))


def arc(chord: float) -> float:
    return 2 * EARTH_RADIUS * math.asin(min(1, chord / (2 * EARTH_RADIUS)))
