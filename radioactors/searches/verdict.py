"""The verdict of a search. It is a function of the ledger alone, and no other file decides it.

The first of these rules that applies gives the verdict.

1. If there is a counterexample, the search has failed, however it ended.
2. A search that was interrupted, or ran out of time, has no verdict.
3. Nor has one that saw runs speak against a statistical claim, and could not decide it.
4. Nor has one in which no run was judged.
5. Nor has one with a claim, or a measure to make greatest, that had no value in any run.
6. Under a statistical claim, every network that the user named must be decided. Of those that the
   search picked, at least one must have passed.
7. Where labels are looked for, they must have been found on every network.
8. Otherwise the search has passed.

A fault of the machine never gets here. The pool repeats the run, or ends the search with an error.

A size is *exhausted* if the stages for it, and for all smaller sizes, are complete, and they judged
at least one run of that size.
"""

from enum import Enum, auto
from itertools import takewhile
from typing import NamedTuple

from radioactors.searches.ledger import ExitReason, Ledger, NetworkState
from radioactors.support.display import counted


class Outcome(Enum):
    """The three answers that a search can give."""

    PASSED = auto()
    FAILED = auto()
    NO_VERDICT = auto()


class SearchVerdict(NamedTuple):
    """The answer of a search."""

    outcome: Outcome
    reason: str = ""
    """Why there is no verdict, if there is none."""


def decide(ledger: Ledger) -> SearchVerdict:
    if ledger.counterexample:
        return SearchVerdict(Outcome.FAILED)
    if reason := _why_no_verdict(ledger):
        return SearchVerdict(Outcome.NO_VERDICT, reason)
    return SearchVerdict(Outcome.PASSED)


def _why_no_verdict(ledger: Ledger) -> str:
    goal = ledger.goal
    if ledger.exit_reason is ExitReason.INTERRUPTED:
        return "interrupted"
    if ledger.exit_reason is ExitReason.OUT_OF_TIME:
        return "out of time"
    if suspects := ledger.entries(NetworkState.SUSPECT):
        networks = counted(len(suspects), "network")
        return f"runs on {networks} speak against a claim, and the counts could not decide it"
    if ledger.runs == ledger.skipped_runs:
        return "nothing was tested, since no network was accepted"
    for claim in reversed(goal.claims):
        is_counted = claim.text in ledger.counts or (claim.is_statistical and ledger.undecided())
        if claim.text not in ledger.closest and not is_counted:
            return f"the claim {claim.text} had no value in any run"
    if goal.seeks_a_worst_case and ledger.ranking.worst is None:
        return "no run had a value for the measure, so there is no worst case"
    may_leave_some = not goal.networks_were_named and ledger.entries(NetworkState.PASSED)
    if goal.has_statistical_claims and ledger.undecided() and not may_leave_some:
        return "the runs did not suffice to decide the claims"
    if goal.has_statistical_claims and ledger.has_overflowed:
        return "there were too many networks to count them all"
    if ledger.undecided_runs:
        return "on some networks, labels were neither found nor ruled out"
    return ""


def exhausted_size(ledger: Ledger) -> int:
    """The greatest size up to which every connected network was tried, and none failed."""
    exhausted = 0
    for size in sorted({stage.size for stage in ledger.stages if stage.size}):
        stages = [stage for stage in ledger.stages if stage.size == size]
        if size >= ledger.smallest_failure or not all(stage.is_complete for stage in stages):
            break
        if any(stage.tested for stage in stages):
            exhausted = size
    return exhausted


def faults_exhausted_size(ledger: Ledger) -> int:
    """The greatest size up to which every choice of faults was tried on every network."""
    sizes = sorted({stage.size for stage in ledger.stages if stage.size})
    return max(takewhile(ledger.fault_coverage.complete_sets.__contains__, sizes), default=0)
