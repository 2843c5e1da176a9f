"""What all stages of a search have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from radioactors.runs.spec import RunSpec
from radioactors.searches.config import SearchConfig
from radioactors.searches.findings import Example
from radioactors.searches.forecast import Workload
from radioactors.searches.ledger import Ledger
from radioactors.searches.runner import Runner


class Stage(ABC):
    """One step of a search. It writes what it learns into the ledger, as soon as it learns it.

    A search may be ended at any moment, and the ledger is then all that is left.
    """

    name = ""
    """It heads the stage's row in the report, and is shown on the progress bar."""
    description = ""
    """What the stage covers. Without one, it has no row."""
    size = 0
    """The size of which it tries every network, if it does."""
    workload: Workload | None = Workload(0)
    """For the estimate of the time left. It is `None` if that cannot be known beforehand."""

    def is_due(self, ledger: Ledger) -> bool:
        """Whether the stage is to be run. After a failure, only smaller networks matter."""
        return ledger.counterexample is None or 0 < self.size < ledger.smallest_failure

    @abstractmethod
    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        """Do the work, and return whether all of it was done and decided, with no failure."""


class ExplainingStage(Stage):
    """A stage that works on the counterexample, if there is one that can be repeated."""

    def is_due(self, ledger: Ledger) -> bool:
        return ledger.counterexample is not None and not ledger.counterexample.flakiness

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        assert ledger.counterexample is not None
        self.explain(ledger.counterexample, config, ledger, runner)
        return False

    @abstractmethod
    def explain(
        self, example: Example, config: SearchConfig, ledger: Ledger, runner: Runner
    ) -> None: ...


@dataclass
class Budget:
    """The work that is left for a kind of stage, in the seconds that `work_of` estimates.

    Several stages may share one.
    """

    left: float = math.inf


class NetworkSet(NamedTuple):
    """The networks that a stage works on. They are made only when the stage begins."""

    name: str
    generate: Callable[[Random], Iterable[RunSpec]]
    description: str = ""
    size: int = 0
    """The size of which these are all the networks, or 0."""
    is_a_sample: bool = False
    """Whether the search picked them from many, so that a pass need not decide them all."""
    workload: Workload | None = None
    """Of one run on each."""


def new_rng(purpose: str, config: SearchConfig, ledger: Ledger) -> Random:
    """A generator for one use. Workers read ahead by a varying amount, so none can be shared."""
    return Random(f"search {config.options.seed} {purpose} {ledger.runs}")
