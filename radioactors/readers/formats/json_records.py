"""The records of nodes and links in JSON, and the names in them."""

import json
from functools import lru_cache
from typing import Any, TypeAlias

from radioactors.readers.headings import edge_columns
from radioactors.support.errors import InputError

Record: TypeAlias = dict[str, Any]


def flat(item: Any) -> Record:
    """Flatten a record and the records inside it into one, with keys in lower case.

    >>> flat({"Data": {"id": 7}, "geometry": {"type": "Point", "coordinates": [8, 50]}})["lat"]
    50
    """
    if not isinstance(item, dict):
        return {}
    record = {key.lower(): value for key, value in item.items()}
    if record.get("type") == "Point" and isinstance(record.get("coordinates"), list):
        return dict(zip(("lon", "lat"), record["coordinates"], strict=False))
    ends = ends_in(tuple(record)) or ()
    for key, inner in list(record.items()):
        if isinstance(inner, dict) and key not in ends:
            record |= {name: value for name, value in flat(inner).items() if name not in record}
    return record


def records_of(nodes: list[Any] | dict[str, Any]) -> list[Record]:
    """Return the nodes as records.

    A file may list records or bare names, or use an object's keys.
    """
    if isinstance(nodes, dict):
        return [
            {**({"pos": node} if isinstance(node, list) else flat(node)), "id": name}
            for name, node in nodes.items()
        ]
    return [flat(node) if isinstance(node, dict) else {"id": node} for node in nodes]


@lru_cache(maxsize=100)
def ends_in(keys: tuple[str, ...]) -> tuple[str, str] | None:
    """Return the two keys that name a link's ends."""
    if "source" in keys and "target" in keys:
        return "source", "target"
    columns = edge_columns(keys)
    return columns and (keys[columns[0]], keys[columns[1]])


def has_ends(record: Record) -> bool:
    return ends_in(tuple(record)) is not None


def name_of(value: Any) -> str:
    """Return a node's name as text, so that 7, 7.0 and "7" are one node."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, list):
        return f"({', '.join(map(name_of, value))})"
    if value is None or isinstance(value, dict) or value != value:  # the last is NaN
        raise InputError(f"{json.dumps(value)[:40]} cannot be a node's id")
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def names_under(key: str, records: list[Record]) -> list[str] | None:
    """Return what each record has under `key`, if each has a name there."""
    values = [record.get(key) for record in records]
    if any(value is None or isinstance(value, dict | bool) or value != value for value in values):
        return None
    return list(map(name_of, values))
