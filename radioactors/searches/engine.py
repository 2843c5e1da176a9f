"""The course of a search: its stages are chosen once, and then run in order."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from random import Random

from radioactors.runs.spec import RunSpec, worker_config_for
from radioactors.searches.config import SearchConfig
from radioactors.searches.counting import count
from radioactors.searches.ledger import ExitReason, Goal, Ledger, StageEntry
from radioactors.searches.runner import Runner
from radioactors.searches.space import DEFAULT_NODES, DEFAULT_RUNS, MOST_EXHAUSTED
from radioactors.searches.stages.adversary import MeasureDurations
from radioactors.searches.stages.blame import AssignBlame
from radioactors.searches.stages.rates import (
    Budget,
    CountFixedTrials,
    RemeasureWorstRate,
    ScreenRates,
)
from radioactors.searches.stages.shrinking import AnnotateFlakiness, Shrink
from radioactors.searches.stages.single_runs import RunEachOnce, ignoring_seeds
from radioactors.searches.stages.stage import NetworkSet, Phase, Stage
from radioactors.searches.stages.worst_case import Climb, SimplifyWorstCase
from radioactors.searches.user_networks import UserNetworks
from radioactors.support.display import counted
from radioactors.support.progress import Progress
from radioactors.workers.payloads import Payload
from radioactors.workers.pool import OutOfTimeError, Pool

# The work for counting, in the seconds of one core that `work_of` estimates.
_WORK_ON_SMALL_NETWORKS = 55.0
_WORK_ON_LARGE_NETWORKS = 30.0
_LARGE_NETWORKS_COUNTED = 100


def run_search(config: SearchConfig) -> Ledger:
    """Run the stages, and return what they have learnt, even if the search is cut short."""
    networks = config.user_networks
    were_named = networks is not None and not networks.is_a_sample
    ledger = Ledger(Goal(config.claims, config.claims_a_chance, were_named))
    stages = list(plan_stages(config))
    named = [config.base.on(Payload(name, name)) for name in (networks.names if networks else ())]
    worker_config = worker_config_for([config.base, *named], count.__module__)
    with (
        Pool(worker_config, config.workers, config.client, config.seconds) as pool,
        Progress("runs", config.progress, pool.deadline) as progress,
    ):
        runner = Runner(config, ledger, pool, progress)
        runner.expected_runs = _expected_runs(config)
        try:
            for stage in stages:
                if _is_due(stage.phase, ledger):
                    runner.activity = stage.name
                    entry = StageEntry(stage.name, stage.description, stage.size)
                    ledger.stages.append(entry)
                    entry.is_complete = stage.run(config, ledger, runner)
        except KeyboardInterrupt:
            ledger.exit_reason = ExitReason.INTERRUPTED
        except OutOfTimeError:
            ledger.exit_reason = ExitReason.OUT_OF_TIME
    return ledger


def _is_due(phase: Phase, ledger: Ledger) -> bool:
    example = ledger.counterexample
    if phase is Phase.EXPLORE:
        return example is None
    return phase is Phase.ALWAYS or (example is not None and not example.flakiness)


def plan_stages(config: SearchConfig) -> Iterator[Stage]:
    """The stages of this search, in order. A new kind of search is one more line here."""
    if config.adversary:
        yield MeasureDurations()
    if config.user_networks:
        yield from _stages_on_user_networks(config, config.user_networks)
    else:
        yield from _stages_on_small_networks(config)
        yield from _stages_on_large_networks(config)
    if _climbs(config):
        yield Climb(_sampled_runs(config), _most_nodes(config))
    if config.worst is not None:
        yield RemeasureWorstRate() if config.seeks_a_rate else SimplifyWorstCase()
    yield Shrink()
    yield AnnotateFlakiness()
    yield AssignBlame()


def _stages_on_small_networks(config: SearchConfig) -> Iterator[Stage]:
    space = config.space
    budget = _budget(config, _WORK_ON_SMALL_NETWORKS)
    for size in space.sizes_to_exhaust(_most_nodes(config)):
        name = f"every network of {counted(size, 'node')}"
        every = NetworkSet(name, _fixed(space.every_network(size)), size=size)
        distinct = NetworkSet(name, _fixed(space.distinct_networks(size)), size=size)
        yield from _run_and_count(config, every, distinct, budget)


def _stages_on_large_networks(config: SearchConfig) -> Iterator[Stage]:
    runs = _sampled_runs(config)
    nodes = _most_nodes(config)
    varied = NetworkSet(
        "sampled",
        lambda rng: config.space.varied_networks(runs, nodes, rng),
        rng_purpose="varied",
        description=f"varied networks of up to {nodes} nodes, with fresh seeds",
    )
    most = min(runs, _LARGE_NETWORKS_COUNTED)
    to_count = NetworkSet(
        "large networks",
        lambda rng: islice(config.space.networks_to_count(nodes, rng), most),
        rng_purpose="large",
        is_a_sample=True,
    )
    return _run_and_count(config, varied, to_count, _budget(config, _WORK_ON_LARGE_NETWORKS))


def _stages_on_user_networks(config: SearchConfig, networks: UserNetworks) -> Iterator[Stage]:
    budget = _budget(config, _WORK_ON_SMALL_NETWORKS + _WORK_ON_LARGE_NETWORKS)
    runs = 1 if config.fixed_trials else networks.runs_on_each(config.runs)
    # Whether labels exist does not depend on the seed.
    keep = ignoring_seeds if config.finds_labels else iter
    given = NetworkSet(
        "given networks",
        lambda rng: keep(networks.run_specs(runs, rng)),
        rng_purpose="given",
        description=f"among {', '.join(networks.names)}",
    )
    if config.fixed_trials:
        yield CountFixedTrials(given, budget)
    else:
        yield RunEachOnce(given)
        yield ScreenRates(None, budget)


def _run_and_count(
    config: SearchConfig, to_run: NetworkSet, to_count: NetworkSet, budget: Budget
) -> Iterator[Stage]:
    if config.fixed_trials:  # which makes single runs needless
        yield CountFixedTrials(to_count, budget)
    else:
        yield RunEachOnce(to_run)
        yield ScreenRates(to_count, budget)


def _fixed(specs: Iterable[RunSpec]) -> Callable[[Random], Iterable[RunSpec]]:
    """The `generate` of a set of networks that leaves nothing to chance."""
    return lambda _: specs


def _budget(config: SearchConfig, work: float) -> Budget:
    """A user who has fixed the number of trials has thereby said how much work to do."""
    return Budget(math.inf if config.trials else work)


def _most_nodes(config: SearchConfig) -> int:
    return config.most_nodes or DEFAULT_NODES


def _sampled_runs(config: SearchConfig) -> int:
    usual = 0 if config.finds_labels else DEFAULT_RUNS
    return usual if config.runs is None else config.runs


def _climbs(config: SearchConfig) -> bool:
    is_free = config.user_networks is None and _most_nodes(config) > MOST_EXHAUSTED
    return config.worst is not None and is_free and not config.fixed_trials


def _expected_runs(config: SearchConfig) -> int | None:
    """An estimate for the progress bar. How long a count will take is not known beforehand."""
    if config.claims_a_chance or config.fixed_trials:
        return None
    if networks := config.user_networks:
        return networks.expected_runs(networks.runs_on_each(config.runs))
    sampled = _sampled_runs(config) * (1 + _climbs(config))
    return config.space.runs_to_exhaust(_most_nodes(config)) + sampled
