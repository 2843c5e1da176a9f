"""Packing a user's algorithm, task, channel or graph, so that another process can load it.

A payload holds a pickled call that rebuilds the object. There are three such calls:

| What was given | How a worker gets it |
|---|---|
| ``file.py:OBJECT`` | It loads the file where it lies, as `run` does, or else a copy of it |
| An object | It unpickles a copy, with all the data that the object refers to |
| An object, for an audit | It imports the module that defines it, and sees no later changes |
"""

import ast
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from radioactors.support.errors import InputError
from radioactors.support.files import temporary_folder
from radioactors.support.user_files import split_reference
from radioactors.workers.user_code import (
    copy_of,
    digest_of,
    digest_of_bytes,
    portable_copy_of,
    users_modules,
)

_LARGEST_DATA_FILE = 2**22  # a larger one does not travel, so a worker needs the same disk
_opened: dict[bytes, Any] = {}  # in a worker: the objects that are rebuilt, by content


@dataclass(frozen=True, eq=False)
class Payload:
    """An object that is packed for a worker, with the name and the digest that identify it."""

    name: str
    argument: str | None
    """The command-line argument that names the object, if there is one."""
    digest: str | None = None
    """A hash of the content. A built-in object, or one given by a spec, needs none."""
    content: bytes = b""
    earlier_digests: tuple[str, ...] = ()
    """The digests that earlier releases may have computed for the same content."""
    original: Any = field(default=None, repr=False)
    """The object itself. It stays in the process that packed it."""
    is_source: bool = False
    """Whether opening it runs a Python file."""

    @classmethod
    def of_call(cls, function: Callable[..., object], *arguments: object) -> "Payload":
        return cls("", None, content=pickle.dumps((function, arguments)))

    def open(self) -> Any:
        """Return the object, rebuilding it at most once in a process.

        A payload without content stands for its name, and returns that.
        """
        if self.original is not None:
            return self.original
        if not self.content:
            return self.name
        if self.content not in _opened:
            function, arguments = pickle.loads(self.content)
            _opened[self.content] = function(*arguments)
        return _opened[self.content]

    def __reduce__(self) -> tuple[Any, ...]:
        return Payload, (self.name, None, None, self.content)


def pack(name: str, given: object, loaded: object, find: Callable[[str], object]) -> Payload:
    """Pack what the user has given.

    `given` is the object `loaded`, or the ``file.py:OBJECT`` from which `find` loads it.
    """
    reference = split_reference(given) if isinstance(given, str) else None
    if not isinstance(given, str) or not reference:
        return pack_object(name, _reference_to(loaded), given)
    path, wanted = reference
    sources, named = _files_of(path)
    digest = digest_of_bytes(repr((wanted, sources | named)).encode())
    earlier = digest_of_bytes(repr((wanted, sources)).encode())
    call = Payload.of_call(_from_file, find, path.resolve(), wanted, sources | named)
    return Payload(name, given, digest, call.content, (earlier,), loaded, is_source=True)


def pack_object(name: str, argument: str | None, value: object, digest: str = "") -> Payload:
    """Pack a copy of `value`, with all the code and data that it refers to."""
    try:
        call = Payload.of_call(pickle.loads, portable_copy_of(value))
    except Exception as error:
        raise InputError(f"{type(value).__name__} cannot be sent to a worker: {error}") from None
    return Payload(name, argument, digest or digest_of(value), call.content, original=value)


def pack_afresh(wanted: object, holder: type) -> Payload:
    """Pack an import of `wanted`, if a module defines it or a `holder` whose `node` it is.

    Otherwise pack a copy.

    Only an import has an `argument`. A copy runs the user's pickling code, and may raise anything.
    """
    home = getattr(wanted, "__module__", None)
    for name, module in sorted(sys.modules.copy().items(), key=lambda item: item[0] != home):
        members = dict(getattr(module, "__dict__", {}))
        if name in ("__main__", "__mp_main__") or not members.get("__file__"):
            continue
        # A notebook has thousands of modules, and this rules one out without a loop in Python.
        values = members.values()
        if id(wanted) not in map(id, values) and holder not in map(type, values):
            continue
        for attribute, value in members.items():
            if value is wanted or (type(value) is holder and vars(value)["node"] is wanted):
                call = Payload.of_call(_imported, name, attribute, value is not wanted)
                return Payload(name, f"{name}:{attribute}", content=call.content)
    return Payload.of_call(pickle.loads, copy_of(wanted))


