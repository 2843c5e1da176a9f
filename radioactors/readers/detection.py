"""The file formats: how each is recognised, and what reads it."""

import io
import re
from collections.abc import Callable
from itertools import islice
from pathlib import PurePath
from typing import NamedTuple

from radioactors.readers.builder import Builder
from radioactors.readers.formats import (
    cooja,
    dimacs,
    dot,
    gml,
    graph6,
    json_networks,
    matrix_market,
    metis,
    pajek,
    simulators,
    tsplib,
    xml_graphs,
)
from radioactors.readers.lookalikes import refuse_lookalikes
from radioactors.readers.tables import workbooks
from radioactors.readers.tables.reading import TABLE_FORMATS, read_k7, read_table
from radioactors.readers.text import Text, content_of
from radioactors.support.errors import unknown
from radioactors.support.flags import changed

_COMMENTS = r"(?:\s++|[#%][^\n]*+|//[^\n]*+|/\*.*?\*/)*+"
_PROLOG = r"\s*(?:<!--.*?-->\s*+|<[?!][^>]*+>\s*+)*+"
_TITLE_LINES = 12
_TABLE_OPTIONS = ("delimiter", "header", "columns", "comments")


class _Format(NamedTuple):
    """A file format: its reader, and how its files are recognised."""

    read: Callable[[Text, Builder], None]
    signature: str | None
    """How such a file begins."""
    suffixes: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    """Those that it heeds, of the options that not all formats do."""


_FORMATS = {
    "k7": _Format(
        read_k7, r"\s*\{[^\n]*\}[ \t]*\n[^\n{]*\bsrc\b[^\n]*\bdst\b", (".k7",), _TABLE_OPTIONS
    ),
    "json": _Format(
        json_networks.read,
        r"""\s*(?:\{\s*(?:["'}]|\Z)|\[\s*(?:[\[{\]]|\Z))""",
        (".json", ".geojson", ".cyjs"),
        ("node_key",),
    ),
    "cooja": _Format(cooja.read, _PROLOG + r"<simconf\b", (".csc",)),
    "gexf": _Format(xml_graphs.read, _PROLOG + r"<(?:\w+:)?gexf\b", (".gexf",)),
    "graphml": _Format(
        xml_graphs.read, r"\s*<(?:\?xml|!|(?:\w+:)?graphml\b|html\b)", (".graphml",)
    ),
    "mtx": _Format(matrix_market.read, r"\s*%+\s*MatrixMarket"),
    "pajek": _Format(pajek.read, _COMMENTS + r"\*(?:network|vertices)\b"),
    "gml": _Format(
        gml.read,
        _COMMENTS + r'(?:(?!graph\b)\w++\s++(?:"[^"]*+"|[\d.]++)\s++){0,20}+graph\s*\[',
        (".gml",),
    ),
    "dot": _Format(
        dot.read,
        _COMMENTS + r'(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|[\w.]+)?' + _COMMENTS + r"\{",
        (".dot", ".gv"),
    ),
    "dimacs": _Format(dimacs.read, r"(?:\s++|[c#%][^\n]*+)*+p[ \t]+[a-z]{2,}[ \t]+\d+[ \t]+\d+"),
    "tsplib": _Format(tsplib.read, r"\s*(?:\w++[ \t]*+:[^\n]*+\s++)++[A-Z_]+_SECTION"),
    "tossim": _Format(
        simulators.read_tossim,
        _COMMENTS + r"(?:gain[ \t]+\d+[ \t]+\d+|noise[ \t]+\d+[ \t]+-[\d.]+)[ \t]+\S+\s",
    ),
    "ns2": _Format(simulators.read_ns2, r"(?=.*?\$\w+(?:\(\w+\))?[ \t]+set[ \t]+X_[ \t])"),
    "sinalgo": _Format(simulators.read_sinalgo, r"(?=.*?#####-+ start of node pos)"),
    "metis": _Format(metis.read, None, (".metis",)),
    "sparse6": _Format(graph6.read, r"\s*(?:>>sparse6<<|:[?-~]+\s*\Z)", (".s6",)),
    "graph6": _Format(graph6.read, r"\s*>>graph6<<", (".g6",)),
}
_TABLE_SUFFIXES = {
    ".adj": "adjlist",
    ".adjlist": "adjlist",
    ".edgelist": "edgelist",
    ".edges": "edgelist",
    ".sif": "sif",
}
FORMATS = (*TABLE_FORMATS, *_FORMATS)


