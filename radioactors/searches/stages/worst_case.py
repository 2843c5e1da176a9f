"""The stages that only a search for a worst case has. The ledger ranks the runs of the others."""

from itertools import cycle, islice

from radioactors.searches import mutations
from radioactors.searches.config import SearchConfig
from radioactors.searches.forecast import Workload
from radioactors.searches.ledger import Ledger
from radioactors.searches.runner import NODES_IN_A_SMALL_BATCH, Runner
from radioactors.searches.stages.single_runs import run_until_failure
from radioactors.searches.stages.stage import Stage, new_rng

_GENERATION = 100


class Climb(Stage):
    """Looks for a greater value among small changes to the greatest runs so far."""

    name = "climbed"
    description = "local changes to the worst"

    def __init__(self, runs: int, most_nodes: int) -> None:
        self.workload = Workload(runs, is_previewed=True)
        self._runs = runs
        self._most_nodes = most_nodes

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        space = config.space
        rng = new_rng("climb", config, ledger)
        for done in range(0, self._runs, _GENERATION):
            leaders = cycle([spec for _, spec in ledger.ranking.leaders])
            parents = islice(leaders, min(_GENERATION, self._runs - done))
            children = [mutations.mutated(each, space, self._most_nodes, rng) for each in parents]
            specs = [space.with_inputs(each, rng) for each in children]
            if not run_until_failure(
                specs, config, ledger, runner, NODES_IN_A_SMALL_BATCH, is_a_climb=True
            ):
                return False
        return True


class SimplifyWorstCase(Stage):
    """Gives the worst case the default inputs, if it is just as bad with them."""

    name = "simplifying the worst case"

    def is_due(self, ledger: Ledger) -> bool:
        return True

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        worst = ledger.ranking.worst
        if worst and config.space.drawn_option:
            plain = mutations.with_usual_inputs(worst.spec, config.space)
            if runner.run_in_isolation([plain], config.worst)[0].value == worst.finding.value:
                ledger.ranking.worst = worst._replace(spec=plain)
        return True
