"""Remembering facts about large immutable values, without keeping all of them alive for ever."""

from typing import Generic, TypeVar

Fact = TypeVar("Fact")


class IdentityMemo(Generic[Fact]):
    """Facts by the identity of a value, which costs nothing to compare however large the value is.

    A remembered value is kept alive, so that its id cannot pass to another. To bound that memory,
    all is forgotten whenever the weight passes a budget. The budget is always a multiple of the
    heaviest single job, so learning the live values again costs a fraction of the work done.
    """

    def __init__(self, budget: int) -> None:
        self.entries: dict[int, tuple[object, Fact]] = {}
        self._budget = budget
        self._weight = self._weight_before_job = 0

    def remember(self, value: object, fact: Fact, weight: int) -> None:
        self.entries[id(value)] = (value, fact)
        self._weight += weight

    def next_job(self) -> None:
        self._budget = max(self._budget, 4 * (self._weight - self._weight_before_job))
        if self._weight > self._budget:
            self.entries.clear()
            self._weight = 0
        self._weight_before_job = self._weight
