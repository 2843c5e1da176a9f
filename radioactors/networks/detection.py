"""Telling a file's format from its content and its name."""

import re
from pathlib import PurePath

from radioactors.networks.formats.graph6 import is_whole_graph6

_COMMENTS = r"(?:\s++|[#%][^\n]*+|//[^\n]*+|/\*.*?\*/)*+"
_SIGNATURES = {
    "gexf": r"\s*(?:<[?!][^>]*+>\s*+)*+<(?:\w+:)?gexf\b",
    "graphml": r"\s*<(?:\?xml|!|(?:\w+:)?graphml\b|html\b)",
    "json": r"""\s*(?:\{\s*(?:["'}]|\Z)|\[\s*(?:[\[{\]]|\Z))""",
    "mtx": r"\s*%+\s*MatrixMarket",
    "pajek": _COMMENTS + r"\*(?:network|vertices)\b",
    "gml": _COMMENTS + r'(?:(?!graph\b)\w++\s++(?:"[^"]*+"|[\d.]++)\s++)*+graph\s*\[',
    "dot": _COMMENTS + r'(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|[\w.]+)?' + _COMMENTS + r"\{",
    "dimacs": r"(?:\s++|[c#%][^\n]*+)*+p[ \t]+[a-z]{2,}[ \t]+\d+[ \t]+\d+",
    "sparse6": r"\s*(?:>>sparse6<<|:[?-~]+\s*\Z)",
    "graph6": r"\s*>>graph6<<",
}
_SUFFIXES = {
    ".adj": "adjlist",
    ".adjlist": "adjlist",
    ".dot": "dot",
    ".edgelist": "edgelist",
    ".edges": "edgelist",
    ".g6": "graph6",
    ".gexf": "gexf",
    ".gml": "gml",
    ".graphml": "graphml",
    ".gv": "dot",
    ".json": "json",
    ".s6": "sparse6",
}


def detect(text: str, filename: str) -> str | None:
    """The format, or `None` for a table whose kind only its cells can tell."""
    for name, signature in _SIGNATURES.items():
        if re.match(signature, text, re.IGNORECASE | re.DOTALL):
            return name
    if by_name := _SUFFIXES.get(PurePath(filename.lower().removesuffix(".gz")).suffix):
        return by_name
    return "graph6" if is_whole_graph6(text.strip()) else None
