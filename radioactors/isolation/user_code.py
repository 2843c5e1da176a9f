"""Which code is the user's own, and what data that code refers to.

A sweep identifies an algorithm by all of this, and an audit looks in it for what a run leaves.
"""

import builtins
import dis
import functools
import os
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import CellType, CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any, Final, NamedTuple

UNSET: Final = type("Unset", (), {})()
"""The value of a variable that does not exist yet."""

_ALWAYS_INSTALLED = ("radioactors", "networkx", "numpy", "scipy", "cloudpickle")


class Variable(NamedTuple):
    """A global, a variable of an enclosing function, or an attribute."""

    name: str
    """As the user would write it, such as ``Board.size``."""
    home: Any
    """A namespace, a cell or an object."""
    key: str

    def get(self) -> Any:
        if isinstance(self.home, CellType):
            try:
                return self.home.cell_contents
            except ValueError:
                return UNSET
        if type(self.home) is dict:
            return self.home.get(self.key, UNSET)
        own = getattr(self.home, "__dict__", {})
        return own[self.key] if self.key in own else getattr(self.home, self.key, UNSET)

    def set(self, value: object) -> None:
        if isinstance(self.home, CellType):
            self.home.cell_contents = value
        elif type(self.home) is dict:
            self.home[self.key] = value
        else:
            (type if isinstance(self.home, type) else object).__setattr__(
                self.home, self.key, value
            )


def is_users(value: object) -> bool:
    """Whether a module, function or class is the user's own, and not from a library."""
    if isinstance(value, FunctionType):
        return _is_users_namespace(value.__globals__)
    if isinstance(value, type):
        module = sys.modules.get(value.__module__)
        return module is None or is_users(module)
    return isinstance(value, ModuleType) and _is_users_namespace(vars(value))


def _is_users_namespace(namespace: Mapping[str, Any]) -> bool:
    name, file = str(namespace.get("__name__")), namespace.get("__file__")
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
    """The top-level names that an installer put there, as with ``pip install --target``."""
    return {
        line.partition("/")[0].partition(".")[0]
        for record in folder.glob("*.dist-info/RECORD")
        for line in record.read_text("utf-8", "replace").splitlines()
    }


def variables_of(value: Any, name: str) -> Iterator[Variable]:
    """The variables through which a user's function, class, module or object reaches more."""
    if isinstance(value, FunctionType):
        if is_users(value):
            yield from _variables_of_function(value)
    elif isinstance(value, type | ModuleType):
        keys = [key for key, item in vars(value).items() if key[:2] != "__" or callable(item)]
        for key in keys if is_users(value) else ():
            if not key.startswith("_abc_") and not key.startswith("__annotate"):
                yield Variable(f"{value.__name__}.{key}", value, key)
    elif is_record(value):
        slots = [key for kind in type(value).__mro__ for key in vars(kind).get("__slots__", ())]
        for key in [*getattr(value, "__dict__", ()), *(key for key in slots if key[:2] != "__")]:
            yield Variable(f"{name}.{key}", value, key)


def is_record(value: object) -> bool:
    """Whether it is an object all of whose state lies in attributes that the user chose."""
    kinds = type(value).__mro__[:-1]
    own = kinds and is_users(kinds[0]) and all(kind.__flags__ & _HEAP_TYPE for kind in kinds)
    return bool(own) or isinstance(value, SimpleNamespace)


_HEAP_TYPE = 1 << 9  # a class that was written in Python


def parts_of(value: Any) -> list[object]:
    """What a callable or a record is made of, apart from its variables."""
    if isinstance(value, FunctionType) and is_users(value):
        return [*(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values()]
    if isinstance(value, MethodType):
        home = sys.modules.get(type(value.__self__).__module__)
        is_librarys = getattr(home, value.__name__, None) is value  # such as random.choice
        return [value.__func__] if is_librarys else [value.__func__, value.__self__]
    if isinstance(value, functools.partial):
        return [value.func, *value.args, *value.keywords.items()]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, functools.cached_property):
        return [value.func]
    if isinstance(value, type):
        return list(value.__bases__) if is_users(value) else []
    if (isinstance(value, classmethod) or callable(value)) and hasattr(value, "__wrapped__"):
        return [value.__wrapped__]
    return [type(value)] if is_users(type(value)) else []


def instructions_of(code: CodeType) -> Iterator[dis.Instruction]:
    """With those of the functions inside it."""
    yield from (each for each in dis.get_instructions(code) if each.opname != "EXTENDED_ARG")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from instructions_of(constant)


def _variables_of_function(function: FunctionType) -> Iterator[Variable]:
    code, namespace = function.__code__, function.__globals__
    named = [
        (each.opname, each.argval) for each in instructions_of(code) if each.opcode in dis.hasname
    ]
    variables = [
        *map(Variable, code.co_freevars, function.__closure__ or (), code.co_freevars),
        *(Variable(f"{function.__name__}.{key}", function, key) for key in vars(function)),
    ]
    for name in dict.fromkeys(name for kind, name in named if kind.endswith(("_GLOBAL", "D_NAME"))):
        if name in namespace or not hasattr(builtins, name):
            variables.append(Variable(name, namespace, name))
        elif not callable(getattr(builtins, name)):
            variables.append(Variable(name, vars(builtins), name))

    # Of a module, only the members that this code could name count.
    modules = [sys.modules.get(name) for kind, name in named if kind == "IMPORT_NAME"]
    modules += [variable.get() for variable in variables]
    seen: set[int] = set()
    for module in modules:
        if isinstance(module, ModuleType) and id(module) not in seen:
            seen.add(id(module))
            for key in dict.fromkeys(name for _, name in named if name in vars(module)):
                if is_users(module) or type(vars(module)[key]) is int:
                    variables.append(Variable(f"{module.__name__}.{key}", vars(module), key))
                    modules.append(vars(module)[key])
    for variable in variables:
        if not (isinstance(value := variable.get(), ModuleType) and is_users(value)):
            yield variable
