"""Counting the failures of one network over many seeds. This is done in the pool's workers."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from radioactors.claims.chances import Wald
from radioactors.claims.claims import Comparison
from radioactors.networks import specs
from radioactors.runs.prepared import PreparedRun
from radioactors.runs.record import RunRecord
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import Adversary
from radioactors.searches.findings import (
    CORRECT,
    NOT_ALLOWED,
    Finding,
    claims_without_value,
    finding_of,
    finding_of_error,
    is_allowed,
    is_closer,
    strictest_chance,
    work_of,
)
from radioactors.support.errors import InputError, is_refusal
from radioactors.support.global_rng import CallWatch, GlobalRngWatch
from radioactors.workers.payloads import Payload
from radioactors.workers.server import heartbeat

ALIKE_RUNS = 300
"""After so many equal runs that drew from no generator, a user's code is taken to be deterministic.

That can only decide a claim below about 1/100, since counting decides any other sooner.
"""
_REFUSALS_IN_A_ROW = 30  # If the first seeds are all refused, so is the network.
_SECONDS_FOR_A_CALL = 0.25e-6
_MORE_WORK_AFTER_A_FAILURE = 4  # A failure that stays unjudged would cost the search its verdict.


class CountRequest(NamedTuple):
    """A request to make a run with one seed after another."""

    spec: RunSpec
    seeds: range
    most_work: float = math.inf
    thresholds: tuple[float, float] | None = None
    """If there are any, the count ends once the log-likelihood ratio is not between them."""
    is_suspect: bool = True
    """Whether a run on the network has failed. If not, a hopeless count is given up at once."""


class Tally(NamedTuple):
    """The answer to a `CountRequest`."""

    failures: int = 0
    trials: int = 0
    refusals: int = 0
    """The seeds that the oracle refused. They are no trials."""
    failing_seed: int | None = None
    work: float = 0
    claim: Comparison | None = None
    """The strictest claim on `failure`, with the chance that it allows on this network."""
    is_certain: bool = False
    """Whether the run is right and draws no coin, so that it is right with every seed."""
    is_presumed: bool = False
    """Whether that rests on `ALIKE_RUNS` equal runs of a user's code."""
    finding: Finding | None = None
    """What ended the count in its last trial: a refusal, or a failure that no chance excuses."""
    closest: tuple[Comparison, ...] = ()
    global_rng: str = ""
    claims_without_value: tuple[tuple[str, int], ...] = ()
    """Each claim that said nothing of some right runs, with their number."""

    @property
    def seeds_used(self) -> int:
        return self.trials + self.refusals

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
            refusals=self.refusals + later.refusals,
            failing_seed=later.failing_seed if self.failing_seed is None else self.failing_seed,
            work=self.work + later.work,
            claim=self.claim or later.claim,
            closest=_closest_of([*self.closest, *later.closest]),
            claims_without_value=self.claims_without_value + later.claims_without_value,
        )


def with_fixed_network(spec: RunSpec) -> RunSpec:
    """The same run. If its seed chose the network, the network's name now says which."""
    network = spec.network
    if isinstance(network, Payload) and not network.content and specs.is_random(network.name):
        name = f"{network.name},seed={spec.options.get('seed', 0)}"
        return spec.on(replace(network, name=name, argument=name))
    return spec


def without_seed(spec: RunSpec) -> RunSpec:
    """The spec whose seed a count varies."""
    return with_fixed_network(spec).changed(seed=None)


