"""Whose fault is a counterexample: the oracle's, or the node program's?

If other labels, from those that the oracle was seen to use, make the same nodes succeed, then the
idea is sound on this network and the oracle has chosen badly.
"""

import threading
from collections import deque
from collections.abc import Sequence
from functools import partial
from typing import Any

from radioactors.medium.setup import Setup
from radioactors.model.radio import Radio
from radioactors.networks.graph import Network
from radioactors.runs.labelings.finding import find
from radioactors.runs.labelings.label_sets import in_words
from radioactors.runs.options import RunOptions
from radioactors.runs.prepared import PreparedRun
from radioactors.runs.problem import oracle_sees_inputs
from radioactors.runs.record import Status
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import FAULT_OPTIONS
from radioactors.searches.config import SearchConfig
from radioactors.searches.findings import Example
from radioactors.searches.ledger import Blame, Ledger
from radioactors.searches.runner import Runner
from radioactors.searches.stages.stage import ExplainingStage
from radioactors.support.display import pairs
from radioactors.support.errors import InputError
from radioactors.support.introspection import copied
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.random_inputs import InputOption

# These are small, because the user is waiting for a counterexample that is known already.
_MOST_NODES = 12
_BUDGET = 5000
_LABELS_COULD_HELP = (Status.WRONG, Status.STUCK, Status.RAISED, Status.BROKE_CLAIM)


class AssignBlame(ExplainingStage):
    """Looks for labels with which the counterexample would have been right."""

    name = "looking for labels that would work"

    def explain(
        self, example: Example, config: SearchConfig, ledger: Ledger, runner: Runner
    ) -> None:
        spec, finding = example[:2]
        is_deterministic = example.seeds is None and not finding.used_seed
        is_small = len(spec.names) <= _MOST_NODES
        could_help = finding.status in _LABELS_COULD_HELP and config.options.asks_the_oracle
        # No oracle knows the faults, so labels that suit these would prove nothing against it.
        is_disturbed = any(name in spec.options for name in FAULT_OPTIONS.values())
        if is_disturbed or not (could_help and is_deterministic and is_small):
            return
        labels = sorted({*finding.labels, *ledger.labels_seen}, key=lambda bits: (len(bits), bits))
        attempt = spec.changed(find_labels=labels, label_budget=_BUDGET, oracle=None)
        # An oracle that is told the message makes its labels for that one, and need serve no other.
        is_told = oracle_sees_inputs(config.callbacks, config.options)
        work = partial(_look_for_labels, None if is_told else config.space.drawn_option)
        ((_, blame),) = runner.map(work, [[attempt]])
        # The answer is a finding instead if a node hung or died.
        ledger.blame = blame if isinstance(blame, Blame) else _undecided(labels)


class NameHangingLabel(ExplainingStage):
    """Finds the label on which a node hangs, where labels are looked for."""

    name = "looking for the label that hangs"

    def explain(
        self, example: Example, config: SearchConfig, ledger: Ledger, runner: Runner
    ) -> None:
        if example.finding.status is not Status.HUNG:
            return
        work = partial(_hanging_label, config.time_limit / 2)
        ((_, label),) = runner.map(work, [[example.spec]])
        if isinstance(label, str):
            reason = f'{example.finding.reason}, in a node with the label "{label}"'
            finding = example.finding._replace(reason=reason)
            ledger.record_counterexample(example._replace(finding=finding))
            ledger.remark("Other labels may work. Mend the node program, or leave that label out.")


class _WatchedRun(PreparedRun):
    """Remembers the label of each node that it has started lately, in a run or in a replay."""

    def __init__(self, algorithm: Algorithm, network: Network, options: RunOptions) -> None:
        super().__init__(algorithm, network, options)
        self.started: deque[tuple[Any, str]] = deque(maxlen=len(network))

    def setup(self, labels: Sequence[str] | None = None, **limits: Any) -> Setup:
        setup = super().setup(labels, **limits)

        def program(radio: Radio, label: str) -> Any:
            coroutine = setup.program(radio, label)
            self.started.append((coroutine, label))
            return coroutine

        return copied(setup, program=program)


def _hanging_label(seconds: float, spec: RunSpec) -> str | None:
    """Look for labels on a thread, until one and the same node has been running for so long."""
    prepared = _WatchedRun(*spec.opened())
    thread = threading.Thread(target=find, args=(prepared, None), daemon=True)
    thread.start()
    before: list[tuple[Any, str]] = []
    while thread.is_alive():
        thread.join(seconds / 2)
        running = [each for each in prepared.started.copy() if each[0].cr_running]
        if running and running == before:
            return running[0][1]
        before = running
    return None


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
