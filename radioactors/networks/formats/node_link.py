"""Node-link JSON, as NetworkX, D3 and NetJSON's NetworkGraph write it."""

import json
import re
from itertools import accumulate
from typing import Any

from radioactors.networks.builder import Builder
from radioactors.networks.limits import enforce
from radioactors.support.errors import InputError

_ALL_BUT_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^\[\]{}"]+', re.DOTALL)
_END_KEYS = (("source", "target"), ("from", "to"), ("src", "dst"))


def read(text: str, builder: Builder) -> None:
    document = _parse(text, builder)
    nodes, links = _lists(document)
    builder.directed = isinstance(document, dict) and document.get("directed") is True

    records = [_lowered(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    names = _node_names(records)
    for name, record in zip(names, records, strict=True):
        builder.node(name)
        for holder in (record.get("location"), record.get("properties"), record):
            if isinstance(holder, dict):
                builder.place_by(name, holder)

    ends = [_ends(link, number) for number, link in enumerate(links, start=1)]
    declared = set(names)
    by_position = bool(ends) and all(
        type(end) is int and 0 <= end < len(names) for pair in ends for end in pair
    )
    if by_position and not any(name.isdigit() and "id" in records[0] for name in names):
        builder.facts["links"] = "refer to nodes by their position in the list"
        ends = [(names[source], names[target]) for source, target in ends]
    undeclared: set[str] = set()
    for source, target in ends:
        pair = _name(source), _name(target)
        builder.link(*pair)
        undeclared.update(name for name in pair if name not in declared)
    if declared and undeclared:
        builder.facts["undeclared"] = f"{len(undeclared)} node(s) occur in links only"


def _parse(text: str, builder: Builder) -> Any:
    steps = (1 if bracket in "[{" else -1 for bracket in _ALL_BUT_BRACKETS.sub("", text))
    enforce(builder.limits, nesting=max(accumulate(steps), default=0))
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: broken or cut-off JSON: {error.msg}") from None
    except ValueError:
        raise InputError("the JSON holds a number that is too long") from None


def _lowered(record: dict[str, Any]) -> dict[str, Any]:
    return {key.lower(): value for key, value in record.items()}


def _lists(document: Any) -> tuple[list[Any], list[Any]]:
    if isinstance(document, list):
        return [], document
    top = _lowered(document) if isinstance(document, dict) else {}
    if "nodes" not in top and isinstance(top.get("graph"), dict):
        top = {**_lowered(top["graph"]), **top}
    if top.get("links") and top.get("edges") and top["links"] != top["edges"]:
        raise InputError('the JSON has both "links" and "edges"; remove one of them')
    nodes, links = top.get("nodes", []), top.get("links") or top.get("edges", top.get("links"))
    if isinstance(nodes, dict):
        nodes = list(nodes)
    if not isinstance(links, list) or not isinstance(nodes, list):
        raise InputError('node-link JSON needs a list "links" or "edges", beside a list "nodes"')
    return nodes, links


def _node_names(records: list[dict[str, Any]]) -> list[str]:
    if any("id" in record for record in records):
        for number, record in enumerate(records, start=1):
            if "id" not in record:
                raise InputError(f'node {number} of the list has no "id"')
        return [_name(record["id"]) for record in records]
    for key in ("name", "key", "label"):
        names = [_name(record[key]) for record in records if record.get(key) is not None]
        if len(set(names)) == len(records):
            return names
    return [str(position) for position in range(len(records))]


def _ends(link: Any, number: int) -> tuple[Any, Any]:
    if isinstance(link, list) and len(link) in (2, 3):
        return link[0], link[1]
    if isinstance(link, dict):
        for record in (link, _lowered(link)):
            for source, target in _END_KEYS:
                if source in record and target in record:
                    return record[source], record[target]
    raise InputError(f'link {number} of the list has no "source" and "target"')


def _name(value: Any) -> str:
    """Names are compared as text, so 7, 7.0 and "7" are one node."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, list):
        return f"({', '.join(map(_name, value))})"
    if isinstance(value, dict) and "id" in value:
        return _name(value["id"])
    if value is None or isinstance(value, dict) or value != value:  # the last is NaN
        raise InputError(f"{json.dumps(value)[:40]} cannot be a node's id")
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
