"""`find_labels`: a run whose labels are looked for, in place of being asked of the oracle.

Two searches take turns. `repair.py` is quick to find labels where there are many, and `proof.py`
can show that there are none. Both make real runs, so they need to know nothing of the node program,
the task or the channel.
"""

import warnings
from collections.abc import Iterator, Sequence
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
from radioactors.runs.options import RunOptions
from radioactors.runs.prepared import PreparedRun, play_and_judge, run_once
from radioactors.runs.problem import Problem, option_to_draw
from radioactors.runs.record import RunRecord
from radioactors.support.errors import InputError
from radioactors.support.files import PathLike
from radioactors.support.global_rng import GlobalRngWatch
from radioactors.support.introspection import copied
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.random_inputs import InputOption

_NODES_FOR_EACH_REPAIR = 5  # the larger the network, the less hope there is of a proof


class Answer(NamedTuple):
    """What came of looking for labels, with the run that shows it."""

    search: LabelSearch
    problem: Problem
    setup: Setup
    """The run with labels that work, or else the failed run that came nearest."""


def execute(
    algorithm: Algorithm,
    network: Network,
    options: RunOptions,
    runtime: str = "lockstep",
    trace: PathLike | None = None,
    observers: Sequence[Observer] = (),
) -> RunRecord:
    """Make one run, with the oracle's labels or, under `find_labels`, with the best found."""
    if options.find_labels is None:
        return run_once(algorithm, network, options, runtime, trace, observers)
    prepared = PreparedRun(algorithm, network, options)
    answer = find(prepared, option_to_draw(prepared.problem.callbacks, options))
    record = play_and_judge(answer.problem, answer.setup, runtime, trace, observers)
    if record.ok != (answer.search.labeling == "found"):
        raise label_sets.refusal("nodes that act differently each time, on the same labels")
    return record.with_label_search(answer.search)


def with_labels_found(algorithm: Algorithm, network: Network, options: RunOptions) -> RunOptions:
    """The options with `labels` in place of `find_labels`, for a tool that studies one run."""
    if options.find_labels is None:
        return options
    record = execute(algorithm, network, options)
    if not record.ok:
        raise InputError(f"there is no run to study: {record.label_search}")
    labels = dict(zip(network.names, record.setup.labels, strict=True))
    return options.with_choices({"labels": labels, "find_labels": None, "label_budget": None})


def find(prepared: PreparedRun, drawn_option: InputOption) -> Answer:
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
        labeling, last = _search(attempts, _box(prepared, strings), budget)
    if generator := watch.used_generator():
        raise label_sets.refusal(f"coins, which it draws from the global `{generator}`")
    if labeling != "found" and attempts.user_error:
        raise attempts.user_error  # some labelings were never judged, so nothing is proved
    search = LabelSearch(labeling, strings, attempts.runs, budget)
    if not isinstance(last, FailedAttempt):
        return Answer(search, problem, prepared.setup(list(last)))
    # The run is shown to its end, and not only up to the round that a claim allows.
    setup = copied(last.setup, max_rounds=options.max_rounds, tolerant=True)
    return Answer(search, last.record.problem if last.record else problem, setup)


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


def _search(
    attempts: Attempts, box: Box, budget: int
) -> tuple[Labeling, FailedAttempt | Sequence[str]]:
    """The verdict, with the labels that work or else the failed attempt that came nearest."""
    repairs = LocalSearch(attempts, box)
    best = None
    for step in _in_turns(
        prove(attempts, box), repairs.steps(), len(box) // _NODES_FOR_EACH_REPAIR
    ):
        if not isinstance(step, FailedAttempt):
            return "found", step
        if best is not None and attempts.spent > budget:
            return "undecided", best
        best = step if best is None else min(best, step, key=repairs.badness)
    assert best is not None  # the proof makes at least one run
    return "none", best


def _in_turns(
    proof: Iterator[FailedAttempt | Sequence[str]],
    repairs: Iterator[FailedAttempt | Sequence[str]],
    share: int,
) -> Iterator[FailedAttempt | Sequence[str]]:
    for step in proof:
        yield step
        yield from islice(repairs, max(1, share))
