"""Node-link JSON. Its links must resolve against its nodes, by whichever key does so."""

from typing import Any, NamedTuple

from radioactors.readers.builder import Builder
from radioactors.readers.formats.json_records import Record, ends_in, flat, name_of, names_under
from radioactors.readers.headings import id_rank, is_id
from radioactors.support.display import counted
from radioactors.support.errors import InputError, unknown

_INDEX = "index"
"""Stands for a node's place in the list, where a key is expected."""

_Ends = list[tuple[Any, Any]]


class _Resolution(NamedTuple):
    """The nodes and links that result if one key is taken to identify the nodes."""

    key: str
    names: list[str]
    links: list[tuple[str, str]]

    @property
    def undeclared(self) -> set[str]:
        return {name for link in self.links for name in link}.difference(self.names)

    @property
    def overlap(self) -> float:
        """The fraction of the linked nodes, or of the declared ones, that are both."""
        named = {name for link in self.links for name in link}
        return len(named.intersection(self.names)) / min(len(named), len(set(self.names)))

    @property
    def rank(self) -> float:
        """A tie-breaker.

        An index is likelier than a key that is no name, such as a client count.
        """
        return id_rank("") - 0.5 if self.key == _INDEX else id_rank(self.key)

    @property
    def by_place(self) -> list[tuple[int | None, ...]]:
        place = {name: place for place, name in enumerate(self.names)}
        return [tuple(map(place.get, link)) for link in self.links]


def read(nodes: list[Record], links: list[Any], builder: Builder) -> None:
    records = [flat(link) for link in links]
    ends = [_ends(*pair, number) for number, pair in enumerate(zip(links, records, strict=True), 1)]
    if nodes:
        found = _resolve(nodes, ends, builder)
    else:
        found = _Resolution("", [], [(_bare(source), _bare(target)) for source, target in ends])
    for name, node in zip(found.names, nodes, strict=True):
        builder.node(name)
        builder.place_by(name, node)
    for link, record, pair in zip(links, records, found.links, strict=True):
        if isinstance(link, list):  # the third item is a weight, or NetworkX's edge data
            record = flat(link[-1]) or dict(zip(["weight"], link[2:], strict=False))
        builder.link(*pair, record)
    if nodes and (undeclared := found.undeclared):
        builder.facts["undeclared"] = f"{counted(len(undeclared), 'node')} named in links only"
        builder.notes.append(builder.facts["undeclared"])
    if found.key not in ("", "id"):
        key = "their position in the list" if found.key == _INDEX else f'"{found.key}"'
        builder.facts["links"] = f"refer to nodes by {key}"
        builder.notes.append(f"the links {builder.facts['links']}")


def _ends(link: Any, record: Record, number: int) -> tuple[Any, Any]:
    if isinstance(link, list) and len(link) in (2, 3):
        return link[0], link[1]
    if keys := ends_in(tuple(record)):
        return record[keys[0]], record[keys[1]]
    raise InputError(f'link {number} of the list has no "source" and "target"')


def _bare(end: Any) -> str:
    """Return the name of a link's end, which may be given as the node's whole record."""
    if isinstance(end, dict) and (keys := sorted(filter(is_id, end), key=id_rank)):
        return name_of(end[keys[0]])
    return name_of(end)


def _resolve(nodes: list[Record], ends: _Ends, builder: Builder) -> _Resolution:
    """Find the key of the nodes that the links' ends refer to."""
    keys = sorted((key for key in nodes[0] if key != _INDEX), key=lambda k: (k != "id", id_rank(k)))
    tried = [each for key in [*keys, _INDEX] if (each := _by(key, nodes, ends))]
    if chosen := builder.options.node_key:
        if found := next((each for each in tried if each.key == chosen.lower()), None):
            return found
        raise unknown("key for --node-key", chosen, [each.key for each in tried])
    whole = sorted((each for each in tried if not each.undeclared), key=lambda each: each.rank)
    if whole:
        best = whole[0]
        rivals = (each for each in whole if each.rank == best.rank and best.key != "id")
        if rival := next((each for each in rivals if each.by_place != best.by_place), None):
            raise InputError(
                f'the links could refer to the nodes by "{best.key}" or by "{rival.key}"; '
                "choose with --node-key"
            )
        return best
    partial = [each for each in tried if is_id(each.key) and each.overlap >= 0.5]
    if not partial:
        if any("id" in node for node in nodes) and not names_under("id", nodes):
            lacking = next(at for at, node in enumerate(nodes, 1) if not names_under("id", [node]))
            raise InputError(f'node {lacking} of the list has no "id"')
        raise InputError(
            f"the links name nodes that are not declared, such as {_bare(ends[0][0])[:40]!r}, "
            "under any key; if both are meant to count, name the nodes' key with --node-key"
        )
    return min(partial, key=lambda each: len(each.undeclared))


def _by(key: str, nodes: list[Record], ends: _Ends) -> _Resolution | None:
    if key == _INDEX:
        if not all(type(end) is int and 0 <= end < len(nodes) for pair in ends for end in pair):
            return None
        names = _names_of_indexed(nodes)
        return _Resolution(key, names, [(names[source], names[target]) for source, target in ends])
    under = names_under(key, nodes)
    if under is None or (len(set(under)) < len(under) and not is_id(key)):
        return None

    def name(end: Any) -> str:
        return name_of(flat(end)[key]) if flat(end).get(key) is not None else _bare(end)

    return _Resolution(key, under, [(name(source), name(target)) for source, target in ends])


def _names_of_indexed(nodes: list[Record]) -> list[str]:
    for key in ("id", "name", "key", "label"):
        if (names := names_under(key, nodes)) and len(set(names)) == len(nodes):
            return names
    return [str(place) for place in range(len(nodes))]
