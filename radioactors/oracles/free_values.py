"""Finding the first number that is in none of several growing sets, without trying each."""

from collections.abc import Iterable

_PATIENCE, _LARGE = 4, 32


class Taken(dict[int, int]):
    """A set of numbers. Each points to a later one, so that a long run is jumped over."""

    __slots__ = ()

    def add(self, value: int) -> None:
        self.setdefault(value, value + 1)

    def first_outside(self, start: int) -> int:
        free = start
        while free in self:
            free = self[free]
        while start != free:
            self[start], start = free, self[start]
        return free


class Searches:
    """Where large sets interleave, as round a few hubs, their union is remembered once found."""

    def __init__(self) -> None:
        self._unions: dict[frozenset[int], Taken] = {}

    def first_free(self, sets: Iterable[Taken], start: int) -> int:
        obstacles, value, jumps = list(filter(None, sets)), start, 0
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
