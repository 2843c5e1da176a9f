"""An adversary with a budget: which faults it may choose, and which of them could change a run.

**Who may be hit.** The root or the sources are spared from crashes if the task's inputs or its
check ask for them. At least one node survives, and the living nodes are connected in every round.

**Which faults matter.** The search makes a run, sees which further faults could change it, and
branches on those alone, in the order of their rounds. That covers every choice, for these reasons.

1. A fault in round r changes nothing before r. So the run with the earlier faults alone shows what
   that fault would meet.
2. A node affects others only by transmitting. So a crash can be moved back to the round after the
   node's last transmission, or to round 1. If that cuts other nodes off, nobody who survives could
   have heard them again, so they can crash in the same round.
3. Jamming a round changes nothing unless a node would have heard something else in it.

The second reason fails if a check or a claim looks at what the crashed nodes did unheard, such as
their energy, or if the channel reaches beyond the links. The third fails if a check asks which
rounds were jammed. Then every round is tried.

A late start shifts a node's whole life, so none of this applies to it. Late starts are chosen
first, in each round until the run would have ended without that node. A crash or a jammed round may
make the run longer, so a node that starts after all of those is also tried a round later.

The code here runs in the pool's workers. `stages/faults.py` does the branching.
"""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from itertools import chain, islice
from random import Random
from typing import Any, NamedTuple

from radioactors.claims.formulas import Formula, UndefinedError
from radioactors.medium.channels.channel import JAMMED
from radioactors.medium.channels.sinr import SinrChannel
from radioactors.medium.channels.specs import is_built_in
from radioactors.medium.emulation import play
from radioactors.medium.observers import Air, Observer, Turn
from radioactors.medium.requests import LISTEN, Sleep, Transmit
from radioactors.medium.setup import Setup
from radioactors.runs.callbacks import Callbacks
from radioactors.runs.measures import FIXED_MEASURES, NODE_COUNTS
from radioactors.runs.prepared import PreparedRun
from radioactors.runs.problem import Problem
from radioactors.runs.record import RunRecord
from radioactors.support.errors import InputError, unknown
from radioactors.support.introspection import copied

FAULT_OPTIONS = {"crash": "crashes", "jam": "jammed", "wake": "wake"}
"""Each kind of fault, with the option of a run that gives it."""
MOST_BRANCHES = 20_000
"""From one run. A node that sleeps for a billion rounds could crash in any of them."""

_TELL_CRASHES_APART = {
    "energy",
    "notes",
    "first_heard",
    "receptions",
    "deliveries",
    "transmissions",
    "jammed",
}
_SAME_FOR_EQUAL_CRASHES = {
    *FIXED_MEASURES,
    *NODE_COUNTS,
    *("seed", "label_bits", "distinct_labels"),
}
_NEVER = 10**18  # a round that no run reaches
_STEPS_OF_A_SAMPLE = 3
_NODES_DRAWN = 8  # so many are looked at, to find one that the others can do without


class Branching(Enum):
    """Which runs with further faults a worker is to propose."""

    NONE = auto()
    ALL = auto()
    RANDOM = auto()
    """One, with some more faults. A later one is then aimed at how the nodes have reacted."""
    RANDOM_AT_ONCE = auto()
    """One, with all its faults."""


class Faults(NamedTuple):
    """The faults of a run, with the nodes as numbers."""

    crashes: Mapping[int, int]
    jammed: Collection[int]
    wake: Mapping[int, int]


