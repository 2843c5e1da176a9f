"""Many runs on one network, which differ only in their seed.

What they share is prepared once. Each gives the same result that `run` would.
"""

from functools import cached_property

from radioactors.medium.setup import Setup, draw_seeds
from radioactors.networks.graph import Network
from radioactors.runs.labels import labels_for
from radioactors.runs.options import RunOptions
from radioactors.runs.prepared import play_out, set_up
from radioactors.runs.problem import build_problem
from radioactors.runs.results import Result
from radioactors.runs.verdict import require_answerable
from radioactors.support.global_rng import GlobalRngWatch
from radioactors.support.introspection import copied
from radioactors.tasks.algorithm import Algorithm


class Reruns:
    """A run that a node cuts short gives its result too, and raises nothing."""

    def __init__(self, algorithm: Algorithm, network: Network, options: RunOptions) -> None:
        self._rng = GlobalRngWatch()
        self.problem = build_problem(algorithm, network, options)
        require_answerable(self.problem)

    def with_seed(self, seed: int) -> Result:
        first = self.problem
        options = first.options.with_choices({"seed": seed})
        if (shared := self._shared_setup) is None:
            problem = build_problem(first.algorithm, first.network, options)
            setup = set_up(problem, labels_for(problem))
        else:
            problem = copied(first, options=options)
            coin_seeds = draw_seeds("coins", seed, len(first.network))
            setup = copied(shared, seed=seed, coin_seeds=coin_seeds)
        return play_out(problem, setup, "lockstep")

    def global_rng(self) -> str:
        """The global generator from which these runs have drawn so far, if any."""
        return self._rng.used_generator()

    @property
    def are_labelled_alike(self) -> bool:
        return self._shared_setup is not None

    @cached_property
    def _shared_setup(self) -> Setup | None:
        """The setup that serves every seed, unless the labels or the inputs are left to chance."""
        problem = self.problem
        if problem.is_prepared_by_seed:
            return None
        labels = labels_for(problem)
        # An oracle may also have coins of its own. Keeping one draw would count only its failures.
        if labels != labels_for(problem) or self.global_rng():
            return None
        return set_up(problem, labels)
