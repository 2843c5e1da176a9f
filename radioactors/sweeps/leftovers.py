"""Telling whether a run of a user's code has left anything behind that the next run could see.

A fork costs many times what a tiny run does, so a sweep lets runs share a process. That is sound
while the process is as it was before the first of them. These rules decide whether it is.

1. Before the first run, we list all that the user's code can reach: the globals that it names,
   closures, defaults, attributes of functions, classes and objects, and the items of containers.
2. After each run, each of these must hold the very same objects, and no global generator may have
   been used. Otherwise the process makes no further run. The row of the run that made the change
   stands, since that run still began in a clean process.
3. What we cannot see into counts as changed. That is so of an iterator, a library that is not known
   to keep no state, and code that looks names up at run time. A doubt costs speed, and never a row.
"""

import builtins
import dataclasses
import dis
import functools
import operator
import random
import re
import sys
import types
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import Enum
from fractions import Fraction
from importlib import import_module
from typing import Any

import networkx as nx

from radioactors.medium import radio
from radioactors.runs.spec import RunSpec
from radioactors.support.global_rng import GlobalRngWatch
from radioactors.workers.payloads import Payload
from radioactors.workers.user_code import is_users

_MOST_PARTS = 20_000  # to compare more after each run would cost as much as a fork
# Their functions keep nothing between calls that changes an answer, but for the global generators.
_STATELESS_LIBRARIES = {
    *("radioactors", "networkx", "numpy", "builtins", "abc", "bisect", "cmath", "collections"),
    *("copy", "dataclasses", "enum", "fractions", "functools", "hashlib", "heapq", "itertools"),
    *("json", "math", "operator", "random", "re", "reprlib", "statistics", "string", "struct"),
    *("thread", "time", "types", "typing", "zlib"),
}
# With these, code can reach what it does not name, or change a setting of NumPy.
_UNTRACEABLE_NAMES = {
    *("globals", "vars", "eval", "exec", "getattr", "setattr", "delattr", "attrgetter"),
    *("__import__", "__builtins__", "__globals__", "__dict__", "__subclasses__"),
    *("__getattribute__", "f_globals", "seterr", "set_printoptions"),
}
_IMMUTABLE = {
    *(type(None), bool, int, float, complex, str, bytes, range, object, Fraction, re.Pattern),
    *(
        types.EllipsisType,
        types.NotImplementedType,
        types.CodeType,
        types.GenericAlias,
        types.UnionType,
    ),
    *(types.MemberDescriptorType, types.GetSetDescriptorType, types.WrapperDescriptorType),
    *(types.MethodDescriptorType, operator.itemgetter),
}
_CONTAINERS = (list, set, deque, tuple, frozenset)
_CACHED_FUNCTION = type(functools.cache(len))
_IMMUTABLE_TYPE_FLAG = 1 << 8  # a class that is written in C, and whose attributes cannot be set
_ABSENT = object()


class _OpaqueError(Exception):
    """The user's code can reach state that we cannot read."""


def watch_for_leftovers(tasks: Sequence[tuple[int, RunSpec]]) -> Callable[[], bool]:
    """Return a function that says whether the process is still as clean as it is now."""
    try:
        return _Snapshot([spec for _, spec in tasks]).is_unchanged
    except Exception:  # If a payload does not open, the run itself will say why.
        return lambda: False


