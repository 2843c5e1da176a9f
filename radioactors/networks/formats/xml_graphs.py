"""GraphML and GEXF, which both name nodes by `id` and join them by `source` and `target`."""

from typing import NoReturn
from xml.parsers import expat

from radioactors.networks.builder import Builder
from radioactors.networks.limits import enforce
from radioactors.support.errors import InputError


def read(text: str, builder: Builder) -> None:
    _Reader(builder).read(text)


class _Reader:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._entity
        self._open: list[str] = []
        self._graphs = 0
        self._blank_lines = 0
        self._key_names: dict[str, str] = {}
        self._nodes: list[tuple[str, dict[str, str]]] = []  # the open ones, with their data
        self._data: list[str] = []
        self._data_name = ""

    def read(self, text: str) -> None:
        document = text.lstrip()
        self._blank_lines = text.count("\n", 0, len(text) - len(document))
        try:
            self._parser.Parse(document, True)
        except expat.ExpatError as error:
            self._refuse(f"broken or cut-off XML: {expat.ErrorString(error.code)}")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        inside = self._open[-1] if self._open else None
        self._open.append(tag)
        if len(self._open) > self._builder.limits.nesting:
            enforce(self._builder.limits, nesting=len(self._open))
        if inside is None and tag not in ("graphml", "gexf"):
            self._refuse(f"this XML is <{tag}>, not GraphML or GEXF")
        elif tag == "edge":
            self._builder.link(self._need(attributes, "source"), self._need(attributes, "target"))
        elif tag == "node":
            self._nodes.append((self._need(attributes, "id"), {}))
            self._builder.node(attributes["id"])
        elif tag == "graph" and len(self._open) == 2:
            self._start_graph(attributes)
        elif tag == "hyperedge":
            self._refuse("a radio network has no hyperedges")
        elif tag == "key":
            self._key_names[attributes.get("id", "")] = attributes.get("attr.name", "")
        elif tag == "data" and inside == "node":
            self._data, self._data_name = [], self._key_names.get(attributes.get("key", ""), "")
        elif tag in ("position", "Geometry") and self._nodes:
            self._nodes[-1][1].update(attributes)

    def _start_graph(self, attributes: dict[str, str]) -> None:
        self._graphs += 1
        if self._graphs > 1:
            self._refuse("a second graph begins; keep one graph in a file")
        default = attributes.get("edgedefault") or attributes.get("defaultedgetype")
        self._builder.directed = default == "directed"

    def _characters(self, text: str) -> None:
        if self._data_name:
            self._data.append(text)

    def _end(self, _: str) -> None:
        tag = self._open.pop()
        if tag == "node":
            name, data = self._nodes.pop()
            if data:
                self._builder.place_by(name, data)
        elif tag == "data" and self._data_name:
            self._nodes[-1][1][self._data_name] = "".join(self._data)
            self._data_name = ""

    def _entity(self, name: str, *_: object) -> None:
        self._refuse(f"the XML declares the entity {name!r}; entities can expand without limit")

    def _need(self, attributes: dict[str, str], name: str) -> str:
        if name not in attributes:
            self._refuse(f"<{self._open[-1]}> has no {name}")
        return attributes[name]

    def _refuse(self, cause: str) -> NoReturn:
        line = self._parser.CurrentLineNumber + self._blank_lines
        raise InputError(f"line {line}: {cause}") from None
