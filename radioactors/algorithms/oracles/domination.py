"""Choosing transmitters. A `Reach` maps each candidate to the nodes that it could inform."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TypeAlias

Reach: TypeAlias = dict[int, list[int]]


def minimal_dominating(reach: Reach) -> dict[int, list[int]]:
    """Drop candidates, least useful first, while the rest still reach all that was reached.

    Returns each member with its private targets, which no other member reaches. Minimality means
    that each has at least one. Linear in the size of `reach`, apart from a sort.

    >>> minimal_dominating({0: [5], 1: [5, 6], 2: [6, 7]})
    {1: [5], 2: [7]}
    """
    if len(reach) == 1:  # as in a first stage, and all along a path
        return {member: list(targets) for member, targets in reach.items() if targets}
    reachers = dict(Counter(chain.from_iterable(reach.values())))
    members = []
    usefulness = dict(zip(reach, map(len, reach.values()), strict=True))
    for candidate in sorted(reach, key=usefulness.__getitem__):
        targets = reach[candidate]
        if 1 in map(reachers.__getitem__, targets):
            members.append(candidate)  # some target has no other candidate left
        else:
            for target in targets:
                reachers[target] -= 1
    return {
        member: [target for target in reach[member] if reachers[target] == 1] for member in members
    }


def disjoint_transmitters(reach: Reach, preference: Iterable[int]) -> Reach:
    """Return a maximal set of candidates, taken in order of `preference`, that share no target."""
    chosen: Reach = {}
    taken: set[int] = set()
    for candidate in preference:
        if taken.isdisjoint(reach[candidate]):
            chosen[candidate] = reach[candidate]
            taken.update(reach[candidate])
    return chosen


def still_open(candidates: Iterable[tuple[int, Sequence[int]]], marks: Sequence[int]) -> Reach:
    """Return the targets that each candidate could still inform. A candidate with none is left out.

    `marks` has an entry for each node, such as its level, that is negative until it is informed.
    """
    reach = {}
    for candidate, nearby in candidates:
        targets = []
        for target in nearby:  # a comprehension here would cost a call for each candidate
            if marks[target] < 0:
                targets.append(target)
        if targets:
            reach[candidate] = targets
    return reach
