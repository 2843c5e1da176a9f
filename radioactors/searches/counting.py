"""Counting the failures of one network over many seeds. This is done in the pool's workers."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from radioactors.claims.chances import Wald
from radioactors.claims.claims import Comparison
from radioactors.networks import specs
from radioactors.runs.prepared import PreparedRun
from radioactors.runs.record import RunRecord
from radioactors.runs.spec import RunSpec
from radioactors.searches.findings import (
    CORRECT,
    Finding,
    finding_of,
    finding_of_error,
    is_closer,
    strictest_chance,
)
from radioactors.support.errors import InputError
from radioactors.support.global_rng import GlobalRngWatch
from radioactors.workers.payloads import Payload
from radioactors.workers.server import heartbeat


class CountRequest(NamedTuple):
    """A request to make a run with one seed after another."""

    spec: RunSpec
    seeds: range
    most_work: float = math.inf
    thresholds: tuple[float, float] | None = None
    """If there are any, the count ends once the log-likelihood ratio is not between them."""
    is_suspect: bool = True
    """If it is not, the count is given up as soon as it is clear that it cannot pass in time."""


class Tally(NamedTuple):
    """The answer to a `CountRequest`."""

    failures: int = 0
    trials: int = 0
    failing_seed: int | None = None
    work: float = 0
    claim: Comparison | None = None
    """The strictest claim on `failure`, with the chance that it allows on this network."""
    is_certain: bool = False
    """Whether the run is right and draws no coin, so that it is right with every seed."""
    finding: Finding | None = None
    """What ended the count in its last trial: a refusal, or a failure that no chance excuses."""
    closest: tuple[Comparison, ...] = ()
    global_rng: str = ""

    @property
    def allowed_rate(self) -> float:
        return (self.claim and self.claim.right) or 0

    @property
    def log_likelihood_ratio(self) -> float:
        """It is positive if the count speaks against the claim. See `claims/chances.py`."""
        if self.is_certain or self.allowed_rate >= 1:
            return -math.inf
        if self.allowed_rate <= 0:  # No number of successes speaks for that.
            return 0
        return Wald.against(self.allowed_rate).evidence(self.failures, self.trials)

    def followed_by(self, later: "Tally") -> "Tally":
        """The tally of both counts together, unless this one was ended by a finding."""
        if self.finding:
            return self
        return later._replace(
            failures=self.failures + later.failures,
            trials=self.trials + later.trials,
            failing_seed=later.failing_seed if self.failing_seed is None else self.failing_seed,
            work=self.work + later.work,
            claim=self.claim or later.claim,
            closest=_closest_of([*self.closest, *later.closest]),
        )


def without_seed(spec: RunSpec) -> RunSpec:
    """The spec that a count varies. If the seed chose the network, its name now says which."""
    network = spec.network
    if isinstance(network, Payload) and not network.content and specs.is_random(network.name):
        name = f"{network.name},seed={spec.options.get('seed', 0)}"
        network = replace(network, name=name, argument=name)
    return spec.on(network, seed=None)


def count(request: CountRequest) -> Tally:
    counter = _Counter(request)
    try:
        counter.count()
    except InputError as error:
        return counter.tally()._replace(finding=finding_of_error(error))
    return counter.tally()


class _Counter:
    """A count in progress."""

    def __init__(self, request: CountRequest) -> None:
        self._request = request
        # These three change with every run, and making a new tally each time would be slow.
        self._failures = 0
        self._trials = 0
        self._work = 0.0
        self._so_far = Tally()

    def tally(self) -> Tally:
        trials = max(1, self._trials)  # A refusal before the first run is one run that is skipped.
        return self._so_far._replace(failures=self._failures, trials=trials, work=self._work)

    def count(self) -> None:
        request = self._request
        watch = GlobalRngWatch()
        prepared = PreparedRun(*request.spec.opened())
        test = None
        for seed in request.seeds:
            self._trials += 1
            record = prepared.with_seed(seed).play()
            heartbeat()
            if not self._add(record, seed):
                break
            if self._trials == 1:
                has_drawn = record.used_seed or watch.used_generator()
                self._learn_from_the_first(record, bool(prepared.fixed_labels and not has_drawn))
                if not self._is_worth_going_on():
                    break
                test = request.thresholds and Wald.against(self._so_far.allowed_rate)
            if test and request.thresholds:
                low, high = request.thresholds
                if not low < test.evidence(self._failures, self._trials) < high:
                    break
            if self._work > request.most_work:
                break
        self._so_far = self._so_far._replace(global_rng=watch.used_generator())

    def _add(self, record: RunRecord, seed: int) -> bool:
        """Count the run, and return whether the count may go on."""
        self._work += work_of(record)
        finding = finding_of(record, tolerates=True)
        so_far = self._so_far
        if finding.is_tolerated:
            self._failures += 1
            if so_far.failing_seed is None:
                self._so_far = so_far._replace(failing_seed=seed)
        elif finding is not CORRECT:
            self._so_far = so_far._replace(finding=finding)
            return False
        elif judged := [each for each in record.claims if each.holds]:
            self._so_far = so_far._replace(closest=_closest_of([*so_far.closest, *judged]))
        return True

    def _learn_from_the_first(self, record: RunRecord, is_deterministic: bool) -> None:
        self._so_far = self._so_far._replace(
            claim=strictest_chance(record), is_certain=is_deterministic and not self._failures
        )
        if self._request.thresholds and self._failures and self._so_far.allowed_rate <= 0:
            self._so_far = self._so_far._replace(finding=finding_of(record, tolerates=False))

    def _is_worth_going_on(self) -> bool:
        request = self._request
        allowed = self._so_far.allowed_rate
        if self._so_far.is_certain or request.thresholds is None:
            return not self._so_far.is_certain
        if not 0 < allowed < 1:
            return False
        least_work = Wald.against(allowed).least_trials(request.thresholds[0]) * self._work
        return request.is_suspect or bool(self._failures) or least_work <= request.most_work


def work_of(record: RunRecord) -> float:
    """Roughly the seconds that the run takes, but the same on every machine.

    A search budgets by this and not by the clock, so that the same seed gives the same search.
    """
    outcome = record.outcome
    network = record.problem.network
    receptions = 2 * outcome.transmissions * network.edge_count / len(network)
    microseconds = 80 + 14 * len(network) + 6 * outcome.busy_rounds + 2 * outcome.steps
    return (microseconds + 0.06 * receptions) / 1e6


def _closest_of(comparisons: Iterable[Comparison]) -> tuple[Comparison, ...]:
    """For each claim, the first of these that came closest to breaking it."""
    closest: dict[str, Comparison] = {}
    for comparison in comparisons:
        if is_closer(comparison, closest.get(comparison.claim)):
            closest[comparison.claim] = comparison
    return tuple(closest.values())
