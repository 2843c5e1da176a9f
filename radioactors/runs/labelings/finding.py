"""`find_labels`: a run whose labels are looked for, in place of being asked of the oracle.

Three searches take turns, and all make real runs. `repair.py` is quick to find labels where there
are many. `sat.py` is quick to show that there are none, on the channels that it knows. `proof.py`
can show that too, and needs to know nothing of the node program, the task or the channel.
"""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from radioactors.claims.conditions import ROUNDING
from radioactors.medium.observers import Observer
from radioactors.medium.replay import NodeStart
from radioactors.medium.setup import Setup
from radioactors.networks.graph import Network
from radioactors.runs.labelings import label_sets
from radioactors.runs.labelings.attempts import Attempts, FailedAttempt
from radioactors.runs.labelings.behaviour import raises_at_once
from radioactors.runs.labelings.label_sets import Labeling, LabelSearch
from radioactors.runs.labelings.proof import Box, prove
from radioactors.runs.labelings.repair import LocalSearch
from radioactors.runs.labelings.sat import SatProof, can_express
from radioactors.runs.options import RunOptions
from radioactors.runs.prepared import PreparedRun, play_and_judge, run_once
from radioactors.runs.problem import Problem, option_to_draw
from radioactors.runs.record import RunRecord
from radioactors.support.errors import InputError
from radioactors.support.files import PathLike
from radioactors.support.global_rng import CallWatch, GlobalRngWatch
from radioactors.support.introspection import copied
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.random_inputs import InputOption
from radioactors.workers.server import heartbeat

_NODES_FOR_EACH_REPAIR = 5  # the larger the network, the less hope there is of a proof
_LABELINGS_REMEMBERED = 8
_ENDED = object()
_ACTS_DIFFERENTLY = "nodes that act differently each time, on the same labels"
_HEAD_START = 20  # So many runs, and one for each node, are made before the solver is loaded.
_SHARE_OF_THE_SOLVER = 4
_RUNS_FOR_AN_OBSTACLE = 300
_NODES_IN_ALL_REPEATS = 3000


class Answer(NamedTuple):
    """What came of looking for labels, with the run that shows it."""

    search: LabelSearch
    problem: Problem
    setup: Setup
    """The run with labels that work, or else the failed run that came nearest."""
    record: RunRecord | None = None
    """Of the run with labels that work."""


@dataclass
class Hints:
    """What one search for labels passes on to the next, on a similar network.

    Neither changes whether labels are found, but only how soon.
    """

    labelings: Sequence[Sequence[str]] = ()
    """The last few that worked, the latest first. They are tried before any search."""
    is_deterministic: bool = False
    """Whether the node program has been watched already, and was seen to use no generator."""


def execute(
    algorithm: Algorithm,
    network: Network,
    options: RunOptions,
    runtime: str = "lockstep",
    trace: PathLike | None = None,
    observers: Sequence[Observer] = (),
    hints: Hints | None = None,
) -> RunRecord:
    """Make one run, with the oracle's labels or, under `find_labels`, with the best found."""
    if options.find_labels is None:
        return run_once(algorithm, network, options, runtime, trace, observers)
    prepared = PreparedRun(algorithm, network, options)
    hints = hints or Hints()
    answer = find(prepared, option_to_draw(prepared.problem.callbacks, options), hints.labelings)
    record = answer.record
    if record and not hints.is_deterministic:
        hints.is_deterministic = _require_determinism(answer)
    if record is None or trace is not None or observers or runtime != "lockstep":
        obstacle = answer.search.obstacle
        record = play_and_judge(answer.problem, answer.setup, runtime, trace, observers, obstacle)
    if record.ok != (answer.search.labeling == "found"):
        raise label_sets.refusal(_ACTS_DIFFERENTLY)
    if record.ok:
        earlier = (each for each in hints.labelings if each != answer.setup.labels)
        hints.labelings = [answer.setup.labels, *earlier][:_LABELINGS_REMEMBERED]
    return record.with_label_search(answer.search)


def _require_determinism(answer: Answer) -> bool:
    """Repeat a run that works, and often if it uses a generator. Returns whether it uses none."""
    with CallWatch() as calls:
        is_right = play_and_judge(answer.problem, answer.setup).ok
    repeats = _NODES_IN_ALL_REPEATS // len(answer.setup.labels) if calls.has_seen_chance else 0
    for _ in range(repeats):
        heartbeat()
        is_right = is_right and play_and_judge(answer.problem, answer.setup).ok
    if not is_right:
        raise label_sets.refusal(_ACTS_DIFFERENTLY)
    return not calls.has_seen_chance


def with_labels_found(algorithm: Algorithm, network: Network, options: RunOptions) -> RunOptions:
    """The options with `labels` in place of `find_labels`, for a tool that studies one run."""
    if options.find_labels is None:
        return options
    record = execute(algorithm, network, options)
    if not record.ok:
        raise InputError(f"there is no run to study: {record.label_search}")
    labels = dict(zip(network.names, record.setup.labels, strict=True))
    return options.with_choices({"labels": labels, "find_labels": None, "label_budget": None})