class _Snapshot:
    """All the state that some runs can reach, as it is before the first of them."""

    def __init__(self, specs: Sequence[RunSpec]) -> None:
        # Each value is kept alive here, so that its id cannot pass to another.
        self._seen: dict[int, object] = {}
        self._pending: list[Any] = []
        self._names: set[str] = set()
        self._modules: list[types.ModuleType] = []
        self._namespaces: list[Mapping[str, Any]] = [vars(builtins)]
        self._holders: list[Callable[[], list[Any]]] = []
        self._readers: list[Callable[[], object]] = []
        for spec in specs:
            self._pending += [spec.algorithm, *spec.options.values()]
        for network in {spec.network for spec in specs if isinstance(spec.network, Payload)}:
            self._pending += _shared_with_copies(network.open())
        # A program gets objects of these classes, so it can reach them without naming them.
        self._pending += [nx.Graph, nx.DiGraph]
        self._pending += [
            each
            for each in vars(radio).values()
            if isinstance(each, type) and each.__module__ == radio.__name__
        ]
        self._walk()
        self._parts = [parts() for parts in self._holders]
        self._values = [read() for read in self._readers]
        self._generators = GlobalRngWatch()

    def is_unchanged(self) -> bool:
        for parts, before in zip(self._holders, self._parts, strict=True):
            now = parts()
            # Identity, since 1 == 1.0 == True, and a user's `__eq__` may say anything.
            if len(now) != len(before) or not all(map(operator.is_, now, before)):
                return False
        values = [read() for read in self._readers]
        return values == self._values and not self._generators.used_generator()

    def _walk(self) -> None:
        """Visit all that can be reached. Of a module, that is the members which some code names."""
        count = 0
        while self._pending:
            while self._pending:
                value = self._pending.pop()
                count += 1
                if count > _MOST_PARTS:
                    raise _OpaqueError
                if type(value) not in _IMMUTABLE and id(value) not in self._seen:
                    self._seen[id(value)] = value
                    self._visit(value)
            # `getattr` makes a lazy module load the member now, and not during a run.
            names = [name for name in self._names if not _is_bookkeeping(name)]
            members = (getattr(module, name, None) for module in self._modules for name in names)
            # A user's file may also have hung data on a library's class or function.
            attached = (each.get(name) for each in self._namespaces for name in names)
            self._pending = [
                each
                for each in [*members, *filter(_is_data, attached)]
                if type(each) not in _IMMUTABLE and id(each) not in self._seen
            ]
        names = list(self._names)
        for namespace in [*self._namespaces, *map(vars, self._modules)]:
            self._holders.append(functools.partial(_named_members, namespace, names))

    def _hold(self, parts: Callable[[], list[Any]]) -> None:
        """Watch which objects something holds, and visit each of them."""
        self._holders.append(parts)
        self._pending += parts()

    def _visit(self, value: Any) -> None:
        if isinstance(value, Payload):
            self._pending.append(value.open())
        elif isinstance(value, types.ModuleType):
            if not is_users(value):
                _require_stateless(value.__name__)
            self._modules.append(value)
        elif isinstance(value, type):
            self._visit_class(value)
        elif isinstance(value, property):
            self._pending += [value.fget, value.fset, value.fdel]
        elif isinstance(value, staticmethod | classmethod):
            self._pending.append(value.__func__)
        elif callable(value):
            self._visit_callable(value)
        else:
            self._visit_instance(value)

    def _visit_callable(self, value: Any) -> None:
        if isinstance(value, types.BuiltinFunctionType | types.MethodWrapperType):
            self._pending.append(value.__self__)
        elif isinstance(value, types.MethodType):
            self._pending += [value.__self__, value.__func__]
        elif _is_a_library_function(value):
            _require_stateless(value.__module__)
            self._namespaces.append(getattr(value, "__dict__", {}))
        elif isinstance(value, types.FunctionType):
            self._visit_function(value)
        elif isinstance(value, _CACHED_FUNCTION):
            if value.cache_info().currsize:  # a run could change what it holds, unseen
                raise _OpaqueError
            self._readers.append(value.cache_info)
            self._hold(lambda: _items(vars(value)))
        elif isinstance(value, functools.partial):
            self._hold(lambda: [value.func, value.args, value.keywords, vars(value)])
        else:
            self._visit_instance(value)

    def _visit_function(self, function: types.FunctionType) -> None:
        self._hold(lambda: _parts_of_function(function))
        if not is_users(function):  # a library's closure, which may wrap a user's function
            _require_stateless(function.__globals__["__name__"])
            return
        names: set[str] = set()
        for code in _with_nested(function.__code__):
            names.update(code.co_names)
            for instruction in dis.get_instructions(code):
                if instruction.opname == "IMPORT_NAME":
                    _require_stateless(instruction.argval)
                    self._pending.append(import_module(instruction.argval))
                    self._pending.append(sys.modules[instruction.argval.partition(".")[0]])
        if names & _UNTRACEABLE_NAMES:
            raise _OpaqueError
        self._names |= names
        self._hold(functools.partial(_named_members, function.__globals__, list(names)))

    def _visit_class(self, kind: type) -> None:
        if not is_users(kind):
            _require_stateless(kind.__module__)
        if kind.__flags__ & _IMMUTABLE_TYPE_FLAG:
            return
        if not is_users(kind):
            self._namespaces.append(vars(kind))
        else:
            # Copying an object makes `copyreg` note `__slotnames__` on its class, harmlessly.
            self._holders.append(lambda: [v for k, v in vars(kind).items() if k != "__slotnames__"])
            self._pending += [*kind.__bases__, type(kind)]
            self._pending += [
                member
                for name, member in vars(kind).items()
                if not _is_bookkeeping(name) or isinstance(member, types.FunctionType | classmethod)
            ]

    def _visit_instance(self, value: Any) -> None:
        kind = type(value)
        if kind.__module__ == "typing" or kind.__name__ == "_tuplegetter":
            return  # an annotation, or the accessor of a named tuple's field
        self._pending.append(kind)
        if dataclasses.is_dataclass(value) and kind.__module__.startswith("radioactors."):
            # Its other attributes are the library's own caches.
            names = [field.name for field in dataclasses.fields(value)]
            self._hold(lambda: [getattr(value, name) for name in names])
        else:
            self._visit_content(value)
            slots = [
                member
                for base in kind.__mro__
                if "__slots__" in vars(base)
                for member in vars(base).values()
                if isinstance(member, types.MemberDescriptorType)
            ]
            if slots:
                self._hold(lambda: [_slot(member, value) for member in slots])
            if hasattr(value, "__dict__"):
                self._hold(lambda: [type(value), *_items(vars(value))])

    def _visit_content(self, value: Any) -> None:
        """Watch what an object holds apart from its attributes, which is what C code keeps."""
        base = next(each for each in type(value).__mro__ if each.__flags__ & _IMMUTABLE_TYPE_FLAG)
        if isinstance(value, random.Random):
            self._readers.append(functools.partial(random.Random.getstate, value))
        elif isinstance(value, dict | types.MappingProxyType):
            self._hold(lambda: _items(value))
            if isinstance(value, defaultdict):
                self._hold(lambda: [value.default_factory])
        elif base in (tuple, frozenset):
            self._pending += value
        elif base in _CONTAINERS:
            self._hold(lambda: list(value))
        elif base is bytearray:
            self._readers.append(lambda: bytes(value))
        elif base.__module__ == "numpy" and hasattr(value, "dtype"):
            if value.dtype.hasobject or value.size > _MOST_PARTS:
                raise _OpaqueError
            self._readers.append(lambda: (value.shape, value.dtype, value.tobytes()))
        elif base not in _IMMUTABLE and not isinstance(value, Enum):
            raise _OpaqueError


