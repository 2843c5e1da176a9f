"""What can come of one run of a search. The runs are judged in the pool's workers."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from enum import Enum, auto
from functools import lru_cache
from numbers import Real
from typing import NamedTuple, TypeAlias

from radioactors.claims.claims import Comparison, read_claim
from radioactors.claims.formulas import Formula, UndefinedError
from radioactors.runs.labelings.label_sets import in_words
from radioactors.runs.results import Result
from radioactors.runs.spec import RunSpec
from radioactors.searches.closeness import is_closer
from radioactors.support.errors import InputError, UserCodeError
from radioactors.workers.payloads import Payload

Figure: TypeAlias = str | Callable[[Result], float | None]
_LABELS_NOTED = 16


class Kind(Enum):
    PASSED = auto()
    SKIPPED = auto()
    """The oracle, or the channel, refused the network on purpose."""
    UNLUCKY = auto()
    """It was wrong or stuck, but that is only counted, since a claim grants a chance of it."""
    UNDECIDED = auto()
    """The budget ran out before labels were found, or shown not to exist."""
    NO_LABELS = auto()
    WRONG = auto()
    STUCK = auto()
    RAISED = auto()
    CLAIM = auto()
    BOUND = auto()
    """It broke a `bound` or a built-in's theorem. Unlike a claim, neither makes `run` fail."""
    MISTAKE = auto()
    """The oracle, the check or another of the user's functions went wrong."""
    HUNG = auto()
    DIED = auto()


class Finding(NamedTuple):
    kind: Kind
    reason: str = ""
    detail: str = ""
    """What tells failures of one kind apart, such as the type of an error, or a claim's text."""
    value: float | None = None
    """The figure whose worst case is sought."""
    global_rng: str = ""
    """The global generator that the run drew from, if any."""
    used_seed: bool = False
    """Whether another seed could have gone otherwise. It is not noted of a run that passes."""
    comparisons: Sequence[Comparison] = ()
    """The claims that this run came closer to breaking than any earlier run of its batch."""
    labels: Sequence[str] = ()
    """Different labels that the oracle gave."""

    @property
    def is_failure(self) -> bool:
        return self.kind not in (Kind.PASSED, Kind.SKIPPED, Kind.UNLUCKY, Kind.UNDECIDED)

    def is_like(self, other: "Finding") -> bool:
        """Whether the two runs ended in the same way. Shrinking and confirming keep to that."""
        return (self.kind, self.detail) == (other.kind, other.detail)


class Judge:
    """Judges the runs of one batch. Of a run that passes, it reports only what is news.

    On a tiny network, sending every comparison and label back would cost a tenth of the run.
    """

    def __init__(self, figure: str | Payload | None) -> None:
        self._figure = figure
        self._closest: dict[tuple[str, int], Comparison] = {}  # by claim and number of nodes
        self._labels: set[str] = set()

    def __call__(self, order: RunSpec) -> Finding:
        finding, result = attempt(order)
        if result is None:
            return finding
        labels = result._setup.labels[:_LABELS_NOTED]
        if finding.is_failure or not self._labels.issuperset(labels):
            self._labels.update(labels)
            finding = finding._replace(labels=tuple(dict.fromkeys(labels)))
        if finding.kind is not Kind.PASSED:
            return finding
        if records := self._records_in(result):
            finding = finding._replace(comparisons=records)
        if (figure := self._figure) is None:
            return finding
        wanted = figure.open() if isinstance(figure, Payload) else figure
        return finding._replace(value=value_of(result, wanted))

    def _records_in(self, result: Result) -> list[Comparison]:
        records = []
        for comparison in (*result._claims, *result._theorems):
            key = comparison.claim, len(result._setup.labels)
            if comparison.holds and is_closer(comparison, self._closest.get(key)):
                self._closest[key] = comparison
                records.append(comparison)
        return records


