"""Making a failure as small and plain as it can be, while it still fails in the same way."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, cycle, islice, takewhile
from random import Random

from radioactors.runs.spec import RunSpec
from radioactors.searches import changes
from radioactors.searches.candidates import Space
from radioactors.searches.findings import Finding, Kind
from radioactors.searches.given import Given
from radioactors.searches.tester import NODES_IN_A_SMALL_BATCH, Tester

_MOST_RUNS = 20_000  # a network of 100 nodes usually comes down in a few thousand
_MOST_SECONDS = 60  # which matters only if single runs are slow
_SHAKES = 1000  # tries with other seeds and orders, once no plain cut keeps the failure
# A smaller network counts as hanging only if it passes the user's limit by a margin. Otherwise
# shrinking would end on one that only just does, and its command would pass half the time.
_MARGIN_FOR_A_HANG = 1.5


@dataclass
class Shrinker:
    tester: Tester
    space: Space
    given: Given | None
    is_allowed: Callable[[RunSpec], bool]
    rng: Random

    def improvements(self, order: RunSpec, finding: Finding) -> Iterator[tuple[RunSpec, Finding]]:
        """Ever simpler runs that fail as this one does."""
        if finding.kind is Kind.HUNG:
            yield from islice(self._smaller_hangs(order), 1)
            return
        tester, deadline = self.tester, time.monotonic() + _MOST_SECONDS
        last_run = tester.report.runs + _MOST_RUNS
        while tester.report.runs < last_run:
            tester.activity = f"shrinking, now {len(order.names)} nodes"
            # Seeds and orders make no difference to whether labels exist.
            simpler = self.simpler_than(order, 0 if finding.kind is Kind.NO_LABELS else _SHAKES)
            with closing(tester.findings(simpler, nodes=NODES_IN_A_SMALL_BATCH)) as findings:
                in_time = takewhile(lambda _: time.monotonic() < deadline, findings)
                found = next((each for each in in_time if each[1].is_like(finding)), None)
            if found is None:
                return
            yield found
            order = found[0]

    def simpler_than(self, order: RunSpec, shakes: int = _SHAKES) -> Iterator[RunSpec]:
        # Each step has new coins, so that it does not matter how far the workers have read ahead.
        space, rng = self.space, Random(self.rng.getrandbits(64))
        candidates: Iterable[RunSpec] = changes.simpler_options(order, space)
        if self.given:
            candidates = chain(self._smaller_members(self.given, order, rng, shakes), candidates)
        else:
            # A cut may change who wins a tie, or who draws which coins, and so hide the failure.
            cuts = islice(cycle(changes.smaller_networks(order, space)), shakes)
            candidates = chain(
                changes.smaller_networks(order, space),
                candidates,
                changes.tidier_orders(order, space),
                (changes.shaken(cut, space, rng) for cut in cuts),
            )
        complexity = changes.complexity(order)
        simpler = (each for each in candidates if changes.complexity(each) < complexity)
        return filter(self.is_allowed, simpler)

    def _smaller_hangs(self, order: RunSpec) -> Iterator[tuple[RunSpec, Finding]]:
        """Each hang has to be waited for, so the smallest come first, and the first one stands."""
        tester, plain = self.tester, changes.with_usual_inputs(order, self.space)
        deadline = time.monotonic() + 2 * tester.time_limit
        parts = () if self.given else changes.nearest_parts(plain, self.space)
        for each in filter(self.is_allowed, chain(parts, [plain] if plain != order else [])):
            if len(each.names) > tester.report.exhausted and time.monotonic() < deadline:
                (finding,) = tester.alone([each], time_limit=_MARGIN_FOR_A_HANG * tester.time_limit)
                if finding.kind is Kind.HUNG:
                    yield each, finding

    def _smaller_members(
        self, given: Given, order: RunSpec, rng: Random, runs: int
    ) -> Iterator[RunSpec]:
        """The user's families at their smaller sizes, with more seeds than they first got."""
        members, options = given.family_members, order.options
        smaller = members[: members.index(order.spec)] if order.spec in members else []
        faults = {name: options[name] for name in ("crashes", "wake") if name in options}
        for spec in smaller:
            for other in given.orders_on(spec, 1 + runs // len(smaller), rng):
                if {*map(str, chain(*faults.values()))} <= {*map(str, other.names)}:
                    yield self.space.with_inputs(other.changed(**faults), rng)
