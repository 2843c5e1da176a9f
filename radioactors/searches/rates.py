"""Testing a claim such as ``failure <= 1/n`` on many networks, and measuring the rate.

A search looks at thousands of networks, so some will have a run of bad luck. It therefore judges
in two steps:

1. Each network is *screened* by a sequential test. It passes, becomes a suspect, or is left
   undecided when its share of the work runs out.
2. A suspect is *retested* on seeds that no run has had. Only this step can reject the claim. Each
   retest takes a smaller risk than the last, so that all of them together stay within one false
   alarm in a thousand searches. Being picked for bad luck thus counts for nothing, and nor does
   being picked by the shrinker.
"""

import math
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import reduce
from itertools import islice
from random import Random

from radioactors.claims.chances import ACQUITTAL, SCREENING, risk_of_test, tail
from radioactors.claims.claims import number
from radioactors.runs.spec import RunSpec
from radioactors.searches import changes
from radioactors.searches.candidates import fresh_seed
from radioactors.searches.confirming import Failure, confirmed
from radioactors.searches.counting import Count, Tally, count, for_counting
from radioactors.searches.findings import Finding, Kind
from radioactors.searches.power import Power, key_of
from radioactors.searches.tester import Tester, in_batches
from radioactors.support.display import counted
from radioactors.support.global_rng import global_rng_remark

# Work is in the seconds of one core that `work_of` estimates.
SMALL_WORK, LARGE_WORK = 55.0, 30.0  # for all the networks of up to 7 nodes, and for the others
_WORK_ON_ONE_NETWORK, _WORK_ON_A_RETEST, _WORK_ON_SHRINKING, _WORK_ON_A_REMARK = 10, 40, 30, 2

_MOST_SEEDS = 10**6  # which is more than the work of one count allows
_SEEDS_IN_A_PART = 500  # a fixed count is split into such parts, for the workers to share
_SEEDS_FOR_A_REMARK, _SEEDS_TO_FIND_A_HANG = 200, 20_000
_NODES_IN_A_BATCH = 150