def read_file(path: str, builder: Builder) -> None:
    options = builder.options
    heeded: tuple[str, ...] = _TABLE_OPTIONS
    if options.format is not None and options.format not in FORMATS:
        raise unknown("format", options.format, FORMATS)
    content = content_of(path, options.limits)
    facts = builder.facts
    facts["format"] = ""
    if workbooks.is_workbook(content):
        text = workbooks.as_text(content, builder)
        format = options.format
        heeded += ("sheet",)
    else:
        text = Text.of(content, options.encoding).below(options.skip_lines)
        facts["encoding"] = text.encoding
        if not (options.encoding or text.encoding.startswith("utf")):
            builder.notes.append(f"took the text for {text.encoding}")
        format, text = (options.format, text) if options.format else _detect(text, path, builder)
    if format in _FORMATS:
        facts["format"] = format
        heeded = _FORMATS[format].options
        _FORMATS[format].read(text, builder)
    else:
        facts["format"] = read_table(text, format, builder, "\t" if "sheet" in facts else None)
    for name in changed(options):
        if name in (*_TABLE_OPTIONS, "sheet", "node_key") and name not in heeded:
            flag = name.replace("_", "-")
            builder.warnings.append(f"--{flag} does not apply to {facts['format']}")


def _detect(text: Text, path: str, builder: Builder) -> tuple[str | None, Text]:
    """Return the format and the text. The format is `None` for a table that only cells can tell."""
    head = text.head
    suffix = PurePath(path.lower().removesuffix(".gz")).suffix
    given = changed(builder.options)
    if format := _by_signature(head, 0):
        # The rows of these could be a table's, and the user says that they are.
        is_table = format in ("tossim", "sinalgo") and ("columns" in given or "delimiter" in given)
        return None if is_table else format, text
    by_name = {each: name for name, format in _FORMATS.items() for each in format.suffixes}
    starts = (line.end() for line in re.finditer(r"\S[^\n]*\n", head))
    for _, start in zip(range(_TITLE_LINES), starts, strict=False):
        if (format := _by_signature(head, start)) and format != "sparse6":
            titles = head.count("\n", 0, start)
            builder.warnings.append(
                f"passed over what is above line {titles + 1}, to read {format}"
            )
            return format, text.below(titles)
    if format := (by_name | _TABLE_SUFFIXES).get(suffix):
        return format, text
    if given.keys().isdisjoint(("columns", "range")) and metis.resembles(head, suffix == ".graph"):
        builder.notes.append("read it as METIS: line k below the counts lists node k's neighbours")
        return "metis", text
    data = list(islice(graph6.data_lines(enumerate(io.StringIO(head))), _TITLE_LINES))
    # A format like graph6 is read as graph6 too, so that the reader can say what it is.
    are_graphs = all(graph6.is_one_graph(line) or graph6.similar_format(line) for _, line in data)
    if data and are_graphs:
        return "graph6", text
    if "columns" not in given:
        refuse_lookalikes(head)
    return None, text


def _by_signature(head: str, start: int) -> str | None:
    for name, format in _FORMATS.items():
        pattern = re.compile(format.signature or "(?!)", re.IGNORECASE | re.DOTALL)
        has_looked_ahead = start and pattern.pattern.startswith("(?=")
        if not has_looked_ahead and pattern.match(head, start):
            return name
    return None
