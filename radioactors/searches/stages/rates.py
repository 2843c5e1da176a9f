"""The stages that test statistical claims, or measure the rate of failure.

A search looks at thousands of networks, so some will have a run of bad luck. It therefore judges
in two steps:

1. Each network is *screened* by a sequential test. It passes, looks too bad, or is left undecided
   when its share of the work runs out. Those on which a single run has failed are screened first.
2. One that looks too bad is *retested* on new seeds. Only this step can reject the claim. Each
   retest takes a smaller risk than the last, so that all of them together stay within one false
   alarm in a thousand searches. Being picked for bad luck thus counts for nothing, and nor does
   being picked by the shrinker.
"""

import math
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial, reduce
from itertools import islice
from random import Random

from radioactors.claims.chances import (
    ACQUITTAL,
    SCREENING,
    power_of_fixed_count,
    risk_of_test,
)
from radioactors.claims.claims import number, read_claim
from radioactors.claims.conditions import FAILURE
from radioactors.claims.evidence import Evidence
from radioactors.runs.record import Status
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import Branching
from radioactors.searches.config import SearchConfig
from radioactors.searches.counting import CountRequest, Tally, without_seed
from radioactors.searches.findings import Example, Finding, Judge
from radioactors.searches.ledger import Ledger, NetworkState
from radioactors.searches.runner import NODES_IN_A_SMALL_BATCH, Runner, in_batches
from radioactors.searches.space import fresh_seed
from radioactors.searches.stages.single_runs import named_networks, with_inputs
from radioactors.searches.stages.stage import Budget, NetworkSet, Stage
from radioactors.support.display import counted
from radioactors.support.global_rng import global_rng_remark

# Work is in the seconds of one core that `work_of` estimates.
WORK_ON_ONE_NETWORK = 10
_WORK_ON_A_RETEST = 40

_MOST_SEEDS = 10**6  # which is more than the work of one count allows
_SEEDS_IN_A_PART = 500  # A fixed count is split into such parts, for the workers to share.
_SEEDS_TO_FIND_A_HANG = 20_000
_NODES_IN_A_BATCH = 100
_MOST_NETWORKS = 100_000  # There are two million of 9 nodes, which would not fit in memory.
_OPEN = (NetworkState.SUSPECT, NetworkState.UNDECIDED)


class JudgeSuspects(Stage):
    """Screens every network on which a single run has failed, under a claim that allows some to.

    No budget applies, since the search could not pass with one left. Their number is about the
    claimed rate times the number of single runs, so they cost about six times as much as those.
    """

    name = "counting where a run has failed"

    def __init__(self, size: int = 0) -> None:
        self.size = size

    def is_due(self, ledger: Ledger) -> bool:
        return bool(self._suspects(ledger))

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        test = RateTest(config, ledger, runner, Budget())
        if example := test.screen(self._suspects(ledger), WORK_ON_ONE_NETWORK, is_suspect=True):
            ledger.record_counterexample(example)
        return example is None and _are_decided(ledger, self.size, NetworkState.SUSPECT)

    @staticmethod
    def _suspects(ledger: Ledger) -> list[RunSpec]:
        smallest = ledger.smallest_failure
        return [entry.spec for entry in ledger.uncounted_suspects() if entry.nodes < smallest]


class ScreenRates(Stage):
    """Screens a set of networks or, without one, those that the user named."""

    workload = None

    def __init__(
        self, networks: NetworkSet | None, budget: Budget, is_a_glance: bool = False
    ) -> None:
        """A glance gives each network a few runs, and more only if those look bad."""
        self._is_a_glance = is_a_glance
        self.name = f"counting on {networks.name if networks else 'the given networks'}"
        self.size = networks.size if networks else 0
        self._networks = networks
        self._budget = budget

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        specs = _to_count(self._networks, config, ledger, runner)
        if ledger.counterexample:  # The user is now only waiting to see if there is a smaller one.
            self._budget.left = min(self._budget.left, WORK_ON_ONE_NETWORK)
        most_work = max(self._budget.left / max(1, len(specs)), WORK_ON_ONE_NETWORK)
        uncounted = [spec for spec in specs if not ledger.is_counted(spec)]
        test = RateTest(config, ledger, runner, self._budget, self._is_a_glance)
        if example := test.screen(uncounted, most_work, is_suspect=False):
            ledger.record_counterexample(example)
        must_decide = config.has_statistical_claims and not self._is_a_glance
        return example is None and (not must_decide or _are_decided(ledger, self.size, *_OPEN))


