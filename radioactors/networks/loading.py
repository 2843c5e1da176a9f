"""`load_network`: from a file, standard input, a spec or a graph, to a simple graph."""

import os
import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from radioactors.networks import specs
from radioactors.networks.builder import Builder
from radioactors.networks.connectivity import directed_graph, largest_piece, simple_graph
from radioactors.networks.detection import detect
from radioactors.networks.formats import (
    dimacs,
    dot,
    gml,
    graph6,
    matrix_market,
    node_link,
    pajek,
    xml_graphs,
)
from radioactors.networks.graph import Graph, Network
from radioactors.networks.limits import Limits
from radioactors.networks.options import ReadOptions
from radioactors.networks.tables.reading import TABLE_FORMATS, read_table
from radioactors.networks.text import decode, read_bytes
from radioactors.support.errors import InputError, NetworkWarning, unknown
from radioactors.support.garbage import rare_garbage_collection

NetworkSource: TypeAlias = "Graph | str | os.PathLike[str]"

_READERS: dict[str, Callable[[str, Builder], None]] = {
    "json": node_link.read,
    "graphml": xml_graphs.read,
    "gexf": xml_graphs.read,
    "gml": gml.read,
    "dot": dot.read,
    "pajek": pajek.read,
    "mtx": matrix_market.read,
    "dimacs": dimacs.read,
    "graph6": graph6.read,
    "sparse6": graph6.read,
}
FORMATS = (*TABLE_FORMATS, *_READERS)


class Reading(NamedTuple):
    graph: Graph
    facts: dict[str, str]
    """How the input was read: its format, encoding, header and so on."""
    warning: str = ""

    @property
    def network(self) -> Network:
        return Network.of(self.graph)


def load_network(
    source: NetworkSource,
    *,
    seed: int = 0,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    skip_lines: int = 0,
    columns: Sequence[str | int] | None = None,
    range: float | None = None,
    largest_component: bool = False,
    limits: Limits | None = None,
) -> Graph:
    """Read a file (``-`` is standard input) or build a spec, as a simple undirected graph.

    Names from a file are strings; a spec's nodes are 0 to n - 1. Positions, where they are known,
    are the node attribute ``pos``. Whatever had to be dropped is told in one `NetworkWarning`. A
    file that could mean two graphs raises an `InputError` that names the option to pass.

    Args:
        seed: For the random families, unless the spec has its own.
        format: Overrides what the name and the content suggest. See docs/networks.md.
        encoding: Overrides the byte-order mark, UTF-8 and Windows-1252.
        delimiter: What separates a table's cells: a character, "tab" or "space".
        header: Whether a table's first row is a header.
        skip_lines: Lines to pass over at the top of a table.
        columns: The two ends, or an id and coordinates: by name, or by number from 1.
        range: The radio range for a file of positions; in metres for latitude and longitude.
        largest_component: Keep only the largest connected piece.
        limits: Raises or lowers the limits on size.

    >>> len(load_network("grid:30x30"))
    900
    """
    options = ReadOptions(
        format=format,
        encoding=encoding,
        delimiter=delimiter,
        header=header,
        skip_lines=skip_lines,
        columns=columns,
        range=range,
        largest_component=largest_component,
        limits=limits or Limits(),
    )
    return load(source, options, seed).graph


def is_spec(source: object) -> bool:
    return isinstance(source, str) and not os.path.isfile(source) and specs.looks_like_spec(source)


@rare_garbage_collection()
def load(source: NetworkSource, options: ReadOptions, seed: int, directed: bool = False) -> Reading:
    if not isinstance(source, str | os.PathLike):
        reading = Reading(
            (directed_graph if directed else simple_graph)(source), {"format": "graph"}
        )
    elif is_spec(source):
        reading = Reading(specs.generate(str(source), seed, options.limits), {"format": "spec"})
    else:
        reading = _read_file(os.fspath(source), options)
    if directed and not reading.graph.is_directed():
        reading = reading._replace(graph=directed_graph(reading.graph))
    if reading.warning:
        warnings.warn(reading.warning, NetworkWarning, stacklevel=4)
    if options.largest_component:
        piece = largest_piece(reading.graph)
        reading.facts["kept"] = f"the largest piece, {len(piece)} of {len(reading.graph)} nodes"
        return reading._replace(graph=piece)
    return reading


def _read_file(path: str, options: ReadOptions) -> Reading:
    if options.format is not None and options.format not in FORMATS:
        raise unknown("format", options.format, FORMATS)
    name = "standard input" if path == "-" else path
    builder = Builder(options.limits)
    try:
        text, encoding = decode(read_bytes(path, options.limits), options.encoding)
        format = _read_text(text, options.format or detect(text, path), options, builder)
        graph = builder.finish()
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except RecursionError:
        raise InputError(f"{name}: the nesting is too deep to read") from None
    facts = {"format": format, "encoding": encoding, **builder.facts}
    warning = f"{name}: {'; '.join(builder.warnings)}" if builder.warnings else ""
    return Reading(graph, facts, warning)


def _read_text(text: str, format: str | None, options: ReadOptions, builder: Builder) -> str:
    if options.range is not None and format not in ("positions", "latlon"):
        if format is not None:
            raise InputError(f"--range is for a table of positions, and this is read as {format}")
        format = "positions"
    if format is None or format in TABLE_FORMATS:
        return read_table(text, format, options, builder)
    _READERS[format](text, builder)
    return format
