"""Ending a run early: on Ctrl-C, on a node's failure, in a deadlock or at the round limit."""

from radioactors.medium.coroutines import NodeCoroutines
from radioactors.medium.requests import Fail, Requests
from radioactors.medium.roster import Roster
from radioactors.medium.setup import Setup
from radioactors.support.display import counted
from radioactors.support.errors import EmulationError

# Without `max_rounds`, a run is given up after this many steps. A step is a round that is played,
# or a jump over any number of rounds in which nobody acts.
_STEP_LIMIT = 100_000
_STEP_LIMIT_PER_NODE = 100
NOBODY_WILL_TRANSMIT = "waits forever, as do all remaining nodes: nobody will transmit"


class Termination:
    """Ends a run by retiring all its nodes. Unless the run is tolerant, that leaves an error."""

    def __init__(self, setup: Setup, coroutines: NodeCoroutines, roster: Roster) -> None:
        self.interrupted = False
        self._setup = setup
        self._coroutines = coroutines
        self._roster = roster
        self._steps = 0
        self._step_limit = setup.patience or _STEP_LIMIT + _STEP_LIMIT_PER_NODE * len(setup.names)

    def before_requests(self, requests: Requests) -> None:
        """Raise if Ctrl-C was pressed, and fail each node that left a call unawaited."""
        if self.interrupted:
            self._raise_if_fatal(requests)
            raise self.interruption()
        while self._coroutines.dropped_calls:
            node, cause = self._coroutines.dropped_calls.popitem()
            requests[node] = Fail(cause)

    def interruption(self) -> KeyboardInterrupt:
        running = self._roster.running
        cause = f"was one of {len(running)} still running when the run was interrupted"
        return KeyboardInterrupt(self._about(min(running), cause))

    def after_failures(self, failed: list[int]) -> None:
        failures = self._roster.outcome.failures
        self._raise_if_fatal({node: failures[node] for node in failed})
        if not self._setup.tolerant:
            first = min(failed, key=self._setup.ranks.__getitem__)
            self._end(first, failures[first])

    def allow(self, next_round: int | None) -> bool:
        """Whether the run may go on to `next_round`. `None` means that nothing more can happen."""
        if next_round is None:
            cause = NOBODY_WILL_TRANSMIT
        else:
            self._steps += 1
            limit = self._setup.max_rounds
            used = next_round - 1
            if limit is None:
                limit = self._step_limit
                used = self._steps
            if used <= limit:
                return True
            cause = f"has not stopped at the round limit of {limit}; raise it with max_rounds"
            self._roster.outcome.hit_round_limit = True
        running = self._roster.running
        first = min(running, key=self._setup.ranks.__getitem__)
        nodes = counted(len(running), "node")
        remark = f"{self._coroutines.location(first)}; {nodes} still running"
        self._roster.outcome.stuck_because = cause + self._coroutines.location(first)
        self._end(first, Fail(cause + remark))
        return False

    def _end(self, node: int, failure: Fail) -> None:
        roster = self._roster
        outcome = self._roster.outcome
        if not self._setup.tolerant:
            message = self._about(node, failure.cause)
            outcome.error = EmulationError(message, self._setup.names[node], roster.round)
            outcome.error.__cause__ = failure.error
        outcome.stuck = sorted(roster.running, key=self._setup.ranks.__getitem__)
        for stuck in outcome.stuck:
            roster.remove(stuck)

    def _raise_if_fatal(self, requests: Requests) -> None:
        """Ctrl-C and a lack of memory are not the fault of the node that meets them: raise them."""
        for node, request in requests.items():
            if isinstance(request, Fail) and isinstance(request.error, MemoryError):
                raise request.error
            if isinstance(request, Fail) and isinstance(request.error, KeyboardInterrupt):
                raise KeyboardInterrupt(self._about(node, request.cause))

    def _about(self, node: int, cause: str) -> str:
        return f"node {self._setup.names[node]!r}, round {self._roster.round}: {cause}"
