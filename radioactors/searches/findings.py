"""What a search learns from one run. The runs are made and judged in the pool's workers."""

import math
import time
from collections.abc import Callable, Sequence
from functools import lru_cache
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

from radioactors.claims.claims import Claim, Comparison, number
from radioactors.claims.conditions import FAILURE
from radioactors.claims.evidence import Evidence, exceeds
from radioactors.claims.formulas import Formula, UndefinedError
from radioactors.medium.observers import Observer
from radioactors.runs.labelings.finding import Hints
from radioactors.runs.labelings.label_sets import in_words
from radioactors.runs.problem import build_problem
from radioactors.runs.record import RunRecord, Status
from radioactors.runs.results import Result
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import Activity, Adversary, Branching
from radioactors.support.display import counted
from radioactors.support.errors import InputError, UserCodeError, is_refusal
from radioactors.workers.payloads import Payload

Measure: TypeAlias = str | Callable[[Result], float | None]
_LABELS_NOTED = 16
_FAR_ABOVE_A_MEAN = 20
_NO_FAILURE = (Status.CORRECT, Status.REFUSED, Status.UNDECIDED, Status.NOT_ALLOWED)


class Finding(NamedTuple):
    """The little that a worker sends back of a run, in place of its whole record."""

    status: Status
    reason: str = ""
    detail: str = ""
    """What tells failures of one status apart, such as the type of an error, or a claim's text."""
    is_tolerated: bool = False
    """Whether it was wrong or stuck under a claim that allows a chance of that."""
    is_suspicious: bool = False
    """Whether it speaks against a statistical claim, so that its network must be counted."""
    value: float | None = None
    """The measure whose worst case is sought."""
    global_rng: str = ""
    """The global generator that the run drew from, if any."""
    used_seed: bool = False
    """Whether another seed could have gone otherwise. Of a pass, only an adversary asks."""
    comparisons: Sequence[Comparison] = ()
    """The claims that this run came closer to breaking than any earlier run of its batch."""
    labels: Sequence[str] = ()
    """Different labels that the oracle gave."""
    claims_without_value: Sequence[str] = ()
    """The claims that say nothing of this run, although it was right."""
    seconds: float = 0
    """How long the run took. This serves only the estimate of the time left."""
    branches: Sequence[dict[str, Any]] = ()
    """Under an adversary, the options of the runs that have this one's faults and more."""
    work: float = 0
    """Under an adversary, what `work_of` gives."""

    @property
    def is_failure(self) -> bool:
        """Whether this one run is a counterexample."""
        return self.status not in _NO_FAILURE and not self.is_tolerated

    def is_like(self, other: "Finding") -> bool:
        """Whether the two runs ended in the same way. Shrinking and confirming keep to that."""
        return (
            self.status is other.status
            and self.detail == other.detail
            and self.is_tolerated == other.is_tolerated
        )


CORRECT = Finding(Status.CORRECT)
NOT_ALLOWED = Finding(Status.NOT_ALLOWED)


class Example(NamedTuple):
    """A run that the search has singled out: a counterexample, or a worst case."""

    spec: RunSpec
    finding: Finding
    flakiness: str = ""
    """Why it cannot be repeated, if it cannot."""
    seeds: range | None = None
    """If the example is a count, its seeds. `spec` has the one with the most telling run."""
    failures: int | None = None
    trials: int | None = None
    evidence: Evidence | None = None
    """If the example breaks a statistical claim, the count that shows it."""


