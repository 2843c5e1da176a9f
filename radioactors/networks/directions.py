"""How an undirected graph keeps what was measured in each direction of its links.

An edge's `quality` and `prr` hold for the direction that starts at its `sender`. `quality_back`
and `prr_back` hold for the other, unless the edge is `one_way`. All are plain values, so that
NetworkX can write the graph to any file.
"""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from radioactors.networks.graph import Graph
from radioactors.support.errors import InputError

_VALUES = ("quality", "prr")
MEASURED = frozenset((*_VALUES, *(f"{name}_back" for name in _VALUES), "sender", "one_way"))
"""The names of those attributes."""


def folded(
    sender: Hashable, forth: Mapping[str, float], back: Mapping[str, float] | None
) -> dict[str, Any]:
    """Merge the attributes of a link's two directions into those of one edge."""
    attributes = {"sender": sender, "one_way": back is None, **forth}
    if back:
        attributes |= {f"{name}_back": value for name, value in back.items()}
    return attributes


def unfolded(graph: Graph) -> Iterator[tuple[Hashable, Hashable, dict[str, Any]]]:
    """Yield the links of an undirected graph, in each direction in which they go."""
    for one, adjacent in graph.adjacency():
        for other, data in adjacent.items():
            if "one_way" not in data or "sender" not in data:
                yield one, other, dict(data)
                continue
            if data["sender"] not in (one, other):
                raise InputError(
                    f"the link {one!r} - {other!r} was measured from {data['sender']!r}, which is "
                    "neither end; to rename nodes, use ra.load_network(..., directed=True)"
                )
            suffix = "" if data["sender"] == one else "_back"
            if not (suffix and data["one_way"]):
                own = {key: value for key, value in data.items() if key not in MEASURED}
                yield one, other, own | {n: data[n + suffix] for n in _VALUES if n + suffix in data}
