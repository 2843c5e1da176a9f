"""The stages that try every choice of an adversary's faults. `adversary.py` says which matter.

Each run tells which runs have its faults and more. Those are ordinary runs, made in the order of
their numbers of faults, so the first that fails has the fewest.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from contextlib import closing
from itertools import groupby, islice
from typing import Any

from radioactors.runs.record import Status
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import FAULT_OPTIONS, MOST_BRANCHES, Branching
from radioactors.searches.config import SearchConfig
from radioactors.searches.counting import with_fixed_network
from radioactors.searches.findings import Example
from radioactors.searches.ledger import Ledger
from radioactors.searches.runner import NODES_IN_A_SMALL_BATCH, Runner
from radioactors.searches.space import USUALLY_EXHAUSTED
from radioactors.searches.stages.single_runs import enter_finding, named_networks
from radioactors.searches.stages.stage import Budget, ExplainingStage, NetworkSet, Stage, new_rng

_NETWORKS_AT_ONCE = 48  # which keeps the workers busy, and wastes little when the work runs out
_MOST_RUNS_WAITING = 300_000
_WORK_ON_FEWER_FAULTS = 5


class TryEveryFault(Stage):
    """Tries every choice of faults on each network of a set, for as long as the budget lasts."""

    workload = None

    def __init__(self, networks: NetworkSet | None, budget: Budget) -> None:
        """Without a set, it takes the user's networks from the ledger."""
        self.name = f"every choice of faults on {networks.name if networks else 'the networks'}"
        self._networks = networks
        self._size = networks.size if networks else 0
        self._budget = budget

    def is_due(self, ledger: Ledger) -> bool:
        return self._size < ledger.smallest_failure

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        rng = new_rng("faults", config, ledger)
        networks = (
            self._networks.generate(rng) if self._networks else named_networks(config, ledger)
        )
        is_complete = not ledger.has_overflowed
        for size, of_one_size in groupby(networks, key=lambda spec: len(spec.names)):
            # On a large network the work may not suffice for one, so it is not spread over many.
            at_once = _NETWORKS_AT_ONCE if size <= USUALLY_EXHAUSTED else 1
            while size < ledger.smallest_failure and (group := list(islice(of_one_size, at_once))):
                if self._budget.left <= 0:
                    return False
                tree = _FaultTree(config, ledger, runner, self._budget)
                if not tree.explore([config.space.with_each_input(each, rng) for each in group]):
                    return False
                covered = len(group) - len(tree.unfinished | tree.refused)
                ledger.fault_coverage.sizes += [size] * covered
                is_complete &= not tree.unfinished
        if is_complete:
            ledger.fault_coverage.complete_sets.add(self._size)
        return is_complete


class MinimizeFaults(ExplainingStage):
    """Looks for fewer faults that break the counterexample's network. Sampled ones may be many."""

    name = "looking for fewer faults"

    def explain(
        self, example: Example, config: SearchConfig, ledger: Ledger, runner: Runner
    ) -> None:
        count = _count_faults(example.spec, config)
        if count < 2 or example.seeds is not None or example.finding.status is Status.HUNG:
            return
        tree = _FaultTree(config, ledger, runner, Budget(_WORK_ON_FEWER_FAULTS), count - 1)
        without = example.spec.changed(**dict.fromkeys(_chosen_options(config)))
        if tree.explore([[without]]) and tree.unfinished:
            ledger.remark("The work did not suffice to show that no fewer faults break it.")


class _FaultTree:
    """The runs on some networks with ever more faults."""

    def __init__(
        self,
        config: SearchConfig,
        ledger: Ledger,
        runner: Runner,
        budget: Budget,
        most_faults: int | None = None,
    ) -> None:
        self.unfinished: set[int] = set()
        """The networks, by their place, on which some choice was not tried."""
        self.refused: set[int] = set()
        self._config = config
        self._ledger = ledger
        self._runner = runner
        self._budget = budget
        self._most_faults = most_faults
        # By the number of faults: the network's place, the case that it began as, and the run.
        self._waiting: dict[int, list[tuple[int, int, RunSpec]]] = defaultdict(list)
        self._seen: set[Hashable] = set()

    def explore(self, networks: Sequence[Sequence[RunSpec]]) -> bool:
        """Begin with these runs on each network. Returns whether no run has failed."""
        for place, specs in enumerate(networks):
            for case, spec in enumerate(specs):
                self._waiting[0].append((place, case, with_fixed_network(spec)))
        while self._waiting:
            level = self._waiting.pop(min(self._waiting))
            if not self._run(level):
                return False
        return True

    def _run(self, level: Sequence[tuple[int, int, RunSpec]]) -> bool:
        """Make these runs while the budget lasts. Returns whether none has failed."""
        specs = (spec for _, _, spec in level)
        measure = self._config.measure
        findings = self._runner.run_each(specs, measure, NODES_IN_A_SMALL_BATCH, Branching.ALL)
        with closing(findings):
            for place, case, spec in level:
                if self._budget.left <= 0:
                    self.unfinished.add(place)
                    continue
                _, finding = next(findings)
                self._budget.left -= finding.work
                if not enter_finding(spec, finding, self._ledger, self._runner):
                    return False
                if finding.status is Status.REFUSED:
                    self.refused.add(place)
                elif finding.status is not Status.CORRECT and not finding.branches:
                    self.unfinished.add(place)  # It hung once, or was stuck by a chance.
                self._branch(place, case, spec, finding.branches)
        return True

    def _branch(
        self, place: int, case: int, spec: RunSpec, branches: Sequence[dict[str, Any]]
    ) -> None:
        if len(branches) == MOST_BRANCHES:
            self.unfinished.add(place)
        for options in branches:
            child = spec.changed(**options)
            count = _count_faults(child, self._config)
            key = place, case, *(repr(child.options.get(name)) for name in FAULT_OPTIONS.values())
            if len(self._seen) > _MOST_RUNS_WAITING:
                self.unfinished.add(place)
            elif key not in self._seen and count <= (self._most_faults or count):
                self._seen.add(key)
                self._waiting[count].append((place, case, child))


def _chosen_options(config: SearchConfig) -> list[str]:
    return [FAULT_OPTIONS[kind] for kind in config.adversary.budgets] if config.adversary else []


def _count_faults(spec: RunSpec, config: SearchConfig) -> int:
    return sum(len(spec.options.get(name, ())) for name in _chosen_options(config))
