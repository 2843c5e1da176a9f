"""Looking into an object's attributes, to describe it or to copy it."""

import dataclasses
from typing import Any, TypeVar

Record = TypeVar("Record")


def attributes_of(value: Any) -> dict[str, Any]:
    """Return the state of an object that is neither a scalar nor a container."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if callable(value):
        return {}
    if hasattr(value, "tolist"):  # an array
        return {"items": value.tolist()}
    slots = [name for kind in type(value).__mro__ for name in vars(kind).get("__slots__", ())]
    state = {name: getattr(value, name) for name in slots if hasattr(value, name)}
    return {**state, **getattr(value, "__dict__", {})}


def copied(original: Record, /, **changes: object) -> Record:
    """Copy as `dataclasses.replace` does, but without its checks, which slow a tiny run."""
    copy = object.__new__(type(original))
    vars(copy).update(vars(original), **changes)
    return copy
