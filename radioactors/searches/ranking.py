"""Keeping the runs with the greatest figure, for a search that seeks a worst case."""

from radioactors.runs.spec import RunSpec
from radioactors.searches.confirming import Failure
from radioactors.searches.findings import Finding, Kind

_LEADERS = 4


class Ranking:
    def __init__(self, by_size: dict[int, float]) -> None:
        """`by_size` is kept up to date with the greatest value on each number of nodes."""
        self.worst: Failure | None = None
        self.entries = 0
        self._by_size = by_size
        self._leaders: list[tuple[float, RunSpec]] = []  # with falling values
        self._record = (0.0, 0)

    @property
    def leaders(self) -> list[RunSpec]:
        """The few greatest, from which a climb goes on."""
        return [order for _, order in self._leaders]

    def add(self, value: float, run: RunSpec | Failure, prefers_new: bool = False) -> None:
        """`run` is an order, or for a rate the count that measured it."""
        entry = run if isinstance(run, Failure) else Failure(run, Finding(Kind.PASSED))
        size, self.entries = len(entry.order.names), self.entries + 1
        self._by_size[size] = max(self._by_size.get(size, value), value)
        if self.worst is None or (value, -size) > self._record:
            self._record = value, -size
            self.crown(value, entry)
        # A climb must be able to wander across a plateau, so there a tie goes to the newcomer.
        self._leaders.insert(0 if prefers_new else len(self._leaders), (value, entry.order))
        self._leaders = sorted(self._leaders, key=lambda leader: -leader[0])[:_LEADERS]

    def crown(self, value: float, entry: Failure) -> None:
        self.worst = entry._replace(finding=entry.finding._replace(value=value, reason=""))
