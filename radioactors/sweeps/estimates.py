"""The mean of some runs' figures, with a confidence interval."""

import math
from collections.abc import Sequence
from statistics import NormalDist, fmean, stdev
from typing import NamedTuple


class Estimate(NamedTuple):
    mean: float
    low: float
    high: float


def estimate(values: Sequence[float], confidence: float) -> Estimate:
    """Student's interval, or for truths Wilson's. One value alone gives none.

    >>> [round(bound, 2) for bound in estimate([1, 2, 3], 0.95)]
    [2.0, -0.48, 4.48]
    >>> [round(bound, 2) for bound in estimate([True] * 10, 0.95)]
    [1.0, 0.72, 1.0]
    """
    count, mean, quantile = len(values), fmean(values), (1 + confidence) / 2
    if count == 1:
        return Estimate(mean, mean, mean)
    if all(isinstance(value, bool) for value in values):
        share = NormalDist().inv_cdf(quantile) ** 2 / count
        middle = (mean + share / 2) / (1 + share)
        reach = math.sqrt(share * mean * (1 - mean) + share**2 / 4) / (1 + share)
        return Estimate(mean, min(mean, middle - reach), max(mean, middle + reach))
    from scipy.special import stdtrit

    reach = float(stdtrit(count - 1, quantile)) * stdev(values) / math.sqrt(count)
    return Estimate(mean, mean - reach, mean + reach)
