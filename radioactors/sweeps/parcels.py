"""Algorithms, networks and channels, packed for workers that share no disk with the client."""

import ast
import copy
import pickle
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, NamedTuple

from radioactors.algorithms.catalog import ALGORITHMS
from radioactors.isolation.user_code import (
    digest_of,
    digest_of_bytes,
    portable_copy_of,
    users_modules,
)
from radioactors.medium.channels.channel import Channel
from radioactors.networks.directions import MEASURED
from radioactors.networks.graph import Graph
from radioactors.support.errors import InputError
from radioactors.support.user_files import split_reference
from radioactors.tasks.algorithm import Algorithm

# The first byte of a parcel's content says which of these follows.
_OBJECT, _FILES = b"o", b"f"


class Parcel(NamedTuple):
    name: str
    argument: str | None
    """What names it on the command line, if anything does."""
    digest: str | None = None
    """Identifies the content. What is built in, or is given by a spec, needs none."""
    content: bytes = b""
    released_digests: tuple[str, ...] = ()
    """What release 0.1.0 may have had for `digest`, where that differs."""
    settings: Mapping[str, Any] = {}
    """What a channel was made with."""


def pack_algorithm(given: str | Algorithm, algorithm: Algorithm) -> Parcel:
    if ALGORITHMS.get(algorithm.name) is algorithm:
        return Parcel(algorithm.name, algorithm.name)
    if isinstance(given, str):
        return pack_file(algorithm.name, given)
    return pack_object(algorithm.name, _reference_to(algorithm), algorithm)


def pack_file(name: str, reference: str) -> Parcel:
    """The source of ``file.py:OBJECT``, and of the modules beside it that it imports."""
    path, wanted = split_reference(reference) or (Path(reference), "")
    files = _with_local_imports(path)
    content = _FILES + pickle.dumps((f"{path.name}:{wanted}", files))
    return Parcel(name, reference, digest_of_bytes(repr((wanted, files)).encode()), content)


def pack_object(name: str, argument: str | None, value: object) -> Parcel:
    content = _OBJECT + sendable(value)
    return Parcel(name, argument, digest_of(value), content)


def pack_channel(channel: Channel) -> Parcel:
    """Without the graph and the coins that its last run left on it."""
    bare = copy.copy(channel)
    for name in ("graph", "random"):
        vars(bare).pop(name, None)
    return pack_object(str(channel), None, bare)._replace(settings=channel._settings)


def pack_network_file(path: str, graph: Graph) -> Parcel:
    """A file is identified by the nodes and edges that were read from it, in every release."""
    nodes, edges = list(graph.nodes(data=True)), list(graph.edges(data=True))
    # Release 0.1.0 kept no qualities, and of some positions less or nothing.
    plain = [(u, v, {k: x for k, x in data.items() if k not in MEASURED}) for u, v, data in edges]
    variants: list[Any] = [(nodes, edges), (nodes, plain)]
    if any(data for _, data in nodes):
        flat = [(v, {k: x[:2] for k, x in data.items()}) for v, data in nodes]
        variants += [(flat, plain), ([(node, {}) for node, _ in nodes], plain)]
    digest, *released = dict.fromkeys(digest_of_bytes(ascii(each).encode()) for each in variants)
    argument = None if path == "-" else path
    return Parcel(path, argument, digest, _OBJECT + pickle.dumps(graph), tuple(released))


def sendable(value: object) -> bytes:
    try:
        return portable_copy_of(value)
    except Exception as error:
        raise InputError(f"{type(value).__name__} cannot be sent to a worker: {error}") from None


def lay_out(content: bytes, folder: Path) -> bytes:
    """Write a parcel's files, if it has any, below `folder`. Returns what `unpack` takes."""
    if not content.startswith(_FILES):
        return content
    reference, files = pickle.loads(content[1:])
    own_folder = Path(mkdtemp(dir=folder))
    for relative, source in files.items():
        (own_folder / relative).parent.mkdir(parents=True, exist_ok=True)
        (own_folder / relative).write_bytes(source)
    return _OBJECT + pickle.dumps(str(own_folder / reference))


def unpack(laid_out: bytes, default: object) -> Any:
    """The object, or its ``file.py:OBJECT`` on this machine. An empty parcel gives `default`."""
    return pickle.loads(laid_out[1:]) if laid_out else default


def _with_local_imports(path: Path) -> dict[str, bytes]:
    """The file, and the modules beside it that it imports, directly or not."""
    files: dict[str, bytes] = {}
    pending = [path.name]
    for relative in pending:
        files[relative] = (path.parent / relative).read_bytes()
        for name in sorted(set(_imported_names(files[relative])) - {"radioactors"}):
            nearby = [path.parent / f"{name}.py", *sorted((path.parent / name).rglob("*.py"))]
            found = [file.relative_to(path.parent).as_posix() for file in nearby if file.is_file()]
            pending += [file for file in found if file not in pending]
    return files


def _imported_names(source: bytes) -> Iterator[str]:
    try:
        statements = ast.walk(ast.parse(source))
    except (SyntaxError, ValueError):
        return  # if it is ever imported, the run will say so
    for statement in statements:
        if isinstance(statement, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom) and statement.module and not statement.level:
            yield statement.module.partition(".")[0]


def _reference_to(algorithm: Algorithm) -> str | None:
    for module in users_modules():
        for attribute, value in vars(module).items():
            if value is algorithm:
                return f"{module.__file__}:{attribute}"
    return None
