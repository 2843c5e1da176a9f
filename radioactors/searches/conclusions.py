"""Filling in the report when a search has ended: its cases, or what its pass is worth."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from radioactors.claims.claims import Claim
from radioactors.searches.blame import Blame
from radioactors.searches.candidates import Space
from radioactors.searches.closeness import Closeness
from radioactors.searches.confirming import Failure, case_of
from radioactors.searches.power import Power
from radioactors.searches.report import SearchReport
from radioactors.searches.scope import Scope


def add_worst_case(report: SearchReport, worst: Failure | None, space: Space, scope: Scope) -> str:
    """Returns what the reader should be told of it, unless a counterexample takes its place."""
    report._figure = scope.worst if isinstance(scope.worst, str) else "value"
    if worst is None:
        is_sought = scope.worst is not None
        return "No run had a value for the figure, so there is no worst case." if is_sought else ""
    report.worst, why_no_command = case_of(worst, space, scope.time_limit)
    return why_no_command


def add_counterexample(
    report: SearchReport, failure: Failure, blame: Blame, space: Space, scope: Scope
) -> None:
    case, why_no_command = case_of(failure, space, scope.time_limit)
    report.counterexample = case = replace(case, working_labels=blame.working_labels)
    notes = [*report._notes, case.result._forced if case.result else "", blame.words]
    # The reason for having no command may include an earlier note, as that on global coins.
    notes = [note for note in notes if note not in why_no_command]
    report._notes = dict.fromkeys(filter(None, [*notes, why_no_command]))
    if case.result:
        case.result._opening = partial(case._opening, report._headline(), report._remarks())


def add_claims(report: SearchReport, claims: Iterable[Claim], closeness: Closeness) -> None:
    report._claims = closeness.entries()
    for claim in claims:
        if not claim.is_on_failure and claim.text not in closeness:
            report._lacking = f"the claim {claim.text} had no value in any run"


def add_power(report: SearchReport, power: Power, is_claimed: bool, were_named: bool) -> None:
    """`is_claimed` is false if only a built-in's own chance was at stake, which binds nobody."""
    report.undecided += power.undecided
    report._covered += power.rows(report.exhausted if is_claimed else 0)
    # A pass may leave out networks that the search picked, but none that the user named.
    if is_claimed and power.undecided and (were_named or not power.passed):
        report._lacking = "the runs did not suffice to decide the chance of failure"
