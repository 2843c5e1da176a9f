"""The names that a formula may use, and the values of those that are known before a run.

A name may mean several things. A built-in measure then comes first, a parameter or a setting of the
channel second, and a metric last. The others are still there as ``params.n`` and
``metrics.rounds``. The measures of a finished run are read from its `RunRecord`.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Real
from typing import Any, NamedTuple

from radioactors.claims.claims import Claim
from radioactors.claims.formulas import UndefinedError
from radioactors.networks.graph import Network
from radioactors.networks.measures import COLUMNS, MEASURES
from radioactors.runs.options import NUMERIC_OPTIONS, RunOptions

FIXED_MEASURES = (*MEASURES, *COLUMNS, *NUMERIC_OPTIONS)
"""These are the same for every seed."""
COSTS = (
    *("rounds", "bound", "skipped_rounds", "label_bits", "distinct_labels"),
    *("transmissions", "message_bits", "energy"),
)
NODE_COUNTS = ("right", "wrong", "stuck", "raised", "crashed")
RUN_MEASURES = ("seed", "used_coins", *COSTS, *NODE_COUNTS)
INFORMED_ROUND = "informed_round"
"""The metric that every broadcast has: the round in which its last node first heard."""
BUILT_IN_MEASURES = frozenset({*FIXED_MEASURES, *RUN_MEASURES})


class FixedMeasures(NamedTuple):
    """The values that depend on the network and the options, and not on what the nodes do."""

    network: Network
    sources: Sequence[int]
    options: RunOptions
    settings: Mapping[str, Any]
    """The parameters and the channel's settings, as `named_settings` gives them."""

    def value(self, name: str) -> Any:
        if measure := MEASURES.get(COLUMNS.get(name, name)):
            return measure(self.network, self.sources)
        if name in NUMERIC_OPTIONS:
            return getattr(self.options, name)
        return self.settings.get(name)

    def upper_bound(self, measure: str, claims: Iterable[Claim]) -> float:
        """The least bound on a measure among the claims whose right side is known by now."""
        numbers = {name for name, value in self.settings.items() if isinstance(value, Real)}
        known = {*FIXED_MEASURES, *(numbers - BUILT_IN_MEASURES)}
        bounds = [math.inf]
        for claim in claims:
            if claim.subject == measure and claim.right.names.keys() <= known:
                with suppress(UndefinedError):
                    bounds.append(claim.right.value(self.value))
        return min(bounds)


def named_settings(params: Mapping[str, Any], channel: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters and the channel's settings, under each name that they have in a formula."""
    return {**channel, **params, **{f"params.{name}": value for name, value in params.items()}}


def validate_names(
    claim: Claim, settings: Collection[str], metrics: Collection[str] | None
) -> None:
    """Refuse what can be known to be wrong in a claim before any run is made.

    The names of an algorithm's own metrics are known only after a run. Then `metrics` is `None`,
    and a misspelt name is left to `RunRecord.validate_names`.
    """
    if claim.is_statistical:
        for name in claim.right.names.keys() & {*RUN_MEASURES, INFORMED_ROUND}:
            problem = f"a mean or a chance is of a network, so its bound cannot use {name}"
            raise claim.right.fault(name, problem)
        claim.right.require_among([*FIXED_MEASURES, *settings])
    for formula in () if metrics is None else claim.formulas:
        formula.require_among([*FIXED_MEASURES, *RUN_MEASURES, *settings, *(metrics or ())])
