"""Counting the runs on one network over many seeds, for statistical claims, in a worker."""

import copy
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from radioactors.claims.claims import Comparison
from radioactors.claims.evidence import Evidence, exceeds
from radioactors.networks import specs
from radioactors.runs.prepared import PreparedRun
from radioactors.runs.record import RunRecord, Status
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import Adversary
from radioactors.searches.findings import (
    NOT_ALLOWED,
    Finding,
    claims_without_value,
    finding_of,
    finding_of_error,
    is_allowed,
    is_closer,
    observations_in,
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
_RUNS_OF_A_GLANCE = 8
_RUNS_WITHOUT_A_VALUE = 30  # A claim that has no value in so many has none on this network.
_SECONDS_FOR_A_CALL = 0.25e-6
_MORE_WORK_AFTER_A_FAILURE = 4  # A failure that stays unjudged would cost the search its verdict.


class CountRequest(NamedTuple):
    """A request to make a run with one seed after another."""

    spec: RunSpec
    seeds: range
    most_work: float = math.inf
    thresholds: tuple[float, float] | None = None
    """If there are any, the count ends once the evidence for every claim reaches the first, or
    that against one claim reaches the second."""
    is_suspect: bool = True
    """Whether a run on the network has failed. If not, a hopeless count is given up at once."""
    is_a_glance: bool = False
    """Whether to give up after a few runs, unless they speak against a claim."""
    tolerates_all: bool = False
    """Whether wrong and stuck runs are only counted, even if no claim allows them."""


class Tally(NamedTuple):
    """The answer to a `CountRequest`."""

    failures: int = 0
    """The runs that were wrong or stuck."""
    trials: int = 0
    evidence: Sequence[Evidence] = ()
    """For each statistical claim that has a value on this network."""
    refusals: int = 0
    """The seeds that the oracle refused. They are no trials."""
    failing_seed: int | None = None
    work: float = 0
    is_presumed: bool = False
    """Whether the evidence is exact only because `ALIKE_RUNS` runs of a user's code were equal."""
    finding: Finding | None = None
    """What ended the count in its last trial: a refusal, or a failure that no claim excuses."""
    closest: tuple[Comparison, ...] = ()
    global_rng: str = ""
    claims_without_value: tuple[tuple[str, int], ...] = ()
    """Each claim on a single run that said nothing of some right runs, with their number."""

    @property
    def seeds_used(self) -> int:
        return self.trials + self.refusals

    @property
    def is_doubtful(self) -> bool:
        """Whether the count has seen something that must not be left undecided."""
        return bool(self.failures) or any(each.is_doubtful for each in self.evidence)

    def strongest_against(self) -> Evidence | None:
        """The evidence of the claim that looks worst, unless a finding has ended the count."""
        candidates = () if self.finding else self.evidence
        return max(candidates, key=lambda each: each.against, default=None)

    def followed_by(self, later: "Tally") -> "Tally":
        """The tally of both counts together, unless this one was ended by a finding."""
        if self.finding:
            return self
        evidence = {each.claim: copy.deepcopy(each) for each in self.evidence}
        for each in later.evidence:
            if each.claim in evidence:
                evidence[each.claim].extend(each)
            else:
                evidence[each.claim] = each
        return later._replace(
            failures=self.failures + later.failures,
            trials=self.trials + later.trials,
            evidence=list(evidence.values()),
            refusals=self.refusals + later.refusals,
            failing_seed=later.failing_seed if self.failing_seed is None else self.failing_seed,
            work=self.work + later.work,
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
        # These change with every run, and making a new tally each time would be slow.
        self._failures = 0
        self._trials = 0
        self._refusals = 0
        self._work = 0.0
        self._so_far = Tally()
        self._evidence: dict[str, Evidence] = {}
        self._passed: set[str] = set()  # the claims that a sequential count has finished with
        self._is_exact = False
        self._without_value: Counter[str] = Counter()
        self._work_of_preparing = 0.0
        self._alike_run: object = None  # what all runs so far had in common, if none drew a coin

    def tally(self) -> Tally:
        return self._so_far._replace(
            failures=self._failures,
            trials=max(1, self._trials),  # A refusal before the first run is one skipped run.
            evidence=[each for each in self._evidence.values() if each.trials],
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
        observations = observations_in(record)
        finding = finding_of(record, observations, self._request.tolerates_all)
        for claim, bound, value in observations:
            if claim.text not in self._evidence:
                self._evidence[claim.text] = Evidence(claim.text, bound, claim.is_a_mean)
            if value is not None and claim.text not in self._passed:
                self._evidence[claim.text].add(value, seed)
        so_far = self._so_far
        if finding.is_tolerated:
            self._failures += 1
            if so_far.failing_seed is None:
                self._so_far = so_far._replace(failing_seed=seed)
        elif finding.status is not Status.CORRECT:
            self._so_far = so_far._replace(finding=finding)
            return False
        elif record.claims:
            self._without_value.update(claims_without_value(record))
            if judged := [each for each in record.claims if each.holds]:
                self._so_far = so_far._replace(closest=_closest_of([*so_far.closest, *judged]))
        return True

    def _learn_from_the_first(self, record: RunRecord, prepared: PreparedRun) -> None:
        self._alike_run = _essence_of(record)
        if record.problem.is_prepared_by_users_code:  # Then each seed costs a call of the oracle.
            with CallWatch() as calls:
                prepared.with_seed(record.setup.seed).setup()
            self._work_of_preparing = calls.calls * _SECONDS_FOR_A_CALL

    def _look_for_determinism(self, record: RunRecord, prepared: PreparedRun) -> None:
        # Failures are counted out, so that the report can give their number.
        is_alike = _essence_of(record) == self._alike_run and not (self._failures or self._refusals)
        if record.used_seed or not is_alike:
            self._alike_run = None
        elif not record.problem.runs_users_code:
            self._is_exact = True
        elif self._trials == ALIKE_RUNS and (self._request.thresholds or self._is_above_a_bound()):
            self._alike_run = None
            with CallWatch() as calls:
                prepared.with_seed(record.setup.seed).play()
            self._is_exact = not calls.has_seen_chance
            self._so_far = self._so_far._replace(is_presumed=self._is_exact)
        for each in self._evidence.values():
            each.is_exact = self._is_exact

    def _is_above_a_bound(self) -> bool:
        return any(exceeds(each.mean, each.bound) for each in self._evidence.values())

    def _is_over(self) -> bool:
        request = self._request
        if self._is_exact or request.thresholds is None:
            return self._is_exact or self._work > request.most_work
        to_pass, to_fail = request.thresholds
        undecided = []
        for each in self._evidence.values():
            has_no_value = not each.trials and self._trials >= _RUNS_WITHOUT_A_VALUE
            if not each.needs_a_count or has_no_value or each.in_favour >= to_pass:
                self._passed.add(each.claim)
            elif each.against >= to_fail:
                return True
            else:
                undecided.append(each)
        return not undecided or self._is_given_up(undecided, to_pass)

    def _is_given_up(self, undecided: Sequence[Evidence], to_pass: float) -> bool:
        request = self._request
        if request.is_suspect or self._failures or any(each.is_doubtful for each in undecided):
            return self._work > request.most_work * _MORE_WORK_AFTER_A_FAILURE
        looks_fine = not any(exceeds(each.mean, each.bound) for each in undecided)
        if request.is_a_glance and looks_fine and self._trials >= _RUNS_OF_A_GLANCE:
            return True
        least_trials = max(each.least_trials(to_pass) for each in undecided)
        if self._alike_run is not None:
            least_trials = min(least_trials, ALIKE_RUNS)
        is_hopeless = least_trials / self._trials * self._work > request.most_work
        # A mean that is too high shows within a few runs, even where a pass is out of reach.
        has_had_a_look = self._trials >= _RUNS_OF_A_GLANCE or not any(
            e.is_a_mean for e in undecided
        )
        return self._work > request.most_work or (is_hopeless and looks_fine and has_had_a_look)


def _essence_of(record: RunRecord) -> object:
    """Something cheap that is equal for equal runs."""
    outcome = record.outcome
    costs = outcome.last_rounds, outcome.steps, outcome.transmissions, outcome.rounds_asleep
    return record.setup.labels, costs, record.metrics


def _closest_of(comparisons: Iterable[Comparison]) -> tuple[Comparison, ...]:
    """For each claim, the first of these that came closest to breaking it."""
    closest: dict[str, Comparison] = {}
    for comparison in comparisons:
        if is_closer(comparison, closest.get(comparison.claim)):
            closest[comparison.claim] = comparison
    return tuple(closest.values())
