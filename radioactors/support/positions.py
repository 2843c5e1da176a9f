"""Where the nodes of a graph lie, as its attributes say."""

import math
from collections.abc import Mapping
from typing import Any

from radioactors.support.errors import InputError

EARTH_RADIUS = 6_371_008.8  # metres, the mean


def position_in(attributes: Mapping[str, Any]) -> list[float] | None:
    """Return a node's attribute `pos`, or else `x`, `y` and perhaps `z`."""
    try:
        given = attributes.get("pos")
        if given is None:
            given = [attributes["x"], attributes["y"], *filter(None, [attributes.get("z")])]
        position = list(map(float, given))
    except (KeyError, TypeError, ValueError):
        return None
    return position if len(position) >= 2 and all(map(math.isfinite, position)) else None


def points_of(graph: Any, needed_by: str) -> list[list[float]]:
    """Return every node's position, in as many dimensions as any has. Degrees become metres."""
    # On a map, positions are degrees, with the longitudes multiplied by this factor.
    squeeze = graph.graph.get("longitude_squeeze")
    points = []
    for name, attributes in graph.nodes(data=True):
        if (position := position_in(attributes)) is None:
            raise InputError(
                f"{needed_by} needs positions, and node {name!r} has none; give the attribute "
                "`pos`, a file of positions, or a spec such as geometric:200 or grid:9x9"
            )
        points.append(_on_the_globe(position[0] / squeeze, position[1]) if squeeze else position)
    dimensions = max(map(len, points))
    return [point + [0.0] * (dimensions - len(point)) for point in points]


def _on_the_globe(longitude: float, latitude: float) -> list[float]:
    """Return a point in space, in metres from the centre of a spherical Earth."""
    east = math.radians(longitude)
    north = math.radians(latitude)
    unit = (math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north))
    return [EARTH_RADIUS * coordinate for coordinate in unit]