@dataclass(frozen=True)
class Adversary:
    """The budgets of an adversary, and what it is allowed to know."""

    budgets: Mapping[str, str]
    """For each kind of fault that it chooses, a formula for how many."""
    samples_any_late: bool = False
    """Plain ``wake`` covers every choice of one late node, and samples any number of them."""
    is_oblivious: bool = False
    """Whether it must choose its faults without knowing the seed."""
    worst: str | None = None
    """The formula that it wants to make greatest, or "" if that is a user's function."""

    @staticmethod
    def parse(text: object) -> "Adversary":
        """Read budgets such as ``crash:2,jam:f``.

        >>> Adversary.parse("crash:min(2, n - 1), jam").budgets
        {'crash': 'min(2, n - 1)', 'jam': '1'}
        """
        if not isinstance(text, str):
            raise InputError(f'an adversary is a text, such as "crash:2", not {text!r}')
        budgets: dict[str, str] = {}
        is_plain_wake = False
        for part in _split_outside_brackets(text):
            kind, colon, formula = (each.strip() for each in part.partition(":"))
            if kind not in FAULT_OPTIONS:
                raise unknown("adversary", kind, FAULT_OPTIONS)
            if kind in budgets:
                raise InputError(f"the adversary has two budgets for {kind}; give one")
            budgets[kind] = _read_formula(formula).text if colon else "1"
            if re.fullmatch(r"-[\d.]+", budgets[kind]):
                raise InputError(f"a budget cannot be negative, as {part.strip()} is")
            is_plain_wake |= kind == "wake" and not colon
        return Adversary(budgets, is_plain_wake)

    def validate_names(self, settings: Mapping[str, Any]) -> None:
        numbers = [name for name, value in settings.items() if isinstance(value, int | float)]
        for formula in self.budgets.values():
            _read_formula(formula).require_among([*FIXED_MEASURES, *numbers])

    def budget(self, kind: str, problem: Problem, is_sampling: bool = False) -> int:
        """It is rounded down. A formula that has no value on this network allows no fault."""
        if kind == "wake" and is_sampling and self.samples_any_late:
            return len(problem.network)
        with suppress(UndefinedError):
            value = _read_formula(self.budgets.get(kind, "0")).value(problem.measures.value)
            return math.floor(min(max(0, value), 10**9) + 1e-9)
        return 0

    def allows(self, problem: Problem, crashed: Collection[int] | None = None) -> bool:
        """Whether it may choose these faults. `crashed` leaves out crashes that came too late."""
        faults = faults_of(problem)
        for kind in self.budgets:
            if len(getattr(faults, FAULT_OPTIONS[kind])) > self.budget(kind, problem, True):
                return False
        if "crash" not in self.budgets:
            return True
        crashes = {v: r for v, r in faults.crashes.items() if crashed is None or v in crashed}
        stages = ({v for v, r in crashes.items() if r <= last} for last in set(crashes.values()))
        return all(_may_be_dead(problem, dead) for dead in stages)

    def branches(
        self, record: RunRecord, activity: "Activity", branching: Branching
    ) -> list[dict[str, Any]]:
        """The options of the runs that have the faults of this one, and more."""
        problem = record.problem
        rng = Random(f"faults {problem.options.seed} {faults_of(problem)} {record.setup.neighbors}")
        hides_the_coins = self.is_oblivious and record.used_seed
        brancher = _Brancher(self, record, activity, hides_the_coins)
        if branching is Branching.ALL:
            found = list(islice(brancher.all_branches(), MOST_BRANCHES))
        else:
            found = brancher.random_branch(rng, is_last=branching is Branching.RANDOM_AT_ONCE)
        options = [self._as_options(faults, problem) for faults in found]
        # The faults were aimed at this run. With a new seed they are fixed before the coins are.
        for each in options if hides_the_coins else ():
            each["seed"] = rng.randrange(10**9)
        return options

    def _as_options(self, faults: Faults, problem: Problem) -> dict[str, Any]:
        options = {
            "crash": problem.by_name(faults.crashes),
            "jam": sorted(faults.jammed),
            "wake": problem.by_name(faults.wake),
        }
        return {FAULT_OPTIONS[kind]: options[kind] or None for kind in self.budgets}


def spares_the_root(callbacks: Callbacks) -> bool:
    return callbacks.task_asks("root") or callbacks.task_asks("sources")


def faults_of(problem: Problem) -> Faults:
    conditions = problem.conditions
    # Among dormant nodes the sources are listed as waking in round 1, which is no fault.
    late = {node: round for node, round in conditions.wake.items() if round > 1}
    return Faults(conditions.crashes, conditions.jammed, late)


