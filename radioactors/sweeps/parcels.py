"""Algorithms, networks and channels, packed for workers that share no disk with the client."""

import ast
import pickle
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import cloudpickle

from radioactors.algorithms.catalog import ALGORITHMS
from radioactors.algorithms.lookup import get_algorithm, split_reference
from radioactors.isolation.digests import digest_of, digest_of_bytes
from radioactors.isolation.user_code import is_users
from radioactors.medium.channels.channel import Channel
from radioactors.networks.graph import Graph
from radioactors.support.errors import InputError
from radioactors.sweeps.released import algorithm_digests, graph_digests
from radioactors.tasks.algorithm import Algorithm


class Parcel(NamedTuple):
    name: str
    argument: str | None
    """What names it on the command line, if anything does."""
    digest: str | None = None
    """Of its content. What is built in, or is given by a spec, needs none."""
    content: bytes = b""
    released_digests: tuple[str, ...] = ()
    """What release 0.1.0 may have had for `digest`, where that differs."""


class _Sources(NamedTuple):
    reference: str
    files: dict[str, bytes]


def pack_algorithm(given: str | Algorithm, algorithm: Algorithm) -> Parcel:
    if ALGORITHMS.get(algorithm.name) is algorithm:
        return Parcel(algorithm.name, algorithm.name)
    if isinstance(given, str) and (reference := split_reference(given)):
        path, wanted = reference
        files = _with_local_imports(path)
        content = pickle.dumps(_Sources(f"{path.name}:{wanted}", files))
        return Parcel(
            algorithm.name, given, digest_of_bytes(repr((wanted, files)).encode()), content
        )
    # Only what is set counts, so that a field added to `Algorithm` later changes no digest.
    digest = _digest({name: value for name, value in vars(algorithm).items() if value})
    content = by_value(algorithm)
    return Parcel(
        algorithm.name,
        _reference_to(algorithm),
        digest,
        content,
        algorithm_digests(algorithm, by_value),
    )


def lay_out(content: bytes, folder: Path) -> bytes:
    """Write an algorithm's files, if it has any, into `folder`. Returns what `unpack` takes."""
    if content[:100].find(_Sources.__name__.encode()) < 0:
        return content
    sources = pickle.loads(content)
    for relative, source in sources.files.items():
        (folder / relative).parent.mkdir(parents=True, exist_ok=True)
        (folder / relative).write_bytes(source)
    return pickle.dumps(folder / sources.reference)


def unpack_algorithm(name: str, laid_out: bytes) -> Algorithm:
    packed = pickle.loads(laid_out) if laid_out else name
    if isinstance(packed, Path):
        sys.path.insert(0, str(packed.parent))
        packed = str(packed)
    return get_algorithm(packed)


def pack_graph(name: str, argument: str | None, graph: Graph) -> Parcel:
    nodes, edges = list(graph.nodes(data=True)), list(graph.edges(data=True))
    spelled = digest_of_bytes(ascii((nodes, edges)).encode())
    values = (
        value for entries in (nodes, edges) for *_, data in entries for value in data.values()
    )
    digest = spelled if _spell_alike_everywhere([*graph, *values]) else _digest(graph)
    released = tuple(each for each in graph_digests(nodes, edges) if each != digest)
    return Parcel(name, argument, digest, by_value(graph), released)


def pack_channel(channel: Channel) -> Parcel:
    """Without what its last run left on it."""
    bare = object.__new__(type(channel))
    vars(bare).update({k: v for k, v in vars(channel).items() if k not in ("graph", "random")})
    return Parcel(str(channel), None, _digest(bare), by_value(bare))


def by_value(value: object) -> bytes:
    """A pickle that holds the user's own code, and refers to libraries by name."""
    registered = cloudpickle.list_registry_pickle_by_value()
    modules = [module for module in _users_modules() if module.__name__ not in registered]
    packages = [module for module in modules if module.__package__]
    try:
        return _dumps(value, modules)
    except Exception:  # a package that was taken for the user's may be a library after all
        try:
            return _dumps(value, [module for module in modules if module not in packages])
        except Exception as error:
            raise InputError(
                f"{type(value).__name__} cannot be sent to a worker: {error}"
            ) from None


def _dumps(value: object, modules: list[ModuleType]) -> bytes:
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(value))
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _digest(value: object) -> str:
    try:
        return digest_of(value)
    except RecursionError:
        return digest_of_bytes(by_value(value))


def _spell_alike_everywhere(values: Iterable[object]) -> bool:
    """Whether their `repr` is the same in every process. That of a set or an object is not."""
    return all(
        value is None
        or isinstance(value, int | str | float | bytes)
        or (isinstance(value, tuple | list) and _spell_alike_everywhere(value))
        for value in values
    )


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


def _users_modules() -> list[ModuleType]:
    """The modules that a worker cannot be expected to have installed."""
    return [
        module
        for name, module in sys.modules.copy().items()
        if isinstance(module, ModuleType)
        and vars(module).get("__name__") == name
        and vars(module).get("__file__")
        and is_users(module)
    ]


def _reference_to(algorithm: Algorithm) -> str | None:
    for module in _users_modules():
        for attribute, value in vars(module).items():
            if value is algorithm:
                return f"{module.__file__}:{attribute}"
    return None
