"""Writing a network as GraphML or as an edge list."""

import csv
import gzip
import io
import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any, Final
from unicodedata import is_normalized

import networkx as nx

from radioactors.networks.directions import unfolded
from radioactors.networks.graph import Graph
from radioactors.readers.headings import MEASURE, RATIO, quality_kind
from radioactors.support.cells import guarded
from radioactors.support.errors import InputError
from radioactors.support.files import write_whole

_EDGE_LIST_DELIMITERS = {".csv": ",", ".tsv": "\t", ".txt": " ", ".edgelist": " ", ".edges": " "}


def save_network(graph: Graph, path: Path) -> None:
    """Write `graph` in the format that the name's ending calls for, gzipped after ``.gz``."""
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix == ".graphml":
        text = _graphml(graph)
    elif suffix in _EDGE_LIST_DELIMITERS:
        text = _edge_list(graph, _EDGE_LIST_DELIMITERS[suffix])
    else:
        endings = ", ".join([".graphml", *_EDGE_LIST_DELIMITERS])
        raise InputError(f"{path}: the name must end in one of {endings}")
    data = text.encode("utf-8", "backslashreplace")
    write_whole(path, gzip.compress(data, mtime=0) if path.suffix.lower() == ".gz" else data)


def _measured(graph: Graph) -> list[tuple[Hashable, Hashable, dict[str, Any]]]:
    """Return each direction of each link, if the file had more to say of them than a weight."""
    column = graph.graph.get("quality")
    is_measured = column and (
        quality_kind(column) in (RATIO, MEASURE) or nx.get_edge_attributes(graph, "prr")
    )
    return list(unfolded(graph)) if is_measured else []


def _graphml(graph: Graph) -> str:
    plain: Graph = nx.DiGraph() if _measured(graph) else nx.Graph()
    for node, attributes in graph.nodes(data=True):
        if re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\ud800-\udfff]", str(node)):
            raise InputError(f"XML cannot hold the name {node!r}; save an edge list instead")
        position = map(float, attributes.get("pos", ()))
        if squeeze := graph.graph.get("longitude_squeeze"):
            plain.add_node(node, **dict(zip(("lon", "lat"), position, strict=False)))
            if "lon" in plain.nodes[node]:
                plain.nodes[node]["lon"] /= squeeze
        else:
            plain.add_node(node, **dict(zip("xyz", position, strict=False)))
    plain.add_edges_from(_measured(graph) or graph.edges)
    written = io.BytesIO()
    nx.write_graphml_xml(plain, written)
    text = written.getvalue().decode()
    # Reading a file composes its accents, but not those that are written as references.
    is_stable = is_normalized("NFC", text) and "\ufeff" not in text
    return text if is_stable else text.encode("ascii", "xmlcharrefreplace").decode()


def _edge_list(graph: Graph, delimiter: str) -> str:
    """Return the graph as an edge list.

    With spaces, the header is a comment, for NetworkX's sake.
    """
    text = io.StringIO()
    measured = [] if delimiter == " " else _measured(graph)
    further = [name for name in ("quality", "prr") if any(name in link[2] for link in measured)]
    heading = delimiter.join(["source", "target", *further])
    text.write(f"# {heading}\n" if delimiter == " " else f"{heading}\n")
    plain_names = all(re.fullmatch(r"[\w.:/@-]+", str(node)) for node in graph)
    quoting: Final = csv.QUOTE_MINIMAL if plain_names else csv.QUOTE_ALL
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    # In a table, a delivery ratio of 0 would mean that there is no link.
    rows = [
        (*ends, *(data.get(k) or ("" if k == "prr" else data.get(k)) for k in further))
        for *ends, data in measured
    ]
    writer.writerows(
        (guarded(str(u)), guarded(str(v)), *rest) for u, v, *rest in rows or graph.edges
    )
    writer.writerows([guarded(str(node))] for node in nx.isolates(graph))
    return text.getvalue()
