"""Whose fault is a counterexample: the oracle's, or the node program's?

If other labels, from those that the oracle was seen to use, make the same nodes succeed, then the
idea is sound on this network and the oracle has chosen badly.
"""

from functools import partial

from radioactors.runs.labelings.finding import find
from radioactors.runs.labelings.label_sets import in_words
from radioactors.runs.prepared import PreparedRun
from radioactors.runs.record import Status
from radioactors.runs.spec import RunSpec
from radioactors.searches.config import SearchConfig
from radioactors.searches.ledger import Blame, Ledger
from radioactors.searches.runner import Runner
from radioactors.searches.stages.stage import Phase, Stage
from radioactors.support.display import pairs
from radioactors.support.errors import InputError
from radioactors.tasks.random_inputs import InputOption

# These are small, because the user is waiting for a counterexample that is known already.
_MOST_NODES = 12
_BUDGET = 5000
_LABELS_COULD_HELP = (Status.WRONG, Status.STUCK, Status.RAISED, Status.BROKE_CLAIM)


class AssignBlame(Stage):
    """Looks for labels with which the counterexample would have been right."""

    phase = Phase.EXPLAIN
    name = "looking for labels that would work"

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        example = ledger.counterexample
        assert example is not None
        spec, finding = example[:2]
        is_deterministic = example.seeds is None and not finding.used_seed
        is_small = len(spec.names) <= _MOST_NODES
        could_help = finding.status in _LABELS_COULD_HELP and config.options.asks_the_oracle
        if not (could_help and is_deterministic and is_small):
            return False
        labels = sorted({*finding.labels, *ledger.labels_seen}, key=lambda bits: (len(bits), bits))
        attempt = spec.changed(find_labels=labels, label_budget=_BUDGET, oracle=None)
        work = partial(_look_for_labels, config.space.drawn_option)
        ((_, blame),) = runner.map(work, [[attempt]])
        # The answer is a finding instead if a node hung or died.
        ledger.blame = blame if isinstance(blame, Blame) else _undecided(labels)
        return False


def _look_for_labels(drawn_option: InputOption, spec: RunSpec) -> Blame:
    """This is called in a worker. The labels must serve the failing message, and others too."""
    labels = spec.options["find_labels"]
    try:
        answer = find(PreparedRun(*spec.opened()), drawn_option)
    except InputError:  # With other labels the nodes may draw coins, say.
        return _undecided(labels)
    if answer.search.labeling == "found":
        found = answer.problem.by_name(dict(enumerate(answer.setup.labels)))
        return Blame(f"These labels would work, so the oracle is at fault: {pairs(found)}", found)
    if answer.search.labeling == "undecided":
        return _undecided(labels)
    return Blame(
        f"The oracle was seen to use {in_words(labels)}. No labeling from these works, so the node "
        "program or the label set must change."
    )


def _undecided(labels: list[str]) -> Blame:
    return Blame(
        f"The search could not decide whether another labeling from {in_words(labels)} would work. "
        "`run --find-labels` looks for longer."
    )