class Judge:
    """Judges the runs of one batch. Of a run that passes, it reports only what is new.

    On a tiny network, sending every comparison and label back would cost a tenth of the run.
    """

    def __init__(
        self,
        measure: str | Payload | None,
        adversary: Adversary | None = None,
        branching: Branching = Branching.NONE,
    ) -> None:
        self._adversary = adversary
        self._branching = branching
        self._measure = measure
        self._closest: dict[tuple[str, int], Comparison] = {}  # by claim and number of nodes
        self._hints = Hints()
        self._labels: set[str] = set()

    def __call__(self, spec: RunSpec) -> Finding:
        began = time.perf_counter()
        return self._judge(spec)._replace(seconds=time.perf_counter() - began)

    def _judge(self, spec: RunSpec) -> Finding:
        finding, record = self._run(spec)
        if record is None:
            return finding
        labels = record.setup.labels[:_LABELS_NOTED]
        if finding.is_failure or not self._labels.issuperset(labels):
            self._labels.update(labels)
            finding = finding._replace(labels=tuple(dict.fromkeys(labels)))
        if finding.status is not Status.CORRECT:
            return finding
        if closer := self._closer_than_before(record):
            finding = finding._replace(comparisons=closer)
        if record.claims and (silent := claims_without_value(record)):
            finding = finding._replace(claims_without_value=silent)
        if self._measure is None:
            return finding
        measure = self._measure.open() if isinstance(self._measure, Payload) else self._measure
        return finding._replace(value=value_of(record, measure))

    def _run(self, spec: RunSpec) -> tuple[Finding, RunRecord | None]:
        adversary = self._adversary
        if adversary is None:
            return run_and_judge(spec, hints=self._hints_for(spec))
        # Shrinking and climbing change the network, after which the faults may break the rules.
        if self._branching is Branching.NONE and not is_allowed(adversary, spec):
            return NOT_ALLOWED, None
        activity = Activity()
        finding, record = run_and_judge(
            spec, [] if self._branching is Branching.NONE else [activity]
        )
        if record is None:
            return finding, None
        if not adversary.allows(record.problem, record.outcome.crashed):
            return NOT_ALLOWED, None
        finding = finding._replace(work=work_of(record), used_seed=record.used_seed)
        if (
            self._branching is Branching.NONE
            or finding.is_failure
            or record.outcome.hit_round_limit
        ):
            return finding, record
        branches = adversary.branches(record, activity, self._branching)
        return finding._replace(branches=branches), record

    def _hints_for(self, spec: RunSpec) -> Hints:
        """Batches are cut by the clock, so a report must not show which labels came first."""
        if self._measure is not None or self._closest or "label_budget" in spec.options:
            self._hints.labelings = ()
        return self._hints

    def _closer_than_before(self, record: RunRecord) -> list[Comparison]:
        closer = []
        for comparison in (*record.claims, *record.theorems):
            key = comparison.claim, len(record.setup.labels)
            if comparison.holds and is_closer(comparison, self._closest.get(key)):
                self._closest[key] = comparison
                closer.append(comparison)
        return closer


def is_closer(new: Comparison, old: Comparison | None) -> bool:
    """Whether the new comparison came closer to breaking its claim than the old one."""
    if old is None:
        return True
    return new.closeness is not None and (old.closeness is None or new.closeness > old.closeness)


def claims_without_value(record: RunRecord) -> list[str]:
    claims = zip(record.problem.claims, record.claims, strict=True)
    return [
        claim.text for claim, sides in claims if sides.holds is None and not claim.is_statistical
    ]


def is_allowed(adversary: Adversary, spec: RunSpec) -> bool:
    """Whether it may choose these faults. If that cannot be told, the run itself will say why."""
    try:
        return adversary.allows(build_problem(*spec.opened()))
    except InputError:
        return True


def work_of(record: RunRecord) -> float:
    """Roughly the seconds that the run takes, but the same on every machine.

    A search budgets by this and not by the clock, so that the same seed gives the same search.
    """
    outcome = record.outcome
    network = record.problem.network
    receptions = 2 * outcome.transmissions * network.edge_count / len(network)
    microseconds = 80 + 14 * len(network) + 6 * outcome.busy_rounds + 2 * outcome.steps
    return (microseconds + 0.06 * receptions) / 1e6


def run_and_judge(
    spec: RunSpec, observers: Sequence[Observer] = (), hints: Hints | None = None
) -> tuple[Finding, RunRecord | None]:
    """Make one run. It has no record if the oracle or another of the user's functions raised."""
    try:
        record = spec.execute(observers, hints)
    except InputError as error:
        return finding_of_error(error), None
    if (search := record.label_search) and not record.ok:
        no_labels = f"no labeling from {in_words(search.labels)} works"
        reason = no_labels if record.status is Status.NO_LABELS else search.advice
        return Finding(record.status, reason), record
    finding = finding_of(record, observations_in(record))
    if finding.status is Status.CORRECT:
        finding = _against_theorems(record) or finding
    if record.global_rng or finding is not CORRECT:
        finding = finding._replace(global_rng=record.global_rng, used_seed=record.used_seed)
    return finding, record


def finding_of_error(error: InputError) -> Finding:
    """An error that is neither a user's bug nor a refusal is due to the arguments, so is raised."""
    if isinstance(error, UserCodeError):
        return Finding(Status.USER_ERROR, str(error), type(error.__cause__).__name__)
    if not is_refusal(error):
        raise error
    return Finding(Status.REFUSED, str(error))


