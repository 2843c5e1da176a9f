"""Piles: immutable collections that merge in O(log n) and stay O(log n) deep.

A gathering node must forward all that its subtree sent. Copying it would cost n² on a path, and
plain nesting would be as deep as the path is long. A pile is a tuple of complete binary trees of
distinct ranks, which add like binary numbers.

>>> sorted(contents(merge([pile_of("a"), pile_of("b"), pile_of("c")])))
['a', 'b', 'c']
"""

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

from radioactors.model.messages import Message


class Bundle(NamedTuple):
    """A perfect binary tree of 2**rank items, which is one part of a pile."""

    rank: int
    content: Any
    """One item at rank 0, and otherwise two bundles of the rank below."""


Pile: TypeAlias = tuple[Bundle, ...]


def pile_of(item: Message | None) -> Pile:
    return (Bundle(0, item),)


def merge(piles: Iterable[Pile]) -> Pile:
    by_rank: dict[int, Bundle] = {}
    for pile in piles:
        for bundle in pile:
            while twin := by_rank.pop(bundle.rank, None):
                bundle = Bundle(bundle.rank + 1, (twin, bundle))
            by_rank[bundle.rank] = bundle
    return tuple(by_rank.values())


def contents(pile: Pile) -> tuple[Any, ...]:
    items = []
    unopened = list(pile)
    while unopened:
        rank, content = unopened.pop()
        if rank:
            unopened += content
        else:
            items.append(content)
    return tuple(items)