class Rates:
    def __init__(self, tester: Tester, seed: int) -> None:
        self.work_left, self.power = 0.0, Power()
        self._tester, self._seed, self._tests = tester, seed, 0
        self._suspects: dict[Hashable, tuple[bool, RunSpec]] = {}
        # Screening takes its seeds from well below this, so those for retests are new.
        self._next_new_seed = 2 * 10**9 + fresh_seed(Random(f"trials {seed}"))

    @property
    def suspects(self) -> list[RunSpec]:
        """Those that would fail with any seed come first, since the work may not reach them all."""
        return [order for _, order in sorted(self._suspects.values(), key=lambda each: not each[0])]

    def suspect(self, order: RunSpec, fails_always: bool) -> None:
        """Have this network screened before the others, since a run on it has failed."""
        order = for_counting(order)
        if fails_always or key_of(order) not in self._suspects:
            self._suspects[key_of(order)] = fails_always, order

    def screen(self, orders: Sequence[RunSpec]) -> Failure | None:
        """Screen the suspects and then these networks, for as long as there is work left."""
        suspects, self._suspects = self.suspects, {}
        most_work = max(self.work_left / max(1, len(orders)), _WORK_ON_ONE_NETWORK)
        # Where many runs fail by right, the suspects must not take all the work from the others.
        floor = self.work_left / 2 if orders else 0
        if failure := self._screen(self._requests(suspects, most_work, is_suspect=True), floor):
            return failure
        others = [order for order in orders if not self.power.is_settled(order)]
        return self._screen(self._requests(others, most_work, is_suspect=False), floor=0)

    def measure(self, orders: Sequence[RunSpec], trials: int) -> Iterator[tuple[Count, Tally]]:
        """Count each network over the same seeds, for as long as there is work left."""
        return self._in_parts(orders, range(self._seed, self._seed + trials))

    def measure_again(self, order: RunSpec, trials: int) -> tuple[Count, Tally]:
        """The greatest of many counts is too high, since luck helped to make it the greatest."""
        self.work_left = math.inf
        (measured,) = self._in_parts([order], self._new_seeds(trials))
        return measured

    def judge(self, request: Count, tally: Tally) -> Failure | None:
        """Judge a count whose length was fixed beforehand, by the exact binomial test."""
        if tally.finding is None:
            self._tests += 1
            if tail(tally.failures, tally.trials, tally.granted) <= risk_of_test(self._tests):
                return counted_case(request, tally)
        self.power.add(request.order, tally)
        return self.other_failure(request, tally)

    def shrink(
        self, failure: Failure, simpler_than: Callable[[RunSpec], Iterable[RunSpec]]
    ) -> Iterator[Failure]:
        """Ever simpler networks that break the claim too."""
        self.work_left, tried = _WORK_ON_SHRINKING, {changes.outline(failure.order)}
        while True:
            self._tester.activity = f"shrinking, now {len(failure.order.names)} nodes"
            simpler = map(for_counting, simpler_than(failure.order.changed(seed=None)))
            requests = self._requests(
                _unlike(simpler, tried), _WORK_ON_ONE_NETWORK, is_suspect=True
            )
            with closing(self._tallies(requests, floor=0)) as tallies:
                for request, tally in tallies:
                    tried.add(changes.outline(request.order))
                    if smaller := self._retest_if_suspect(request, tally)[0]:
                        break
                else:
                    return
            yield (failure := smaller)

    def with_plainer_inputs(self, failure: Failure, plain: RunSpec) -> Failure:
        """The same count with other inputs, if they make no difference to it."""
        if failure.seeds is None or plain == failure.order:
            return failure
        request = Count(plain.changed(seed=None), failure.seeds)
        tally = self._alone(request)
        is_alike = (tally.failures, tally.trials) == (failure.failures, failure.trials)
        return counted_case(request, tally) if is_alike and not tally.finding else failure

    def with_luck_told(self, failure: Failure, has_claim: bool) -> Failure:
        """If a failure is a matter of luck, say so, since its author may have meant it to be."""
        if failure.finding.kind not in (Kind.WRONG, Kind.STUCK) or not failure.finding.used_seed:
            return failure
        seeds = self._new_seeds(_SEEDS_FOR_A_REMARK)
        request = Count(for_counting(failure.order), seeds, _WORK_ON_A_REMARK)
        tally = self._alone(request)
        if tally.finding is None and tally.failures < tally.trials:
            remark = (
                "Whether it fails on this network depends on the seed: it did with "
                f"{tally.failures:,} of {counted(tally.trials, 'other seed')}."
            )
            advice = (
                ' If it may fail now and then, say how often, as with --claim "failure <= 1/n".'
            )
            self._tester.report._notes[remark if has_claim else remark + advice] = None
        if has_claim and tally.finding is None:  # which grants no chance here
            return failure._replace(failures=1 + tally.failures, trials=1 + tally.trials)
        return failure

    def other_failure(self, request: Count, tally: Tally) -> Failure | None:
        """A run of the count that raised, hung or broke another claim. No chance excuses that."""
        if tally.finding is None or not tally.finding.is_failure:
            return None
        if tally.finding.kind not in (Kind.HUNG, Kind.DIED):
            last = request.order.changed(seed=request.seeds[tally.trials - 1])
            return confirmed(self._tester, last, tally.finding)
        # A process that hangs or dies cannot say at which seed, so the seeds are run one by one.
        seeds = request.seeds[tally.trials :][:_SEEDS_TO_FIND_A_HANG]
        with closing(self._tester.findings(request.order.changed(seed=s) for s in seeds)) as found:
            failed = next((each for each in found if each[1].is_failure), None)
        return failed and confirmed(self._tester, *failed)

    def _screen(self, requests: Iterable[Count], floor: float) -> Failure | None:
        with closing(self._tallies(requests, floor)) as tallies:
            for request, tally in tallies:
                failure, last_request, last_tally = self._retest_if_suspect(request, tally)
                if failure := failure or self.other_failure(last_request, last_tally):
                    return failure
                self.power.add(request.order, last_tally)
        return None

    def _retest_if_suspect(
        self, request: Count, tally: Tally
    ) -> tuple[Failure | None, Count, Tally]:
        """The failure, if a retest shows one, and the last count that was made of the network."""
        if tally.finding or tally.evidence < SCREENING[1]:
            return None, request, tally
        self._tests += 1
        proof = -math.log(risk_of_test(self._tests))
        seeds = self._new_seeds(_MOST_SEEDS)
        retest = Count(request.order, seeds, _WORK_ON_A_RETEST, (ACQUITTAL, proof))
        verdict = self._alone(retest)
        is_guilty = verdict.finding is None and verdict.evidence >= proof
        return counted_case(retest, verdict) if is_guilty else None, retest, verdict

    def _requests(
        self, orders: Iterable[RunSpec], work: float, is_suspect: bool
    ) -> Iterator[Count]:
        rng = Random(f"screening {self._seed} {self._tester.report.runs}")
        for order in orders:
            first = fresh_seed(rng)
            yield Count(order, range(first, first + _MOST_SEEDS), work, SCREENING, is_suspect)

    def _tallies(
        self, requests: Iterable[Count], floor: float
    ) -> Generator[tuple[Count, Tally], None, None]:
        """Each with its tally, until the work that is left has come down to `floor`."""
        batches = in_batches(requests, _NODES_IN_A_BATCH, lambda request: request.order)
        with closing(self._counted(batches)) as tallies:
            while self.work_left > floor and (each := next(tallies, None)):
                yield each

    def _in_parts(self, orders: Sequence[RunSpec], seeds: range) -> Iterator[tuple[Count, Tally]]:
        parts = [seeds[k : k + _SEEDS_IN_A_PART] for k in range(0, len(seeds), _SEEDS_IN_A_PART)]
        with closing(
            self._counted([Count(each, part)] for each in orders for part in parts)
        ) as counts:
            for order in orders:
                if self.work_left > 0:
                    tallies = (tally for _, tally in islice(counts, len(parts)))
                    yield Count(order, seeds), reduce(Tally.followed_by, tallies)

    def _alone(self, request: Count) -> Tally:
        ((_, tally),) = self._counted([[request]])
        return tally

    def _counted(
        self, batches: Iterable[list[Count]]
    ) -> Generator[tuple[Count, Tally], None, None]:
        with closing(self._tester.outcomes(count, batches)) as outcomes:
            for request, outcome in outcomes:
                tally = Tally(finding=outcome) if isinstance(outcome, Finding) else outcome
                last = tally.finding or Finding(Kind.PASSED)
                summary = last._replace(global_rng=tally.global_rng, comparisons=tally.closest)
                self._tester.count(request.order, summary, tally.trials)
                self.work_left -= tally.work
                yield request, tally

    def _new_seeds(self, count: int) -> range:
        self._next_new_seed += count
        return range(self._next_new_seed - count, self._next_new_seed)


def counted_case(request: Count, tally: Tally) -> Failure:
    """The network of a count, with one seed on which it fails, if there was any."""
    reason = f"it failed in {tally.failures:,} of {tally.trials:,} runs"
    if tally.claim:
        reason += (
            f", which breaks {tally.claim.claim}: that allows a rate of {number(tally.granted)}"
        )
    return Failure(
        request.order.changed(seed=tally.failing_seed),
        Finding(
            Kind.UNLUCKY,
            reason,
            tally.claim.claim if tally.claim else "",
            global_rng=tally.global_rng,
        ),
        f"{remark_on(tally.global_coins)} No command repeats it." if tally.global_rng else "",
        failures=tally.failures,
        trials=tally.trials,
        seeds=request.seeds if request.bounds is None else request.seeds[: tally.trials],
    )


def _unlike(orders: Iterable[RunSpec], outlines: set[Hashable]) -> Iterator[RunSpec]:
    """Those with a new outline. A count is dear, and most cuts of a star give the same star."""
    seen = outlines.copy()
    for order in orders:
        if (outline := changes.outline(order)) not in seen:
            seen.add(outline)
            yield order
