"""Comparing the nodes' outputs with the graph. Nothing here comes from an oracle or a node program.

A checker judges the nodes that gave an output, and yields each wrong one with its fault.
"""

import reprlib
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from numbers import Integral
from typing import Any, TypeAlias

from radioactors.model.messages import Message
from radioactors.model.outputs import Acknowledged, Topology
from radioactors.networks.graph import Network

Faults: TypeAlias = Iterator[tuple[int, str]]


@dataclass(frozen=True)
class Answers:
    """What was asked, and what the nodes said."""

    network: Network
    sources: tuple[int, ...]
    message: Message
    inputs: Mapping[int, Message]
    outputs: Mapping[int, Any]
    last_rounds: list[int]


def _instead(output: object, expected: object) -> str:
    return f"output {reprlib.repr(output)}, not {reprlib.repr(expected)}"


def _same(output: object, message: Message) -> bool:
    """Equal, and not merely as True equals 1."""
    alike = type(output) is type(message) or isinstance(output, tuple)
    return output is message or (alike and bool(output == message))


def check_size(answers: Answers) -> Faults:
    size = len(answers.network)
    for node, output in answers.outputs.items():
        whole = type(output) is int or (type(output) is not bool and isinstance(output, Integral))
        if not whole or output != size:
            yield node, _instead(output, size)


def check_broadcast(answers: Answers) -> Faults:
    for node, output in answers.outputs.items():
        if not _same(output, answers.message):
            yield node, _instead(output, answers.message)


def check_acknowledged(answers: Answers) -> Faults:
    """The message, levels that form a tree in the graph, its highest level, and a common end."""
    outputs = answers.outputs
    levels = {
        node: output.level
        for node, output in outputs.items()
        if isinstance(output, Acknowledged) and type(output.level) is int
    }
    all_known = len(levels) == len(answers.network)
    highest = max(levels.values(), default=0)
    end = max((answers.last_rounds[node] for node in outputs), default=0)
    for node, output in outputs.items():
        if node not in levels:
            yield node, f"output {reprlib.repr(output)}, not an Acknowledged with a level"
        elif not _same(output.message, answers.message):
            yield node, _instead(output.message, answers.message)
        elif not _has_parent(node, answers, levels):
            yield node, f"has level {output.level}, and no parent at level {output.parent_level}"
        elif output.highest_level != highest and (all_known or not output.highest_level > highest):
            yield node, f"takes {output.highest_level} for the highest level, not {highest}"
        elif answers.last_rounds[node] != end:
            yield node, f"stopped in round {answers.last_rounds[node]}, and others in round {end}"


def _has_parent(node: int, answers: Answers, levels: Mapping[int, int]) -> bool:
    parent_level = answers.outputs[node].parent_level
    if node in answers.sources:
        return levels[node] == 0 and parent_level is None
    return (
        type(parent_level) is int
        and parent_level < levels[node]
        and any(
            levels.get(v, parent_level) == parent_level for v in answers.network.neighbors[node]
        )
    )


def check_gather(answers: Answers) -> Faults:
    """The root outputs all inputs, in any order. What the others output does not matter."""
    root, expected = answers.sources[0], Counter(answers.inputs.values())
    if root not in answers.outputs:
        return
    try:
        gathered = Counter(iter(answers.outputs[root]))
    except TypeError:
        yield root, f"output {reprlib.repr(answers.outputs[root])}, not a collection of messages"
        return
    if gathered != expected:
        missing, extra = (expected - gathered).total(), (gathered - expected).total()
        yield root, f"gathered {missing} message(s) too few, and {extra} that nobody had"


def check_topology(answers: Answers) -> Faults:
    """The reported positions must be an isomorphism, so there is nothing to search for.

    A map that many nodes share is checked once, which makes the whole check linear. Where some
    nodes gave no output, their part of the map is checked only by its counts.
    """
    claimants: dict[Hashable, list[int]] = {}
    for node, output in answers.outputs.items():
        try:
            claimants.setdefault(output.position, []).append(node)
        except (AttributeError, TypeError):
            yield node, f"output {reprlib.repr(output)}, which has no hashable .position"
    node_at = {position: nodes[0] for position, nodes in claimants.items() if len(nodes) == 1}

    checked: dict[int, tuple[object, str]] = {}  # each map stays alive, so its id stays its own
    for position, nodes in claimants.items():
        for node in nodes:
            if len(nodes) > 1:
                yield node, f"shares position {reprlib.repr(position)} with another node"
            elif fault := _fault_of_output(answers.outputs[node], answers, node_at, checked):
                yield node, fault


def _fault_of_output(
    output: Any,
    answers: Answers,
    node_at: Mapping[Hashable, int],
    checked: dict[int, tuple[object, str]],
) -> str:
    try:
        shared = output.neighborhoods if type(output) is Topology else output.edges()
        if id(shared) not in checked:
            edges = output.edges() if type(output) is Topology else shared
            if len(checked) > 8:  # maps that are not shared need not be kept
                checked.clear()
            checked[id(shared)] = (shared, _fault_of_map(edges, answers.network, node_at))
    except Exception as error:
        return f"output a map whose .edges() are no pairs of identifiers: {error!r}"
    return checked[id(shared)][1]


def _fault_of_map(
    pairs: Iterable[tuple[Hashable, Hashable]], network: Network, node_at: Mapping[Hashable, int]
) -> str:
    edges = {frozenset((one, other)) for one, other in pairs}
    if len(edges) != network.edge_count:
        return f"output a map with {len(edges)} edges, not {network.edge_count}"
    degrees = Counter(chain.from_iterable(edges))
    if len(degrees) > len(network) or any(len(edge) < 2 for edge in edges):
        return "output a map with a loop, or with too many nodes"
    true_edges = set(network.edges())
    for one, other in edges:
        if one in node_at and other in node_at:
            u, v = sorted((node_at[one], node_at[other]))
            if (u, v) not in true_edges:
                return f"output a map that joins {network.names[u]!r} to {network.names[v]!r}"
    for position, node in node_at.items():
        if degrees[position] != len(network.neighbors[node]):
            return f"output a map in which {network.names[node]!r} has degree {degrees[position]}"
    return ""
