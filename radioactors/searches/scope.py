"""How far a search goes, and where it runs."""

from dataclasses import dataclass
from typing import Any

from radioactors.claims.claims import FAILURE
from radioactors.readers.loading import NetworkSource
from radioactors.runs.labelings.label_sets import refusal
from radioactors.support.errors import InputError
from radioactors.workers.payloads import Payload

_TRIALS_FOR_A_RATE = 1000


@dataclass(frozen=True, kw_only=True)
class Scope:
    """These are the arguments of `search`, checked."""

    networks: list[NetworkSource] | None = None
    nodes: int | None = None
    runs: int | None = None
    trials: int | None = None
    adversary: str | None = None
    worst: str | Payload | None = None
    time_limit: float = 10
    seconds: float | None = None
    workers: int | None = None
    client: Any = None
    progress: bool = False
    draws_inputs: bool = True

    @property
    def seeks_a_rate(self) -> bool:
        return self.worst == FAILURE

    @property
    def fixed_trials(self) -> int:
        """Over how many seeds each network is counted, or 0 if the search is to decide that."""
        return self.trials or (_TRIALS_FOR_A_RATE if self.seeks_a_rate else 0)

    def check_against(self, claims_a_chance: bool, finds_labels: bool) -> None:
        """Refuse what makes no sense with the algorithm's claims and the options of its runs."""
        if finds_labels and self.adversary:
            raise refusal("an adversary")
        if finds_labels and self.fixed_trials:
            raise InputError("labels that are found never fail, so there is nothing to count")
        if self.trials and not (claims_a_chance or self.seeks_a_rate):
            raise InputError('trials are counted for a claim on failure, or with worst="failure"')
        if self.trials and self.worst is not None and not self.seeks_a_rate:
            raise InputError('with trials, the only worst case to seek is worst="failure"')
