"""Making a counterexample as small and plain as it can be, while it fails in the same way.

The search may be ended at any step, so each smaller one is confirmed and then entered at once.
"""

import time
from collections.abc import Hashable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, cycle, islice, takewhile
from random import Random

from radioactors.runs.record import Status
from radioactors.runs.spec import RunSpec
from radioactors.searches import mutations
from radioactors.searches.adversary import FAULT_OPTIONS
from radioactors.searches.config import SearchConfig
from radioactors.searches.counting import CountRequest, without_seed
from radioactors.searches.findings import Example
from radioactors.searches.ledger import Ledger
from radioactors.searches.runner import DID_NOT_REPEAT, NODES_IN_A_SMALL_BATCH, Runner
from radioactors.searches.stages.rates import (
    WORK_ON_ONE_NETWORK,
    RateTest,
    example_of_count,
)
from radioactors.searches.stages.stage import Budget, ExplainingStage, new_rng
from radioactors.searches.user_networks import UserNetworks
from radioactors.searches.verdict import exhausted_size
from radioactors.support.display import counted

_MOST_RUNS = 20_000  # A network of 100 nodes usually comes down in a few thousand.
_MOST_SECONDS = 60  # This matters only if single runs are slow.
_PERTURBATIONS = 1000  # tries with other seeds and orders, once no plain cut keeps the failure
# A smaller network counts as hanging only if it passes the user's limit by a margin. Otherwise
# shrinking would end on one that only just does, and its command would pass half the time.
_MARGIN_FOR_A_HANG = 1.5
_WORK_ON_A_RATE = 30
_WORK_ON_FLAKINESS = 2
_SEEDS_FOR_FLAKINESS = 200
_REPEATS = 12
_SECONDS_FOR_REPEATS = 1


class Shrink(ExplainingStage):
    """Replaces the counterexample by ever simpler ones."""

    name = "shrinking"

    def explain(
        self, example: Example, config: SearchConfig, ledger: Ledger, runner: Runner
    ) -> None:
        shrinker = _Shrinker(config, ledger, runner, new_rng("shrink", config, ledger))
        for simpler in shrinker.simpler_examples(example):
            ledger.record_counterexample(simpler)


class AnnotateFlakiness(ExplainingStage):
    """Says so if a failure is a matter of luck, since its author may have meant it to be."""

    name = "trying other seeds"

    def explain(
        self, example: Example, config: SearchConfig, ledger: Ledger, runner: Runner
    ) -> None:
        finding = example.finding
        if finding.status not in (Status.WRONG, Status.STUCK) or not finding.used_seed:
            return
        seeds = RateTest(config, ledger, runner, Budget()).new_seeds(_SEEDS_FOR_FLAKINESS)
        request = CountRequest(without_seed(example.spec), seeds, _WORK_ON_FLAKINESS)
        tally = runner.count_one(request._replace(tolerates_all=True))
        if tally.finding:
            return
        is_claimed = any(claim.allows_failures for claim in config.claims)
        if tally.failures < tally.trials:
            remark = (
                "Whether it fails on this network depends on the seed: it did with "
                f"{tally.failures:,} of {counted(tally.trials, 'other seed')}."
            )
            advice = (
                ' If it may fail now and then, say how often, as with --claim "failure <= 1/n".'
            )
            ledger.remark(remark if is_claimed else remark + advice)
        if is_claimed:  # The claim allows no failure on this network.
            with_count = example._replace(failures=1 + tally.failures, trials=1 + tally.trials)
            ledger.record_counterexample(with_count)


class CheckRepeatability(ExplainingStage):
    """Repeats the counterexample many times, so that no command is printed which fails by luck.

    That happens if the algorithm has a generator of its own, and one repeat often misses it.
    """

    name = "repeating the counterexample"

    def explain(
        self, example: Example, config: SearchConfig, ledger: Ledger, runner: Runner
    ) -> None:
        if example.finding.status in (Status.HUNG, Status.NO_LABELS):  # Those are slow to repeat.
            return
        if example.evidence and example.evidence.is_a_mean:  # No single run of it fails.
            return
        deadline = time.monotonic() + _SECONDS_FOR_REPEATS
        for _ in range(_REPEATS):
            (finding,) = runner.run_in_isolation([example.spec])
            if finding.status is Status.CORRECT and not (
                example.evidence and finding.is_suspicious
            ):
                ledger.record_counterexample(example._replace(flakiness=DID_NOT_REPEAT))
                return
            if time.monotonic() > deadline:
                return


