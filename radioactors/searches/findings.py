"""What can come of one run of a search. The runs are judged in the pool's workers."""

import math
from collections.abc import Callable
from enum import Enum, auto
from numbers import Real
from typing import NamedTuple, TypeAlias

from radioactors.isolation.parcels import Parcel
from radioactors.orders import Order
from radioactors.runs.results import Result
from radioactors.support.errors import InputError, MistakeError, unknown

Figure: TypeAlias = str | Callable[[Result], float | None]


class Kind(Enum):
    PASSED = auto()
    SKIPPED = auto()
    """The oracle, or the channel, refused the network on purpose."""
    WRONG = auto()
    STUCK = auto()
    RAISED = auto()
    BOUND = auto()
    MISTAKE = auto()
    """The oracle, the check or another of the user's functions went wrong."""
    HUNG = auto()
    DIED = auto()


class Finding(NamedTuple):
    kind: Kind
    reason: str = ""
    detail: str = ""
    """What tells failures of one kind apart, such as the type of an error."""
    value: float | None = None
    """The figure whose worst case is sought."""
    global_coins: str = ""
    """The global generator that the run drew from, if any."""

    @property
    def is_failure(self) -> bool:
        return self.kind not in (Kind.PASSED, Kind.SKIPPED)

    def is_like(self, other: "Finding") -> bool:
        """Whether the two runs ended in the same way. Shrinking and confirming keep to that."""
        return (self.kind, self.detail) == (other.kind, other.detail)


def judge(figure: str | Parcel | None, order: Order) -> Finding:
    finding, result = attempt(order)
    if figure is None or result is None or finding.is_failure:
        return finding
    wanted = figure.open() if isinstance(figure, Parcel) else figure
    return finding._replace(value=value_of(result, wanted))


def attempt(order: Order) -> tuple[Finding, Result | None]:
    """Make the run. Any other `InputError` is due to the search's arguments, and is raised."""
    try:
        result = order.perform()
    except MistakeError as error:
        return Finding(Kind.MISTAKE, str(error), type(error.__cause__).__name__), None
    except InputError as error:
        if not error._is_refusal:
            raise
        return Finding(Kind.SKIPPED, str(error)), None
    return Finding(*_fate(result), global_coins=result._outcome.global_coins), result


def _fate(result: Result) -> tuple[Kind, str, str]:
    for failure in result._outcome.failures.values():
        return Kind.RAISED, "a node raised an error", type(failure.error).__name__
    if result.verdict.stuck:
        return Kind.STUCK, "a node never stopped", ""
    if not result.verdict.ok:
        return Kind.WRONG, "an output is wrong" if result.verdict.wrong else "no node survived", ""
    if result.bound is not None and result.rounds > result.bound:
        return (
            Kind.BOUND,
            f"it took {result.rounds:,} rounds, past its bound of {result.bound:g}",
            "",
        )
    return Kind.PASSED, "", ""


def value_of(result: Result, figure: Figure) -> float | None:
    """`None` if the run has no such figure. NaN is none, since nothing can be compared with it."""
    if isinstance(figure, str):
        name = figure.removeprefix("metrics.")
        figures = result.metrics if name != figure else result.metrics | result.to_dict()
        if name not in figures:
            raise unknown("column or metric", name, figures)
        value = figures[name]
    else:
        value = figure(result)
    if value is not None and not isinstance(value, Real):
        raise InputError(f"a worst case needs a number, but {figure} is {value!r}")
    return None if value is None or math.isnan(value) else value  # type: ignore[return-value]
