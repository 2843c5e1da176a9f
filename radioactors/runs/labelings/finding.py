"""`find_labels`: a run whose labels are looked for, in place of being asked of the oracle.

Two searches take turns. `repair.py` is quick to find labels where there are many, and `proof.py`
can show that there are none. Both make real runs, so they need to know nothing of the node program,
the task or the channel.
"""

import warnings
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from radioactors.claims.claims import ROUNDING
from radioactors.medium.observers import Observer
from radioactors.medium.setup import Setup
from radioactors.networks.graph import Network
from radioactors.runs.labelings import label_sets
from radioactors.runs.labelings.attempts import Attempts, Miss
from radioactors.runs.labelings.behaviour import raises_at_once
from radioactors.runs.labelings.label_sets import Labeling, LabelSearch
from radioactors.runs.labelings.proof import Box, prove
from radioactors.runs.labelings.repair import Repairs
from radioactors.runs.measures import ceiling_on
from radioactors.runs.options import RunOptions
from radioactors.runs.prepared import perform, play_out, set_up
from radioactors.runs.problem import Problem, build_problem
from radioactors.runs.results import Result
from radioactors.runs.verdict import require_answerable
from radioactors.support.errors import InputError
from radioactors.support.files import PathLike
from radioactors.support.global_rng import GlobalRngWatch
from radioactors.support.introspection import copied
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.random_inputs import InputOption, drawable

_NODES_FOR_EACH_REPAIR = 5  # the larger the network, the less hope there is of a proof


class Answer(NamedTuple):
    search: LabelSearch
    problem: Problem
    setup: Setup
    """The run with labels that work, or else the failed run that came nearest."""


def label_and_perform(
    algorithm: Algorithm,
    network: Network,
    options: RunOptions,
    runtime: str,
    trace: PathLike | None = None,
    observers: Sequence[Observer] = (),
) -> Result:
    """`perform`, with `find_labels` honoured. Labels that fail then give a result and no error."""
    if options.find_labels is None:
        return perform(algorithm, network, options, runtime, trace, observers)
    problem = build_problem(algorithm, network, options)
    answer = find(problem, drawable(problem.callbacks, options))
    result = play_out(answer.problem, answer.setup, runtime, trace, observers)
    if result.ok != (answer.search.labeling == "found"):
        raise label_sets.refusal("nodes that act differently each time, on the same labels")
    result._label_search = answer.search
    return result


def with_labels_found(algorithm: Algorithm, network: Network, options: RunOptions) -> RunOptions:
    """The options with `labels` in place of `find_labels`, for a tool that studies one run."""
    if options.find_labels is None:
        return options
    result = label_and_perform(algorithm, network, options, "lockstep")
    if not result.ok:
        raise InputError(f"there is no run to study: {result._label_search}")
    return options.with_choices(
        {"labels": result.labels, "find_labels": None, "label_budget": None}
    )


def find(problem: Problem, drawn_option: InputOption) -> Answer:
    """`drawn_option` is the option for whose other values the labels must work as well."""
    require_answerable(problem)
    options, size = problem.options, len(problem.network)
    strings = label_sets.strings_of(options.find_labels or 0)
    budget = options.label_budget or min(100_000, max(1000, 1_000_000 // size))
    rng, attempts = GlobalRngWatch(), Attempts(problem, drawn_option)
    with warnings.catch_warnings():
        # A replay is outside the medium's care, and a real run reports a forgotten await anyway.
        warnings.filterwarnings("ignore", "coroutine .* was never awaited")
        labeling, last = _search(attempts, _box(problem, strings), budget)
    if generator := rng.used_generator():
        raise label_sets.refusal(f"coins, which it draws from the global `{generator}`")
    if labeling != "found" and attempts.mistake:
        raise attempts.mistake  # some labelings were never judged, so nothing is proved
    search = LabelSearch(labeling, strings, attempts.runs, budget)
    if not isinstance(last, Miss):
        return Answer(search, problem, set_up(problem, list(last)))
    # The run is shown to its end, and not only up to the round that a claim allows.
    setup = copied(last.setup, max_rounds=options.max_rounds, tolerant=True)
    return Answer(search, last.result._problem if last.result else problem, setup)


def _box(problem: Problem, strings: list[str]) -> Box:
    """The labels that each node may have: none too long for a claim, or that raises at once."""
    most_bits = ceiling_on("label_bits", problem) * (1 + ROUNDING)
    short = [label for label in strings if len(label) <= most_bits]
    setup, size = set_up(problem, []), len(problem.network)
    usable: dict[str, list[str]] = {}  # by the node's input, since that is all that it knows yet
    box = []
    for node in range(size):
        key = repr(setup.inputs.get(node))
        may_never_start = setup.conditions.dormant or node in setup.conditions.crashes
        if key not in usable and not may_never_start:
            usable[key] = [label for label in short if not raises_at_once(setup, node, label)]
        # A node that is left with no label keeps one, so that a run can show why it fails.
        box.append((short if may_never_start else usable[key]) or strings[:1])
    return box


def _search(attempts: Attempts, box: Box, budget: int) -> tuple[Labeling, Miss | Sequence[str]]:
    """The verdict, with the labels that work or else the best miss."""
    repairs, best = Repairs(attempts, box), None
    for step in _in_turns(
        prove(attempts, box), repairs.steps(), len(box) // _NODES_FOR_EACH_REPAIR
    ):
        if not isinstance(step, Miss):
            return "found", step
        if best is not None and attempts.spent > budget:
            return "undecided", best
        best = step if best is None else min(best, step, key=repairs.badness)
    assert best is not None  # the proof makes at least one run
    return "none", best


def _in_turns(
    proof: Iterator[Miss | Sequence[str]], repairs: Iterator[Miss | Sequence[str]], share: int
) -> Iterator[Miss | Sequence[str]]:
    for step in proof:
        yield step
        yield from islice(repairs, max(1, share))
