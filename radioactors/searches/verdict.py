"""The verdict of a search. It is a function of the ledger alone, and no other file decides it.

The first of these rules that applies gives the verdict.

1. If there is a counterexample, the search has failed, however it ended.
2. A search that was interrupted, or ran out of time, has no verdict.
3. Nor has one in which no run was judged.
4. Nor has one with a claim that had no value in any run.
5. Under a claim on a chance, every network that the user named must be decided. Of those that the
   search picked, at least one must have passed.
6. Where labels are looked for, they must have been found on every network.
7. Otherwise the search has passed.

A size is *exhausted* if the stages for it, and for all smaller sizes, are complete, and they judged
at least one run of that size.
"""

from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple

from radioactors.searches.ledger import ExitReason, Ledger, NetworkState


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
    if ledger.runs == ledger.skipped_runs:
        return "nothing was tested, since no network was accepted"
    for claim in reversed(goal.claims):
        if not claim.is_on_failure and claim.text not in ledger.closest:
            return f"the claim {claim.text} had no value in any run"
    may_leave_some = not goal.networks_were_named and ledger.entries(NetworkState.PASSED)
    if goal.claims_a_chance and ledger.undecided() and not may_leave_some:
        return "the runs did not suffice to decide the chance of failure"
    if ledger.has_overflowed:
        return f"only the first {len(ledger.networks):,} networks could be counted"
    if ledger.undecided_runs:
        return "on some networks, labels were neither found nor ruled out"
    return ""


def exhausted_size(ledger: Ledger) -> int:
    """The greatest size up to which every connected network was tried, and none failed."""
    exhausted = 0
    for size, group in groupby((each for each in ledger.stages if each.size), lambda s: s.size):
        stages = list(group)
        if not all(stage.is_complete for stage in stages):
            break
        if any(stage.tested for stage in stages):
            exhausted = size
    return exhausted