def count(adversary: Adversary | None, request: CountRequest) -> Tally:
    counter = _Counter(request)
    try:
        if adversary and not is_allowed(adversary, request.spec):
            return Tally(finding=NOT_ALLOWED)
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
        self._refusals = 0
        self._work = 0.0
        self._so_far = Tally()
        self._without_value: Counter[str] = Counter()
        self._work_of_preparing = 0.0
        self._alike_run: object = None  # what all runs so far had in common, if none drew a coin

    def tally(self) -> Tally:
        return self._so_far._replace(
            failures=self._failures,
            trials=max(1, self._trials),  # A refusal before the first run is one skipped run.
            refusals=self._refusals,
            work=self._work,
            claims_without_value=tuple(self._without_value.items()),
        )

    def count(self) -> None:
        watch = GlobalRngWatch()
        prepared = PreparedRun(*self._request.spec.opened())
        for seed in self._request.seeds:
            self._trials += 1
            heartbeat()
            if (record := self._play(prepared, seed)) is None:
                continue
            if not self._add(record, seed):
                break
            if self._trials == 1:
                self._learn_from_the_first(record, prepared)
            if self._alike_run is not None:
                self._look_for_determinism(record, prepared)
            if self._is_over():
                break
        self._so_far = self._so_far._replace(global_rng=watch.used_generator())

    def _play(self, prepared: PreparedRun, seed: int) -> RunRecord | None:
        """The run, or `None` if this seed is refused, while others may be accepted."""
        try:
            return prepared.with_seed(seed).play()
        except InputError as error:
            patience = _REFUSALS_IN_A_ROW if prepared.problem.runs_users_code else 0
            is_last = seed == self._request.seeds[-1]
            is_hopeless = self._trials == 1 and (self._refusals >= patience or is_last)
            if not is_refusal(error) or is_hopeless:
                raise
        self._trials -= 1
        self._refusals += 1
        return None

    def _add(self, record: RunRecord, seed: int) -> bool:
        """Count the run, and return whether the count may go on."""
        self._work += work_of(record) + self._work_of_preparing
        finding = finding_of(record, tolerates=True)
        so_far = self._so_far
        if finding.is_tolerated:
            self._failures += 1
            if so_far.failing_seed is None:
                self._so_far = so_far._replace(failing_seed=seed)
        elif finding is not CORRECT:
            self._so_far = so_far._replace(finding=finding)
            return False
        elif record.claims:
            self._without_value.update(claims_without_value(record))
            if judged := [each for each in record.claims if each.holds]:
                self._so_far = so_far._replace(closest=_closest_of([*so_far.closest, *judged]))
        return True

    def _learn_from_the_first(self, record: RunRecord, prepared: PreparedRun) -> None:
        self._so_far = self._so_far._replace(claim=strictest_chance(record))
        self._alike_run = _essence_of(record)
        if self._request.thresholds and self._failures and self._so_far.allowed_rate <= 0:
            self._so_far = self._so_far._replace(finding=finding_of(record, tolerates=False))
        if record.problem.is_prepared_by_users_code:  # Then each seed costs a call of the oracle.
            with CallWatch() as calls:
                prepared.with_seed(record.setup.seed).setup()
            self._work_of_preparing = calls.calls * _SECONDS_FOR_A_CALL

    def _look_for_determinism(self, record: RunRecord, prepared: PreparedRun) -> None:
        if (
            self._failures
            or self._refusals
            or record.used_seed
            or _essence_of(record) != self._alike_run
        ):
            self._alike_run = None
        elif not record.problem.runs_users_code:
            self._so_far = self._so_far._replace(is_certain=True)
        elif self._trials == ALIKE_RUNS and self._request.thresholds:
            self._alike_run = None
            with CallWatch() as calls:
                prepared.with_seed(record.setup.seed).play()
            if not calls.has_seen_chance:
                self._so_far = self._so_far._replace(is_certain=True, is_presumed=True)

    def _is_over(self) -> bool:
        request = self._request
        allowed = self._so_far.allowed_rate
        if self._so_far.is_certain:
            return True
        if request.thresholds is None:
            return self._work > request.most_work
        if not 0 < allowed < 1:
            return True
        test = _test_against(allowed)
        low, high = request.thresholds
        if not low < test.evidence(self._failures, self._trials) < high:
            return True
        if request.is_suspect or self._failures:
            return self._work > request.most_work * _MORE_WORK_AFTER_A_FAILURE
        least_trials = test.least_trials(low)
        if self._alike_run is not None:
            least_trials = min(least_trials, ALIKE_RUNS)
        return max(1, least_trials / self._trials) * self._work > request.most_work


_test_against = lru_cache(Wald.against)


def _essence_of(record: RunRecord) -> object:
    """Something cheap that is equal for equal runs."""
    outcome = record.outcome
    return record.setup.labels, outcome.last_rounds, outcome.steps, outcome.transmissions


def _closest_of(comparisons: Iterable[Comparison]) -> tuple[Comparison, ...]:
    """For each claim, the first of these that came closest to breaking it."""
    closest: dict[str, Comparison] = {}
    for comparison in comparisons:
        if is_closer(comparison, closest.get(comparison.claim)):
            closest[comparison.claim] = comparison
    return tuple(closest.values())
