"""The one sequential test of ``mean(X) <= b`` and ``P(condition) <= b``, over independent runs.

A probability is the mean of something that is 0 or 1, so both claims bound the mean of something
that is never negative. The test is a pair of bets, each on one run after another.

*Against the claim*, it multiplies its capital by 1 + λ·(X/b − 1), with a stake λ below 1. While the
claim holds, that is a supermartingale, whatever the tail of X. By Ville's inequality it then ever
reaches K with probability at most 1/K, however long one goes on. The same holds for the average
over several stakes, which suits both a narrow and a heavy tail.

*For the claim*, it bets in the same way that X, cut off at a ceiling, has less than an excessive
mean. Without a ceiling no sample could speak for a claim, since ever rarer runs might carry the
mean. With this one, an excess that rests on 1 run in 50 is not cut off. If rarer runs are seen
all the same, the claim cannot pass for as long as they keep the estimate excessive.

For a probability the stakes are chosen such that the capital is Wald's likelihood ratio.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

from radioactors.claims.chances import excessive_rate, interval, tail
from radioactors.claims.conditions import ROUNDING

EXCESS_OF_A_MEAN = 1.5
"""The test is made to find a mean of so many times the claim."""
RAREST_RUN = 50
"""It finds that even if one run in so many carries all of it."""

_STAKES_AGAINST_A_MEAN = (0.9, *(2**-k for k in range(1, 9)))
# The bold stake decides soonest in the usual case, so four fifths of the capital go to it.
_STAKES_FOR_A_MEAN = (0.95, 0.95, 0.95, 0.95, 1 / 3)
_DOUBTFUL = math.log(20)


class _Bets(NamedTuple):
    """The terms of the two bets on one claim."""

    bound: float
    excessive: float
    ceiling: float
    stakes_against: Sequence[float]
    stakes_for: Sequence[float]


class Evidence:
    """What the runs on one network say of one claim. It grows with each `add`."""

    def __init__(self, claim: str, bound: float, is_a_mean: bool) -> None:
        self.claim = claim
        self.bound = max(0.0, bound)
        self.is_a_mean = is_a_mean
        self.trials = 0
        self.total = 0.0
        self.largest = 0.0
        self.seed_of_largest: int | None = None
        self.is_exact = False
        """Whether every seed is known to give the same value."""
        self.total_of_squares = 0.0
        self._bets = _bets_on(self.bound, is_a_mean)
        # There is one for each stake.
        self.log_capitals_against = [0.0] * len(self._bets.stakes_against)
        self.log_capitals_for = [0.0] * len(self._bets.stakes_for)

    def add(self, value: float, seed: int | None = None) -> None:
        self.trials += 1
        self.total += value
        self.total_of_squares += value * value
        if value > self.largest:
            self.largest = value
            self.seed_of_largest = seed
        if self.needs_a_count:
            against, in_favour = _gains(self._bets, value)
            self.log_capitals_against = list(
                map(sum, zip(self.log_capitals_against, against, strict=True))
            )
            self.log_capitals_for = list(
                map(sum, zip(self.log_capitals_for, in_favour, strict=True))
            )

    def extend(self, later: "Evidence") -> None:
        """Take in the runs of another count on the same network."""
        self.trials += later.trials
        self.total += later.total
        self.total_of_squares += later.total_of_squares
        if later.largest > self.largest:
            self.largest = later.largest
            self.seed_of_largest = later.seed_of_largest
        self.log_capitals_against = list(
            map(sum, zip(self.log_capitals_against, later.log_capitals_against, strict=True))
        )
        self.log_capitals_for = list(
            map(sum, zip(self.log_capitals_for, later.log_capitals_for, strict=True))
        )

    @property
    def is_vacuous(self) -> bool:
        """Whether the claim allows anything on this network."""
        return self.bound >= (math.inf if self.is_a_mean else 1)

    @property
    def needs_a_count(self) -> bool:
        """A bound of 0 does not: one run refutes it, and no number of runs confirms it."""
        return self.bound > 0 and not self.is_vacuous

    @property
    def mean(self) -> float:
        return self.total / max(1, self.trials)

    @property
    def against(self) -> float:
        """The logarithm of the capital won against the claim. A true one seldom lets it grow."""
        if self.is_exact or not self.needs_a_count:
            return math.inf if exceeds(self.mean, self.bound) else -math.inf
        return _log_of_mean(self.log_capitals_against)

    @property
    def in_favour(self) -> float:
        """The logarithm of the capital won for the claim. An excess seldom lets it grow."""
        if self.is_exact:
            return -self.against
        return -math.inf if self._has_cut_off_an_excess else _log_of_mean(self.log_capitals_for)

    @property
    def _has_cut_off_an_excess(self) -> bool:
        """Whether runs above the ceiling make the mean excessive. The bet for it cannot see so."""
        bets = self._bets
        return self.needs_a_count and self.largest > bets.ceiling and self.mean > bets.excessive

    @property
    def is_doubtful(self) -> bool:
        """Whether the runs have shown something that must not be left undecided."""
        if not self.is_a_mean:
            return self.total > 0
        return self.against > _DOUBTFUL or self._has_cut_off_an_excess

    def least_trials(self, in_favour: float) -> float:
        """How many runs of value 0 it would take to win so much for the claim."""
        gain = max(_gains(self._bets, 0)[1])
        return in_favour / gain if gain > 0 else math.inf

    def is_rejected(self, risk: float) -> bool:
        """Judge a count whose length was fixed beforehand. For a probability that is exact."""
        if self.is_a_mean or self.is_exact:
            return self.against >= -math.log(risk)
        return tail(round(self.total), self.trials, self.bound) <= risk

    def interval(self) -> tuple[float, float]:
        """Where the truth lies with 95% confidence. For a mean that is the normal approximation."""
        if self.is_exact:
            return self.mean, self.mean
        if not self.is_a_mean:
            return interval(round(self.total), self.trials)
        squares = max(0, self.total_of_squares - self.total * self.mean)
        error = math.sqrt(squares / max(1, self.trials - 1) / self.trials)
        reach = NormalDist().inv_cdf(0.975) * error
        return max(0, self.mean - reach), self.mean + reach


def exceeds(value: float, bound: float) -> bool:
    return value > bound and not math.isclose(value, bound, rel_tol=ROUNDING)


def _bets_on(bound: float, is_a_mean: bool) -> _Bets:
    if is_a_mean:
        excessive = EXCESS_OF_A_MEAN * bound
        stakes = _STAKES_AGAINST_A_MEAN, _STAKES_FOR_A_MEAN
        return _Bets(bound, excessive, RAREST_RUN * excessive, *stakes)
    excessive = excessive_rate(bound)
    if not 0 < bound < excessive < 1:  # Rounding may leave no room above the claim.
        return _Bets(bound, 0, 1, (0,), (0,))
    gap = excessive - bound
    return _Bets(bound, excessive, 1, (gap / (1 - bound),), (gap / excessive,))


@lru_cache(10_000)
def _gains(bets: _Bets, value: float) -> tuple[list[float], list[float]]:
    """What one run adds to the logarithm of each capital. Most values come again and again."""
    excess = value / bets.bound - 1
    shortfall = (bets.excessive - min(value, bets.ceiling)) / (bets.ceiling - bets.excessive)
    return (
        [math.log1p(stake * excess) for stake in bets.stakes_against],
        [math.log1p(stake * shortfall) for stake in bets.stakes_for],
    )


def _log_of_mean(logarithms: Sequence[float]) -> float:
    largest = max(logarithms)
    if len(logarithms) == 1 or math.isinf(largest):
        return largest
    total = sum(math.exp(each - largest) for each in logarithms)
    return largest + math.log(total / len(logarithms))
