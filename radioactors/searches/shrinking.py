"""Making a failure as small and plain as it can be, while it still fails in the same way."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, cycle, islice
from random import Random

from radioactors.searches import changes
from radioactors.searches.candidates import Given
from radioactors.searches.crew import Crew
from radioactors.searches.trials import HUNG, Finding, Trial

_MOST_RUNS = 20_000  # a network of 100 nodes usually comes down in a few thousand
_SHAKES = 1000  # tries with other seeds and orders, once no plain cut keeps the failure
_NODES_IN_A_BATCH = 400  # the first failure makes the rest useless, so these batches are small
_SECONDS_FOR_A_HANG = 2.0  # each step towards a smaller hang has to be waited for


@dataclass
class Shrinker:
    """Tries simpler versions of a failing trial, and keeps each that still fails in the same
    way."""

    crew: Crew
    kind: str
    coins: Random
    roots_vary: bool
    may_renumber: bool
    """Not if the run's options name nodes, since the names would then mean other nodes."""
    given: Given | None

    def fails_alone(self, trial: Trial) -> bool:
        """Whether it fails in a process that has made no other run."""
        return self.kind == HUNG or any(f.kind == self.kind for _, f in self.crew.findings([trial]))

    def improvements(
        self, trial: Trial, is_allowed: Callable[[Trial], bool]
    ) -> Iterator[tuple[Trial, Finding]]:
        """Every trial that is made. Each one that fails in the same way is the best so far."""
        if self.kind == HUNG:
            self.crew.time_limit = min(self.crew.time_limit, _SECONDS_FOR_A_HANG)
        runs, best = 0, trial
        while runs < _MOST_RUNS:
            simpler = filter(is_allowed, self._simpler_than(best))
            with closing(self.crew.findings(simpler, self.kind, _NODES_IN_A_BATCH)) as findings:
                for trial, finding in findings:
                    runs += 1
                    yield trial, finding
                    if finding.kind == self.kind:
                        best = trial
                        break
                else:
                    return

    def _simpler_than(self, trial: Trial) -> Iterator[Trial]:
        # Each step has new coins, so that it does not matter how far the workers have read ahead.
        coins, complexity = Random(self.coins.getrandbits(64)), changes.complexity(trial)
        options = changes.simpler_options(trial, self.roots_vary)
        candidates: Iterable[Trial]
        if self.given:
            candidates = chain(self._smaller_members(self.given, trial, coins), options)
        else:
            tidier = changes.tidier_orders(trial) if self.may_renumber else ()
            cuts = changes.smaller_networks(trial)
            candidates = chain(cuts, options, tidier, self._shaken_cuts(trial, coins))
        return (each for each in candidates if changes.complexity(each) < complexity)

    def _shaken_cuts(self, trial: Trial, coins: Random) -> Iterator[Trial]:
        """A cut may change who wins a tie, or who draws which coins, and so hide the failure."""
        for cut in islice(cycle(changes.smaller_networks(trial)), _SHAKES):
            yield changes.shaken(cut, coins, self.roots_vary)

    def _smaller_members(self, given: Given, trial: Trial, coins: Random) -> Iterator[Trial]:
        """The user's families at their smaller sizes, with more seeds than they first got."""
        members = given.family_members
        smaller = members[: members.index(trial.argument)] if trial.argument in members else []
        for spec in smaller:
            for other in given.trials_on(
                spec, 1 + _SHAKES // len(smaller), 0, coins, self.roots_vary
            ):
                if all(node in other.names for node in [*trial.crashes, *trial.wake]):
                    yield other._replace(crashes=trial.crashes, wake=trial.wake)