class Activity(Observer):
    """What happened in a run, as far as it shows which faults could change that run."""

    def __init__(self) -> None:
        self.transmissions: dict[int, list[int]] = {}
        """The rounds in which each node transmitted."""
        self.rounds_with_a_reception: set[int] = set()
        self._awake: list[range] = []
        self._awake_since: dict[int, int] = {}

    def on_turn(self, turn: Turn) -> None:
        for node in turn.nodes:
            if since := self._awake_since.pop(node, None):
                self._awake.append(range(since, turn.round))
            request = turn.requests.get(node, LISTEN)
            if not isinstance(request, Sleep):
                self._awake_since[node] = turn.round
            if isinstance(request, Transmit):
                self.transmissions.setdefault(node, []).append(turn.round)

    def on_air(self, air: Air) -> None:
        if any(sender != JAMMED for sender in air.senders.values()):
            self.rounds_with_a_reception.add(air.round)

    def rounds_with_a_radio_on(self, last_rounds: Sequence[int]) -> Iterator[int]:
        ends = [range(since, last_rounds[node] + 1) for node, since in self._awake_since.items()]
        unlisted = 1
        for rounds in sorted([*self._awake, *ends], key=lambda rounds: rounds.start):
            yield from range(max(unlisted, rounds.start), rounds.stop)
            unlisted = max(unlisted, rounds.stop)


