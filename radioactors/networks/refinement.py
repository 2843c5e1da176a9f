"""Which nodes have equal histories under every deterministic algorithm.

This is colour refinement, weakened to what a radio can hear. docs/labels.md has the argument.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from radioactors.networks.graph import Adjacency


class Hearing(NamedTuple):
    """What the channel lets a node notice."""

    beeps: bool = False
    collision_detection: bool = False
    sender_detection: bool = False

    def signature(self, own: int, counts: Counter[int]) -> Hashable:
        """Return all that a node of class `own` can learn from so many neighbours in each class."""
        # While it transmits, it notices at most whether anybody else does, its own class included.
        noticed = frozenset(counts) if self.sender_detection else None
        if self.is_deaf(own, counts):
            return noticed, None
        most = 1 if self.beeps else 2
        return noticed, frozenset((c, min(count, most)) for c, count in counts.items() if c != own)

    def is_deaf(self, own: int, counts: Counter[int]) -> bool:
        """Return whether all that reaches it while it listens is collisions, which
        sound like silence.
        """
        if self.beeps or self.collision_detection:
            return False
        return all(count > 1 or other == own for other, count in counts.items())


def refine(senders: Adjacency, start: Sequence[Hashable], hearing: Hearing) -> list[int]:
    """Return each node's class, by colour refinement.

    `senders` lists the nodes that each node can hear, and `start` says what it knows at first.

    Every split is forced, so the order in which they are made does not matter. After a split only
    the nodes that moved, and those that hear them, are looked at again. A path thus takes linear
    time, although it needs as many steps as it has nodes.
    """
    numbers: dict[Hashable, int] = {}
    class_of = [numbers.setdefault(known, len(numbers)) for known in start]
    sizes = Counter(class_of)
    signatures: dict[int, Hashable] = {}  # of the members that need no new look
    listeners: list[list[int]] = [[] for _ in senders]
    for node, heard in enumerate(senders):
        for sender in heard:
            listeners[sender].append(node)

    unsure = set(range(len(senders)))
    while unsure:
        parts: dict[int, dict[Hashable, list[int]]] = {}
        for node in (node for node in sorted(unsure) if sizes[class_of[node]] > 1):
            counts = Counter(class_of[sender] for sender in senders[node])
            signature = hearing.signature(class_of[node], counts)
            parts.setdefault(class_of[node], {}).setdefault(signature, []).append(node)
        unsure = set()
        for old, groups in parts.items():
            if sum(map(len, groups.values())) == sizes[old]:
                signatures[old] = max(groups.items(), key=lambda group: len(group[1]))[0]
            for nodes in (nodes for each, nodes in groups.items() if each != signatures[old]):
                new = len(sizes)
                sizes.update({old: -len(nodes), new: len(nodes)})
                for node in nodes:
                    class_of[node] = new
                    unsure.update([node], listeners[node])
    return class_of


def members_of(class_of: Sequence[int]) -> list[list[int]]:
    """Return the classes, in the order of their first nodes."""
    members: dict[int, list[int]] = {}
    for node, number in enumerate(class_of):
        members.setdefault(number, []).append(node)
    return list(members.values())