class CountFixedTrials(Stage):
    """Counts every network of a set over the same seeds, whose number the user has fixed."""

    workload = None

    def __init__(self, networks: NetworkSet | None, budget: Budget) -> None:
        self.name = networks.name if networks else "counting on the given networks"
        self.description = networks.description if networks else ""
        self.size = networks.size if networks else 0
        self._networks = networks
        self._budget = budget

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        specs = _to_count(self._networks, config, ledger, runner)
        test = RateTest(config, ledger, runner, self._budget)
        seeds = range(config.options.seed, config.options.seed + config.fixed_trials)
        measured = 0
        for request, tally in test.count_over(specs, seeds):
            measured += 1
            if config.seeks_a_rate and tally.finding is None:
                ledger.ranking.add(tally.failures / tally.trials, example_of_count(request, tally))
            judge = test.judge_fixed_count if config.counts_seeds else test.other_failure
            if example := judge(request, tally):
                ledger.record_counterexample(example)
                return False
        return measured == len(specs) and not (config.has_statistical_claims and ledger.undecided())


class RemeasureWorstRate(Stage):
    """The greatest of many rates is too high, since luck helped. This counts it on new seeds."""

    name = "measuring the worst rate again"

    def is_due(self, ledger: Ledger) -> bool:
        return True

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        worst = ledger.ranking.worst
        if worst is None or ledger.ranking.entries == 1:
            return True
        test = RateTest(config, ledger, runner, Budget())
        seeds = test.new_seeds(config.fixed_trials)
        ((request, tally),) = test.count_over([worst.spec.changed(seed=None)], seeds)
        if tally.finding is None:
            rate = tally.failures / tally.trials
            ledger.ranking.set_worst(rate, example_of_count(request, tally))
        elif not ledger.counterexample and (example := test.other_failure(request, tally)):
            ledger.record_counterexample(example)
        return not ledger.counterexample


