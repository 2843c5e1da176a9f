"""The risks that a search takes, and the exact tests of a probability."""

import math

import pytest
from scipy.stats import binom

from radioactors.claims import chances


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
