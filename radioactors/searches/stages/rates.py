"""The stages that test a claim such as ``failure <= 1/n``, or measure the rate of failure.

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
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from random import Random

from radioactors.claims.chances import ACQUITTAL, SCREENING, risk_of_test, tail
from radioactors.claims.claims import number
from radioactors.runs.record import Status
from radioactors.runs.spec import RunSpec
from radioactors.searches.config import SearchConfig
from radioactors.searches.counting import CountRequest, Tally, without_seed
from radioactors.searches.findings import Example, Finding
from radioactors.searches.ledger import Ledger
from radioactors.searches.runner import Runner, in_batches
from radioactors.searches.space import fresh_seed
from radioactors.searches.stages.single_runs import with_faults_and_inputs
from radioactors.searches.stages.stage import NetworkSet, Phase, Stage
from radioactors.support.global_rng import global_rng_remark

# Work is in the seconds of one core that `work_of` estimates.
WORK_ON_ONE_NETWORK = 10
_WORK_ON_A_RETEST = 40

_MOST_SEEDS = 10**6  # which is more than the work of one count allows
_SEEDS_IN_A_PART = 500  # A fixed count is split into such parts, for the workers to share.
_SEEDS_TO_FIND_A_HANG = 20_000
_NODES_IN_A_BATCH = 150


@dataclass
class Budget:
    """The work that is left for counting. Several stages may share one."""

    left: float = math.inf


class ScreenRates(Stage):
    """Screens the suspects of the stage before, and then a set of networks.

    Without a set, it takes the networks that the ledger still has to decide.
    """

    def __init__(self, networks: NetworkSet | None, budget: Budget) -> None:
        self.name = f"counting on {networks.name if networks else 'the given networks'}"
        self.size = networks.size if networks else 0
        self._networks = networks
        self._budget = budget

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        suspects = [entry.spec for entry in ledger.new_suspects()]
        if self._networks is None:
            specs = [entry.spec for entry in ledger.undecided()]
        else:
            specs = _to_count(self._networks, config, ledger) if config.claims_a_chance else []
            # A network that was only picked for a sample may be left out, unless a run failed.
            for spec in suspects if self._networks.is_a_sample else specs:
                ledger.require(spec)
        test = RateTest(config, ledger, runner, self._budget)
        most_work = max(self._budget.left / max(1, len(specs)), WORK_ON_ONE_NETWORK)
        # Where many runs fail by right, the suspects must not take all the work from the others.
        reserve = self._budget.left / 2 if specs else 0
        example = test.screen(suspects, most_work, is_suspect=True, reserve=reserve)
        if example is None:
            others = [spec for spec in specs if not ledger.is_settled(spec)]
            example = test.screen(others, most_work, is_suspect=False)
        if example:
            ledger.record_counterexample(example)
        return not (example or (config.claims_a_chance and ledger.undecided()))


class CountFixedTrials(Stage):
    """Counts every network of a set over the same seeds, whose number the user has fixed."""

    def __init__(self, networks: NetworkSet, budget: Budget) -> None:
        self.name = networks.name
        self.description = networks.description
        self.size = networks.size
        self._networks = networks
        self._budget = budget

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        specs = _to_count(self._networks, config, ledger)
        for spec in specs if config.claims_a_chance and not self._networks.is_a_sample else ():
            ledger.require(spec)
        test = RateTest(config, ledger, runner, self._budget)
        seeds = range(config.options.seed, config.options.seed + config.fixed_trials)
        measured = 0
        for request, tally in test.count_over(specs, seeds):
            measured += 1
            if config.seeks_a_rate and tally.finding is None:
                ledger.ranking.add(tally.failures / tally.trials, example_of_count(request, tally))
            judge = test.judge_fixed_count if config.claims_a_chance else test.other_failure
            if example := judge(request, tally):
                ledger.record_counterexample(example)
                return False
        return measured == len(specs) and not ledger.undecided()


class RemeasureWorstRate(Stage):
    """The greatest of many rates is too high, since luck helped. This counts it on new seeds."""

    phase = Phase.ALWAYS
    name = "measuring the worst rate again"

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

    def screen(
        self, specs: Iterable[RunSpec], most_work: float, is_suspect: bool, reserve: float = 0
    ) -> Example | None:
        """Screen networks until one fails, or only the `reserve` of the budget is left."""
        with closing(self.screening_counts(specs, most_work, is_suspect, reserve)) as counts:
            for request, tally in counts:
                example, last_request, last_tally = self.retest_if_suspect(request, tally)
                if example := example or self.other_failure(last_request, last_tally):
                    return example
                self.ledger.record_count(request.spec, last_tally)
        return None

    def screening_counts(
        self, specs: Iterable[RunSpec], most_work: float, is_suspect: bool, reserve: float = 0
    ) -> Generator[tuple[CountRequest, Tally], None, None]:
        """Yield a count of each network, until only the `reserve` of the budget is left."""
        rng = Random(f"screening {self.config.options.seed} {self.ledger.runs}")

        def request_for(spec: RunSpec) -> CountRequest:
            first = fresh_seed(rng)
            seeds = range(first, first + _MOST_SEEDS)
            return CountRequest(spec, seeds, most_work, SCREENING, is_suspect)

        batches = in_batches(map(request_for, specs), _NODES_IN_A_BATCH, lambda each: each.spec)
        with closing(self._counts(batches)) as counts:
            while self.budget.left > reserve and (each := next(counts, None)):
                yield each

    def retest_if_suspect(
        self, request: CountRequest, tally: Tally
    ) -> tuple[Example | None, CountRequest, Tally]:
        """The counterexample, if a retest shows one, and the last count of the network."""
        if tally.finding or tally.log_likelihood_ratio < SCREENING[1]:
            return None, request, tally
        threshold = -math.log(self._next_risk())
        seeds = self.new_seeds(_MOST_SEEDS)
        retest = CountRequest(request.spec, seeds, _WORK_ON_A_RETEST, (ACQUITTAL, threshold))
        ((_, tally),) = self._counts([[retest]])
        is_rejected = tally.finding is None and tally.log_likelihood_ratio >= threshold
        return example_of_count(retest, tally) if is_rejected else None, retest, tally

    def count_over(
        self, specs: Sequence[RunSpec], seeds: range
    ) -> Iterator[tuple[CountRequest, Tally]]:
        """Count each network over the same seeds, for as long as the budget lasts."""
        parts = [seeds[k : k + _SEEDS_IN_A_PART] for k in range(0, len(seeds), _SEEDS_IN_A_PART)]
        requests = ([CountRequest(spec, part)] for spec in specs for part in parts)
        with closing(self._counts(requests)) as counts:
            for spec in specs:
                if self.budget.left > 0:
                    tallies = (tally for _, tally in islice(counts, len(parts)))
                    yield CountRequest(spec, seeds), reduce(Tally.followed_by, tallies)

    def judge_fixed_count(self, request: CountRequest, tally: Tally) -> Example | None:
        """Judge a count whose length was fixed beforehand, by the exact binomial test."""
        if tally.finding is None:
            p_value = tail(tally.failures, tally.trials, tally.allowed_rate)
            if p_value <= self._next_risk():
                return example_of_count(request, tally)
        self.ledger.record_count(request.spec, tally)
        return self.other_failure(request, tally)

    def other_failure(self, request: CountRequest, tally: Tally) -> Example | None:
        """A run of the count that raised, hung or broke another claim. No chance excuses that."""
        if tally.finding is None or not tally.finding.is_failure:
            return None
        if tally.finding.status not in (Status.HUNG, Status.DIED):
            last = request.spec.changed(seed=request.seeds[tally.trials - 1])
            return self.runner.confirm(last, tally.finding)
        # A process that hangs or dies cannot say at which seed, so the seeds are run one by one.
        seeds = request.seeds[tally.trials :][:_SEEDS_TO_FIND_A_HANG]
        with closing(self.runner.run_each(request.spec.changed(seed=s) for s in seeds)) as found:
            failed = next((each for each in found if each[1].is_failure), None)
        return failed and self.runner.confirm(*failed)

    def new_seeds(self, count: int) -> range:
        """Seeds that no run has had. Screening takes its own from well below these."""
        start = 2 * 10**9 + fresh_seed(Random(f"trials {self.config.options.seed}"))
        first = start + self.ledger.seeds_reserved
        self.ledger.seeds_reserved += count
        return range(first, first + count)

    def _next_risk(self) -> float:
        self.ledger.tests_made += 1
        return risk_of_test(self.ledger.tests_made)

    def _counts(
        self, batches: Iterable[list[CountRequest]]
    ) -> Generator[tuple[CountRequest, Tally], None, None]:
        with closing(self.runner.count_each(batches)) as counts:
            for request, tally in counts:
                self.budget.left -= tally.work
                yield request, tally


def example_of_count(request: CountRequest, tally: Tally) -> Example:
    """The network of a count, with one seed on which it fails, if there was any."""
    reason = f"it failed in {tally.failures:,} of {tally.trials:,} runs"
    claim = tally.claim.claim if tally.claim else ""
    if claim:
        reason += f", which breaks {claim}: that allows a rate of {number(tally.allowed_rate)}"
    generator = tally.global_rng
    return Example(
        request.spec.changed(seed=tally.failing_seed),
        Finding(Status.BROKE_CLAIM, reason, claim, global_rng=generator),
        f"{global_rng_remark(generator)} No command repeats it." if generator else "",
        seeds=request.seeds if request.thresholds is None else request.seeds[: tally.trials],
        failures=tally.failures,
        trials=tally.trials,
    )


def _to_count(networks: NetworkSet, config: SearchConfig, ledger: Ledger) -> list[RunSpec]:
    return list(map(without_seed, with_faults_and_inputs(networks, config, ledger)))