@dataclass
class RateTest:
    """The counts and the statistical tests that these stages, and shrinking, are made of."""

    config: SearchConfig
    ledger: Ledger
    runner: Runner
    budget: Budget
    is_a_glance: bool = False

    def screen(
        self, specs: Iterable[RunSpec], most_work: float, is_suspect: bool
    ) -> Example | None:
        """Screen networks until one fails, or the budget is spent."""
        with closing(self.screening_counts(specs, most_work, is_suspect)) as counts:
            for request, tally in counts:
                example, last_request, last_tally = self.retest_if_suspect(request, tally)
                if example := example or self.other_failure(last_request, last_tally):
                    return example
                if not self.is_a_glance or last_tally.is_doubtful or last_request is not request:
                    self.ledger.record_count(request.spec, last_tally)
        return None

    def screening_counts(
        self, specs: Iterable[RunSpec], most_work: float, is_suspect: bool
    ) -> Generator[tuple[CountRequest, Tally], None, None]:
        """Yield a count of each network, until the budget is spent."""
        rng = Random(f"screening {self.config.options.seed} {self.ledger.runs}")

        def request_for(spec: RunSpec) -> CountRequest:
            first = fresh_seed(rng)
            seeds = range(first, first + _MOST_SEEDS)
            return CountRequest(spec, seeds, most_work, SCREENING, is_suspect, self.is_a_glance)

        batches = in_batches(map(request_for, specs), _NODES_IN_A_BATCH, lambda each: each.spec)
        with closing(self._counts(batches)) as counts:
            while self.budget.left > 0 and (each := next(counts, None)):
                yield each

    def retest_if_suspect(
        self, request: CountRequest, tally: Tally
    ) -> tuple[Example | None, CountRequest, Tally]:
        """The counterexample, if a retest shows one, and the last count of the network."""
        worst = tally.strongest_against()
        if worst is None or worst.against < SCREENING[1]:
            return None, request, tally
        threshold = -math.log(self._next_risk(tally))
        seeds = self.new_seeds(_MOST_SEEDS)
        retest = CountRequest(request.spec, seeds, _WORK_ON_A_RETEST, (ACQUITTAL, threshold))
        ((_, tally),) = self._counts([[retest]])
        worst = tally.strongest_against()
        is_rejected = worst is not None and worst.against >= threshold
        return example_of_count(retest, tally, worst) if is_rejected else None, retest, tally

    def count_over(
        self, specs: Sequence[RunSpec], seeds: range
    ) -> Iterator[tuple[CountRequest, Tally]]:
        """Count each network over the same seeds, for as long as the budget lasts."""
        parts = [seeds[k : k + _SEEDS_IN_A_PART] for k in range(0, len(seeds), _SEEDS_IN_A_PART)]
        request_for = partial(CountRequest, tolerates_all=self.config.seeks_a_rate)
        requests = ([request_for(spec, part)] for spec in specs for part in parts)
        with closing(self._counts(requests)) as counts:
            for spec in specs:
                if self.budget.left > 0:
                    tallies = (tally for _, tally in islice(counts, len(parts)))
                    yield request_for(spec, seeds), reduce(Tally.followed_by, tallies)

    def judge_fixed_count(self, request: CountRequest, tally: Tally) -> Example | None:
        """Judge a count whose length was fixed beforehand."""
        risk = self._next_risk(tally)

        def rejected(tally: Tally) -> Evidence | None:
            candidates = () if tally.finding else tally.evidence
            return next((each for each in candidates if each.is_rejected(risk)), None)

        if rejected(tally) and tally.trials > _SEEDS_IN_A_PART:
            # Each part began with the same copy of any generator that the user's module holds, so
            # their runs may not have been independent. Those of one process are.
            tally = self.runner.count_one(request)
        if evidence := rejected(tally):
            return example_of_count(request, tally, evidence)
        self.ledger.record_count(request.spec, tally)
        for each in tally.evidence:
            totals = self.ledger.counts[each.claim]
            if each.needs_a_count and each.in_favour >= SCREENING[0] and not each.is_exact:
                # For a mean it depends on the distribution, so none is promised.
                power = 0 if each.is_a_mean else power_of_fixed_count(each.trials, each.bound, risk)
                totals.least_power = min(totals.least_power, power)
        return self.other_failure(request, tally)

    def other_failure(self, request: CountRequest, tally: Tally) -> Example | None:
        """A run of the count that raised, hung or broke another claim. No chance excuses that."""
        if tally.finding is None or not tally.finding.is_failure:
            return None
        if tally.finding.status not in (Status.HUNG, Status.DIED):
            last = request.spec.changed(seed=request.seeds[tally.seeds_used - 1])
            return self._confirmed(last, tally.finding)
        # A process that hangs or dies cannot say at which seed, so the seeds are run one by one.
        seeds = request.seeds[tally.seeds_used :][:_SEEDS_TO_FIND_A_HANG]
        with closing(self.runner.run_each(request.spec.changed(seed=s) for s in seeds)) as found:
            failed = next((each for each in found if each[1].is_failure), None)
        return failed and self._confirmed(*failed)

    def _confirmed(self, spec: RunSpec, finding: Finding) -> Example | None:
        answer = self.runner.confirm(spec, finding)
        return answer if isinstance(answer, Example) else None

    def new_seeds(self, count: int) -> range:
        """Seeds that no run has had. Screening takes its own from well below these."""
        start = 2 * 10**9 + fresh_seed(Random(f"trials {self.config.options.seed}"))
        first = start + self.ledger.seeds_reserved
        self.ledger.seeds_reserved += count
        return range(first, first + count)

    def _next_risk(self, tally: Tally) -> float:
        """The risk that the next test may take with each claim."""
        self.ledger.tests_made += 1
        return risk_of_test(self.ledger.tests_made) / max(1, len(tally.evidence))

    def _counts(
        self, batches: Iterable[list[CountRequest]]
    ) -> Generator[tuple[CountRequest, Tally], None, None]:
        with closing(self.runner.count_each(batches)) as counts:
            for request, tally in counts:
                self.budget.left -= tally.work
                yield request, tally


