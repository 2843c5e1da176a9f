"""Cooja's simulations: motes with positions, and a radio medium with a range or with links."""

from radioactors.readers.builder import Builder
from radioactors.readers.formats.elements import XmlReader
from radioactors.readers.numbers import to_number
from radioactors.readers.text import Text
from radioactors.support.errors import InputError


def read(text: Text, builder: Builder) -> None:
    reader = _Reader(builder)
    reader.read(text)
    builder.directed = True
    builder.mirrored = True
    for edge in reader.edges:
        ends = edge.pop("source", ""), edge.pop("radio", "")
        if not all(end in builder.numbers for end in ends):
            raise InputError(f"the radio medium links {ends[0]!r} and {ends[1]!r}: no such motes")
        builder.link(*ends, edge)
    builder.needs_range = not reader.edges
    if builder.range is None and reader.range > 0 and not reader.edges:
        builder.range = reader.range
        builder.notes.append(f"took the radio medium's range, {reader.range:g}")
    if "mobility" in text.head.lower():
        builder.warnings.append("the motes may move; took their first positions")


class _Reader(XmlReader):
    """An XML reader that collects the motes, the radio range and the links of a simulation."""

    def __init__(self, builder: Builder) -> None:
        super().__init__(builder)
        self.range = 0.0
        self.edges: list[dict[str, str]] = []
        self._fields: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self.open and tag != "simconf":
            self.refuse(f"this XML is <{tag}>, not a Cooja simulation")
        if tag in ("mote", "edge"):
            self._fields = {}
        elif tag == "pos":  # newer versions write attributes where older ones write elements
            self._fields.update(attributes)

    def end(self, tag: str, content: str) -> None:
        if "simulation" not in self.open:  # the plugins mention motes too
            return
        if tag == "transmitting_range":
            self.range = to_number(content)
        elif tag == "edge" and "radiomedium" in self.open:
            self.edges.append(self._fields)
            self._fields = {}
        elif tag == "mote":
            name = self._fields.get("id") or str(len(self.builder.numbers) + 1)
            if name in self.builder.numbers:
                self.refuse(f"two motes have the id {name!r}")
            self.builder.node(name)
            self.builder.place_by(name, self._fields)
        elif content:
            self._fields[tag] = content
