"""Whose fault is a counterexample: the oracle's, or the node program's?

If other labels, from those that the oracle was seen to use, make the same nodes succeed, then the
idea is sound on this network and the oracle has chosen badly.
"""

from collections.abc import Hashable, Iterable
from functools import partial
from typing import NamedTuple

from radioactors.runs.labelings.finding import find
from radioactors.runs.labelings.label_sets import in_words
from radioactors.runs.problem import build_problem
from radioactors.runs.spec import RunSpec
from radioactors.searches.confirming import Failure
from radioactors.searches.findings import Kind
from radioactors.searches.tester import Tester
from radioactors.support.display import pairs
from radioactors.support.errors import InputError
from radioactors.tasks.random_inputs import InputOption

_MOST_NODES, _BUDGET = 12, 5000  # the user is waiting for a counterexample that is known


class Blame(NamedTuple):
    words: str = ""
    working_labels: dict[Hashable, str] | None = None


def whose_fault(tester: Tester, failure: Failure, drawn_option: InputOption) -> Blame:
    order, finding = failure.order, failure.finding
    is_about_labels = finding.kind in (Kind.WRONG, Kind.STUCK, Kind.RAISED, Kind.CLAIM)
    has_no_oracle = "labels" in order.options or "find_labels" in order.options
    if not is_about_labels or has_no_oracle or finding.used_seed or len(order.names) > _MOST_NODES:
        return Blame()
    labels = _by_length([*finding.labels, *tester.labels_seen])
    tester.activity = "looking for labels that would work"
    attempt = order.changed(find_labels=labels, label_budget=_BUDGET, oracle=None)
    ((_, blame),) = tester.outcomes(partial(_look_for_labels, drawn_option), [[attempt]])
    return blame if isinstance(blame, Blame) else _undecided(labels)  # a node hung or died


def _look_for_labels(drawn_option: InputOption, order: RunSpec) -> Blame:
    """This is called in a worker. The labels must serve the failing message, and others too."""
    labels = order.options["find_labels"]
    try:
        answer = find(build_problem(*order.opened()), drawn_option)
    except InputError:  # with other labels the nodes draw coins, say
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


def _by_length(labels: Iterable[str]) -> list[str]:
    return sorted(set(labels), key=lambda label: (len(label), label))
