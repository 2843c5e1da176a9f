"""Algorithms and networks, packed for workers that share no disk with the client."""

import ast
import hashlib
import os
import pickle
import re
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import cloudpickle

from radioactors.algorithms.catalog import ALGORITHMS
from radioactors.algorithms.lookup import get_algorithm, split_reference
from radioactors.networks.graph import Graph
from radioactors.support.errors import InputError
from radioactors.tasks.algorithm import Algorithm

# cloudpickle gives each class that it copies a random id, which is no change to the algorithm.
_CLASS_ID = re.compile(rb"[0-9a-f]{12}4[0-9a-f]{3}[89ab][0-9a-f]{15}")


class Parcel(NamedTuple):
    name: str
    argument: str | None
    """What names it on the command line, if anything does."""
    digest: str | None = None
    """Of its content. Built-in algorithms and specs need none."""
    content: bytes = b""


class _Sources(NamedTuple):
    reference: str
    files: dict[str, bytes]


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


def pack_algorithm(given: str | Algorithm) -> Parcel:
    algorithm = get_algorithm(given)
    if ALGORITHMS.get(algorithm.name) is algorithm:
        return Parcel(algorithm.name, algorithm.name)
    if isinstance(given, str) and (reference := split_reference(given)):
        path, wanted = reference
        files = _with_local_imports(path)
        content = pickle.dumps(_Sources(f"{path.name}:{wanted}", files))
        return Parcel(algorithm.name, given, digest_of(repr((wanted, files)).encode()), content)
    content = _by_value(algorithm)
    return Parcel(
        algorithm.name, _reference_to(algorithm), digest_of(_CLASS_ID.sub(b"", content)), content
    )


def unpack_algorithm(name: str, content: bytes, folder: Path) -> Algorithm:
    packed = pickle.loads(content) if content else name
    if isinstance(packed, _Sources):
        for relative, source in packed.files.items():
            (folder / relative).parent.mkdir(parents=True, exist_ok=True)
            (folder / relative).write_bytes(source)
        sys.path.insert(0, str(folder))
        return get_algorithm(str(folder / packed.reference))
    return get_algorithm(packed)


def pack_graph(name: str, argument: str | None, graph: Graph) -> Parcel:
    description = ascii((list(graph.nodes(data=True)), list(graph.edges(data=True))))
    return Parcel(name, argument, digest_of(description.encode()), _by_value(graph))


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
    installed = (sysconfig.get_path("stdlib"), str(Path(__file__).parents[1]) + os.sep)
    return [
        module
        for name, module in sys.modules.copy().items()
        if isinstance(module, ModuleType)
        and module.__name__ == name
        and (file := vars(module).get("__file__"))
        and file.endswith(".py")
        and not file.startswith(installed)
        and not re.search("(site|dist)-packages", file)
    ]


def _by_value(value: object) -> bytes:
    registered = cloudpickle.list_registry_pickle_by_value()
    modules = [module for module in _users_modules() if module.__name__ not in registered]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise InputError(f"{type(value).__name__} cannot be sent to a worker: {error}") from None
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _reference_to(algorithm: Algorithm) -> str | None:
    for module in _users_modules():
        for attribute, value in vars(module).items():
            if value is algorithm:
                return f"{module.__file__}:{attribute}"
    return None