@dataclass
class _Shrinker:
    """Proposes simpler runs, and tries them."""

    config: SearchConfig
    ledger: Ledger
    runner: Runner
    rng: Random

    def simpler_examples(self, example: Example) -> Iterator[Example]:
        if example.seeds is not None:
            return self._simpler_rates(example)
        if example.finding.status is Status.HUNG:
            return islice(self._smaller_hangs(example), 1)
        return self._simpler_runs(example)

    def _simpler_runs(self, example: Example) -> Iterator[Example]:
        spec, finding = example[:2]
        deadline = time.monotonic() + _MOST_SECONDS
        last_run = self.ledger.runs + _MOST_RUNS
        # Seeds and orders make no difference to whether labels exist.
        perturbations = 0 if finding.status is Status.NO_LABELS else _PERTURBATIONS
        while self.ledger.runs < last_run:
            self.runner.activity = f"shrinking, now {counted(len(spec.names), 'node')}"
            simpler = self._simpler_than(spec, perturbations)
            with closing(self.runner.run_each(simpler, nodes=NODES_IN_A_SMALL_BATCH)) as findings:
                in_time = takewhile(lambda _: time.monotonic() < deadline, findings)
                found = next((each for each in in_time if each[1].is_like(finding)), None)
            if found is None:
                return
            spec = found[0]
            smaller = self.runner.confirm(*found)
            if isinstance(smaller, Example) and not smaller.flakiness:
                yield smaller

    def _smaller_hangs(self, example: Example) -> Iterator[Example]:
        """Each hang has to be waited for, so the smallest candidates come first."""
        config = self.config
        plain = mutations.with_usual_inputs(example.spec, config.space)
        deadline = time.monotonic() + 2 * config.time_limit
        parts = () if config.user_networks else mutations.nearest_parts(plain, config.space)
        for spec in chain(parts, [plain] if plain != example.spec else []):
            is_new = len(spec.names) > exhausted_size(self.ledger)
            if is_new and time.monotonic() < deadline:
                limit = _MARGIN_FOR_A_HANG * config.time_limit
                (finding,) = self.runner.run_in_isolation([spec], time_limit=limit)
                if finding.status is Status.HUNG:
                    yield example._replace(spec=spec)

    def _simpler_rates(self, example: Example) -> Iterator[Example]:
        if not self.config.trials:  # A count that the user has asked for stays on its network.
            test = RateTest(self.config, self.ledger, self.runner, Budget(_WORK_ON_A_RATE))
            tried = {mutations.signature(example.spec)}
            while smaller := self._smaller_rate(example, test, tried):
                example = smaller
                yield example
        plain = mutations.with_usual_inputs(example.spec, self.config.space)
        if example.seeds is not None and example.evidence and plain != example.spec:
            request = CountRequest(plain.changed(seed=None), example.seeds)
            tally = self.runner.count_one(request)
            before = example.evidence
            for each in () if tally.finding else tally.evidence:
                if (each.claim, each.total, each.trials) == (
                    before.claim,
                    before.total,
                    before.trials,
                ):
                    yield example_of_count(request, tally, each)

    def _smaller_rate(
        self, example: Example, test: RateTest, tried: set[Hashable]
    ) -> Example | None:
        self.runner.activity = f"shrinking, now {counted(len(example.spec.names), 'node')}"
        simpler = map(without_seed, self._simpler_than(example.spec.changed(seed=None), 0))
        counts = test.screening_counts(_unlike(simpler, tried), WORK_ON_ONE_NETWORK, True)
        with closing(counts):
            for request, tally in counts:
                tried.add(mutations.signature(request.spec))
                if smaller := test.retest_if_suspect(request, tally)[0]:
                    return smaller
        return None

    def _simpler_than(self, spec: RunSpec, perturbations: int) -> Iterator[RunSpec]:
        space = self.config.space
        # Each step has a new generator, so it does not matter how far the workers have read ahead.
        rng = Random(self.rng.getrandbits(64))
        candidates: Iterable[RunSpec] = mutations.simpler_options(spec, space)
        if networks := self.config.user_networks:
            members = self._smaller_members(networks, spec, rng, perturbations)
            candidates = chain(members, candidates)
        else:
            # A cut may change who wins a tie, or who draws which coins, and so hide the failure.
            cuts = islice(cycle(mutations.smaller_networks(spec, space)), perturbations)
            candidates = chain(
                mutations.smaller_networks(spec, space),
                candidates,
                mutations.renumberings(spec, space),
                (mutations.perturbed(cut, space, rng) for cut in cuts),
            )
        complexity = mutations.complexity(spec)
        return (each for each in candidates if mutations.complexity(each) < complexity)

    def _smaller_members(
        self, networks: UserNetworks, spec: RunSpec, rng: Random, runs: int
    ) -> Iterator[RunSpec]:
        """The user's families at their smaller sizes, with more seeds than they first got."""
        members = networks.family_members
        name = spec.network_spec
        smaller = members[: members.index(name)] if name in members else []
        faults = {key: spec.options[key] for key in FAULT_OPTIONS.values() if key in spec.options}
        hit = {str(node) for key in ("crashes", "wake") for node in faults.get(key, ())}
        for member in smaller:
            for other in networks.run_specs_on(member, 1 + runs // len(smaller), rng):
                if hit <= {*map(str, other.names)}:
                    yield self.config.space.with_inputs(other.changed(**faults), rng)


def _unlike(specs: Iterable[RunSpec], signatures: set[Hashable]) -> Iterator[RunSpec]:
    """Those with a new signature. A count is costly, and most cuts of a star give the same star."""
    seen = signatures.copy()
    for spec in specs:
        if (signature := mutations.signature(spec)) not in seen:
            seen.add(signature)
            yield spec
