"""GraphML and GEXF, which both name nodes by `id` and join them by `source` and `target`."""

from radioactors.readers.builder import Builder
from radioactors.readers.formats.elements import XmlReader
from radioactors.readers.text import Text

_DIRECTED = {"true": True, "directed": True, "false": False, "undirected": False, "mutual": False}


def read(text: Text, builder: Builder) -> None:
    _Reader(builder).read(text)


class _Reader(XmlReader):
    """An XML reader that passes the nodes and edges of GraphML or GEXF to a builder."""

    def __init__(self, builder: Builder) -> None:
        super().__init__(builder)
        self._directed: bool | None = None
        self._key_names: dict[str, str] = {}
        self._records: list[tuple[dict[str, str], dict[str, str]]] = []
        """The open nodes and edges: the attributes of each, and its data."""
        self._key = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self.open and tag not in ("graphml", "gexf"):
            self.refuse(f"this XML is <{tag}>, not GraphML, GEXF or a Cooja simulation")
        elif tag in ("node", "edge"):
            for name in ("id",) if tag == "node" else ("source", "target"):
                if name not in attributes:
                    self.refuse(f"<{tag}> has no {name}")
                self.builder.node(attributes[name])
            self._records.append((attributes, {}))
        elif tag == "graph" and len(self.open) == 1:
            if self._directed is not None:
                self.refuse("a second graph begins; keep one graph in a file")
            default = attributes.get("edgedefault") or attributes.get("defaultedgetype")
            self._directed = default == "directed"
        elif tag == "hyperedge":
            self.refuse("a radio network has no hyperedges")
        else:
            self._start_data(tag, attributes)

    def _start_data(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "key":
            self._key_names[attributes.get("id", "")] = attributes.get("attr.name", "")
        elif tag == "attributes":  # GEXF numbers those of nodes and those of edges apart
            self._key = attributes.get("class", "")
        elif tag == "attribute":
            self._key_names[f"{self._key} {attributes.get('id')}"] = attributes.get("title", "")
        elif tag == "data":
            self._key = self._key_names.get(attributes.get("key", ""), "")
        elif tag == "attvalue" and self._records:
            name = self._key_names.get(f"{self.open[-2]} {attributes.get('for')}", "")
            self._records[-1][1][name] = attributes.get("value", "")
        elif tag in ("position", "Geometry") and self._records:
            self._records[-1][1].update({k: v for k, v in attributes.items() if k in ("x", "y")})

    def end(self, tag: str, content: str) -> None:
        if tag == "node":
            attributes, data = self._records.pop()
            self.builder.place_by(attributes["id"], data)
        elif tag == "edge":
            attributes, data = self._records.pop()
            stated = attributes.get("directed") or attributes.get("type", "")
            self.builder.directed = _DIRECTED.get(stated, bool(self._directed))
            self.builder.link(attributes["source"], attributes["target"], attributes | data)
        elif tag == "data" and self.open[-1] in ("node", "edge"):
            self._records[-1][1][self._key] = content
