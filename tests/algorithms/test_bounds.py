"""The bound on rounds that a run states."""

import pytest

from tests.algorithms.promises import USING_EXECUTOR
from tests.algorithms.running import run
from tests.graphs import network


@pytest.mark.parametrize("name", USING_EXECUTOR)
def test_a_bound_holds_for_the_oracle_in_use_and_says_why(name):
    for oracle, basis in (("greedy", "measured"), ("decay", "proved")):
        result = run(name, network("needs-go:40"), oracle=oracle)
        assert result.rounds <= result.bound
        assert f"= {result.bound:,}, {basis})" in str(result)


def test_a_bound_grows_with_repeat_and_is_withheld_on_another_channel():
    assert run("toprec", "path:9", repeat=3).bound == 3 * run("toprec", "path:9").bound
    for options in ({"loss": 0.01}, {"crashes": {8: 99}}, {"jam": 0.01}, {"channel": "directed"}):
        assert run("round-robin", "path:9", **options).bound is None
