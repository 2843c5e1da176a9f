"""A message that no node knows at first, stored in shares along the deepest broadcast path.

Source: Lemma 2 of the paper.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from radioactors.algorithms.nodes.collect import collect
from radioactors.algorithms.nodes.exec_ack import AckLabel, acknowledged_broadcast, wait_for_all
from radioactors.algorithms.nodes.executor import broadcast
from radioactors.model.layouts import Layout
from radioactors.model.radio import Radio

Value = TypeVar("Value")

# The first two stored bits say how to read the others.
BIT_STRING = "00"
TEXT = "01"
BYTES = "10"
NUMBER = "11"


class StoredLabel(NamedTuple):
    """A node's label for a stored message: its role in the broadcast, and its bits."""

    root: bool
    tree: AckLabel
    share: str
    """This node's bits of the message. Most nodes have none."""


STORED = Layout(StoredLabel)


async def recover(
    radio: Radio, label: StoredLabel, read: Callable[[str], Value], together: bool = False
) -> Value:
    """Collect the shares at the root, broadcast them, and return what `read` makes of them.

    With `together`, all nodes return in the same round.
    """
    place = await acknowledged_broadcast(radio, label.tree, True if label.root else None)
    bits = await collect(radio, place, label.share, slot=1, slots=1) if label.share else ""
    result = await broadcast(radio, label.tree.broadcast, "result", bits if label.root else None)
    if together:
        await wait_for_all(radio, result, place)
    return read(result.value)


def message_in(stored: str) -> str | bytes | int:
    kind = stored[:2]
    content = stored[2:]
    if kind == BIT_STRING:
        return content
    number = int(content or "0", 2)
    if kind == NUMBER:
        return number
    data = number.to_bytes(len(content) // 8)
    return data if kind == BYTES else data.decode("utf-8", "surrogatepass")


async def label_message(radio: Radio, bits: str) -> str | bytes | int:
    """Output the stored message, within 5t rounds."""
    return await recover(radio, STORED.read(bits), message_in)
