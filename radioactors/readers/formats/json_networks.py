"""Networks in JSON: finding the list of links or of positions, however it is wrapped."""

import json
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from radioactors.networks.limits import enforce
from radioactors.readers.builder import Builder
from radioactors.readers.formats import json_links, json_positions
from radioactors.readers.formats.json_records import Record, flat, has_ends, records_of
from radioactors.readers.text import Text
from radioactors.support.errors import InputError

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}
_LINKS = ("links", "edges", "connections")
_NODES = ("nodes", "vertices", "devices")
_WRAPPERS = 4  # the most levels round the lists


def read(text: Text, builder: Builder) -> None:
    document = _parse(text.whole(), builder)
    wrappers = list(_wrappers(document))
    holders = [(path, each) for path, each in wrappers if _under(each, _LINKS) is not None]
    holders = [holder for holder in holders if _under(holder[1], _LINKS)] or holders
    holders = [holder for holder in holders if len(holder[0]) == len(holders[0][0])]
    if len(holders) > 1:
        places = " and ".join(".".join(path) for path, _ in holders[:2])
        raise InputError(f"the JSON holds several networks, such as {places}; keep one")
    if holders:
        path, holder = holders[0]
        if path:
            builder.notes.append(f"took the network under {'.'.join(path)}")
        builder.directed = flat(holder).get("directed") is True
        # Some keep the nodes a level above the links.
        above = (each for at, each in wrappers[::-1] if at == path[: len(at)])
        nodes: Any = next(filter(None, (_under(each, _NODES) for each in above)), [])
        json_links.read(records_of(nodes), _under(holder, _LINKS), builder)
    elif builder.range is None and (mixed := _with_links(document, wrappers)):
        is_link = [isinstance(item, list) or has_ends(flat(item)) for item in mixed]
        nodes = [item for item, link in zip(mixed, is_link, strict=True) if not link]
        links = [item for item, link in zip(mixed, is_link, strict=True) if link]
        json_links.read(records_of(nodes), links, builder)
    else:
        json_positions.read(document, [each for _, each in wrappers], builder)


def _parse(text: str, builder: Builder) -> Any:
    steps = (_STEPS.get(token[0], 0) for token in _STRING_OR_BRACKET.finditer(text))
    enforce(builder.limits, nesting=max(accumulate(steps), default=0))
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: broken or cut-off JSON: {error.msg}") from None
    except ValueError:
        raise InputError("the JSON holds a number that is too long") from None


def _wrappers(document: Any) -> Iterator[tuple[tuple[str, ...], Record]]:
    """Yield the objects that could hold the network, the outermost first, each with its path."""
    level: list[tuple[tuple[str, ...], Any]] = [((), document)]
    for _ in range(_WRAPPERS + 1):
        yield from ((path, value) for path, value in level if isinstance(value, dict))
        level = [
            ((*path, str(key)), item)
            for path, value in level
            if isinstance(value, dict | list) and len(value) < 50
            for key, item in (value.items() if isinstance(value, dict) else enumerate(value))
            if str(key).lower() not in (*_NODES, *_LINKS, "features")
        ]


def _under(holder: Record, keys: tuple[str, ...]) -> Any:
    """Return the list that has one of these keys. Links are records or pairs, and never URLs."""
    found = {k.lower(): v for k, v in holder.items() if isinstance(v, list | dict)}
    lists = [found[key] for key in keys if key in found]
    if keys is _LINKS:
        lists = [list(each.values()) if isinstance(each, dict) else each for each in lists]
        lists = [each for each in lists if not each or _could_be_link(each[0])]
    full = [each for each in lists if each]
    if any(each != full[0] for each in full):
        both = " and ".join(f'"{key}"' for key in keys if found.get(key))
        raise InputError(f"the JSON has both {both}; remove one of them")
    return next(iter(full or lists), None)


def _could_be_link(item: Any) -> bool:
    return isinstance(item, list) or (isinstance(item, dict) and "href" not in item)


def _with_links(document: Any, wrappers: list[tuple[tuple[str, ...], Record]]) -> list[Any] | None:
    """Find a list of links, perhaps with the nodes among them, as in Cytoscape and GeoJSON."""
    if isinstance(document, list) and all(isinstance(item, list) for item in document):
        fractions = (type(end) is float and end % 1 for item in document for end in item[:2])
        return None if any(fractions) else document
    lists = [document, *(value for _, wrapper in wrappers for value in wrapper.values())]
    return next(
        (each for each in lists if isinstance(each, list) and any(has_ends(flat(i)) for i in each)),
        None,
    )