class Observation(NamedTuple):
    """What one run adds to the mean that a statistical claim bounds."""

    claim: Claim
    bound: float
    value: float | None


def observations_in(record: RunRecord) -> list[Observation]:
    """One for each statistical claim whose bound has a value on this network."""
    observations = []
    for claim in record.problem.statistical_claims:
        try:
            bound = claim.right.value(record.measure)
        except UndefinedError:
            continue
        observations.append(Observation(claim, bound, record.observe(claim)))
    return observations


def finding_of(
    record: RunRecord, observations: Sequence[Observation] = (), tolerates_all: bool = False
) -> Finding:
    """A run that is wrong or stuck is only counted if a claim allows it, or `tolerates_all`."""
    status = record.status
    if status is Status.RAISED:
        first = next(iter(record.outcome.failures.values()))
        return Finding(status, "a node raised an error", type(first.error).__name__)
    has_failed = status in (Status.STUCK, Status.WRONG)
    if has_failed and not tolerates_all:
        bounds = [each.bound for each in observations if each.value and each.claim.allows_failures]
        if min(bounds, default=0) <= 0:
            wrong = "an output is wrong" if record.verdict.wrong else "no node survived"
            return Finding(status, wrong if status is Status.WRONG else "a node never stopped")
    # A chance of failure does not excuse a run from the other claims.
    for comparison in record.broken_claims if record.claims else ():
        return Finding(Status.BROKE_CLAIM, str(comparison), comparison.claim)
    for claim, bound, value in () if tolerates_all else observations:
        if why := _why_one_run_refutes(claim, bound, value):
            return Finding(Status.BROKE_CLAIM, f"{claim.text} is BROKEN{why}", claim.text)
    if has_failed:
        return Finding(status, is_tolerated=True, is_suspicious=True)
    if record.bound is not None and record.rounds > record.bound:
        reason = f"it took {counted(record.rounds, 'round')}, past its bound of {record.bound:g}"
        return Finding(Status.BROKE_BOUND, reason, "rounds <= bound")
    is_suspicious = any(_is_suspicious(each, record) for each in observations)
    return Finding(status, is_suspicious=True) if is_suspicious else CORRECT


def _why_one_run_refutes(claim: Claim, bound: float, value: float | None) -> str:
    """The end of a sentence, or "" if it takes a count to judge the claim."""
    if value is None:
        return ""
    if value == math.inf > bound:
        return ", since a right run has no finite value for it"
    # A chance of failure such as 1 - 2/n is meant to allow none on the networks that are too small.
    if exceeds(0, bound) and claim.subject != FAILURE:
        return f": its bound is {number(bound)} here, and what it bounds is never negative"
    if not value or bound > 0:
        return ""
    if claim.is_a_mean:
        return f": its bound is not above 0, and a run has {number(value)}"
    return ": it allows no such run on this network"


def _is_suspicious(observation: Observation, record: RunRecord) -> bool:
    claim, bound, value = observation
    if not (value and claim.is_a_mean):
        return bool(value)
    # About half of all runs lie above a tight bound, which says little unless no coin was drawn.
    return exceeds(value, bound) and (value > _FAR_ABOVE_A_MEAN * bound or not record.used_seed)


def _against_theorems(record: RunRecord) -> Finding | None:
    for comparison in record.theorems:
        if comparison.holds is False:
            return Finding(Status.BROKE_BOUND, str(comparison), comparison.claim)
    return None


def value_of(record: RunRecord, measure: Measure) -> float | None:
    """`None` if the run has no such value. NaN is none, since nothing can be compared with it."""
    value = _named(record, measure) if isinstance(measure, str) else measure(Result(record))
    if value is not None and not isinstance(value, Real):
        raise InputError(f"a worst case needs a number, but {measure} is {value!r}")
    return None if value is None or math.isnan(value) else value  # type: ignore[return-value]


def _named(record: RunRecord, text: str) -> object:
    """A column or a metric keeps its exact value, and may have any name. The rest are formulas."""
    name = text.removeprefix("metrics.")
    columns = record.metrics if name != text else {**record.metrics, **Result(record).to_dict()}
    if name in columns:
        return columns[name]
    formula = _read_formula(text)
    record.validate_names(formula)
    try:
        return formula.value(record.measure)
    except UndefinedError:
        return None


_read_formula = lru_cache(Formula.read)
