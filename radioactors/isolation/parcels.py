"""Algorithms, networks and channels, packed for workers that share no disk with the client."""

import ast
import copy
import os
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
_OBJECT, _FILES, _LAID_OUT = b"o", b"f", b"l"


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


NOTHING = Parcel("", None)


def pack_algorithm(given: str | Algorithm, algorithm: Algorithm) -> Parcel:
    if ALGORITHMS.get(algorithm.name) is algorithm:
        return Parcel(algorithm.name, algorithm.name)
    return pack_own(algorithm.name, given)


def pack_own(name: str, given: object) -> Parcel:
    """A user's algorithm, task or channel, given as ``file.py:OBJECT`` or as the object itself."""
    if isinstance(given, str):
        return _pack_file(name, given)
    argument = _reference_to(given)
    if isinstance(given, Channel):  # without the graph and the coins that its last run left on it
        given = copy.copy(given)
        for attribute in ("graph", "random"):
            vars(given).pop(attribute, None)
    return pack_object(name, argument, given)


def _pack_file(name: str, reference: str) -> Parcel:
    """The source of ``file.py:OBJECT``, and of the modules beside it that it imports."""
    path, wanted = split_reference(reference) or (Path(reference), "")
    files = _with_local_imports(path)
    content = _FILES + pickle.dumps((f"{path.name}:{wanted}", files))
    return Parcel(name, reference, digest_of_bytes(repr((wanted, files)).encode()), content)


def pack_object(name: str, argument: str | None, value: object) -> Parcel:
    content = _OBJECT + sendable(value)
    return Parcel(name, argument, digest_of(value), content)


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
    return _LAID_OUT + pickle.dumps(str(own_folder / reference))


def unpack(laid_out: bytes, default: object) -> Any:
    """The object, or its ``file.py:OBJECT`` on this machine. An empty parcel gives `default`."""
    return pickle.loads(laid_out[1:]) if laid_out else default


def without_folder(message: str, laid_out: bytes) -> str:
    reference = split_reference(unpack(laid_out, None)) if laid_out.startswith(_LAID_OUT) else None
    return message.replace(f"{reference[0].parent}{os.sep}", "") if reference else message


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


def _reference_to(wanted: object) -> str | None:
    for module in users_modules():
        for attribute, value in vars(module).items():
            if value is wanted:
                return f"{module.__file__}:{attribute}"
    return None
