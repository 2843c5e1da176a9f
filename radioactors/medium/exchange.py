"""Where node tasks and the medium task meet, whichever event loop runs them."""

from radioactors.medium.hosts import Hosts
from radioactors.medium.requests import LISTEN, Request
from radioactors.medium.rules import Batch


class Exchange:
    """Holds a batch while its nodes answer, in any order, each into its own place."""

    def __init__(self, hosts: Hosts, batch: Batch) -> None:
        self._resume = hosts.resume
        self.open(batch)

    def open(self, batch: Batch) -> None:
        self.batch = batch
        self.requests: list[Request] = [LISTEN] * len(batch.nodes)
        self._unanswered = len(batch.nodes)

    def answer(self, node: int, place: int) -> bool:
        """Run `node`, which is at `place` in the batch. True if it was the last to answer."""
        self.requests[place] = self._resume(node, self.batch.replies[place])
        self._unanswered -= 1
        return not self._unanswered
