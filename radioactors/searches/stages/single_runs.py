"""The plainest stage: one run on each of many networks, up to the first that fails."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import closing

from radioactors.runs.record import Status
from radioactors.runs.spec import RunSpec
from radioactors.searches.config import SearchConfig
from radioactors.searches.counting import without_seed
from radioactors.searches.findings import CORRECT, Example
from radioactors.searches.ledger import Ledger, key_of
from radioactors.searches.runner import NODES_IN_A_BATCH, Runner
from radioactors.searches.stages.faults import Adversary
from radioactors.searches.stages.stage import NetworkSet, Stage, new_rng
from radioactors.searches.verdict import exhausted_size

_MOST_NETWORKS_COUNTED = 50_000  # A collection may hold millions, which would not fit in memory.


class RunEachOnce(Stage):
    """Makes one run on each network of a set."""

    def __init__(self, networks: NetworkSet, nodes_in_a_batch: int = NODES_IN_A_BATCH) -> None:
        self.name = networks.name
        self.description = networks.description
        self.size = networks.size
        self.workload = networks.workload
        self._networks = networks
        self._nodes_in_a_batch = nodes_in_a_batch

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        specs = with_faults_and_inputs(self._networks, config, ledger)
        has_passed = run_until_failure(specs, config, ledger, runner, self._nodes_in_a_batch)
        return has_passed and not (config.finds_labels and ledger.undecided())


class RunSmallerOnes(RunEachOnce):
    """The same for networks of growing size, which end at that of a counterexample.

    A failure that was met early on a large network would shrink to one that is small, but the
    smallest of many that fail is a better start.
    """

    def is_due(self, ledger: Ledger) -> bool:
        return ledger.smallest_failure > exhausted_size(ledger) + 1

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        specs = with_faults_and_inputs(self._networks, config, ledger)
        smallest = ledger.smallest_failure
        smaller = (spec for spec in specs if len(spec.names) < smallest)
        return run_until_failure(smaller, config, ledger, runner)


def with_faults_and_inputs(
    networks: NetworkSet, config: SearchConfig, ledger: Ledger
) -> Iterable[RunSpec]:
    """The runs with the adversary's faults, and with inputs that no algorithm can foresee."""
    specs = networks.generate(new_rng(networks.name, config, ledger))
    if config.adversary:
        adversary = Adversary(config.adversary, ledger.durations)
        specs = adversary.attack(specs, new_rng("adversary", config, ledger))
    rng = new_rng("inputs", config, ledger)
    return (config.space.with_inputs(spec, rng) for spec in specs)


def run_until_failure(
    specs: Iterable[RunSpec],
    config: SearchConfig,
    ledger: Ledger,
    runner: Runner,
    nodes: int = NODES_IN_A_BATCH,
    is_a_climb: bool = False,
) -> bool:
    """Make these runs, up to the first failure that is confirmed. Returns whether there is none."""
    must_be_counted = config.user_networks is not None and config.claims_a_chance
    with closing(runner.run_each(specs, config.worst, nodes)) as findings:
        for spec, first_finding in findings:
            finding = (
                runner.confirm(spec, first_finding) if first_finding.is_failure else first_finding
            )
            if isinstance(finding, Example):
                ledger.record_counterexample(finding)
                return False
            if finding.is_tolerated:
                ledger.record_suspect(without_seed(spec), fails_always=not finding.used_seed)
            elif finding.status is Status.UNDECIDED:
                ledger.require(spec)
            elif finding.value is not None:
                ledger.ranking.add(finding.value, Example(spec, CORRECT), prefers_new=is_a_climb)
            if must_be_counted and len(ledger.networks) < _MOST_NETWORKS_COUNTED:
                ledger.require(without_seed(spec))
            elif must_be_counted:
                ledger.has_overflowed = True
    return True


def ignoring_seeds(specs: Iterable[RunSpec]) -> Iterator[RunSpec]:
    """The specs without those that differ from an earlier one only in their seed."""
    seen: set[Hashable] = set()
    for spec in map(without_seed, specs):
        if (key := key_of(spec)) not in seen:
            seen.add(key)
            yield spec
