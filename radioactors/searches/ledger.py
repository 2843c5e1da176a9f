"""The ledger: the one place for all that a search has learnt.

Stages write to it, and keep nothing themselves that a later stage or the verdict needs. It holds
facts, and judges none of them. That is for `verdict.py`.
"""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from radioactors.claims.chances import SCREENING
from radioactors.claims.claims import Claim, Comparison
from radioactors.claims.evidence import Evidence
from radioactors.runs.record import Status
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import FAULT_OPTIONS
from radioactors.searches.counting import Tally
from radioactors.searches.findings import Example, Finding, is_closer
from radioactors.support.global_rng import global_rng_remark
from radioactors.workers.payloads import Payload

_MOST_LABELS_SEEN = 32
_LEADERS = 4


class ExitReason(Enum):
    """Why a search ended."""

    FINISHED = auto()
    INTERRUPTED = auto()
    OUT_OF_TIME = auto()


class NetworkState(Enum):
    """What is known of one network, from one root and with one choice of faults."""

    PASSED = auto()
    """Its runs were counted, and speak for every statistical claim."""
    FAILED = auto()
    """It is the counterexample, or was before a smaller one was found."""
    SUSPECT = auto()
    """A run on it speaks against a statistical claim, and no count has decided that claim."""
    UNDECIDED = auto()
    """The work did not suffice to count its runs, or to find or rule out labels for it."""
    SKIPPED = auto()
    """It was refused, or the claims allow anything there, or nothing. So no count is needed."""


@dataclass
class NetworkEntry:
    """A network of which more is known than that single runs on it were right."""

    spec: RunSpec
    state: NetworkState
    is_counted: bool = False
    """Whether a count has been made. Another would then have no better chance to decide it."""
    fails_always: bool = False
    """Whether that run drew no coin, and so would fail with any seed."""

    @property
    def nodes(self) -> int:
        return len(self.spec.names)


@dataclass
class StageEntry:
    """How far one stage got."""

    name: str
    description: str
    """What the report says that it covered, if anything."""
    size: int
    """The size of which it tries every network, or 0."""
    tested: int = 0
    is_complete: bool = False


@dataclass
class ClaimTotals:
    """What the counts that have not refuted a statistical claim say of it together."""

    is_a_mean: bool
    trials: int = 0
    total: float = 0
    allowed_total: float = 0
    vacuous: int = 0
    """On how many networks the claim allows anything."""
    absolute: int = 0
    """On how many networks it allows nothing, so that it is a claim on each single run."""
    tightest: tuple[Evidence, RunSpec] | None = None
    """The network that passed with the highest estimate, in proportion to its bound."""
    fewest_trials: float = math.inf
    """The shortest count with which a network passed, apart from exact ones."""
    least_power: float = 1
    """For counts of a fixed length, the least chance of rejecting an excess on a passed network."""

    def add(self, spec: RunSpec, evidence: Evidence, has_passed: bool) -> None:
        self.vacuous += evidence.is_vacuous and len(spec.names) > 1
        self.absolute += evidence.bound == 0 and len(spec.names) > 1
        if not evidence.needs_a_count:
            return
        self.trials += evidence.trials
        self.total += evidence.total
        self.allowed_total += evidence.bound * evidence.trials
        if has_passed and not evidence.is_exact:
            self.fewest_trials = min(self.fewest_trials, evidence.trials)
        best = self.tightest[0] if self.tightest else None
        if has_passed and (best is None or evidence.mean * best.bound > best.mean * evidence.bound):
            self.tightest = evidence, spec


@dataclass
class FaultCoverage:
    """Where every choice of the adversary's faults was tried."""

    sizes: list[int] = field(default_factory=list)
    """The number of nodes of each such network."""
    complete_sets: set[int] = field(default_factory=set)
    """The sizes at which that was so on every network. 0 stands for all that the user named."""


@dataclass
class Ranking:
    """The runs with the greatest value, in a search for a worst case."""

    worst: Example | None = None
    by_size: dict[int, float] = field(default_factory=dict)
    entries: int = 0
    leaders: list[tuple[float, RunSpec]] = field(default_factory=list)
    """The few greatest, from which a climb goes on. Their values fall."""

    def add(self, value: float, example: Example, prefers_new: bool = False) -> None:
        size = len(example.spec.names)
        self.entries += 1
        self.by_size[size] = max(self.by_size.get(size, value), value)
        # Of two runs with the same value, the one on the smaller network teaches better.
        worst = self.worst
        if worst is None or (value, -size) > (worst.finding.value, -len(worst.spec.names)):
            self.set_worst(value, example)
        # A climb must be able to wander across a plateau, so there a tie goes to the newcomer.
        self.leaders.insert(0 if prefers_new else len(self.leaders), (value, example.spec))
        self.leaders = sorted(self.leaders, key=lambda leader: -leader[0])[:_LEADERS]

    def set_worst(self, value: float, example: Example) -> None:
        self.worst = example._replace(finding=example.finding._replace(value=value, reason=""))