class _Brancher:
    """Works out the further faults of one run."""

    def __init__(
        self, adversary: Adversary, record: RunRecord, activity: Activity, hides_the_coins: bool
    ) -> None:
        self._adversary = adversary
        self._record = record
        self._problem = record.problem
        self._activity = activity
        self._faults = faults_of(record.problem)
        asked, measures = _what_is_looked_at(adversary, record)
        # The first fault may change the whole run: an oracle can ask whether there are any, and
        # repeated beeps need a larger quorum once rounds are jammed.
        conditions = self._problem.conditions
        repeats_beeps = conditions.channel.beeps and record.setup.repeat > 1
        asks_for_faults = "undisturbed" in self._problem.callbacks.oracle.needs
        is_unlike = hides_the_coins or repeats_beeps or asks_for_faults
        self._rounds = record.rounds
        self._may_outlast_this_run = hides_the_coins
        if (repeats_beeps or asks_for_faults) and not conditions.jammed:
            self._rounds = max(record.rounds, _rounds_if_disturbed(record))
            self._may_outlast_this_run |= self._rounds > record.rounds
        looks_closely = asked & _TELL_CRASHES_APART or measures - _SAME_FOR_EQUAL_CRASHES
        channel = conditions.channel
        follows_links = is_built_in(channel) and not isinstance(channel, SinrChannel)
        self._tries_every_crash = bool(is_unlike or looks_closely or not follows_links)
        # A jammed round that nobody notices still makes the run a disturbed one.
        sees_the_first_jam = "undisturbed" in asked and self._problem.is_undisturbed
        self._tries_every_jam = is_unlike or sees_the_first_jam or "jammed" in asked

    def all_branches(self) -> Iterator[Faults]:
        faults = self._faults
        kinds = self._adversary.budgets
        chosen = [
            *(faults.crashes.values() if "crash" in kinds else ()),
            *(faults.jammed if "jam" in kinds else ()),
        ]
        first = max(chosen, default=1)
        nodes = range(len(self._problem.network))
        for node in nodes if self._room("wake", faults) and not chosen else ():
            if node not in faults.wake:
                last = _last_late_start(node, self._record.setup, self._rounds)
                for round in range(2, last + 1):
                    yield faults._replace(wake={**faults.wake, node: round})
        if chosen and "wake" in kinds:
            yield from self._postponed_starts(first)
        for node in nodes if self._room("crash", faults) else ():
            for group in self._groups_with(node, faults):
                for round in self._crash_rounds(node):
                    if round >= first and all(self._is_running(v, round) for v in group):
                        yield faults._replace(
                            crashes={**faults.crashes, **dict.fromkeys(group, round)}
                        )
        for round in self._jam_rounds() if self._room("jam", faults) else ():
            if round >= first and round not in faults.jammed:
                yield faults._replace(jammed={*faults.jammed, round})

    def _postponed_starts(self, last_fault: int) -> Iterator[Faults]:
        """Each node that starts after the other faults, a round later, while the run lasts."""
        faults = self._faults
        latest = [node for node, round in faults.wake.items() if round >= last_fault]
        if not latest:
            return
        # They are put on time here, or else each would keep the run going for the other for ever.
        on_time = _with_starts(self._record.setup, dict.fromkeys(latest, 1))
        rounds = play(on_time, "lockstep").rounds
        for node in latest:
            if faults.wake[node] < _last_late_start(node, on_time, rounds):
                yield faults._replace(wake={**faults.wake, node: faults.wake[node] + 1})

    def random_branch(self, rng: Random, is_last: bool) -> list[Faults]:
        faults = self._faults
        draws = {
            "wake": self._with_late_starts,
            "crash": self._with_crashes,
            "jam": self._with_jams,
        }
        kinds = [kind for kind in draws if self._room(kind, faults, is_sampling=True)]
        for kind in (
            kinds if is_last or not kinds else rng.sample(kinds, rng.randint(1, len(kinds)))
        ):
            room = self._room(kind, faults, is_sampling=True)
            whole = self._adversary.budget(kind, self._problem, is_sampling=True)
            step = min(room, math.ceil(whole / _STEPS_OF_A_SAMPLE))
            faults = draws[kind](faults, room if is_last else rng.choice([step, room]), rng)
        return [] if faults == self._faults else [faults]

    def _with_late_starts(self, faults: Faults, count: int, rng: Random) -> Faults:
        early = [node for node in range(len(self._problem.network)) if node not in faults.wake]
        count = min(len(early), rng.choice([1, min(2, count), rng.randint(1, count)]))
        last = max(2, self._record.rounds) * rng.choice([1, 1, 1, 4])
        late = {node: 1 + _draw_round(last, rng) for node in rng.sample(early, count)}
        return faults._replace(wake={**faults.wake, **late})

    def _with_crashes(self, faults: Faults, count: int, rng: Random) -> Faults:
        size = len(self._problem.network)
        for _ in range(min(count, size)):
            for node in rng.sample(range(size), min(size, _NODES_DRAWN)):
                rounds = self._crash_rounds(node)
                if node in faults.crashes or not rounds:
                    continue
                crashes = {**faults.crashes, node: rounds[_draw_round(len(rounds), rng) - 1]}
                conditions = copied(self._problem.conditions, crashes=crashes)
                if self._adversary.allows(copied(self._problem, conditions=conditions)):
                    faults = faults._replace(crashes=crashes)
                    break
        return faults

    def _with_jams(self, faults: Faults, count: int, rng: Random) -> Faults:
        """Either single rounds, or a burst, which is what defeats repetition."""
        rounds = [r for r in islice(self._jam_rounds(), MOST_BRANCHES) if r not in faults.jammed]
        if not rounds:
            return faults
        count = min(count, MOST_BRANCHES)
        first = rounds[_draw_round(len(rounds), rng) - 1]
        chosen = rng.choice(
            [range(first, first + count), rng.sample(rounds, min(count, len(rounds)))]
        )
        return faults._replace(jammed={*faults.jammed, *chosen})

    def _room(self, kind: str, faults: Faults, is_sampling: bool = False) -> int:
        used = len(getattr(faults, FAULT_OPTIONS[kind]))
        return max(0, self._adversary.budget(kind, self._problem, is_sampling) - used)

    def _last_round_of(self, node: int) -> int:
        """The last round in which the node can still crash."""
        outcome = self._record.outcome
        return outcome.last_rounds[node] + (node in outcome.stuck)

    def _is_running(self, node: int, round: int) -> bool:
        return self._may_outlast_this_run or round <= self._last_round_of(node)

    def _crash_rounds(self, node: int) -> Sequence[int]:
        last = self._rounds if self._may_outlast_this_run else self._last_round_of(node)
        if self._tries_every_crash:
            return range(1, last + 1)
        after_transmissions = (round + 1 for round in self._activity.transmissions.get(node, ()))
        return [round for round in (1, *after_transmissions) if round <= last]

    def _groups_with(self, node: int, faults: Faults) -> Iterator[set[int]]:
        """The node with those that its crash cuts off, for each part that could be left."""
        if node in faults.crashes:
            return
        problem = self._problem
        living = set(range(len(problem.network))) - faults.crashes.keys()
        unplaced = living - {node}
        while unplaced:
            part = _reached_from([min(unplaced)], living - {node}, problem.network.neighbors)
            unplaced -= part
            group = living - part
            is_affordable = len(group) <= self._room("crash", faults)
            if is_affordable and _may_be_dead(problem, group | faults.crashes.keys()):
                yield group

    def _jam_rounds(self) -> Iterable[int]:
        conditions = self._problem.conditions
        channel = conditions.channel
        if self._tries_every_jam:
            return range(1, self._rounds + 1)
        heard = set(self._activity.rounds_with_a_reception)
        if not is_built_in(channel):  # It is not asked about a jammed round, and may have a state.
            heard.update(chain.from_iterable(self._activity.transmissions.values()))
        if conditions.collision_detection or conditions.sender_detection or channel.beeps:
            return self._activity.rounds_with_a_radio_on(self._record.outcome.last_rounds)
        return sorted(heard)