def find(
    prepared: PreparedRun, drawn_option: InputOption, first_tries: Sequence[Sequence[str]] = ()
) -> Answer:
    """Look for labels. They must also work for other values of the `drawn_option`."""
    problem = prepared.problem
    options = problem.options
    size = len(problem.network)
    strings = label_sets.strings_of(options.find_labels or 0)
    budget = options.label_budget or min(100_000, max(1000, 1_000_000 // size))
    watch = GlobalRngWatch()
    attempts = Attempts(prepared, drawn_option)
    with warnings.catch_warnings():
        # A replay is outside the medium's care, and a real run reports a forgotten await anyway.
        warnings.filterwarnings("ignore", "coroutine .* was never awaited")
        for labels in first_tries:
            if len(labels) == size and attempts.try_labels(labels) is None:
                verdict = _Verdict("found", labels)
                break
        else:
            verdict = _search(attempts, _box(prepared, strings), budget)
    labeling, last, obstacle = verdict
    if generator := watch.used_generator():
        raise label_sets.refusal(f"coins, which it draws from the global `{generator}`")
    if labeling != "found" and attempts.user_error:
        raise attempts.user_error  # some labelings were never judged, so nothing is proved
    search = LabelSearch(
        labeling, strings, attempts.runs, budget, [problem.network.names[node] for node in obstacle]
    )
    if not isinstance(last, FailedAttempt):
        return Answer(search, problem, prepared.setup(list(last)), attempts.winner)
    # The run is shown to its end, and not only up to the round that a claim allows.
    setup = copied(last.setup, max_rounds=options.max_rounds, tolerant=True)
    return Answer(search, last.record.problem if last.record else problem, setup)


class _Verdict(NamedTuple):
    """How the searches ended."""

    labeling: Labeling
    last: FailedAttempt | Sequence[str]
    """The labels that work, or else the failed attempt that came nearest."""
    obstacle: Sequence[int] = ()


def _box(prepared: PreparedRun, strings: list[str]) -> Box:
    """The labels that each node may have: none too long for a claim, or that raises at once."""
    problem = prepared.problem
    most_bits = problem.measures.upper_bound("label_bits", problem.claims) * (1 + ROUNDING)
    short = [label for label in strings if len(label) <= most_bits]
    size = len(problem.network)
    setup = prepared.setup([""] * size)
    usable: dict[str, list[str]] = {}  # by the node's input, since that is all that it knows yet
    box = []
    for node in range(size):
        key = repr(setup.inputs.get(node))
        may_never_start = setup.conditions.dormant or node in setup.conditions.crashes
        if key not in usable and not may_never_start:
            starts = (NodeStart.of(setup, node)._replace(label=label) for label in short)
            usable[key] = [each.label for each in starts if not raises_at_once(setup.program, each)]
        # A node that is left with no label keeps one, so that a run can show why it fails.
        box.append((short if may_never_start else usable[key]) or strings[:1])
    return box


def _search(attempts: Attempts, box: Box, budget: int) -> _Verdict:
    """Let the searches take turns. The solver has a budget of its own, so it costs them nothing."""
    repairs = LocalSearch(attempts, box)
    others = _in_turns(prove(attempts, box), repairs.steps(), len(box) // _NODES_FOR_EACH_REPAIR)
    solver = SatProof(attempts, box)
    best = None
    spent = 0.0  # by the others
    solver_spent = 0.0 if can_express(attempts.problem, box) else math.inf
    with closing(solver.steps()) as solver_steps:
        while (
            spent <= budget or best is None or _solver_may_go_on(solver_spent, spent, budget, box)
        ):
            before = attempts.spent
            if _solver_may_go_on(solver_spent, spent, budget, box):
                step = next(solver_steps, _ENDED)
                solver_spent += math.inf if step is _ENDED else attempts.spent - before
            else:
                step = next(others, _ENDED)
                spent += attempts.spent - before
                if step is _ENDED:
                    break
            if isinstance(step, FailedAttempt):
                best = step if best is None else min(best, step, key=repairs.badness)
            elif isinstance(step, list):
                return _Verdict("found", step)
            elif solver.is_proved:
                break
        else:
            return _Verdict("undecided", best)
        # If the other proof was first, the solver gets a moment to say where the obstacle lies.
        enough = attempts.spent + _RUNS_FOR_AN_OBSTACLE
        while (
            solver_spent < math.inf
            and attempts.spent < enough
            and next(solver_steps, _ENDED) is not _ENDED
        ):
            pass
    assert best is not None  # Neither proof ends before a run has failed.
    return _Verdict("none", best, solver.obstacle)


def _solver_may_go_on(solver_spent: float, others_spent: float, budget: int, box: Box) -> bool:
    """It starts late, since most networks need no proof, and then gets most of the work."""
    ahead = others_spent - _HEAD_START - len(box)
    return solver_spent <= min(budget, _SHARE_OF_THE_SOLVER * ahead)


def _in_turns(
    proof: Iterator[FailedAttempt | Sequence[str]],
    repairs: Iterator[FailedAttempt | Sequence[str]],
    share: int,
) -> Iterator[FailedAttempt | Sequence[str]]:
    for step in proof:
        yield step
        yield from islice(repairs, max(1, share))
