"""Where a failed run went wrong: at which node, in which round, and why."""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import NamedTuple

from radioactors.claims.claims import read_claim
from radioactors.runs.results import Result
from radioactors.tasks.broadcast import at_sources
from radioactors.trace.describe import why_unheard

_NODES_ASKED = 3  # each answer takes a pass through the trace


class Focus(NamedTuple):
    node: int | None
    round: int
    why: str = ""


def focus_of(result: Result) -> Focus:
    outcome = result._outcome
    for node in sorted(outcome.failures, key=lambda node: (outcome.last_rounds[node], node)):
        return Focus(node, outcome.last_rounds[node] + 1)
    if silence := _silence(result):
        return silence
    for node in sorted(result._faults, key=outcome.last_rounds.__getitem__):
        return Focus(node, outcome.last_rounds[node])
    # No node is wrong, so a claim or a bound is broken. Most are broken by one node above all.
    figure = read_claim(result.broken_claims[0]).left.text if result.broken_claims else "rounds"
    shares: dict[str, Callable[[int], int]] = {
        "rounds": outcome.last_rounds.__getitem__,
        "energy": outcome.awake_rounds,
        "label_bits": lambda node: len(result._setup.labels[node]),
    }
    nodes = range(len(outcome.last_rounds))
    return Focus(max(nodes, key=shares[figure]) if figure in shares else None, outcome.rounds)


def _silence(result: Result) -> Focus | None:
    """Why a failed node heard nothing, which is what most bugs in a radio network come to."""
    problem, outcome = result._problem, result._outcome
    # Silence explains a node that waits for ever, or one that was to learn the message.
    is_broadcast = problem.task.inputs is at_sources
    in_need = [
        node
        for node in result._faults
        if node in outcome.stuck or (is_broadcast and node not in problem.inputs)
    ][:_NODES_ASKED]
    if not in_need:
        return None
    with redirect_stdout(sys.stderr), result._recorded() as trace:
        answers = {node: trace.why(problem.network.texts[node]) for node in in_need}
    unheard = [node for node, answer in answers.items() if not answer["chain"]]
    # A node whose neighbours were silent is more often the victim than the cause.
    for node in sorted(unheard, key=lambda node: not answers[node]["missed"]):
        rounds = (miss["round"] for miss in answers[node]["missed"])
        return Focus(node, next(rounds, outcome.last_rounds[node]), why_unheard(answers[node]))
    return None
