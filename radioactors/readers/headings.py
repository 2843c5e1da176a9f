"""The words that people put above their columns, and use as keys in JSON."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

_NOUN = "(?:node|vertex|station|router|sensor|device|host|mote)?"
_NOUN += "(?:id|name|label|ip|mac|(?:ieee)?addr(?:ess)?)?"
_PAIRS = [
    (re.compile(f"{_NOUN}(?:{source}){_NOUN}"), re.compile(f"{_NOUN}(?:{target}){_NOUN}"))
    for source, target in (
        ("source|src|origin", "target|tgt|trg|dst|dest|destination|sink"),
        ("from", "to"),
        ("start", "end|stop"),
        ("tail", "head"),
        ("sender|transmitter|tx", "receiver|recipient|rx"),
        ("parent", "child"),
        ("node|mote|router", "neighbou?r|peer"),
        ("local", "remote"),
        ("dest", "lasthop"),
        ("von", "nach"),
        ("quelle", "ziel"),
        ("u", "v"),
        ("i", "j"),
    )
]
_NUMBERED = re.compile("(node|vertex|id|nodeid|name|end|endpoint|mote|v|n)([1a])")
_PLACE = "(?:coord|coordinate|pos|position|loc|location)?"
_AXES = {
    axis: re.compile(f"{_PLACE}(?:{words}){_PLACE}(?:m|km|cm|mm|ft|deg|degrees)?")
    for axis, words in {
        "x": "x|easting",
        "y": "y|northing",
        "z": "z",
        "lat": "lat|latitude",
        "lon": "lon|lng|long|longitude",
    }.items()
}
_IDS = (
    "id|(?:node|mote)(?:id)?",
    ".*id|(?:ieee|mac)(?:addr|address)?|key",
    "vertex|name|label|station|router|sensor|device",
    ".*name|.*addr(?:ess)?|ip",
)
_TIME = re.compile("t|(?:date)?time(?:stamp|s|ms)?|date|ts|epoch|step|round|frame|asn")
_NO_NODES = re.compile("|index|idx|row|no|nr|seq|unnamed0|ch|channel|freq|frequency|type|count")

_STATISTIC = "(?:mean|avg|average|median|link)?"
RATIO, MEASURE, WEIGHT = range(3)
"""The kinds of a link's quality, the most telling first."""
_QUALITIES = [
    re.compile(f"{_STATISTIC}(?:{words}){_STATISTIC}(?:db|dbm|pct|percent)?")
    for words in (
        "prr|pdr|psr|tq|lq|reliability|prob|probability|ratio"
        "|(?:packet)?(?:delivery|reception|success)(?:ratio|rate|probability)?",
        "quality|rssi?|gain|snr|sinr|lqi|signal(?:strength)?",
        "weight|value",
    )
]


class PositionColumns(NamedTuple):
    """The indices of the columns that hold a node's name and its coordinates."""

    name: int | None
    axes: tuple[int, ...]
    geographic: bool
    """If so, the axes are latitude and longitude, in that order."""


@lru_cache(maxsize=1000)
def plain(cell: str) -> str:
    return re.sub(r"[\W_]+", "", cell[:60].lower())


def edge_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns of an edge's two ends, if `cells` is a header that names them.

    >>> edge_columns(["Weight", "To", "From"]), edge_columns(["a", "b"])
    ((2, 1), None)
    """
    words = list(map(plain, cells))
    for source, target in _PAIRS:
        sources = [place for place, word in enumerate(words) if source.fullmatch(word)]
        targets = [place for place, word in enumerate(words) if target.fullmatch(word)]
        if sources and targets:
            return sources[0], targets[0]
    for place, word in enumerate(words):
        if first := _NUMBERED.fullmatch(word):
            second = first[1] + ("2" if first[2] == "1" else "b")
            if second in words:
                return place, words.index(second)
    return None


def position_columns(cells: Sequence[str]) -> PositionColumns | None:
    """Return the columns of a node's name and coordinates, if `cells` is a header
    that names them.
    """
    found = {axis: place for place, cell in [*enumerate(cells)][::-1] if (axis := axis_of(cell))}
    geographic = not {"x", "y"} <= found.keys()
    if geographic and not {"lat", "lon"} <= found.keys():
        return None
    wanted = ("lat", "lon") if geographic else ("x", "y", "z")
    axes = tuple(found[axis] for axis in wanted if axis in found)
    name = min(range(len(cells)), key=lambda place: id_rank(cells[place]))
    if not is_id(cells[name]):
        free = (p for p, cell in enumerate(cells[:2]) if not (axis_of(cell) or is_time(cell)))
        return PositionColumns(None if 0 in found.values() else next(free, None), axes, geographic)
    return PositionColumns(name, axes, geographic)


@lru_cache(maxsize=1000)
def axis_of(cell: str) -> str | None:
    return next((axis for axis, words in _AXES.items() if words.fullmatch(plain(cell))), None)


def id_rank(cell: str) -> int:
    """Return how likely the word is to head the nodes' names. 0 is the most likely."""
    ranks = (rank for rank, words in enumerate(_IDS) if re.fullmatch(words, plain(cell)))
    return next(ranks, len(_IDS))


def is_id(cell: str) -> bool:
    return id_rank(cell) < len(_IDS)


def is_time(cell: str) -> bool:
    return bool(_TIME.fullmatch(plain(cell)))


@lru_cache(maxsize=1000)
def quality_kind(cell: str) -> int | None:
    """Return `RATIO`, `MEASURE` or `WEIGHT`, if the word names a quality of a link."""
    kinds = (kind for kind, words in enumerate(_QUALITIES) if words.fullmatch(plain(cell)))
    return next(kinds, None)


def names_no_nodes(cell: str) -> bool:
    return bool(_NO_NODES.fullmatch(plain(cell))) or is_time(cell) or quality_kind(cell) is not None
