"""Finding the first number that is in none of several growing sets, without trying each number.

The oracles need this for the first free colour, and for the first round without a collision. Trying
0, 1, 2 and so on would take quadratic time around a node of high degree.
"""

from collections.abc import Iterable

_PATIENCE = 4  # the jumps after which a search is long enough to be worth remembering
_LARGE = 32  # the size above which a set is worth including in a remembered union


class Taken(dict[int, int]):
    """A set of numbers, in which each points to a later number, with none free in between.

    Following the pointers jumps over a long run of taken numbers. They are shortened on the way, as
    in a union-find structure.
    """

    __slots__ = ()

    def add(self, value: int) -> None:
        self.setdefault(value, value + 1)

    def first_outside(self, start: int) -> int:
        free = start
        while free in self:
            free = self[free]
        while start != free:
            following = self[start]
            self[start] = free
            start = following
        return free


class Searches:
    """Searches through several `Taken` sets at once.

    If one set holds the even numbers and another the odd, neither has a long run to jump over. That
    happens where many nodes share a few hubs. So a long search records the union of its large sets,
    and later searches through the same sets jump over that.
    """

    def __init__(self) -> None:
        self._unions: dict[frozenset[int], Taken] = {}

    def first_free(self, sets: Iterable[Taken], start: int) -> int:
        """Return the least number from `start` that is in none of the sets."""
        obstacles = list(filter(None, sets))
        value = start
        jumps = 0
        large: list[Taken] = []
        union = Taken()
        while blocking := [taken for taken in obstacles if value in taken]:
            if (jumps := jumps + 1) == _PATIENCE:
                large = [taken for taken in obstacles if len(taken) > _LARGE]
                union = self._unions.setdefault(frozenset(map(id, large)), union)
                obstacles.append(union)
            if any(value in taken for taken in large) and value not in union:
                union[value] = max(taken.first_outside(value) for taken in large)
                blocking.append(union)
            value = max([taken.first_outside(value) for taken in blocking])
        return value
