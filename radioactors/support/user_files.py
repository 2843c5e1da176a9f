"""Importing a user's Python file, with the modules beside it, and finding ``file.py:OBJECT``.

Python keeps one module for each name, so two folders that each have a ``helper.py`` would share
whichever came first. Here each file gets a private package, which holds it and its neighbours.
Within that package ``import helper`` means the helper beside the file, unless the name belongs to
the standard library. Importing the file again starts the package afresh, so edits take effect.
"""

import builtins
import os
import sys
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from radioactors.support.errors import AmbiguityError, InputError, unknown
from radioactors.support.files import explained

IMPORTED_FILES: dict[str, Path] = {}
"""The file of each private package. Given these, another process can import the same modules."""
_FILE_ITSELF = "__algorithm__"  # its name in the package, which no neighbour is likely to have


def split_reference(name: object) -> tuple[Path, str] | None:
    """Return the file and the object of ``file.py:OBJECT``, or `None` for anything else."""
    if not isinstance(name, str):
        return None
    if name.endswith(".py"):
        return Path(name), ""
    stem, found, wanted = name.rpartition(".py:")
    return (Path(f"{stem}.py"), wanted) if found else None


def source_file(name: object) -> Path | None:
    """Return the file of ``file.py:OBJECT``, or `None` for anything else."""
    reference = split_reference(name)
    return reference[0] if reference else None


def object_in_file(
    path: Path, wanted: str, kind: type, or_class: bool = False, built_ins: Collection[object] = ()
) -> Any:
    """Return the object called `wanted` or, if that is empty, the file's only object of this kind.

    With `or_class`, a subclass of `kind` will do in place of an object. One of the `built_ins`
    counts only if the file has nothing else, since it may be there just to be built upon.
    """
    members = vars(import_file(path))
    noun = kind.__name__.lower()
    found: dict[str, Any] = {key: v for key, v in members.items() if isinstance(v, kind)}
    if or_class and (wanted or not found):
        classes = {key: value for key, value in members.items() if isinstance(value, type)}
        found |= {key: value for key, value in classes.items() if kind in value.__mro__[1:]}
    if wanted in members and wanted not in found:
        what = type(members[wanted]).__name__
        raise InputError(f"{path}:{wanted} is a {what}, not an ra.{kind.__name__}")
    if not found:
        raise InputError(f"{path} defines no ra.{kind.__name__}")
    if not wanted:
        own = {k: v for k, v in found.items() if all(v is not each for each in built_ins)}
        found = own or found
        if len(set(map(id, found.values()))) > 1:
            raise AmbiguityError(f"{path} has several {noun}s; write {path}:{next(iter(found))}")
    if wanted and wanted not in found:
        raise unknown(f"{noun} in {path}:", wanted, found)
    return found[wanted or next(iter(found))]


def import_file(path: Path) -> ModuleType:
    """Run the file as a new module."""
    with explained("read", path):
        path.read_bytes()
    location = Path(os.path.realpath(path))
    package = f"_radioactors_file_{zlib.crc32(bytes(location)):08x}"
    for name in [name for name in sys.modules if name.partition(".")[0] == package]:
        del sys.modules[name]
    allow_imports({package: location})
    sys.path_importer_cache.pop(str(location.parent), None)  # it may not list a new neighbour
    try:
        return import_module(f"{package}.{_FILE_ITSELF}")
    except (Exception, SystemExit) as error:
        raise InputError(f"{path} failed to import: {type(error).__name__}: {error}") from (
            _from_the_users_frame(error, location)
        )


def allow_imports(files: dict[str, Path]) -> None:
    """Let this process import the private packages of these files."""
    IMPORTED_FILES.update(files)
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)


@contextmanager
def _on_the_path(folder: Path) -> Iterator[None]:
    """Add the folder to `sys.path` for a while.

    `importlib.import_module` ignores our `import`, and would otherwise miss the modules there.
    """
    known = set(sys.modules)
    sys.path.append(str(folder))
    try:
        yield
    finally:
        if str(folder) in sys.path:  # it may be there twice, and ours is the last
            del sys.path[-1 - sys.path[::-1].index(str(folder))]
        for new in set(sys.modules) - known:
            if getattr(sys.modules[new], "__file__", None) == str(folder / f"{new}.py"):
                del sys.modules[new]


def _from_the_users_frame(error: BaseException, file: Path) -> BaseException:
    frames = error.__traceback__
    while frames and frames.tb_frame.f_code.co_filename != str(file):
        frames = frames.tb_next
    return error.with_traceback(frames)


class _Finder:
    """Finds the modules of the private packages, and no others."""

    @staticmethod
    def find_spec(name: str, path: Any = None, target: object = None) -> ModuleSpec | None:
        package, _, member = name.partition(".")
        if (file := IMPORTED_FILES.get(package)) is None:
            return None
        spec: ModuleSpec | None
        if not member:
            spec = ModuleSpec(name, None, is_package=True)
            spec.submodule_search_locations = [str(file.parent)]
        elif member == _FILE_ITSELF:
            spec = ModuleSpec(name, _Loader(name, str(file)), origin=str(file))
            spec.has_location = True
        elif (spec := PathFinder.find_spec(name, path)) and type(spec.loader) is SourceFileLoader:
            spec.loader = _Loader(name, spec.loader.path)
        return spec


class _Loader(SourceFileLoader):
    """A loader that runs a user's module from source, with imports that look beside it."""

    def exec_module(self, module: ModuleType) -> None:
        package = self.name.partition(".")[0]
        own_import = partial(_import, package)
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": own_import}
        # Cached bytecode would miss an edit that is made within a second and keeps the size.
        source = self.get_data(self.path)
        with _on_the_path(IMPORTED_FILES[package].parent):
            exec(compile(source, self.path, "exec", dont_inherit=True), vars(module))


def _import(
    package: str,
    name: str,
    globals: Any = None,
    locals: Any = None,
    fromlist: Any = (),
    level: int = 0,
) -> ModuleType:
    """Carry out an ``import`` statement within a private package."""
    top = name.partition(".")[0]
    if level or not _is_neighbor(IMPORTED_FILES[package].parent, top):
        return __import__(name, globals, locals, fromlist, level)
    module = __import__(f"{package}.{name}", fromlist=fromlist)
    return module if fromlist else sys.modules[f"{package}.{top}"]


def _is_neighbor(folder: Path, name: str) -> bool:
    if name in sys.stdlib_module_names or name == "radioactors":
        return False
    if (folder / f"{name}.py").is_file() or (folder / name / "__init__.py").is_file():
        return True
    # A folder without an __init__.py is a package only if no real one has its name.
    if not (folder / name).is_dir():
        return False
    spec = find_spec(name)
    return not (spec and spec.origin)