class Blame(NamedTuple):
    """Whether the oracle or the node program is at fault in the counterexample."""

    remark: str = ""
    working_labels: dict[Hashable, str] | None = None


class Goal(NamedTuple):
    """What the search has set out to show, as far as the verdict depends on it."""

    claims: Sequence[Claim] = ()
    has_statistical_claims: bool = False
    networks_were_named: bool = False
    """Whether the user chose each network. If not, the search picked some of many."""
    seeks_a_worst_case: bool = False


@dataclass
class Ledger:
    """All that one search has learnt so far."""

    goal: Goal
    exit_reason: ExitReason = ExitReason.FINISHED
    stages: list[StageEntry] = field(default_factory=list)
    """All that are planned, so that it shows which were never reached."""
    current_stage: int = 0
    networks: dict[Hashable, NetworkEntry] = field(default_factory=dict)
    """A network whose single runs were all right has no entry, since there may be millions."""
    has_overflowed: bool = False
    """Whether there were more networks to count than the ledger may hold."""
    counterexample: Example | None = None
    unconfirmed: Example | None = None
    """A failure that was still to be repeated when the search was cut short."""
    blame: Blame = field(default_factory=Blame)
    runs: int = 0
    skipped_runs: int = 0
    undecided_runs: int = 0
    tolerated_failures: int = 0
    has_seen_coins: bool = False
    """Whether a run under an adversary was left to chance."""
    first_refusal: str = ""
    counts: dict[str, ClaimTotals] = field(default_factory=dict)
    """For each statistical claim that has had a value in a count."""
    presumed: int = 0
    """How many networks passed only because a user's code was taken to be deterministic."""
    tests_made: int = 0
    """How many counts could have rejected a claim. Each takes a smaller risk than the last."""
    seeds_reserved: int = 0
    """How many seeds have been set aside for counts that need new ones."""
    closest: dict[str, dict[int, tuple[Comparison, RunSpec]]] = field(default_factory=dict)
    """For each claim and each size, the run that came closest to breaking it."""
    right_runs: int = 0
    runs_without_value: Counter[str] = field(default_factory=Counter)
    """For each claim, of how many right runs it said nothing."""
    ranking: Ranking = field(default_factory=Ranking)
    fault_coverage: FaultCoverage = field(default_factory=FaultCoverage)
    named_networks: dict[Hashable, RunSpec] = field(default_factory=dict)
    """Those of the user's networks that a later stage needs. A pipe can be read only once."""
    labels_seen: dict[str, None] = field(default_factory=dict)
    """The first labels that the oracle used, as an ordered set."""
    remarks: dict[str, None] = field(default_factory=dict)
    """Sentences for the report, as an ordered set."""

    @property
    def tested(self) -> int:
        """How many runs were judged."""
        return self.runs - self.skipped_runs - self.undecided_runs

    def record_runs(
        self, spec: RunSpec, finding: Finding, runs: int = 1, failures: int = 0
    ) -> None:
        """Note so many runs of this spec, which ended in this finding after so many `failures`."""
        if finding.status is Status.NOT_ALLOWED:
            return
        self.runs += runs
        self.has_seen_coins |= finding.used_seed
        self.stages[self.current_stage].tested += runs - (
            finding.status in (Status.REFUSED, Status.UNDECIDED)
        )
        self.right_runs += runs - failures - (finding.status is not Status.CORRECT)
        for claim in finding.claims_without_value:
            self.runs_without_value[claim] += 1
        for comparison in finding.comparisons:
            self._record_comparison(spec, comparison)
        if finding.status is Status.REFUSED:
            self.skipped_runs += 1
            self.first_refusal = self.first_refusal or finding.reason
        elif finding.status is Status.UNDECIDED:
            self._record_undecided_labels(spec, finding)
        if finding.labels and len(self.labels_seen) < _MOST_LABELS_SEEN:
            self.labels_seen.update(dict.fromkeys(finding.labels))
        if finding.global_rng:
            self.remark(global_rng_remark(finding.global_rng))

    def record_what_a_count_left_out(self, tally: Tally) -> None:
        """Note the seeds that were refused, and the runs of which a claim said nothing."""
        self.runs += tally.refusals
        self.skipped_runs += tally.refusals
        if tally.refusals:
            self.first_refusal = self.first_refusal or "its seed was refused"
        for claim, runs in tally.claims_without_value:
            self.runs_without_value[claim] += runs

    def record_counterexample(self, example: Example) -> None:
        self.counterexample = example
        self.networks[key_of(example.spec)] = NetworkEntry(example.spec, NetworkState.FAILED)

    def record_suspect(self, spec: RunSpec, fails_always: bool) -> None:
        """Note that a run speaks against a statistical claim, which one run cannot refute."""
        self.tolerated_failures += 1
        key = _key_with_inputs(spec)
        entry = self.networks.get(key)
        if entry is None or not entry.is_counted or fails_always:
            was_sure = entry is not None and entry.fails_always
            state = NetworkState.SUSPECT
            self.networks[key] = NetworkEntry(spec, state, fails_always=fails_always or was_sure)

    def require(self, spec: RunSpec) -> None:
        """Note that this network is to be counted. Until it has been, it is undecided."""
        self.networks.setdefault(key_of(spec), NetworkEntry(spec, NetworkState.UNDECIDED))

    def record_count(self, spec: RunSpec, tally: Tally) -> None:
        """Note a count that has not refuted the claim. Only one that passes clears a suspect."""
        before = self.networks.pop(_key_with_inputs(spec), None)
        state = _state_after(
            tally, was_suspect=bool(before and before.state is NetworkState.SUSPECT)
        )
        self.presumed += tally.is_presumed and state is NetworkState.PASSED
        for evidence in tally.evidence:
            totals = self.counts.setdefault(evidence.claim, ClaimTotals(evidence.is_a_mean))
            totals.add(spec, evidence, has_passed=state is NetworkState.PASSED)
        key = _key_with_inputs(spec) if state is NetworkState.SUSPECT else key_of(spec)
        # A suspect that was counted with other inputs is not cleared by this count.
        if key not in self.networks or self.networks[key].state is not NetworkState.SUSPECT:
            self.networks[key] = NetworkEntry(spec, state, is_counted=True)

    def remark(self, sentence: str) -> None:
        self.remarks[sentence] = None

    def entries(self, state: NetworkState) -> list[NetworkEntry]:
        return [entry for entry in self.networks.values() if entry.state is state]

    def undecided(self) -> list[NetworkEntry]:
        """The networks that the search has set out to decide, and has not. Suspects are too."""
        return self.entries(NetworkState.SUSPECT) + self.entries(NetworkState.UNDECIDED)

    def uncounted_suspects(self) -> list[NetworkEntry]:
        """Those that would fail with any seed come first, and then the smallest."""
        new = [entry for entry in self.entries(NetworkState.SUSPECT) if not entry.is_counted]
        return sorted(new, key=lambda entry: (not entry.fails_always, entry.nodes))

    def is_counted(self, spec: RunSpec) -> bool:
        entry = self.networks.get(key_of(spec))
        return entry is not None and entry.is_counted

    @property
    def smallest_failure(self) -> float:
        """The nodes of the counterexample. Only smaller networks are still worth trying."""
        return len(self.counterexample.spec.names) if self.counterexample else math.inf

    def _record_comparison(self, spec: RunSpec, comparison: Comparison) -> None:
        by_size = self.closest.setdefault(comparison.claim, {})
        size = len(spec.names)
        if size not in by_size or is_closer(comparison, by_size[size][0]):
            by_size[size] = comparison, spec

    def _record_undecided_labels(self, spec: RunSpec, finding: Finding) -> None:
        if not self.undecided_runs:
            name = spec.command() or spec.network_spec or "a graph that was given"
            self.remark(f"The first that is undecided: {name}")
            self.remark(finding.reason)
        self.undecided_runs += 1


def _state_after(tally: Tally, was_suspect: bool) -> NetworkState:
    counted = [each for each in tally.evidence if each.needs_a_count]
    if tally.finding is None and all(each.in_favour >= SCREENING[0] for each in counted):
        return NetworkState.PASSED if counted else NetworkState.SKIPPED
    if was_suspect or tally.is_doubtful:
        return NetworkState.SUSPECT
    if tally.finding and tally.finding.status is Status.REFUSED:
        return NetworkState.SKIPPED
    return NetworkState.UNDECIDED


def key_of(spec: RunSpec) -> Hashable:
    """Specs with the same key have the same network, root and faults."""
    network = spec.network
    shape: Hashable
    if isinstance(network, Payload):
        shape = network.name, network.digest
    else:
        shape = tuple(map(tuple, network))
    return shape, *(repr(spec.options.get(name)) for name in ("root", *FAULT_OPTIONS.values()))


def _key_with_inputs(spec: RunSpec) -> Hashable:
    """A run may fail because of its message, so a suspect is judged with the one that it had."""
    inputs = spec.options.get("message"), spec.options.get("inputs")
    return key_of(spec) if inputs == (None, None) else (key_of(spec), repr(inputs))
