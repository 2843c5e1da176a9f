"""The rules of `verdict.py`, and the ledger's entries that they rest on, without any run."""

import math

import pytest

from radioactors.claims.claims import Comparison, read_claim
from radioactors.claims.evidence import Evidence
from radioactors.runs.record import Status
from radioactors.runs.spec import RunSpec
from radioactors.searches.counting import Tally
from radioactors.searches.findings import CORRECT, Example, Finding
from radioactors.searches.forecast import Forecast, Workload
from radioactors.searches.ledger import ExitReason, Goal, Ledger, StageEntry
from radioactors.searches.verdict import Outcome, decide, exhausted_size
from radioactors.workers.payloads import Payload

EDGE = RunSpec(Payload("executor", None), [[1], [0]], {})
PATH = EDGE.on([[1], [0, 2], [1]])


def count_of(failures, trials):
    evidence = Evidence("failure <= 0.1", 0.1, is_a_mean=False)
    for trial in range(trials):
        evidence.add(trial < failures)
    return Tally(failures, trials, [evidence])


PASSES = count_of(0, 100)


def ledger_with_a_passed_network(**goal):
    ledger = Ledger(Goal(has_statistical_claims=True, **goal))
    ledger.stages.append(StageEntry("", "", 2, is_complete=True))
    ledger.record_runs(EDGE, CORRECT)
    ledger.record_count(EDGE, PASSES)
    assert goal.get("claims") or decide(ledger).outcome is Outcome.PASSED
    return ledger


@pytest.mark.parametrize("reason", ExitReason)
def test_a_counterexample_stands_however_the_search_ended(reason):
    ledger = ledger_with_a_passed_network()
    ledger.exit_reason = reason
    is_finished = reason is ExitReason.FINISHED
    assert decide(ledger).outcome is (Outcome.PASSED if is_finished else Outcome.NO_VERDICT)
    ledger.record_counterexample(Example(PATH, Finding(Status.WRONG)))
    assert decide(ledger).outcome is Outcome.FAILED


@pytest.mark.parametrize(
    "count",
    [
        None,
        count_of(0, 3),
        Tally(0, 1, finding=Finding(Status.REFUSED)),
        Tally(finding=Finding(Status.HUNG)),
    ],
    ids=["never counted", "too short", "refused", "hung"],
)
def test_a_failure_that_was_seen_prevents_a_pass_until_a_count_clears_it(count):
    ledger = ledger_with_a_passed_network()
    ledger.record_suspect(PATH, fails_always=False)
    if count:
        ledger.record_count(PATH, count)
    assert decide(ledger).outcome is Outcome.NO_VERDICT
    ledger.record_count(PATH, PASSES)
    assert decide(ledger).outcome is Outcome.PASSED


def test_a_failure_within_an_undecided_count_prevents_a_pass():
    ledger = ledger_with_a_passed_network()
    ledger.record_count(PATH, count_of(1, 5))
    assert decide(ledger).outcome is Outcome.NO_VERDICT


def test_a_count_with_another_message_clears_no_suspect():
    ledger = ledger_with_a_passed_network()
    ledger.record_suspect(PATH.changed(message="a"), fails_always=False)
    ledger.record_count(PATH.changed(message="b"), PASSES)
    assert decide(ledger).outcome is Outcome.NO_VERDICT


def test_a_run_that_fails_with_any_seed_reopens_a_network_that_has_passed():
    ledger = ledger_with_a_passed_network()
    ledger.record_suspect(EDGE, fails_always=False)
    assert ledger.uncounted_suspects() == []
    ledger.record_suspect(EDGE, fails_always=True)
    assert decide(ledger).outcome is Outcome.NO_VERDICT


@pytest.mark.parametrize("count", [count_of(0, 3), Tally(finding=Finding(Status.HUNG))])
@pytest.mark.parametrize("were_named", [False, True])
def test_a_pass_may_leave_undecided_only_networks_that_the_search_picked(were_named, count):
    ledger = ledger_with_a_passed_network(networks_were_named=were_named)
    ledger.record_count(PATH, count)
    assert (decide(ledger).outcome is Outcome.PASSED) != were_named
    assert len(ledger.undecided()) == 1


def test_some_network_must_have_passed():
    ledger = ledger_with_a_passed_network()
    ledger.networks.clear()
    ledger.require(PATH)
    assert decide(ledger).outcome is Outcome.NO_VERDICT


def test_networks_that_were_too_many_to_count_prevent_a_pass():
    ledger = ledger_with_a_passed_network()
    ledger.has_overflowed = True
    assert decide(ledger).outcome is Outcome.NO_VERDICT


def test_a_claim_must_have_had_a_value():
    ledger = ledger_with_a_passed_network(claims=[read_claim("rounds <= 1")])
    assert decide(ledger).outcome is Outcome.NO_VERDICT
    ledger.record_runs(EDGE, CORRECT._replace(comparisons=[Comparison("rounds <= 1", 1, 1, True)]))
    assert decide(ledger).outcome is Outcome.PASSED


def test_a_size_is_exhausted_only_if_all_its_stages_and_all_before_are_complete():
    ledger = ledger_with_a_passed_network()
    ledger.stages += [StageEntry("", "", size, 1, is_complete=True) for size in (3, 0, 3, 4)]
    assert exhausted_size(ledger) == 4
    ledger.stages[3].is_complete = False
    assert exhausted_size(ledger) == 2


def test_the_time_left_is_scaled_up_from_the_preview(monkeypatch):
    monkeypatch.setattr("time.monotonic", lambda: 1)
    stages = [Workload(2, is_a_preview=True), Workload(100), Workload(10, is_previewed=True)]
    forecast = Forecast(stages, workers=2)
    forecast.add(1)
    assert forecast.seconds_left() is None
    forecast.add(9)
    forecast.begin(1)
    forecast.add(0.02)
    assert math.isclose(forecast.seconds_left(), (99 * 0.02 + 10 * 5) / 2)
    forecast.begin(2)
    for _ in range(5):
        forecast.add(1)
    assert forecast.seconds_left() == 5 * 9 / 2
    assert Forecast([Workload(1), None], workers=1).seconds_left() is None
