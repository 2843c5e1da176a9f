"""Acknowledged broadcast: the message, a level in a tree, the highest level, and a common end.

A level is either the node's depth in the tree, or the round in which it heard from its parent,
counted from a start that all share.
"""

import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from radioactors.model.messages import Message
from radioactors.model.outputs import Acknowledged
from radioactors.networks.graph import GraphLike, Network, takes_network
from radioactors.tasks.broadcast import at_sources
from radioactors.tasks.comparing import instead, same
from radioactors.tasks.task import Task


@takes_network
def check(
    graph: GraphLike,
    outputs: Mapping[Any, Any],
    message: Message,
    sources: Sequence[Any],
    stop_rounds: Mapping[Any, int],
    receptions: Iterable[tuple[int, Any, Message]],
    repeat: int,
) -> dict[Any, str]:
    answers = {node: output for node, output in outputs.items() if _is_well_formed(output)}
    highest = max((answer.level for answer in answers.values()), default=0)
    if len(answers) < len(graph):
        # A node that gave no level may have had a higher one, but the others must agree on it.
        claims = Counter(a.highest_level for a in answers.values() if a.highest_level >= highest)
        highest = max(claims, key=claims.__getitem__, default=highest)
    end = max(stop_rounds.values(), default=0)
    faults = {
        node: f"output {reprlib.repr(outputs[node])}, not an Acknowledged with whole levels"
        for node in outputs
        if node not in answers
    }
    orphans = _orphans(Network.of(graph), answers, set(sources))
    impossible = _impossible_levels(answers, receptions, repeat)
    for node, (heard, level, parent_level, its_highest) in answers.items():
        if not same(heard, message):
            faults[node] = instead(heard, message)
        elif node in orphans:
            faults[node] = f"has level {level}, and no parent at level {parent_level}"
        elif node in impossible:
            faults[node] = f"has level {level}, which is not its depth or a round in which it heard"
        elif its_highest != highest:
            faults[node] = f"takes {its_highest} for the highest level, not {highest}"
        elif stop_rounds[node] != end:
            faults[node] = f"stopped in round {stop_rounds[node]}, and others in round {end}"
    return faults


def _is_well_formed(output: object) -> bool:
    return (
        isinstance(output, Acknowledged)
        and type(output.level) is type(output.highest_level) is int
        and (output.parent_level is None or type(output.parent_level) is int)
    )


def _orphans(network: Network, answers: Mapping[Any, Acknowledged], sources: set[Any]) -> set[Any]:
    """Return the nodes that claim a parent's level which none of their neighbours could have."""
    levels = [answers[name].level if name in answers else None for name in network.names]

    def has_parent(node: int, answer: Acknowledged) -> bool:
        if network.names[node] in sources:
            return (answer.level, answer.parent_level) == (0, None)
        if answer.parent_level is None or not 0 <= answer.parent_level < answer.level:
            return False
        return any(
            levels[other] in (answer.parent_level, None) for other in network.neighbors[node]
        )

    return {
        name
        for node, name in enumerate(network.names)
        if name in answers and not has_parent(node, answers[name])
    }


def _impossible_levels(
    answers: Mapping[Any, Acknowledged], receptions: Iterable[tuple[int, Any, Message]], repeat: int
) -> set[Any]:
    """Return the nodes whose level is neither a depth nor a round in which they heard something.

    All nodes must mean the same by it, so the meaning that fits more of them is taken. If levels
    are rounds, the start from which they are counted is the one that most nodes agree with.
    """
    children = {node: answer for node, answer in answers.items() if answer.parent_level is not None}
    not_depths = {
        node for node, answer in children.items() if answer.level - 1 != answer.parent_level
    }
    if not not_depths:
        return set()
    starts = {
        (node, -(-round // repeat) - children[node].level)
        for round, node, _ in receptions
        if node in children
    }
    votes = Counter(start for _, start in starts if start >= 0)
    start = min(votes, key=lambda start: (-votes[start], start), default=0)
    return min(not_depths, {node for node in children if (node, start) not in starts}, key=len)


ACKNOWLEDGED = Task(
    "acknowledged",
    check,
    goal="every node has the message and its levels, and all stop together",
    inputs=at_sources,
    takes_inputs=False,
)
