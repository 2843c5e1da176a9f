"""The risks that a search takes with a statistical claim, and the exact tests of a probability.

The sequential test is in `evidence.py`.
"""

import math
from bisect import bisect_left

EXCESS = 3
"""The test is made to find a rate of so many times the claim."""
FALSE_ALARMS = 0.001
"""The fraction of whole searches that may reject a true claim."""
SCREENING = math.log(200), math.log(200)
"""The evidence for a claim at which a network passes, and that against at which it is retested."""
ACQUITTAL = math.log(1000)
"""The evidence at which a retest lets it go. So an excess is missed 1/200 + 1/1000 of the time."""


def excessive_rate(claimed: float) -> float:
    """Return the rate that the tests are made to tell from the claimed one."""
    # Three times a rate above 1/3 is no probability. Halfway to 1 always is one.
    return min(EXCESS * claimed, (1 + claimed) / 2)


def power_of_fixed_count(trials: int, claimed: float, risk: float) -> float:
    """Return the chance that the binomial test, with this risk, rejects an `excessive_rate`.

    >>> round(power_of_fixed_count(25, 0.1, 0.0005), 2)
    0.32
    """
    counts = range(trials + 1)
    fewest = bisect_left(counts, True, key=lambda failures: tail(failures, trials, claimed) <= risk)
    return tail(fewest, trials, excessive_rate(claimed))


def risk_of_test(number: int) -> float:
    """Return the chance of a false alarm that the test with this number, from 1, may take.

    A search cannot know how many tests it will make. These risks add up to `FALSE_ALARMS` at most,
    since 1/(1·2) + 1/(2·3) + 1/(3·4) + ... = 1.
    """
    return FALSE_ALARMS / (number * (number + 1))


def tail(failures: int, trials: int, rate: float) -> float:
    """Return the chance of so many failures or more, in a number of trials that was fixed
    beforehand.

    >>> round(tail(9, 10, 0.5) * 1024)
    11
    """
    if failures == 0 or rate >= 1:
        return 1.0
    if rate <= 0:
        return 0.0
    return math.fsum(math.exp(_log_chance(k, trials, rate)) for k in range(failures, trials + 1))


def interval(failures: int, trials: int, confidence: float = 0.95) -> tuple[float, float]:
    """Return a confidence interval for the true rate.

    It holds even if the count was stopped because of what it showed.

    This is Robbins's interval (1970): the rates under which the count is not much less likely than
    the 1/(trials + 1) that it has if the rate itself is drawn at random.

    >>> [round(end, 2) for end in interval(30, 100)]
    [0.17, 0.46]
    """
    least = math.log((1 - confidence) / (trials + 1))

    def end_towards(outside: float) -> float:
        inside = failures / trials
        while (middle := (inside + outside) / 2) not in (inside, outside):
            if _log_chance(failures, trials, middle) >= least:
                inside = middle
            else:
                outside = middle
        return outside

    return end_towards(0.0), end_towards(1.0)


def _log_chance(failures: int, trials: int, rate: float) -> float:
    successes = trials - failures
    ways = math.lgamma(trials + 1) - math.lgamma(failures + 1) - math.lgamma(successes + 1)
    return ways + failures * math.log(rate) + successes * math.log1p(-rate)
