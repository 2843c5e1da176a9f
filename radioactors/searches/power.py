"""On which networks a claim on `failure` has been decided, and the words for what that shows."""

from collections.abc import Hashable, Iterable

from radioactors.claims.chances import EXCESS, SCREENING
from radioactors.claims.claims import number
from radioactors.runs.spec import RunSpec
from radioactors.searches.counting import Tally
from radioactors.support.display import counted, networks_of
from radioactors.workers.payloads import Payload


def key_of(order: RunSpec) -> Hashable:
    """Orders with the same key have the same network, root and faults."""
    network, options = order.network, order.options
    shape = (
        (network.name, network.digest)
        if isinstance(network, Payload)
        else tuple(map(tuple, network))
    )
    return shape, *(repr(options.get(name)) for name in ("root", "crashes", "wake"))


class Power:
    def __init__(self) -> None:
        # Each has the number of nodes of each network, by its key.
        self._passed: dict[Hashable, int] = {}
        self._undecided: dict[Hashable, int] = {}
        self._needless: set[Hashable] = set()
        self._failures = self._trials = self._vacuous = 0
        self._failures_allowed, self._claim = 0.0, ""

    @property
    def passed(self) -> int:
        return len(self._passed)

    @property
    def undecided(self) -> int:
        return len(self._undecided)

    def is_settled(self, order: RunSpec) -> bool:
        return (key := key_of(order)) in self._passed or key in self._needless

    def expect(self, orders: Iterable[RunSpec]) -> None:
        """These networks are undecided until a count says otherwise."""
        for order in orders:
            if not self.is_settled(order):
                self._undecided[key_of(order)] = len(order.names)

    def add(self, order: RunSpec, tally: Tally) -> None:
        """Note a count that has not refuted the claim."""
        key = key_of(order)
        self._undecided.pop(key, None)
        is_skipped = tally.finding is not None and not tally.finding.is_failure
        if is_skipped or not 0 < tally.granted < 1:  # then a count says no more than single runs
            self._needless.add(key)
            self._vacuous += not is_skipped and tally.granted >= 1 and len(order.names) > 1
            return
        self._claim = tally.claim.claim if tally.claim else self._claim
        self._failures += tally.failures
        self._trials += tally.trials
        self._failures_allowed += tally.granted * tally.trials
        has_passed = tally.finding is None and tally.evidence <= SCREENING[0]
        (self._passed if has_passed else self._undecided)[key] = len(order.names)

    def rows(self, exhausted: int) -> list[tuple[str, ...]]:
        """What a pass has shown of the claim, and what it has not."""
        rows: list[tuple[str, ...]] = []
        if self._trials:
            failed = f"{self._failures:,} of {counted(self._trials, 'counted run')} failed"
            allowed = number(float(f"{self._failures_allowed:.3g}"))
            rows.append(("claim", f"{self._claim}: {failed}, where it allows {allowed}"))
        if self._vacuous:
            networks = counted(self._vacuous, "network")
            rows.append(
                ("claim", f"it allows every run to fail on {networks}, so says nothing there")
            )
        if self._passed:
            where = [f"any network of up to {counted(exhausted, 'node')}"] if exhausted else []
            if larger := [size for size in self._passed.values() if size > exhausted]:
                where.append(networks_of(larger))
            excess = f"{EXCESS} times the claimed rate (or halfway from it to 1)"
            rows.append(
                ("power", f"{excess} would be found 99 times in 100 on {', or '.join(where)}")
            )
        if self._undecided:
            networks = networks_of(self._undecided.values())
            rows.append(
                ("undecided", f"{networks}; name one, with --trials N, to count for longer")
            )
        return rows