def example_of_count(
    request: CountRequest, tally: Tally, evidence: Evidence | None = None
) -> Example:
    """The network of a count, with its most telling seed. Without `evidence` it is a worst rate."""
    generator = tally.global_rng
    finding = Finding(Status.BROKE_CLAIM, global_rng=generator)
    seed = tally.failing_seed
    failures: int | None = tally.failures
    if evidence:
        finding = finding._replace(reason=_why_rejected(evidence), detail=evidence.claim)
        seed = evidence.seed_of_largest
        failures = None if evidence.is_a_mean else round(evidence.total)
    return Example(
        request.spec.changed(seed=seed),
        finding,
        f"{global_rng_remark(generator)} No command repeats it." if generator else "",
        seeds=request.seeds if request.thresholds is None else request.seeds[: tally.seeds_used],
        failures=failures,
        trials=evidence.trials if evidence else tally.trials,
        evidence=evidence,
    )


def _why_rejected(evidence: Evidence) -> str:
    runs = counted(evidence.trials, "run")
    allows = f"where {evidence.claim} allows {number(evidence.bound)}"
    if evidence.is_a_mean:
        return f"the mean of {runs} is {number(float(f'{evidence.mean:.4g}'))}, {allows}"
    what = "it failed" if read_claim(evidence.claim).subject == FAILURE else "the condition held"
    return f"{what} in {evidence.total:,.0f} of {runs}, a rate of {evidence.mean:.3g}, {allows}"


def _to_count(
    networks: NetworkSet | None, config: SearchConfig, ledger: Ledger, runner: Runner
) -> list[RunSpec]:
    """The runs to count. Unless they are a sample, each is undecided until it has been counted."""
    runs = with_inputs(networks, config, ledger) if networks else named_networks(config, ledger)
    specs = list(map(without_seed, islice(runs, _MOST_NETWORKS + 1)))
    ledger.has_overflowed |= len(specs) > _MOST_NETWORKS
    if config.adversary:
        with_faults = _with_faults(specs, config, runner)
        specs = with_faults if networks else specs + with_faults
    if config.has_statistical_claims and not (networks and networks.is_a_sample):
        for spec in specs:
            ledger.require(spec)
    return [spec for spec in specs if len(spec.names) < ledger.smallest_failure]


def _with_faults(specs: list[RunSpec], config: SearchConfig, runner: Runner) -> list[RunSpec]:
    """Each run with one random choice of faults, which is aimed by a run with another seed.

    If that run fails, the network is counted with no faults, so that the failure is judged.
    """
    judge = Judge(None, config.adversary, Branching.RANDOM_AT_ONCE)
    pilots = runner.map(judge, in_batches(specs, NODES_IN_A_SMALL_BATCH, lambda spec: spec))
    return [
        spec.changed(**pilot.branches[0]).changed(seed=None)
        if pilot.status is Status.CORRECT and pilot.branches
        else spec
        for spec, pilot in pilots
    ]


def _are_decided(ledger: Ledger, size: int, *states: NetworkState) -> bool:
    """Whether no network of up to this size is in one of these states."""
    return not any(entry.nodes <= size for state in states for entry in ledger.entries(state))
