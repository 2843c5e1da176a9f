"""Labels that hold a message between them."""

from collections.abc import Iterator
from itertools import pairwise

from radioactors.algorithms.nodes.label_message import (
    BIT_STRING,
    BYTES,
    NUMBER,
    STORED,
    TEXT,
    StoredLabel,
)
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.collect import lay_out
from radioactors.algorithms.oracles.exec_ack import ack_labels, deepest_path
from radioactors.algorithms.oracles.executor import BroadcastPlan, plan_broadcast
from radioactors.algorithms.oracles.trees import children_of
from radioactors.model.labels import is_bit_string, number
from radioactors.model.messages import Message
from radioactors.networks.graph import Network
from radioactors.support.errors import InputError


def marked_nodes(plan: BroadcastPlan) -> list[int]:
    """Return the nodes that may hold a share: the deepest path and some of its children, by rising
    level.

    There are more than t/3 of them. No two have the same level, so each can report alone.
    A path node's children are marked only below the level of its successor on the path. It may go
    on transmitting after that, but those levels belong to the successor.
    """
    path = deepest_path(plan)
    children = children_of(plan.parent)
    marked = path[:1]
    for node, successor in pairwise(path):
        on_level = {plan.level[child]: child for child in children[node]}
        marked += [on_level[level] for level in sorted(on_level) if level < plan.level[successor]]
        marked.append(successor)
    return marked


def stored_labels(bits: str, plan: BroadcastPlan) -> Iterator[StoredLabel]:
    """Share out `bits` evenly. If they are few, the nodes nearest the root get one each."""
    holders = marked_nodes(plan)[: len(bits)]
    even_share, left_over = divmod(len(bits), len(holders))
    widths = {node: even_share + (rank < left_over) for rank, node in enumerate(holders)}
    shares = lay_out(bits, widths, plan)
    return (
        StoredLabel(plan.level[node] == 0, tree, shares[node].bits if node in shares else "")
        for node, tree in enumerate(ack_labels(plan))
    )


def label_message(network: Network, choices: Choices) -> list[str]:
    """Return labels of at most 6 + ⌈3(m + 2)/t⌉ bits, for a message of m bits."""
    plan = plan_broadcast(network.neighbors, [choices.root], choices)
    return STORED.pack_all(stored_labels(_as_bits(choices.message), plan))


def _as_bits(message: Message) -> str:
    if is_bit_string(message):
        return f"{BIT_STRING}{message!s}"
    if type(message) is int and message >= 0:
        return f"{NUMBER}{message:b}"
    if isinstance(message, str):
        kind = TEXT
        data = message.encode("utf-8", "surrogatepass")
    elif isinstance(message, bytes):
        kind = BYTES
        data = message
    else:
        raise InputError(
            f"labels can store a bit string, text, bytes or a natural number, not {message!r}"
        )
    return kind + number(int.from_bytes(data), 8 * len(data))
