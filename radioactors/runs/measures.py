"""What each name in a formula means in a run. A figure is worked out only if it is named."""

import math
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import cached_property, partial
from numbers import Real
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from radioactors.claims.claims import FAILURE, Claim
from radioactors.claims.formulas import Formula, UndefinedError
from radioactors.networks.measures import COLUMNS, MEASURES

if TYPE_CHECKING:
    from radioactors.runs.problem import Problem
    from radioactors.runs.results import Result

_OPTIONS = ("loss", "jam", "repeat", "frequencies")
_SAME_FOR_EVERY_SEED = (*MEASURES, *COLUMNS, *_OPTIONS)
_COSTS = (
    *("rounds", "bound", "skipped_rounds", "label_bits", "distinct_labels"),
    *("transmissions", "message_bits", "energy"),
)
_FATES = ("right", "wrong", "stuck", "raised", "crashed")
_OF_THE_RUN: dict[str, Callable[["Result"], Any]] = {
    "seed": attrgetter("_problem.options.seed"),
    **{name: attrgetter(name) for name in _COSTS},
    **{name: attrgetter(f"verdict.{name}") for name in _FATES},
}
_BUILT_IN = {*_SAME_FOR_EVERY_SEED, *_OF_THE_RUN}


def ceiling_on(figure: str, problem: "Problem") -> float:
    """The least bound on this figure among the claims whose right side is known before the run."""
    settings = settings_of(problem.params, problem.conditions.channel._settings)
    numbers = {name for name, value in settings.items() if isinstance(value, Real)}
    known, bounds = {*_SAME_FOR_EVERY_SEED, *(numbers - _BUILT_IN)}, [math.inf]
    for claim in problem.claims:
        if claim.left.text == figure and claim.right.names.keys() <= known:
            with suppress(UndefinedError):
                bounds.append(claim.right.value(partial(_before_the_run, problem)))
    return min(bounds)


def _before_the_run(problem: "Problem", name: str) -> Any:
    if measure := MEASURES.get(COLUMNS.get(name, name)):
        return measure(problem.network, problem.sources)
    if name in _OPTIONS:
        return getattr(problem.options, name)
    return settings_of(problem.params, problem.conditions.channel._settings).get(name)


class RunFigures:
    """The figures of one finished run, by name.

    If a name could mean several things, the built-in one comes first, then a parameter, then a
    metric. The others are still there as ``params.n`` and ``metrics.rounds``.
    """

    def __init__(self, result: "Result") -> None:
        self._result, self._problem = result, result._problem

    def __call__(self, name: str) -> Any:
        if find := _OF_THE_RUN.get(name):
            return find(self._result)
        if name in _BUILT_IN:
            return _before_the_run(self._problem, name)
        return self._own.get(name)

    def check(self, formula: Formula) -> None:
        """Refuse a name that this run shows to be misspelt, or not to be a number."""
        if formula.names.keys() <= _BUILT_IN:
            return
        # The metrics of a run that went wrong may be incomplete, so they prove no name wrong.
        if self._result.verdict.ok or self._problem.callbacks.metrics is None:
            formula.require_among([*_SAME_FOR_EVERY_SEED, *_OF_THE_RUN, *self._own])
        for name in formula.names:
            if not isinstance(value := self(name), Real | None):
                raise formula.fault(name, f"{name} is a {type(value).__name__}, and not a number")

    @cached_property
    def _own(self) -> dict[str, Any]:
        metrics, problem = self._result.metrics, self._problem
        in_full = {f"metrics.{name}": value for name, value in metrics.items()}
        return metrics | in_full | settings_of(problem.params, problem.conditions.channel._settings)


def check_names(claim: Claim, settings: Collection[str], has_metrics: bool) -> None:
    """Refuse what can be known to be wrong in a claim before any run is made.

    `settings` are the names of the parameters and of the channel's settings.
    """
    fixed = [*_SAME_FOR_EVERY_SEED, *settings]
    if claim.is_on_failure:
        for name in claim.right.names.keys() & _OF_THE_RUN.keys():
            problem = f"a chance of {FAILURE} is of a network, so cannot use {name}"
            raise claim.right.fault(name, problem)
        claim.right.require_among(fixed)
    elif not has_metrics:  # their names are known only after a run, when `RunFigures.check` looks
        for side in (claim.left, claim.right):
            side.require_among([*_SAME_FOR_EVERY_SEED, *_OF_THE_RUN, *settings])


def settings_of(params: Mapping[str, Any], channel: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters and the channel's settings, under each name that they have in a formula."""
    return {**channel, **params, **{f"params.{name}": value for name, value in params.items()}}
