"""Counting the failures of one network over many seeds. This is done in the pool's workers."""

import math
from dataclasses import replace
from typing import NamedTuple

from radioactors.claims.chances import Wald
from radioactors.claims.claims import Comparison
from radioactors.networks import specs
from radioactors.runs.reruns import Reruns
from radioactors.runs.results import Result
from radioactors.runs.spec import RunSpec
from radioactors.searches.closeness import closest_of
from radioactors.searches.findings import Finding, Kind, chances, finding_of, finding_of_error
from radioactors.support.errors import InputError
from radioactors.workers.payloads import Payload
from radioactors.workers.server import heartbeat


class Count(NamedTuple):
    """A request to run an order with one seed after another."""

    order: RunSpec
    seeds: range
    most_work: float = math.inf
    bounds: tuple[float, float] | None = None
    """If there are any, the count ends once the evidence against the claim leaves them."""
    is_suspect: bool = True
    """If it is not, the count is given up as soon as it is clear that it cannot pass in time."""


class Tally(NamedTuple):
    failures: int = 0
    trials: int = 0
    failing_seed: int | None = None
    work: float = 0
    claim: Comparison | None = None
    """The strictest claim on `failure`, with the chance that it grants on this network."""
    is_certain: bool = False
    """Whether the run is right and draws no coin, so that it is right with every seed."""
    finding: Finding | None = None
    """What ended the count in its last trial: a skip, or a failure that no chance excuses."""
    closest: tuple[Comparison, ...] = ()
    global_rng: str = ""

    @property
    def granted(self) -> float:
        return (self.claim and self.claim.right) or 0

    @property
    def evidence(self) -> float:
        """The logarithm of the odds against the claim. See `claims/chances.py`."""
        if self.is_certain or self.granted >= 1:
            return -math.inf
        if self.granted <= 0:  # no number of successes speaks for that
            return 0
        return Wald.against(self.granted).evidence(self.failures, self.trials)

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
            closest=closest_of([*self.closest, *later.closest]),
        )


def for_counting(order: RunSpec) -> RunSpec:
    """The order without a seed. If the seed chose the network, the spec now says which."""
    network, seed = order.network, order.options.get("seed", 0)
    if isinstance(network, Payload) and not network.content and specs.is_random(network.name):
        spec = f"{network.name},seed={seed}"
        network = replace(network, name=spec, argument=spec)
    return order.on(network, seed=None)


def count(request: Count) -> Tally:
    counter = _Counter(request)
    try:
        counter.count()
    except InputError as error:
        return counter.tally()._replace(finding=finding_of_error(error))
    return counter.tally()


class _Counter:
    def __init__(self, request: Count) -> None:
        self._request, self._failures, self._trials, self._work = request, 0, 0, 0.0
        self._so_far = Tally()  # all but the three figures that change with every run

    def tally(self) -> Tally:
        trials = max(1, self._trials)  # a refusal before the first run is one run that is skipped
        return self._so_far._replace(failures=self._failures, trials=trials, work=self._work)

    def count(self) -> None:
        request = self._request
        reruns, test = Reruns(*request.order.opened()), None
        for seed in request.seeds:
            self._trials += 1
            result = reruns.with_seed(seed)
            heartbeat()
            if not self._add(result, seed):
                break
            if self._trials == 1:
                self._learn_from_the_first(result, reruns)
                if not self._is_worth_going_on():
                    break
                test = request.bounds and Wald.against(self._so_far.granted)
            if test and request.bounds:
                low, high = request.bounds
                if not low < test.evidence(self._failures, self._trials) < high:
                    break
            if self._work > request.most_work:
                break
        self._so_far = self._so_far._replace(global_rng=resupport.global_rng())

    def _add(self, result: Result, seed: int) -> bool:
        """Count the run, and return whether the count may go on."""
        self._work += work_of(result)
        finding, so_far = finding_of(result, is_counted=True), self._so_far
        if finding.kind is Kind.UNLUCKY:
            self._failures += 1
            if so_far.failing_seed is None:
                self._so_far = so_far._replace(failing_seed=seed)
        elif finding.kind is not Kind.PASSED:
            self._so_far = so_far._replace(finding=finding)
            return False
        elif judged := [each for each in result._claims if each.holds]:
            self._so_far = so_far._replace(closest=closest_of([*so_far.closest, *judged]))
        return True

    def _learn_from_the_first(self, result: Result, reruns: Reruns) -> None:
        is_fixed = reruns.are_labelled_alike and not (result._used_seed() or resupport.global_rng())
        self._so_far = self._so_far._replace(
            claim=next(iter(chances(result)), None), is_certain=is_fixed and not self._failures
        )
        if self._request.bounds and self._failures and self._so_far.granted <= 0:
            self._so_far = self._so_far._replace(finding=finding_of(result, is_counted=False))

    def _is_worth_going_on(self) -> bool:
        request, granted = self._request, self._so_far.granted
        if self._so_far.is_certain or request.bounds is None:
            return not self._so_far.is_certain
        if not 0 < granted < 1:
            return False
        least_work = Wald.against(granted).least_trials(request.bounds[0]) * self._work
        return request.is_suspect or bool(self._failures) or least_work <= request.most_work


def work_of(result: Result) -> float:
    """Roughly the seconds that the run takes, but the same on every machine.

    A search budgets by this and not by the clock, so that the same seed gives the same search.
    """
    outcome, network = result._outcome, result._problem.network
    receptions = 2 * outcome.transmissions * network.edge_count / len(network)
    microseconds = 80 + 14 * len(network) + 6 * outcome.busy_rounds + 2 * outcome.steps
    return (microseconds + 0.06 * receptions) / 1e6