def _shared_with_copies(graph: Any) -> list[Any]:
    """A run gets a copy of its network, which shares only the nodes and the attributes' values."""
    if isinstance(graph, str):
        return []
    tables = [graph.graph, *graph.nodes.values(), *graph.edges.values()]
    return [*graph, *(value for table in tables for value in table.values())]


def _require_stateless(module: str) -> None:
    if module.partition(".")[0].lstrip("_") not in _STATELESS_LIBRARIES:
        raise _OpaqueError


def _is_a_library_function(value: Any) -> bool:
    """Whether a library offers this under its name, so that it holds nothing of the user's."""
    if not callable(value):
        return False
    module = sys.modules.get(getattr(value, "__module__", ""))
    is_offered = getattr(module, getattr(value, "__name__", ""), None) is value
    return is_offered and not is_users(module)


def _is_data(member: object) -> bool:
    """Whether a member of a library's class or function is other than a method or a property."""
    is_code = callable(member) or hasattr(type(member), "__get__")
    return not is_code or is_users(member) or is_users(type(member))


def _is_bookkeeping(name: str) -> bool:
    """Whether Python itself keeps this member of a class or a module, such as `__doc__`."""
    return name == "_abc_impl" or (name.startswith("__") and name.endswith("__"))


def _with_nested(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _with_nested(constant)


def _parts_of_function(function: types.FunctionType) -> list[Any]:
    parts: list[Any] = [function.__code__, function.__defaults__, function.__kwdefaults__]
    parts.append(function.__doc__)
    for cell in function.__closure__ or ():
        try:
            parts.append(cell.cell_contents)
        except ValueError:  # the variable has no value yet
            parts.append(_ABSENT)
    return parts + _items(vars(function))


def _named_members(namespace: Mapping[str, Any], names: list[str]) -> list[Any]:
    return [namespace.get(name, _ABSENT) for name in names]


def _items(mapping: Any) -> list[Any]:
    return [*mapping, *mapping.values()]


def _slot(member: Any, owner: object) -> object:
    try:
        return member.__get__(owner)
    except AttributeError:
        return _ABSENT
