"""The adjacency lists of a clique, which take no memory."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any


@dataclass(frozen=True)
class Clique(Sequence[Sequence[int]]):
    size: int

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, node: Any) -> Any:
        return _AllBut(range(self.size)[node], self.size)


@dataclass(frozen=True)
class _AllBut(Sequence[int]):
    node: int
    size: int

    def __len__(self) -> int:
        return self.size - 1

    def __iter__(self) -> Iterator[int]:
        return chain(range(self.node), range(self.node + 1, self.size))

    def __getitem__(self, place: Any) -> Any:
        other = range(self.size - 1)[place]
        return other + (other >= self.node)
