"""Remembering facts about large immutable values, without keeping all of them alive for ever."""

from typing import Generic, TypeVar

Fact = TypeVar("Fact")


class IdentityMemo(Generic[Fact]):
    """Facts about values, looked up by `id`, which is fast however large the value is.

    A remembered value is kept alive, since Python could otherwise give its id to another object. To
    bound that memory, everything is forgotten when the total weight passes a budget. The budget
    stays at least four times the weight of the heaviest job, so relearning the values that are
    still in use adds only a fraction to the work.
    """

    def __init__(self, budget: int) -> None:
        self.entries: dict[int, tuple[object, Fact]] = {}
        self._budget = budget
        self._weight = 0
        self._weight_before_job = 0

    def remember(self, value: object, fact: Fact, weight: int) -> None:
        self.entries[id(value)] = (value, fact)
        self._weight += weight

    def next_job(self) -> None:
        """Call this between jobs. It is the only moment at which anything is forgotten."""
        self._budget = max(self._budget, 4 * (self._weight - self._weight_before_job))
        if self._weight > self._budget:
            self.entries.clear()
            self._weight = 0
        self._weight_before_job = self._weight