def _last_late_start(node: int, setup: Setup, rounds: int) -> int:
    """The round after the end of a run of so many rounds, or of that run without the node."""
    limit = _round_limit(rounds)
    absent = copied(_with_starts(setup, {node: limit + 2}), max_rounds=limit)
    return max(rounds, play(absent, "lockstep").rounds) + 2


def _with_starts(setup: Setup, wake: Mapping[int, int]) -> Setup:
    """The setup of a run that is made only to see how long it lasts."""
    conditions = copied(setup.conditions, wake={**setup.conditions.wake, **wake})
    return copied(setup, conditions=conditions, tolerant=True)


def _round_limit(rounds: int) -> int:
    """For such a run. Without one of the nodes, the others may well listen for ever."""
    return 4 * rounds + 16


def _rounds_if_disturbed(record: RunRecord) -> int:
    """How long the run lasts if it is prepared for faults, and none comes."""
    problem = record.problem
    options = problem.options.with_choices({"jammed": [_NEVER]})
    try:
        setup = PreparedRun(problem.algorithm, problem.network, options).setup(tolerant=True)
    except InputError:  # The first run with a fault will meet this error too, and be judged by it.
        return 0
    return play(setup, "lockstep").rounds


def _what_is_looked_at(adversary: Adversary, record: RunRecord) -> tuple[set[str], set[str]]:
    """What the user's functions that decide the verdict ask for, and the measures in formulas."""
    problem = record.problem
    callbacks = problem.callbacks
    formulas = [formula for claim in problem.claims for formula in claim.formulas]
    measures = {name for formula in formulas for name in formula.names}
    if adversary.worst is not None:  # It may be a column with any name, or a function.
        measures |= set(re.findall(r"[A-Za-z_][\w.]*", adversary.worst)) or {"rounds"}
    measures -= {"log2", "sqrt", "ceil", "min", "max", *problem.measures.settings}
    if record.bound is not None and not problem.callbacks.theorems:
        measures.add("rounds")
    judges = callbacks.judges if measures - _SAME_FOR_EQUAL_CRASHES else [callbacks.check]
    return {name for judge in judges for name in judge.asks}, measures


def _may_be_dead(problem: Problem, dead: Collection[int]) -> bool:
    """Whether the others are connected, and include those whom the task needs."""
    network = problem.network
    living = set(range(len(network))).difference(dead)
    spared = problem.sources if spares_the_root(problem.callbacks) else ()
    if not living or not living.issuperset(spared):
        return False
    if _reached_from([min(living)], living, network.neighbors) != living:
        return False
    if not network.directed:
        return True
    # Along one-way links, the survivors must still be reached from the sources, or from any node.
    graph: Any = network.build()
    successors = [list(map(network.find, graph.successors(name))) for name in network.names]
    starts = [spared] if spared else [[node] for node in living]
    return any(_reached_from(start, living, successors) == living for start in starts)


def _reached_from(
    starts: Iterable[int], living: Collection[int], links: Sequence[Sequence[int]]
) -> set[int]:
    reached = set(starts)
    pending = list(reached)
    while pending:
        for node in links[pending.pop()]:
            if node in living and node not in reached:
                reached.add(node)
                pending.append(node)
    return reached


def _draw_round(last: int, rng: Random) -> int:
    """Half the time any round is as likely, and otherwise the early ones are favoured."""
    return rng.randint(1, last) if rng.random() < 0.5 else round(last ** rng.random())


def _split_outside_brackets(text: str) -> list[str]:
    parts: list[str] = []
    for piece in text.split(","):
        if parts and parts[-1].count("(") > parts[-1].count(")"):
            parts[-1] += f",{piece}"
        else:
            parts.append(piece)
    return parts


_read_formula = lru_cache(Formula.read)
