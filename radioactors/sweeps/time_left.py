"""How long the rest of a sweep will take. Its later runs are often far larger than its first."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from typing import NamedTuple

_SECONDS_BETWEEN_ESTIMATES = 0.25  # one costs more than a tiny run


class Point(NamedTuple):
    """Runs that should take about equally long: those of one series, at one size."""

    series: Hashable
    """The algorithm and the family of networks."""
    size: int
    """The number of nodes, or 1 if the series has no sizes."""


class TimeLeft:
    """Estimates each run still to be done from the timed runs of its series, by a power law."""

    def __init__(self, points: Iterable[Point], workers: int) -> None:
        self._to_do = Counter(points)
        self._workers = workers
        self._done: Counter[Point] = Counter()
        self._seconds: dict[Point, float] = defaultdict(float)
        self._left: float | None = None
        self._next_estimate = -math.inf
        self._runs = 0
        self._busy = 0.0
        self._began: float | None = None
        self._overhead = 0.0  # for each run: forking, sending, and saving its row

    def add(self, point: Point, seconds: float, now: float) -> None:
        """Note that a run has taken so many seconds in its worker, and has ended at `now`."""
        if self._began is None:  # the start of the workers is no guide to the rest
            self._began = now - seconds
        self._to_do[point] -= 1
        self._done[point] += 1
        self._seconds[point] += seconds
        self._busy += seconds
        self._runs += 1
        self._overhead = max(0, (now - self._began) * self._workers - self._busy) / self._runs
        if now >= self._next_estimate:
            self._left = self._estimate()
            self._next_estimate = now + _SECONDS_BETWEEN_ESTIMATES

    def seconds(self) -> float | None:
        """The seconds that were left at the last estimate, or `None` until a run has ended."""
        return self._left

    def _estimate(self) -> float:
        curves: dict[Hashable, dict[int, float]] = defaultdict(dict)
        for point, runs in self._done.items():
            curves[point.series][point.size] = self._seconds[point] / runs
        fullest = max(curves.values(), key=len)
        total = 0.0
        longest = 0.0
        for point, runs in (+self._to_do).items():
            if point.series in curves or min(point.size, max(fullest)) > 1:
                curve = curves.get(point.series, fullest)
                exponent = _exponent(curve, point.size) or _exponent(fullest, point.size) or 1
                nearest = _by_nearness(curve, point.size)[0]
                each = curve[nearest] * math.pow(point.size / nearest, exponent)
            else:
                each = self._busy / self._runs
            total += runs * (each + self._overhead)
            longest = max(longest, each)
        return max(total / self._workers, longest)


def _by_nearness(sizes: Iterable[int], size: int) -> list[int]:
    return sorted(sizes, key=lambda other: abs(math.log(other / size)))


def _exponent(curve: dict[int, float], size: int) -> float | None:
    """The exponent, from 1 to 3, of the power law through two timed sizes near this one."""
    nearest, *others = _by_nearness(curve, size)
    for other in others:
        # Between sizes that are close together, noise would decide the slope.
        if abs(math.log(nearest / other)) > 0.5 and curve[nearest] > 0 and curve[other] > 0:
            slope = math.log(curve[nearest] / curve[other]) / math.log(nearest / other)
            return min(max(slope, 1), 3)
    return None
