"""GeoJSON's points, and any other JSON list of nodes that have positions."""

from typing import Any

from radioactors.readers.builder import Builder
from radioactors.readers.formats.json_records import Record, flat, names_under, records_of
from radioactors.readers.headings import id_rank, is_id, is_time, position_columns
from radioactors.readers.numbers import to_number
from radioactors.support.display import counted
from radioactors.support.errors import InputError


def read(document: Any, wrappers: list[Record], builder: Builder) -> None:
    containers = [document, *(value for wrapper in wrappers for value in wrapper.values())]
    lists = [records for records in map(_records, containers) if any(map(_has_position, records))]
    if not lists:
        raise InputError(
            'a network in JSON needs a list "links" or "edges", or a list of nodes with positions'
        )
    listed = max(lists, key=len)
    nodes = [node for node in listed if "lon" in node or not isinstance(node.get("geometry"), dict)]
    if len(nodes) < len(listed):
        others = counted(len(listed) - len(nodes), "feature")
        builder.warnings.append(f"passed over {others} other than points")
    if clock := next(filter(is_time, nodes[0]), None):
        nodes = sorted(nodes, key=lambda node: to_number(node.get(clock)))
    names = _names(nodes, builder, may_repeat=clock is not None)
    for name, node in zip(names, nodes, strict=True):
        if builder.node(name) not in builder.positions:
            builder.place_by(name, node)
    if len(set(names)) < len(names):
        builder.warnings.append("the nodes move; took their first positions")
    system = str(flat(document).get("crs", "CRS84"))
    builder.geographic &= "CRS84" in system or "4326" in system  # any other is a plane
    builder.needs_range = True


def _records(container: Any) -> list[Record]:
    if isinstance(container, list) and all(isinstance(item, list) for item in container):
        return [{"pos": item} for item in container if len(item) in (2, 3)]
    if isinstance(container, dict) and not all(
        isinstance(item, dict) or (isinstance(item, list) and len(item) in (2, 3))
        for item in container.values()
    ):
        return []
    return records_of(container) if isinstance(container, list | dict) else []


def _has_position(record: Record) -> bool:
    listed = (record.get(key) for key in ("pos", "position", "coords"))
    return bool(position_columns(list(record))) or any(
        isinstance(each, list) and each and type(each[0]) in (int, float) for each in listed
    )


def _names(nodes: list[Record], builder: Builder, may_repeat: bool) -> list[str]:
    chosen = builder.options.node_key
    for key in [chosen.lower()] if chosen else sorted(filter(is_id, nodes[0]), key=id_rank):
        names = names_under(key, nodes)
        if names and (may_repeat or chosen or len(set(names)) == len(names)):
            if key != "id" and not chosen:
                builder.notes.append(f'named the nodes by "{key}"')
            return names
    if chosen and chosen != "index":
        raise InputError(f'--node-key {chosen}: not every node has a name under "{chosen}"')
    return [str(place) for place in range(len(nodes))]