def attempt(order: RunSpec) -> tuple[Finding, Result | None]:
    try:
        result = order.perform()
    except InputError as error:
        return finding_of_error(error), None
    if search := result._label_search:
        if search.labeling == "none":
            return Finding(
                Kind.NO_LABELS, f"no labeling from {in_words(search.labels)} works"
            ), result
        if search.labeling == "undecided":
            return Finding(Kind.UNDECIDED, search.advice), result
    is_counted = not result.verdict.ok and allowance(result) > 0
    finding = finding_of(result, is_counted)
    if finding.kind is Kind.PASSED:
        finding = _against_theorems(result)
    if (rng := result._outcome.global_rng) or finding.kind is not Kind.PASSED:
        finding = finding._replace(global_rng=rng, used_seed=result._used_seed())
    return finding, result


def finding_of_error(error: InputError) -> Finding:
    """Any error but a mistake or a refusal is due to the search's arguments, and is raised."""
    if isinstance(error, UserCodeError):
        return Finding(Kind.MISTAKE, str(error), type(error.__cause__).__name__)
    if not error._is_refusal:
        raise error
    return Finding(Kind.SKIPPED, str(error))


def finding_of(result: Result, is_counted: bool) -> Finding:
    """`is_counted` is whether a run that is wrong or stuck is counted, instead of failing."""
    verdict = result.verdict
    for failure in result._outcome.failures.values():
        return Finding(Kind.RAISED, "a node raised an error", type(failure.error).__name__)
    if verdict.stuck and not is_counted:
        return Finding(Kind.STUCK, "a node never stopped")
    if not verdict.ok and not is_counted:
        return Finding(Kind.WRONG, "an output is wrong" if verdict.wrong else "no node survived")
    for comparison in result._claims:
        if comparison.holds is False:
            return Finding(Kind.CLAIM, str(comparison), comparison.claim)
    if not verdict.ok:
        return _UNLUCKY
    if result.bound is not None and result.rounds > result.bound:
        reason = f"it took {result.rounds:,} rounds, past its bound of {result.bound:g}"
        return Finding(Kind.BOUND, reason, "rounds <= bound")
    return _PASSED


_PASSED, _UNLUCKY = Finding(Kind.PASSED), Finding(Kind.UNLUCKY)


def _against_theorems(result: Result) -> Finding:
    for comparison in result._theorems:
        if comparison.holds is False:
            return Finding(Kind.BOUND, str(comparison), comparison.claim)
    return _PASSED


def chances(result: Result) -> list[Comparison]:
    """Each claim on `failure` that has a value on this run's network, the strictest first."""
    problem, figures, found = result._problem, result._figures, []
    claims = [claim for claim in problem.claims if claim.is_on_failure]
    # A built-in's own chance is too small to be counted, so it makes way for one that is asked for.
    for claim in claims or [c for c in map(read_claim, problem.theorems) if c.is_on_failure]:
        figures.check(claim.right)
        with suppress(UndefinedError):
            found.append(Comparison(claim.text, right=claim.right.value(figures)))
    return sorted(found, key=lambda comparison: comparison.right or 0)


def allowance(result: Result) -> float:
    """The chance of failure that is granted on this run's network. Without a claim, none is."""
    return next((max(0, each.right or 0) for each in chances(result)), 0)


def value_of(result: Result, figure: Figure) -> float | None:
    """`None` if the run has no such figure. NaN is none, since nothing can be compared with it."""
    value = _named(result, figure) if isinstance(figure, str) else figure(result)
    if value is not None and not isinstance(value, Real):
        raise InputError(f"a worst case needs a number, but {figure} is {value!r}")
    return None if value is None or math.isnan(value) else value  # type: ignore[return-value]


def _named(result: Result, text: str) -> object:
    """A column or a metric keeps its exact value, and may have any name. The rest are formulas."""
    name = text.removeprefix("metrics.")
    columns = result.metrics if name != text else result.metrics | result.to_dict()
    if name in columns:
        return columns[name]
    formula, figures = _formula(text), result._figures
    figures.check(formula)
    try:
        return formula.value(figures)
    except UndefinedError:
        return None


_formula = lru_cache(Formula.read)