def _imported(module: str, attribute: str, is_its_node: bool) -> object:
    found = getattr(import_module(module), attribute)
    return found.node if is_its_node else found


def _from_file(
    find: Callable[[str], object], path: Path, wanted: str, files: dict[str, bytes]
) -> object:
    """Load `wanted` from the file, or from the copy in `files` if the file is missing or edited."""
    sources = {name: content for name, content in files.items() if name.endswith(".py")}
    if any(_content(path.parent / name) != content for name, content in sources.items()):
        folder = temporary_folder()
        _opened[bytes(path)] = folder  # this reference keeps it for as long as the process lasts
        path = Path(folder.name, path.name)
        for name, content in files.items():
            (path.parent / name).parent.mkdir(parents=True, exist_ok=True)
            (path.parent / name).write_bytes(content)
    try:
        return find(f"{path}:{wanted}")
    except InputError as error:  # a row must be the same on every worker, so it names no folder
        raise InputError(str(error).replace(f"{path.parent}{os.sep}", "")) from None


def _files_of(path: Path) -> tuple[dict[str, bytes], dict[str, bytes]]:
    """Read the files that a Python file needs, and return them in two groups.

    The first is the file and the nearby modules that it imports. The second is the further files
    that strings in the code name.

    A string may name a data file, or a module for `importlib`.
    """
    folder = path.parent

    def modules(name: str) -> list[str]:
        nearby = [folder / f"{name}.py", *sorted((folder / name).rglob("*.py"))]
        return [file.relative_to(folder).as_posix() for file in nearby if os.path.isfile(file)]

    def gather(pending: list[str], by_strings: bool) -> dict[str, bytes]:
        files: dict[str, bytes] = {}
        for relative in pending:
            files[relative] = (folder / relative).read_bytes()
            nodes = list(_syntax_of(files[relative])) if relative.endswith(".py") else []
            strings = sorted(_strings(nodes)) if by_strings else []
            names = {*_imported_names(nodes), *(text.partition(".")[0] for text in strings)}
            found = [file for name in sorted(names) if _is_module(name) for file in modules(name)]
            found += [text for text in strings if _is_small_file(folder / text)]
            pending += [file for file in dict.fromkeys(found) if file not in pending]
        return files

    sources = gather([path.name], False)
    everything = gather([path.name], True)
    return sources, {name: data for name, data in everything.items() if name not in sources}


def _syntax_of(source: bytes) -> Iterator[ast.AST]:
    with suppress(SyntaxError, ValueError):  # if it is ever imported, the run will say so
        yield from ast.walk(ast.parse(source))


def _imported_names(nodes: list[ast.AST]) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _strings(nodes: list[ast.AST]) -> set[str]:
    """Return the string constants that could name a file in the folder that the code reads.

    What it opens for writing, or names only as a script, changes with every sweep and is no data.
    """
    outputs: list[ast.AST] = []
    for node in nodes:
        match node:
            case ast.If(test=ast.Compare(left=ast.Name("__name__"))):
                outputs += ast.walk(node)
            case ast.Call(args=[*_, ast.Constant("w" | "a" | "x" | "wb" | "ab")]):
                outputs += ast.walk(node)
    constants = {n.value for n in set(nodes) - set(outputs) if isinstance(n, ast.Constant)}
    texts = (text for text in constants if isinstance(text, str) and 0 < len(text) < 200)
    return {text for text in texts if not os.path.isabs(text) and ".." not in text}


def _is_module(name: str) -> bool:
    return name.isidentifier() and name != "radioactors"


def _is_small_file(path: Path) -> bool:
    return os.path.isfile(path) and path.stat().st_size <= _LARGEST_DATA_FILE


def _content(path: Path) -> bytes | None:
    with suppress(OSError):
        return path.read_bytes()
    return None


def _reference_to(wanted: object) -> str | None:
    """Return the ``file.py:OBJECT`` of an object at the top level of a user's file, if any."""
    # A script that has merely imported the object comes last, since loading it would run it again.
    for module in sorted(users_modules(), key=lambda module: module.__name__ == "__main__"):
        for attribute, value in vars(module).items():
            if value is wanted:
                return f"{module.__file__}:{attribute}"
    return None
