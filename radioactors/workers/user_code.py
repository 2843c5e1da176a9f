"""Copying a user's code to another process, and telling whether two copies are the same.

cloudpickle does the copying. It takes a function together with all the data that the function
refers to, while a library's code travels by name.
"""

import functools
import hashlib
import io
import os
import re
import sys
import sysconfig
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from radioactors.support.user_files import IMPORTED_FILES

_ALWAYS_INSTALLED = ("radioactors", "networkx", "numpy", "scipy", "cloudpickle")
_CACHED_FUNCTION = type(functools.cache(len))
# cloudpickle gives each class that it copies a random id, which is 32 hexadecimal digits.
_CLASS_ID = re.compile("[0-9a-f]{32}")


def copy_of(value: object) -> bytes:
    """Pickle for a process on this machine, which can import the user's modules itself."""
    return _dumps(value, _Copier)


def portable_copy_of(value: object) -> bytes:
    """Pickle for a process that may have none of the user's files."""
    return _dumps_with_users_modules(value, _Copier)


def digest_of(value: object) -> str:
    """Return a digest of the `portable_copy_of` the value.

    It leaves out only what cannot matter: the file and line that code came from, the order of a
    set's items, and the random ids of classes. So the digests of two values that mean the same may
    differ, which costs a sweep a repeated run. But equal digests always mean the same run.
    """
    return digest_of_bytes(_dumps_with_users_modules(value, _Digester))


def digest_of_bytes(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


def parts_of(value: object) -> list[Any]:
    """List every object that a portable copy of `value` would hold, as far as one can be made."""
    parts: dict[int, object] = {}

    class Visitor(_Copier):
        """A pickler that records each object that it meets."""

        def persistent_id(self, part: object) -> None:
            parts[id(part)] = part

    with suppress(Exception):
        _dumps_with_users_modules(value, Visitor)
    return list(parts.values())


class _Copier(cloudpickle.Pickler):  # type: ignore[misc]
    """A cloudpickle pickler that can also copy a function under `functools.lru_cache`."""

    def reducer_override(self, value: Any) -> Any:
        # A function under `lru_cache` would travel by name, and a script has no name to import.
        if type(value) is _CACHED_FUNCTION and self._copies(value.__wrapped__):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)

    @staticmethod
    def _copies(function: Callable[..., Any]) -> bool:
        module = sys.modules.get(function.__module__)
        by_value = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
        is_local = "<locals>" in function.__qualname__
        return module is None or is_local or function.__module__ in by_value


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


class _Digester(_Copier):
    """A pickler for hashing, which leaves out whatever cannot affect a run."""

    def reducer_override(self, value: Any) -> Any:
        reduced = super().reducer_override(value)
        if not isinstance(value, type) or reduced is NotImplemented or len(reduced) < 3:
            return reduced
        make, arguments, (members, slots), *rest = reduced
        arguments = [a for a in arguments if not (type(a) is str and _CLASS_ID.fullmatch(a))]
        members = {key: item for key, item in members.items() if key != "__firstlineno__"}
        return make, tuple(arguments), (members, slots), *rest

    def persistent_id(self, value: Any) -> bytes | None:
        # Strings are included, or else it would matter whether two equal ones are one object.
        if type(value) in (CodeType, set, frozenset, str):
            with suppress(TypeError):
                return _canonical_text(value).encode()
        return None


def _canonical_text(value: Any) -> str:
    """Write code or a constant as text that is the same in every process, or raise `TypeError`."""
    kind = type(value)
    if kind is CodeType:
        arguments = value.co_argcount, value.co_posonlyargcount, value.co_kwonlyargcount
        names = value.co_name, value.co_names, value.co_varnames, value.co_freevars
        body = value.co_flags, value.co_code, value.co_consts, value.co_exceptiontable
        return f"code{_canonical_text((arguments, names, value.co_cellvars, body))}"
    if kind in (tuple, set, frozenset):
        items = list(map(_canonical_text, value))
        return f"{kind.__name__}({', '.join(items if kind is tuple else sorted(items))})"
    if kind in (str, bytes, bool, float, complex, slice) or value is None or value is ...:
        return ascii(value)
    if kind is int:
        return hex(value)  # `repr` refuses a very long one
    raise TypeError(kind)


def _dumps(value: object, pickler: type[_Copier]) -> bytes:
    buffer = io.BytesIO()
    pickler(buffer).dump(value)
    return buffer.getvalue()


def _dumps_with_users_modules(value: object, pickler: type[_Copier]) -> bytes:
    registered = cloudpickle.list_registry_pickle_by_value()
    modules = [module for module in users_modules() if module.__name__ not in registered]
    try:
        with _pickled_by_value(modules):
            return _dumps(value, pickler)
    except Exception:  # a package that was taken for the user's may be a library after all
        with _pickled_by_value([module for module in modules if not _is_in_a_package(module)]):
            return _dumps(value, pickler)


def _is_in_a_package(module: ModuleType) -> bool:
    return bool(module.__package__) and module.__package__ not in IMPORTED_FILES


@contextmanager
def _pickled_by_value(modules: list[ModuleType]) -> Iterator[None]:
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def users_modules() -> list[ModuleType]:
    """List the modules that a worker cannot be expected to have installed."""
    return [
        module
        for name, module in sys.modules.copy().items()
        if isinstance(module, ModuleType)
        and vars(module).get("__name__") == name
        and vars(module).get("__file__")
        and is_users(module)
    ]


def is_users(value: object) -> bool:
    """Return whether a module, function or class is the user's own, and not from a library."""
    if isinstance(value, FunctionType):
        return _is_users_namespace(value.__globals__)
    if isinstance(value, type):
        module = sys.modules.get(value.__module__)
        return module is None or is_users(module)
    return isinstance(value, ModuleType) and _is_users_namespace(vars(value))


def _is_users_namespace(namespace: Mapping[str, Any]) -> bool:
    name = str(namespace.get("__name__"))
    file = namespace.get("__file__")
    if name in ("__main__", "__mp_main__"):
        return True
    if not isinstance(file, str):
        return name not in sys.modules
    return _is_users_file(name.partition(".")[0], file)


@functools.cache
def _is_users_file(package: str, file: str) -> bool:
    if package in _ALWAYS_INSTALLED or not file.endswith(".py"):
        return False
    if file.startswith(sysconfig.get_path("stdlib") + os.sep):
        return False
    folders = Path(file).parents
    if any(folder.name in ("site-packages", "dist-packages") for folder in folders):
        return False
    roots = [folder.parent for folder in folders if folder.name == package] or [folders[0]]
    return package not in _installed_in(roots[-1])


@functools.cache
def _installed_in(folder: Path) -> set[str]:
    """Return the top-level names installed in this folder, as by ``pip install --target``."""
    return {
        line.partition("/")[0].partition(".")[0]
        for record in folder.glob("*.dist-info/RECORD")
        for line in record.read_text("utf-8", "replace").splitlines()
    }
