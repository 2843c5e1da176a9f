"""The sequential test's error rates, worked out exactly over every course that a count can take."""

import math

import pytest
from scipy.stats import binom

from radioactors.claims import chances


def chance_of_reaching(high, low, claimed, true_rate):
    """The chances that the evidence reaches `high` first, and that it reaches `low` first."""
    test, undecided, up, down, trials = chances.Wald.against(claimed), {0: 1.0}, 0, 0, 0
    while sum(undecided.values()) > 1e-9:
        trials, before, undecided = trials + 1, undecided, {}
        for failures, chance in before.items():
            for now, step in ((failures + 1, true_rate), (failures, 1 - true_rate)):
                if (evidence := test.evidence(now, trials)) >= high:
                    up += chance * step
                elif evidence <= low:
                    down += chance * step
                else:
                    undecided[now] = undecided.get(now, 0) + chance * step
    return up, down


@pytest.mark.parametrize("claimed", [0.01, 1 / 7, 1 / 3, 0.5, 0.9])
def test_a_tight_claim_is_seldom_rejected_and_an_excess_is_seldom_missed(claimed):
    proof = -math.log(chances.risk_of_test(1))
    assert chance_of_reaching(proof, chances.ACQUITTAL, claimed, claimed)[0] <= 0.0005
    excess, (passing, suspect) = min(3 * claimed, (1 + claimed) / 2), chances.SCREENING
    passes = chance_of_reaching(suspect, passing, claimed, excess)[1]
    is_let_go = chance_of_reaching(proof, chances.ACQUITTAL, claimed, excess)[1]
    assert passes + is_let_go < 0.01


def test_the_risks_of_any_number_of_trials_stay_within_one_in_a_thousand():
    assert math.fsum(map(chances.risk_of_test, range(1, 100_000))) <= 0.001


@pytest.mark.parametrize("count", [(0, 5, 0.2), (3, 10, 0.1), (2200, 20_000, 0.1), (7, 7, 0.5)])
def test_the_tail_is_the_binomial_one(count):
    failures, trials, rate = count
    assert chances.tail(*count) == pytest.approx(binom.sf(failures - 1, trials, rate), rel=1e-8)


@pytest.mark.parametrize("rate", [0.02, 0.3, 0.99])
def test_the_interval_holds_the_true_rate(rate):
    ends = (chances.interval(failures, 60) for failures in range(61))
    covered = [failures for failures, (low, high) in enumerate(ends) if low <= rate <= high]
    assert binom.pmf(covered, 60, rate).sum() >= 0.95
