"""The sequential test's error rates, worked out exactly over every course that a count can take."""

import math

import numpy as np
import pytest

from radioactors.claims import chances
from radioactors.claims.evidence import Evidence

PROOF = -math.log(chances.risk_of_test(1))


def gains(bound, is_a_mean, value):
    evidence = Evidence("", bound, is_a_mean)
    evidence.add(value)
    return np.array(evidence.log_capitals_against), np.array(evidence.log_capitals_for)


def chances_of_ending(bound, is_a_mean, low, high, chance_of_high, to_pass, to_fail):
    """The chances of a rejection and of a pass, if each run has one of two values."""
    of_low, of_high = gains(bound, is_a_mean, low), gains(bound, is_a_mean, high)
    undecided = np.ones(1)  # by the number of high values, from `fewest` on
    fewest = trials = rejected = passed = 0
    while undecided.sum() > 1e-5:
        trials += 1
        undecided = np.convolve(undecided, [1 - chance_of_high, chance_of_high])
        highs = np.arange(fewest, fewest + len(undecided))[:, None]
        against, in_favour = (
            np.log(np.exp(highs * up + (trials - highs) * down).mean(axis=1))
            for down, up in zip(of_low, of_high, strict=True)
        )
        rejected += undecided[against >= to_fail].sum()
        passed += undecided[(in_favour >= to_pass) & (against < to_fail)].sum()
        (still_open,) = np.nonzero((against < to_fail) & (in_favour < to_pass))
        if not len(still_open):
            break
        fewest += still_open[0]
        undecided = undecided[still_open[0] : still_open[-1] + 1]
    return rejected + undecided.sum() * bool(len(still_open)), passed


def errors(bound, is_a_mean, tight, excessive):
    false_alarms = chances_of_ending(bound, is_a_mean, *tight, chances.ACQUITTAL, PROOF)[0]
    passes = chances_of_ending(bound, is_a_mean, *excessive, *chances.SCREENING)[1]
    is_let_go = chances_of_ending(bound, is_a_mean, *excessive, chances.ACQUITTAL, PROOF)[1]
    return false_alarms, passes + is_let_go


@pytest.mark.parametrize("claimed", [0.01, 1 / 7, 1 / 3, 0.5, 0.9])
def test_a_tight_chance_is_seldom_rejected_and_an_excess_is_seldom_missed(claimed):
    excess = min(3 * claimed, (1 + claimed) / 2)
    false_alarms, misses = errors(claimed, False, (0, 1, claimed), (0, 1, excess))
    assert false_alarms <= 0.0005
    assert misses < 0.01


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tight", "excessive"),
    [
        ((0, 2, 0.5), (0, 3, 0.5)),
        ((0.9, 1.1, 0.5), (1.4, 1.6, 0.5)),
        ((0.5, 25.5, 0.02), (1, 26, 0.02)),
        ((0, 50, 0.02), (0, 75, 0.02)),
        ((0, 1000, 0.001), (0.1, 70.1, 0.02)),
    ],
    ids=["wide", "narrow", "a rare run", "only a rare run", "a very heavy tail"],
)
def test_so_is_a_mean_whatever_its_tail(tight, excessive):
    false_alarms, misses = errors(1, True, tight, excessive)
    assert false_alarms <= 0.0005
    assert misses < 0.01


def test_for_a_chance_the_capital_is_walds_likelihood_ratio():
    evidence = Evidence("", 0.1, is_a_mean=False)
    for value in (1, 0, 0, 1, 0):
        evidence.add(value)
    assert evidence.against == pytest.approx(2 * math.log(3) + 3 * math.log(7 / 9))
    assert evidence.in_favour == pytest.approx(-evidence.against)


def test_two_counts_together_are_one_long_count():
    first, second, whole = (Evidence("", 2, is_a_mean=True) for _ in range(3))
    for seed, value in enumerate([1, 5, 0, 9, 2, 2]):
        (first if seed < 2 else second).add(value, seed)
        whole.add(value, seed)
    first.extend(second)
    assert (first.trials, first.seed_of_largest) == (6, 3)
    summary = first.against, first.in_favour, *first.interval()
    assert summary == pytest.approx((whole.against, whole.in_favour, *whole.interval()))
    reach = 1.959964 * np.std([1, 5, 0, 9, 2, 2], ddof=1) / math.sqrt(6)
    assert whole.interval() == pytest.approx((19 / 6 - reach, 19 / 6 + reach))
