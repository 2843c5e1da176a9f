"""The words that people put above their columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_NOUN = "(?:node|vertex|station|router|sensor|device|host)?(?:id|name|label)?"
_PAIRS = [
    (re.compile(_NOUN + source + _NOUN), re.compile(_NOUN + target + _NOUN))
    for source, target in (
        ("(?:source|src|origin)", "(?:target|tgt|trg|dst|dest|destination|sink)"),
        ("from", "to"),
        ("start", "(?:end|stop)"),
        ("tail", "head"),
        ("(?:sender|transmitter|tx)", "(?:receiver|recipient|rx)"),
        ("parent", "child"),
        ("von", "nach"),
        ("quelle", "ziel"),
        ("u", "v"),
        ("i", "j"),
    )
]
_NUMBERED = re.compile("(node|vertex|id|nodeid|name|end|endpoint|v|n)([1a])")
_UNIT = "(?:coord|coordinate|pos|position)?(?:m|km|cm|mm|ft|deg|degrees)?"
_AXES = {
    axis: re.compile(f"(?:pos|position|coord)?(?:{words}){_UNIT}")
    for axis, words in {
        "x": "x|easting",
        "y": "y|northing",
        "z": "z",
        "lat": "lat|latitude",
        "lon": "lon|lng|long|longitude",
    }.items()
}
_ID_WORDS = (".*id", "node|vertex|name|label|station|router|sensor|mote|device", ".*name")


class PositionColumns(NamedTuple):
    name: int | None
    axes: tuple[int, ...]
    geographic: bool
    """If so, the axes are latitude and longitude, in that order."""


def _plain(cells: Sequence[str]) -> list[str]:
    return [re.sub(r"[\W_]+", "", cell[:60].lower()) for cell in cells]


def edge_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """The columns of an edge's two ends, if `cells` is a header that names them.

    >>> edge_columns(["Weight", "To", "From"]), edge_columns(["a", "b"])
    ((2, 1), None)
    """
    words = _plain(cells)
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
    """The columns of a node's name and coordinates, if `cells` is a header that names them."""
    words = _plain(cells)
    found = {
        axis: place
        for place, word in reversed(list(enumerate(words)))
        for axis, pattern in _AXES.items()
        if pattern.fullmatch(word)
    }
    geographic = not {"x", "y"} <= found.keys()
    if geographic and not {"lat", "lon"} <= found.keys():
        return None
    wanted = ("lat", "lon") if geographic else ("x", "y", "z")
    axes = tuple(found[axis] for axis in wanted if axis in found)
    named = [p for ids in _ID_WORDS for p, word in enumerate(words) if re.fullmatch(ids, word)]
    return PositionColumns(next(iter(named), None if 0 in found.values() else 0), axes, geographic)
