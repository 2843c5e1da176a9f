"""The estimate of the time left, on made-up timings."""

import pytest

from radioactors.sweeps.time_left import Point, TimeLeft


@pytest.mark.parametrize("exponent", [1, 1.5, 2])
@pytest.mark.parametrize("seeds", [1, 3])
@pytest.mark.parametrize("sizes", [[100 * 2**k for k in range(8)], range(100, 3000, 100)])
def test_it_holds_within_a_factor_of_two_while_the_sizes_grow(exponent, seeds, sizes):
    points = [Point(series, size) for _ in range(seeds) for series in "ab" for size in sizes]
    costs = [0.3 + (point.size / 100) ** exponent for point in points]
    time_left = TimeLeft(points, workers=1)
    assert time_left.seconds() is None
    for done, (point, cost) in enumerate(zip(points, costs, strict=True), 1):
        time_left.add(point, cost, now=sum(costs[:done]))
        if point.size >= sizes[2] or done > 2 * len(sizes):  # a law needs a few sizes
            truth = sum(costs[done:])
            assert truth / 2 <= time_left.seconds() <= truth * 2
