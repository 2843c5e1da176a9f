"""Finding what a node program refers to and a run changes, and emptying it for the replays.

A replay must not see what an oracle or another node has left behind. A new import starts clean,
unless the file makes a trial run. A program that is copied brings along whatever earlier runs left.
"""

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from radioactors.isolation.digests import digest_of
from radioactors.isolation.user_code import (
    UNSET,
    Variable,
    instructions_of,
    is_record,
    is_users,
    parts_of,
    variables_of,
)

_IMMUTABLE = (int, float, complex, str, bytes, frozenset, range, type(None), type(UNSET))


class Reach:
    """All that can be reached from a function through the user's own code."""

    def __init__(self, start: object) -> None:
        self.functions: list[FunctionType] = []
        self.variables: list[Variable] = []
        self.stores: list[tuple[str, Any]] = []
        """The outermost mutable objects that are no records, such as lists, with their names."""
        self.caches: list[Any] = []
        self._seen: dict[int, object] = {}
        pending = [("the program", start, False)]
        while pending:
            name, value, in_a_store = pending.pop()
            if not isinstance(value, _IMMUTABLE) and id(value) not in self._seen:
                self._seen[id(value)] = value
                pending += self._visit(name, value, in_a_store)

    def __contains__(self, value: object) -> bool:
        return id(value) in self._seen

    def state(self) -> list[tuple[str, Callable[[], object]]]:
        """How to read each piece of data that a run could change."""
        variables = [(each.name, each.get) for each in self.variables if _is_data(each.get())]
        return variables + [(name, _giving(store)) for name, store in self.stores]

    def _visit(self, name: str, value: Any, in_a_store: bool) -> Iterator[tuple[str, Any, bool]]:
        if isinstance(value, FunctionType) and is_users(value):
            self.functions.append(value)
            name = f"a default of {value.__name__}"
        if callable(value) and hasattr(value, "cache_clear"):
            self.caches.append(value)
        is_store = _is_data(value) and not isinstance(value, tuple) and not is_record(value)
        if is_store and not in_a_store:
            self.stores.append((name, value))
        in_a_store = (in_a_store or is_store) and _is_data(value)
        for variable in variables_of(value, name):
            self.variables += [] if in_a_store else [variable]
            yield variable.name, variable.get(), in_a_store
        items = value.values() if isinstance(value, dict) else value
        for part in [*parts_of(value), *(items if isinstance(value, tuple | list | dict) else ())]:
            yield name, part, in_a_store


class Leftovers(NamedTuple):
    """By name, what a replay must not be given as it is."""

    changed: frozenset[str] = frozenset()
    doubtful: frozenset[str] = frozenset()
    """The oracle may write to these. There was no other network to try it on."""
    graphs: frozenset[str] = frozenset()
    """These hold the very network."""
    writers: frozenset[tuple[str, int]] = frozenset()
    """The user's functions, by name and line. If one runs during an import, that is not clean."""


def find_leftovers(
    oracle: object,
    node: object,
    runs: Sequence[Callable[[], bool]],
    is_the_network: Callable[[Any], bool],
) -> Leftovers:
    """`runs` are the run itself and runs on decoys. Each says whether the oracle accepted."""
    reach, oracles_reach = Reach(node), Reach(oracle)
    functions = [*reach.functions, *oracles_reach.functions]
    changed, took_a_decoy = _assigned(reach.variables, functions), False
    if state := reach.state():
        for run in runs:
            with _Restoring(reach):
                before = [digest_of(read()) for _, read in state]
                took_a_decoy |= run() and run is not runs[0]
                pairs = zip(state, before, strict=True)
                changed |= {name for (name, read), old in pairs if digest_of(read()) != old}
    # What is written only once, as with `setdefault`, shows when it is written again.
    for name, store in reach.stores:
        if name not in changed and isinstance(store, dict | list | set) and store:
            with _Restoring(reach):
                store.clear()
                runs[0]()
                changed |= {name} if store else set()

    shared = {name for name, store in reach.stores if store in oracles_reach}
    return Leftovers(
        changed=frozenset(changed),
        doubtful=frozenset(() if took_a_decoy else shared - changed),
        graphs=frozenset(name for name, store in reach.stores if is_the_network(store)),
        writers=frozenset(
            (each.__code__.co_name, each.__code__.co_firstlineno) for each in functions
        ),
    )


def empty(program: object, names: frozenset[str]) -> None:
    """Make what has these names as it would be had nothing been put there."""
    reach = Reach(program)
    tested_for_none = _tested_for_none(reach.functions)
    for cache in reach.caches:
        cache.cache_clear()
    for name, store in reach.stores:
        if name in names and hasattr(store, "clear"):
            store.clear()
    for variable in reach.variables:
        value = variable.get()
        if variable.name in names and value is not UNSET:
            if variable.key in tested_for_none:
                variable.set(None)
            elif not hasattr(value, "clear") and not is_record(value):
                variable.set(type(value)() if type(value) in (int, float, str, tuple) else None)


class _Restoring:
    """Puts the user's data back after a trial, as far as a shallow copy can."""

    def __init__(self, reach: Reach) -> None:
        self._values = [(variable, variable.get()) for variable in reach.variables]
        stores = [store for _, store in reach.stores if isinstance(store, dict | list | set)]
        self._contents = [(store, copy.copy(store)) for store in stores]

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        for variable, value in self._values:
            if value is not UNSET and variable.get() is not value:
                with suppress(AttributeError, TypeError):
                    variable.set(value)
        for store, content in self._contents:
            store.clear()
            (store.extend if isinstance(store, list) else store.update)(content)


def _assigned(variables: Iterable[Variable], functions: Iterable[FunctionType]) -> set[str]:
    """The variables that some function has a statement to assign."""
    shared, own = set(), set()  # the latter only where an instance has an attribute so named
    for function in functions:
        for before, step in pairwise(instructions_of(function.__code__)):
            is_outer = step.opname == "STORE_DEREF" and step.argval in function.__code__.co_freevars
            if (
                step.opname == "STORE_GLOBAL"
                or is_outer
                or (step.opname == "STORE_ATTR" and before.opname == "LOAD_GLOBAL")
            ):
                shared.add(step.argval)
            elif step.opname == "STORE_ATTR" and "init__" not in function.__name__:
                own.add(step.argval)
    return {
        variable.name
        for variable in variables
        if variable.key in shared or (variable.key in own and is_record(variable.home))
    }


def _tested_for_none(functions: Iterable[FunctionType]) -> set[str]:
    return {
        before.argval
        for function in functions
        for before, step in pairwise(instructions_of(function.__code__))
        if before.opname in ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_ATTR") and "_NONE" in step.opname
    }


def _is_data(value: object) -> bool:
    is_code = callable(value) and not is_record(value)
    return not (is_code or isinstance(value, ModuleType) or hasattr(type(value), "__get__"))


def _giving(value: object) -> Callable[[], object]:
    return lambda: value
