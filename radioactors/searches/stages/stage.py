"""What all stages of a search have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from enum import Enum, auto
from random import Random
from typing import NamedTuple

from radioactors.runs.spec import RunSpec
from radioactors.searches.config import SearchConfig
from radioactors.searches.ledger import Ledger
from radioactors.searches.runner import Runner


class Phase(Enum):
    """When a stage is run."""

    EXPLORE = auto()
    """While no counterexample is known."""
    ALWAYS = auto()
    EXPLAIN = auto()
    """If there is a counterexample, and it can be repeated."""


class Stage(ABC):
    """One step of a search. It writes what it learns into the ledger, as soon as it learns it.

    A search may be ended at any moment, and the ledger is then all that is left.
    """

    phase = Phase.EXPLORE
    name = ""
    """It heads the stage's row in the report, and is shown on the progress bar."""
    description = ""
    """What the stage covers. Without one, it has no row."""
    size = 0
    """The size of which it tries every network, if it does."""

    @abstractmethod
    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        """Do the work, and return whether all of it was done and decided, with no failure."""


class NetworkSet(NamedTuple):
    """The networks that a stage works on. They are made only when the stage begins."""

    name: str
    generate: Callable[[Random], Iterable[RunSpec]]
    rng_purpose: str = ""
    description: str = ""
    size: int = 0
    """The size of which these are all the networks, or 0."""
    is_a_sample: bool = False
    """Whether the search picked them from many, so that a pass need not decide them all."""


def new_rng(purpose: str, config: SearchConfig, ledger: Ledger) -> Random:
    """A generator for one use. Workers read ahead by a varying amount, so none can be shared."""
    return Random(f"search {config.options.seed} {purpose} {ledger.runs}")
