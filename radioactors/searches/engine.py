"""The course of a search: its stages are chosen once, and then run in order."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from random import Random

from radioactors.runs.spec import RunSpec, worker_config_for
from radioactors.searches.config import SearchConfig
from radioactors.searches.counting import count
from radioactors.searches.forecast import Forecast, Workload
from radioactors.searches.ledger import ExitReason, Goal, Ledger, StageEntry
from radioactors.searches.runner import NODES_IN_A_SMALL_BATCH, Runner
from radioactors.searches.space import DEFAULT_NODES, DEFAULT_RUNS, USUALLY_EXHAUSTED
from radioactors.searches.stages.blame import AssignBlame, NameHangingLabel
from radioactors.searches.stages.faults import MinimizeFaults, TryEveryFault
from radioactors.searches.stages.rates import (
    CountFixedTrials,
    JudgeSuspects,
    RemeasureWorstRate,
    ScreenRates,
)
from radioactors.searches.stages.shrinking import AnnotateFlakiness, CheckRepeatability, Shrink
from radioactors.searches.stages.single_runs import (
    RunEachOnce,
    RunSmallerOnes,
    RunWithoutFaults,
    SampleFaults,
    ignoring_seeds,
)
from radioactors.searches.stages.stage import Budget, NetworkSet, Stage
from radioactors.searches.stages.worst_case import Climb, SimplifyWorstCase
from radioactors.searches.user_networks import UserNetworks
from radioactors.support.display import counted
from radioactors.support.progress import Progress
from radioactors.workers.payloads import Payload
from radioactors.workers.pool import OutOfTimeError, Pool

# Work is in the seconds of one core that `work_of` estimates.
_WORK_ON_SMALL_NETWORKS = 55.0
_WORK_ON_LARGE_NETWORKS = 30.0
_WORK_ON_FAULTS = 15.0
_WORK_ON_A_FIRST_LOOK = 12.0
_LARGE_NETWORKS_COUNTED = 100
_STARS_AND_PATHS = 8
_MOST_NODES_BEFORE_THE_PREVIEW = 4
_PREVIEWED = 65  # seven networks of each of the nine shapes, a star and a path
_LEAST_PREVIEWED = 11


def run_search(config: SearchConfig) -> Ledger:
    """Run the stages, and return what they have learnt, even if the search is cut short."""
    networks = config.user_networks
    were_named = networks is not None and not networks.is_a_sample
    # Labels that work never fail, so there is nothing to count under `find_labels`.
    claims = [
        claim for claim in config.claims if not (config.finds_labels and claim.is_statistical)
    ]
    ledger = Ledger(
        Goal(claims, config.has_statistical_claims, were_named, config.worst is not None)
    )
    stages = list(plan_stages(config))
    ledger.stages = [StageEntry(stage.name, stage.description, stage.size) for stage in stages]
    named = [config.base.on(Payload(name, name)) for name in (networks.names if networks else ())]
    worker_config = worker_config_for([config.base, *named], count.__module__)
    with (
        Pool(worker_config, config.workers, config.client, config.seconds) as pool,
        Progress("runs", config.progress, pool.deadline) as progress,
    ):
        forecast = Forecast([stage.workload for stage in stages], len(pool))
        progress.estimate = forecast.seconds_left
        runner = Runner(config, ledger, pool, progress, forecast)
        progress.detail = runner.slow_network
        try:
            for place, stage in enumerate(stages):
                ledger.current_stage = place
                forecast.begin(place)
                runner.activity = stage.name
                is_complete = not stage.is_due(ledger) or stage.run(config, ledger, runner)
                ledger.stages[place].is_complete = is_complete
        except KeyboardInterrupt:
            ledger.exit_reason = ExitReason.INTERRUPTED
        except OutOfTimeError:
            ledger.exit_reason = ExitReason.OUT_OF_TIME
        if ledger.exit_reason is not ExitReason.FINISHED and (network := runner.slow_network()):
            ledger.remark(f"When it was cut short, it was working on {network}")
    return ledger


def plan_stages(config: SearchConfig) -> Iterator[Stage]:
    """The stages of this search, in order. A new kind of search is one more line here."""
    if config.user_networks:
        yield from _stages_on_user_networks(config, config.user_networks)
    else:
        yield from _stages_on_all_networks(config)
    if _climbs(config):
        yield Climb(_sampled_runs(config), _most_nodes(config))
        yield JudgeSuspects()
    if config.worst is not None:
        yield RemeasureWorstRate() if config.seeks_a_rate else SimplifyWorstCase()
    yield Shrink()
    if config.adversary:
        yield MinimizeFaults()
    yield CheckRepeatability()
    yield AnnotateFlakiness()
    yield NameHangingLabel() if config.finds_labels else AssignBlame()


def _stages_on_all_networks(config: SearchConfig) -> Iterator[Stage]:
    """The tiny networks, a preview of the large ones, the other small ones, and the large ones.

    So a search that is cut short has met all sizes, and one that is not still finds the smallest
    counterexample.
    """
    sizes = config.space.sizes_to_exhaust(_most_nodes(config), config.exhaust)
    if _makes_single_runs(config):
        yield from _single_runs(config, sizes)
    small = [_of_size(size, config.space.distinct_networks) for size in sizes]
    large = _large_networks(config, _LARGE_NETWORKS_COUNTED)
    if any(claim.is_a_mean for claim in config.claims) and not config.fixed_trials:
        # A mean takes hundreds of runs to pass, which the work will not allow on every network.
        for networks in small[_MOST_NODES_BEFORE_THE_PREVIEW:]:
            yield ScreenRates(networks, Budget(), is_a_glance=True)
        yield ScreenRates(large, Budget(_WORK_ON_A_FIRST_LOOK), is_a_glance=True)
    small_work = _budget(config, _WORK_ON_SMALL_NETWORKS)
    # The largest of the small sizes has nine tenths of the small networks, so it comes last.
    for networks in small[:-1]:
        yield from _counts_on(networks, config, small_work)
    yield from _counts_on(large, config, _budget(config, _WORK_ON_LARGE_NETWORKS))
    for networks in small[-1:]:
        yield from _counts_on(networks, config, small_work)


def _single_runs(config: SearchConfig, sizes: Sequence[int]) -> Iterator[Stage]:
    tiny = [size for size in sizes if size <= _MOST_NODES_BEFORE_THE_PREVIEW]
    runs = _sampled_runs(config)
    previewed = min(_PREVIEWED, runs // 4) if _most_nodes(config) > USUALLY_EXHAUSTED else 0
    if config.finds_labels:  # One large network may take longer than all the small ones.
        previewed = 0
    fault_work = Budget(_WORK_ON_FAULTS)
    for size in tiny:
        yield from _single_runs_on(size, config, fault_work)
    if previewed >= _LEAST_PREVIEWED:
        yield RunEachOnce(_preview(config, previewed), NODES_IN_A_SMALL_BATCH)
        yield JudgeSuspects()
        runs -= previewed
        if config.has_statistical_claims and not config.fixed_trials:
            stars_and_paths = _large_networks(config, _STARS_AND_PATHS)
            yield ScreenRates(stars_and_paths, Budget(_WORK_ON_A_FIRST_LOOK))
    for size in sizes[len(tiny) :]:
        yield from _single_runs_on(size, config, fault_work)
    if config.finds_labels and runs:
        yield RunSmallerOnes(_hard_families(config), NODES_IN_A_SMALL_BATCH)
    yield RunSmallerOnes(_sample(config, runs))
    yield JudgeSuspects()


def _large_networks(config: SearchConfig, most: int) -> NetworkSet:
    def generate(rng: Random) -> Iterator[RunSpec]:
        networks = config.space.networks_to_count(_most_nodes(config), rng)
        return islice(networks, min(most, _sampled_runs(config)))

    return NetworkSet("large networks", generate, is_a_sample=True)


def _makes_single_runs(config: SearchConfig) -> bool:
    """A fixed count makes them needless, unless they have to find the faults that break a claim."""
    return not config.fixed_trials or (
        config.adversary is not None and config.has_statistical_claims
    )


def _single_runs_on(size: int, config: SearchConfig, fault_work: Budget) -> Iterator[Stage]:
    space = config.space
    every = _of_size(size, space.every_network)
    if config.adversary:
        for_faults = partial(space.networks_for_faults, root_matters=config.root_matters)
        yield TryEveryFault(_of_size(size, for_faults), fault_work)
        yield RunEachOnce(every)
    else:
        yield RunEachOnce(every._replace(workload=Workload(space.runs_to_exhaust(size))))
    yield JudgeSuspects(size)


def _counts_on(networks: NetworkSet, config: SearchConfig, budget: Budget) -> Iterator[Stage]:
    if config.fixed_trials:
        yield CountFixedTrials(networks, budget)
    elif config.counts_seeds:
        yield ScreenRates(networks, budget)


def _of_size(size: int, networks: Callable[[int], Iterable[RunSpec]]) -> NetworkSet:
    name = f"every network of {counted(size, 'node')}"
    return NetworkSet(name, lambda _: networks(size), size=size)


def _sample(config: SearchConfig, runs: int) -> NetworkSet:
    nodes = _most_nodes(config)
    return NetworkSet(
        "sampled",
        lambda rng: config.space.varied_networks(runs, nodes, rng),
        description=f"varied networks of up to {counted(nodes, 'node')}, with fresh seeds",
        workload=None
        if config.adversary
        else Workload(runs, is_previewed=nodes > USUALLY_EXHAUSTED and runs > 0),
    )


def _hard_families(config: SearchConfig) -> NetworkSet:
    nodes = _most_nodes(config)
    description = f"the paper's hard families, up to {counted(nodes, 'node')}"
    return NetworkSet("hard", partial(config.space.hard_networks, nodes), description)


def _preview(config: SearchConfig, runs: int) -> NetworkSet:
    """A thin sample of all sizes and shapes, which ends with the largest star and path."""
    varied = _sample(config, runs - 2)

    def generate(rng: Random) -> Iterator[RunSpec]:
        yield from varied.generate(rng)
        yield from config.space.extreme_networks(_most_nodes(config), rng)

    return varied._replace(generate=generate, workload=Workload(runs, is_a_preview=True))


def _stages_on_user_networks(config: SearchConfig, networks: UserNetworks) -> Iterator[Stage]:
    budget = _budget(config, _WORK_ON_SMALL_NETWORKS + _WORK_ON_LARGE_NETWORKS)
    runs = 1 if config.fixed_trials else networks.runs_on_each(config.runs)
    expected = networks.expected_runs(runs)
    # Whether labels exist does not depend on the seed.
    keep = ignoring_seeds if config.finds_labels else iter
    given = NetworkSet(
        "given networks",
        lambda rng: keep(networks.run_specs(runs, rng)),
        description=f"among {', '.join(networks.names)}",
        workload=Workload(expected) if expected and not config.adversary else None,
    )
    if not _makes_single_runs(config):
        yield CountFixedTrials(given, budget)
        return
    every_fault = TryEveryFault(None, Budget(2 * _WORK_ON_FAULTS))
    if not config.adversary:
        yield RunEachOnce(given)
    elif networks.has_collections:
        yield from (RunEachOnce(given), every_fault)
    else:
        sampled = SampleFaults(given, networks.total_runs(config.runs))
        yield from (RunWithoutFaults(given), every_fault, sampled)
    yield JudgeSuspects()
    if config.fixed_trials:
        yield CountFixedTrials(None, budget)
    elif config.counts_seeds:
        yield ScreenRates(None, budget)


def _budget(config: SearchConfig, work: float) -> Budget:
    """A user who has fixed the number of trials has thereby said how much work to do."""
    return Budget(math.inf if config.trials else work)


def _most_nodes(config: SearchConfig) -> int:
    return config.most_nodes or DEFAULT_NODES


def _sampled_runs(config: SearchConfig) -> int:
    usual = 0 if config.finds_labels else DEFAULT_RUNS
    return usual if config.runs is None else config.runs


def _climbs(config: SearchConfig) -> bool:
    is_free = config.user_networks is None and _most_nodes(config) > USUALLY_EXHAUSTED
    return config.worst is not None and is_free and not config.fixed_trials
