"""The outputs of the tasks whose answer is more than a plain value."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from radioactors.model.messages import Message


class Acknowledged(NamedTuple):
    """What a node knows after an acknowledged broadcast.

    A node's *level* is its depth in the tree of the broadcast, or the round in which its parent
    informed it.
    """

    message: Message
    """What was broadcast."""
    level: int
    """This node's level, which is 0 at the source."""
    parent_level: int | None
    """The level of the neighbour that informed it, or `None` at the source."""
    highest_level: int
    """The highest level of any node."""


class Neighborhood(NamedTuple):
    """A node's identifier, and the identifiers that it heard around it."""

    identifier: str
    neighbors: tuple[str, ...]


@dataclass(frozen=True, slots=True, repr=False)
class Topology:
    """A map of the network, and a node's own place in it.

    All nodes hold the one immutable message that carried the map, and decode it on demand.
    """

    position: str
    neighborhoods: tuple[Neighborhood, ...]

    def edges(self) -> list[tuple[str, str]]:
        """Return each edge once, as a pair of identifiers."""
        return list(dict.fromkeys(self._sightings()))

    def _sightings(self) -> Iterator[tuple[str, str]]:
        for identifier, neighbors in self.neighborhoods:
            for neighbor in neighbors:
                yield (identifier, neighbor) if identifier < neighbor else (neighbor, identifier)

    def __repr__(self) -> str:
        size = len(self.neighborhoods)
        return f"<Topology of {size} node{'s' * (size != 1)}, position {self.position!r}>"
