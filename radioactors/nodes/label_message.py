"""A message that no node knows at first, stored in shares along the deepest broadcast path.

Source: Lemma 2 of the paper.
"""

from typing import NamedTuple, Self

from radioactors.model.labels import LabelReader, flags
from radioactors.model.radio import Radio
from radioactors.nodes.collect import collect
from radioactors.nodes.exec_ack import AckLabel, acknowledged_broadcast
from radioactors.nodes.executor import broadcast

# The first two stored bits say how to read the others.
BIT_STRING, TEXT, BYTES, NUMBER = "00", "01", "10", "11"


class StoredLabel(NamedTuple):
    root: bool
    tree: AckLabel
    share: str
    """Empty at the nodes that are not marked."""

    def pack(self) -> str:
        return flags(self.root) + self.tree.pack() + self.share

    @classmethod
    def read(cls, reader: LabelReader) -> Self:
        return cls(reader.flag(), AckLabel.read(reader), reader.rest())


async def recover(radio: Radio, label: StoredLabel) -> str:
    """Return, at every node, the bit string that the labels hold between them."""
    place = await acknowledged_broadcast(radio, label.tree, True if label.root else None)
    bits = await collect(radio, place, label.share, slot=1, slots=1) if label.share else ""
    informed = await broadcast(radio, label.tree.broadcast, "result", bits if label.root else None)
    return str(informed.value)


async def label_message(radio: Radio, bits: str) -> str | bytes | int:
    """Output the stored message, within 5t rounds."""
    stored = await recover(radio, StoredLabel.read(LabelReader(bits)))
    kind, content = stored[:2], stored[2:]
    if kind == BIT_STRING:
        return content
    number = int(content or "0", 2)
    if kind == NUMBER:
        return number
    data = number.to_bytes(len(content) // 8)
    return data if kind == BYTES else data.decode("utf-8", "surrogatepass")
