"""What a table or a plot says of the runs at one point: a statistic, with its interval."""

import math
import re
from collections.abc import Sequence
from statistics import NormalDist, fmean, stdev
from typing import NamedTuple

from radioactors.claims.conditions import FAILURE
from radioactors.support.errors import InputError
from radioactors.support.numpy_values import without_numpy

SHARES = {"ok": "share of runs that are correct", FAILURE: "share of runs that fail"}
"""The columns whose mean is a share, with their titles."""
_NAMED_PERCENTILES = {"median": 50.0, "max": 100.0}


class Estimate(NamedTuple):
    """A value, with the two ends of its confidence interval if it has one."""

    value: float
    low: float | None = None
    high: float | None = None


class Statistic:
    """The mean or a percentile, at a level of confidence."""

    def __init__(self, name: str, confidence: float) -> None:
        self.name = name
        self.confidence: float = without_numpy(confidence)
        if not (isinstance(self.confidence, int | float) and 0 < self.confidence < 1):
            raise InputError(f"the confidence lies between 0 and 1, such as 0.95, not {confidence}")
        self._percent = _NAMED_PERCENTILES.get(str(name))
        if re.fullmatch(r"p(100|\d\d?(\.\d+)?)", str(name)):
            self._percent = float(name[1:])
        if self._percent is None and name != "mean":
            raise InputError(
                f"the stat is mean, median, max, or a percentile such as p95, not {name!r}"
            )

    def check_suits(self, y: str) -> None:
        if y in SHARES and self.name != "mean":
            raise InputError(f"{y} gives a share of the runs, which has no {self.name}")

    def of(self, values: Sequence[float]) -> Estimate:
        if self._percent is None:
            return _mean(values, self.confidence)
        return _percentile(values, self._percent, self.confidence)


def title_of(column: str) -> str:
    """A column's name in words. A formula stays as it was written."""
    return column.replace("_", " ") if column.isidentifier() else column


def _mean(values: Sequence[float], confidence: float) -> Estimate:
    """The mean with Student's confidence interval, or Wilson's for truth values.

    A single value has no interval.
    """
    count = len(values)
    mean = fmean(values)
    quantile = (1 + confidence) / 2
    if count == 1:
        return Estimate(mean)
    if all(isinstance(value, bool) for value in values):
        share = NormalDist().inv_cdf(quantile) ** 2 / count
        middle = (mean + share / 2) / (1 + share)
        half_width = math.sqrt(share * mean * (1 - mean) + share**2 / 4) / (1 + share)
        low = max(0.0, min(mean, middle - half_width))
        return Estimate(mean, low, min(1.0, max(mean, middle + half_width)))
    from scipy.special import stdtrit

    half_width = float(stdtrit(count - 1, quantile)) * stdev(values) / math.sqrt(count)
    return Estimate(mean, mean - half_width, mean + half_width)


def _percentile(values: Sequence[float], percent: float, confidence: float) -> Estimate:
    """The percentile, interpolated as NumPy does it, with an interval between two of the values.

    The number of values below the true percentile is binomial, whatever their distribution, and
    that gives the ranks of the two ends. If an end lies beyond the sample, as it always does for
    the maximum, there is no interval.
    """
    from scipy.special import bdtr

    ordered = sorted(value + 0 for value in values)  # adding 0 turns a truth value into a number
    count = len(ordered)
    position = (count - 1) * percent / 100
    below = math.floor(position)
    value = ordered[below]
    if position > below and ordered[below + 1] > value:
        value += (position - below) * (ordered[below + 1] - value)
    tail = (1 - confidence) / 2
    at_most = bdtr(range(count), count, percent / 100)
    low = int((at_most <= tail).sum()) - 1
    high = int((at_most < 1 - tail).sum())
    if low < 0 or high >= count:
        return Estimate(value)
    return Estimate(value, min(value, ordered[low]), max(value, ordered[high]))
