"""The plainest stage: one run on each of many networks, up to the first that fails."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import closing
from itertools import chain, cycle, islice

from radioactors.runs.record import Status
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import Branching
from radioactors.searches.config import SearchConfig
from radioactors.searches.counting import with_fixed_network, without_seed
from radioactors.searches.findings import CORRECT, Example, Finding
from radioactors.searches.ledger import Ledger, key_of
from radioactors.searches.runner import NODES_IN_A_BATCH, Runner
from radioactors.searches.space import USUALLY_EXHAUSTED, fresh_seed
from radioactors.searches.stages.stage import NetworkSet, Stage, new_rng

# A collection may hold millions, which would not fit in memory.
_MOST_NETWORKS_REMEMBERED = 50_000
_NETWORKS_AT_ONCE = 500
_NODES_IN_A_BATCH = 800
_STEPS_OF_A_SAMPLE = Branching.RANDOM, Branching.RANDOM, Branching.RANDOM_AT_ONCE, Branching.NONE


class RunEachOnce(Stage):
    """Makes one run on each network of a set, and under an adversary some with random faults."""

    samples_faults = True

    def __init__(self, networks: NetworkSet, nodes_in_a_batch: int = NODES_IN_A_BATCH) -> None:
        self.name = networks.name
        self.description = networks.description
        self.size = networks.size
        self.workload = networks.workload
        self._networks = networks
        self._nodes_in_a_batch = nodes_in_a_batch

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        smallest = ledger.smallest_failure
        every_input = with_inputs(self._networks, config, ledger, tries_all=True)
        specs = (spec for spec in every_input if len(spec.names) < smallest)
        if config.user_networks and (config.counts_seeds or config.adversary):
            specs = (_remembered(spec, ledger) for spec in specs)
        if config.adversary and self.samples_faults:
            return _sample_faults(specs, config, ledger, runner)
        has_passed = run_until_failure(specs, config, ledger, runner, self._nodes_in_a_batch)
        return has_passed and not (config.finds_labels and ledger.undecided())


class RunWithoutFaults(RunEachOnce):
    """The same for networks whose faults are left to later stages."""

    samples_faults = False


class SampleFaults(Stage):
    """Runs the user's networks with random faults, unless every choice has been tried on all."""

    workload = None

    def __init__(self, networks: NetworkSet, runs: int) -> None:
        self.name = networks.name
        self.description = networks.description
        self._runs = runs

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        # Other seeds, and later starts than the end of the run, are never covered in full.
        has_late_starts = config.adversary is not None and "wake" in config.adversary.budgets
        is_covered = 0 in ledger.fault_coverage.complete_sets
        if is_covered and not (ledger.has_seen_coins or has_late_starts):
            return True
        rng = new_rng("faults", config, ledger)
        networks = islice(cycle(named_networks(config, ledger)), self._runs)
        seeded = (spec.changed(seed=fresh_seed(rng)) for spec in networks)
        specs = (config.space.with_inputs(spec, rng) for spec in seeded)
        return _sample_faults(specs, config, ledger, runner)


class RunSmallerOnes(RunEachOnce):
    """The same for networks of growing size, even if a large one is known to fail.

    That one would shrink to a small one, but the smallest of many that fail is a better start.
    """

    def is_due(self, ledger: Ledger) -> bool:
        return ledger.smallest_failure > USUALLY_EXHAUSTED + 1


def with_inputs(
    networks: NetworkSet, config: SearchConfig, ledger: Ledger, tries_all: bool = False
) -> Iterator[RunSpec]:
    """The runs on these networks, with inputs that no algorithm can foresee."""
    space = config.space
    rng = new_rng("inputs", config, ledger)

    seen: set[Hashable] = set()

    def variants(spec: RunSpec) -> list[RunSpec]:
        if tries_all and space.tries_all_inputs(spec) and key_of(spec) not in seen:
            seen.add(key_of(spec))
            return space.with_each_input(spec, rng)
        return [space.with_inputs(spec, rng)]

    return chain.from_iterable(
        map(variants, networks.generate(new_rng(networks.name, config, ledger)))
    )


def run_until_failure(
    specs: Iterable[RunSpec],
    config: SearchConfig,
    ledger: Ledger,
    runner: Runner,
    nodes: int = NODES_IN_A_BATCH,
    is_a_climb: bool = False,
) -> bool:
    """Make these runs, up to the first failure that is confirmed. Returns whether there is none."""
    with closing(runner.run_each(specs, config.measure, nodes)) as findings:
        return all(enter_finding(*each, ledger, runner, is_a_climb) for each in findings)


def enter_finding(
    spec: RunSpec, finding: Finding, ledger: Ledger, runner: Runner, is_a_climb: bool = False
) -> bool:
    """Enter what a run says of its network in the ledger. Returns whether it has not failed."""
    answer = runner.confirm(spec, finding) if finding.is_failure else finding
    if isinstance(answer, Example):
        ledger.record_counterexample(answer)
        return False
    if answer.is_suspicious:
        ledger.record_suspect(without_seed(spec), fails_always=not answer.used_seed)
    if answer.status is Status.UNDECIDED:
        ledger.require(spec)
    elif answer.value is not None:
        ledger.ranking.add(answer.value, Example(spec, CORRECT), prefers_new=is_a_climb)
    return True


def _sample_faults(
    specs: Iterator[RunSpec], config: SearchConfig, ledger: Ledger, runner: Runner
) -> bool:
    """Make each run without faults, and then with more and more, each aimed by the run before."""
    while level := list(map(with_fixed_network, islice(specs, _NETWORKS_AT_ONCE))):
        for branching in _STEPS_OF_A_SAMPLE:
            findings = runner.run_each(level, config.measure, _NODES_IN_A_BATCH, branching)
            level = []
            with closing(findings):
                for spec, finding in findings:
                    if not enter_finding(spec, finding, ledger, runner):
                        return False
                    level += [spec.changed(**options) for options in finding.branches]
    return True


def named_networks(config: SearchConfig, ledger: Ledger) -> list[RunSpec]:
    """The user's networks, smallest first, and from just one root unless that matters."""
    ignores_roots = config.space.roots_vary and not config.root_matters
    specs: dict[Hashable, RunSpec] = {}
    for key, spec in ledger.named_networks.items():
        rootings = (key_of(spec.changed(root=name)) for name in spec.names)
        if ignores_roots:
            specs.setdefault(key_of(spec.changed(root=None)), spec.changed(root=None))
        elif "root" in spec.options or not all(each in ledger.named_networks for each in rootings):
            specs[key] = spec  # The default root is left out if it is there by its name.
    return sorted(specs.values(), key=lambda spec: len(spec.names))


def _remembered(spec: RunSpec, ledger: Ledger) -> RunSpec:
    fixed = with_fixed_network(spec)
    if len(ledger.named_networks) < _MOST_NETWORKS_REMEMBERED:
        ledger.named_networks.setdefault(key_of(fixed), fixed)
    else:
        ledger.has_overflowed = True
    return spec


def ignoring_seeds(specs: Iterable[RunSpec]) -> Iterator[RunSpec]:
    """The specs without those that differ from an earlier one only in their seed."""
    seen: set[Hashable] = set()
    for spec in map(without_seed, specs):
        if (key := key_of(spec)) not in seen:
            seen.add(key)
            yield spec
