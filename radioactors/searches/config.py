"""What a search has been asked to do. Nothing here changes once the search has begun."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from radioactors.claims.claims import Claim, read_claim
from radioactors.claims.conditions import FAILURE
from radioactors.medium.channels.channel import settings_of
from radioactors.readers.loading import NetworkSource
from radioactors.runs.callbacks import Callbacks
from radioactors.runs.labelings.label_sets import refusal
from radioactors.runs.measures import named_settings
from radioactors.runs.options import RunOptions
from radioactors.runs.problem import channel_for, claims_of, option_to_draw, validate_options
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import FAULT_OPTIONS, Adversary
from radioactors.searches.space import MOST_EXHAUSTED, USUALLY_EXHAUSTED, SearchSpace
from radioactors.searches.user_networks import UserNetworks
from radioactors.support.errors import InputError
from radioactors.tasks.random_inputs import needs_equal_inputs
from radioactors.workers.payloads import Payload

_TRIALS_FOR_A_RATE = 1000


@dataclass(frozen=True, kw_only=True)
class SearchConfig:
    """The arguments of `search`, checked against each other, and what follows from them."""

    base: RunSpec
    """The algorithm and the user's options for its runs, with no network yet."""
    networks: list[NetworkSource] | None = None
    nodes: int | None = None
    exhaust: int = USUALLY_EXHAUSTED
    runs: int | None = None
    trials: int | None = None
    budgets: str | None = None
    """Those of the adversary, as the user wrote them."""
    worst: str | Payload | None = None
    time_limit: float = 10
    seconds: float | None = None
    workers: int | None = None
    client: Any = None
    progress: bool = False
    draws_inputs: bool = True

    def __post_init__(self) -> None:
        if self.exhaust > MOST_EXHAUSTED:
            raise InputError(
                f"exhaust goes up to {MOST_EXHAUSTED}; for more, pipe in nauty's "
                f"`geng -c {self.exhaust}`"
            )
        if self.exhaust != USUALLY_EXHAUSTED and self.networks is not None:
            raise InputError("exhaust is about all networks, so it takes none by name")
        if self.adversary and self.finds_labels:
            raise refusal("an adversary")
        if self.finds_labels and self.fixed_trials:
            raise InputError("labels that are found never fail, so there is nothing to count")
        for claim in self.claims if self.finds_labels else ():
            if claim.is_statistical and claim.subject != FAILURE:
                raise InputError(
                    f"labels that are found give just one run, so {claim.text} has nothing to "
                    "count; state it of a single run"
                )
        if self.trials and not (self.counts_seeds or self.seeks_a_rate):
            raise InputError('trials are counted for a mean or a chance, or with worst="failure"')
        if self.trials and self.worst is not None and not self.seeks_a_rate:
            raise InputError('with trials, the only worst case to seek is worst="failure"')

    @cached_property
    def options(self) -> RunOptions:
        return self.base.algorithm_and_options()[1]

    @cached_property
    def callbacks(self) -> Callbacks:
        return validate_options(*self.base.algorithm_and_options())[0]

    @cached_property
    def claims(self) -> list[Claim]:
        """Those of the task, the algorithm and the user. A built-in's theorems are not included."""
        return claims_of(self.callbacks, self.options)

    @cached_property
    def has_statistical_claims(self) -> bool:
        """Whether the verdict depends on counting the networks over many seeds."""
        if self.finds_labels:  # A labeling that works draws no coins, and so never fails.
            return False
        if any(claim.is_statistical for claim in self.claims):
            return True
        # A built-in's own chance of failure is too small to be confirmed, unless that is asked for.
        theorems = map(read_claim, self.callbacks.theorems if self.trials else ())
        return any(each.allows_failures and each.right.text != "0" for each in theorems)

    @cached_property
    def counts_seeds(self) -> bool:
        """A built-in's mean is counted too, but a network that it leaves undecided binds nobody."""
        has_a_mean = any(read_claim(theorem).is_a_mean for theorem in self.callbacks.theorems)
        is_as_stated = not (self.budgets or self.finds_labels or self.options.params)
        return self.has_statistical_claims or (has_a_mean and is_as_stated)

    @cached_property
    def adversary(self) -> Adversary | None:
        if self.budgets is None:
            return None
        adversary = Adversary.parse(self.budgets)
        for kind in adversary.budgets:
            if self.base.options.get(FAULT_OPTIONS[kind]):
                raise InputError(f"the adversary chooses its own {kind}; do not give one too")
        algorithm, options = self.base.algorithm_and_options()
        params = validate_options(algorithm, options)[1]
        adversary.validate_names(
            named_settings(params, settings_of(channel_for(algorithm, options)))
        )
        worst = "" if isinstance(self.measure, Payload) else self.measure
        is_oblivious = self.has_statistical_claims or self.seeks_a_rate
        return replace(adversary, is_oblivious=is_oblivious, worst=worst)

    @property
    def measure(self) -> str | Payload | None:
        """What is to be made greatest, if it is a value that a single run has."""
        return None if self.seeks_a_rate else self.worst

    @cached_property
    def root_matters(self) -> bool:
        """Whether anything could depend on which node is the root."""
        callbacks = self.callbacks
        functions = filter(None, [callbacks.oracle, callbacks.inputs, *callbacks.judges])
        if any({"root", "sources", "root_is_chosen"} & each.asks.keys() for each in functions):
            return True
        formulas = [*(claim.text for claim in self.claims), self.budgets, self.measure]
        uses_ecc = any(re.search(r"\b(ecc|depth)\b", str(text)) for text in formulas)
        return uses_ecc or self.options.dormant or isinstance(self.measure, Payload)

    @property
    def finds_labels(self) -> bool:
        return "find_labels" in self.base.options

    @property
    def seeks_a_rate(self) -> bool:
        return self.worst == FAILURE

    @property
    def fixed_trials(self) -> int:
        """Over how many seeds each network is counted, or 0 if the search is to decide that."""
        return self.trials or (_TRIALS_FOR_A_RATE if self.seeks_a_rate else 0)

    @property
    def most_nodes(self) -> int | None:
        """The user's limit on the size of a network. Given labels fit only their own size."""
        limits = [self.nodes, len(self.base.options.get("labels", ()))]
        return min(filter(None, limits), default=None)

    @cached_property
    def space(self) -> SearchSpace:
        # Labels that are looked for are confirmed on other inputs anyway, so none are drawn then.
        draws = self.draws_inputs and not self.finds_labels
        drawn_option = option_to_draw(self.callbacks, self.options) if draws else None
        has_equal_inputs = drawn_option is not None and needs_equal_inputs(self.callbacks.task)
        return SearchSpace(self.base, drawn_option, has_equal_inputs)

    @cached_property
    def user_networks(self) -> UserNetworks | None:
        if self.networks is None:
            return None
        directed = channel_for(self.callbacks.algorithm, self.options).directed
        return UserNetworks(self.networks, self.space, self.most_nodes, directed)
