"""NumPy's numbers in arguments, turned into Python's, so that keys and traces are the same."""

import sys
from collections.abc import Mapping
from typing import Any, TypeVar

Value = TypeVar("Value")

# No argument has numbers further down, and a list that holds itself must not be followed for ever.
_MAX_DEPTH = 8
_SCALARS = frozenset([type(None), bool, int, float, str])


def without_numpy(value: Value) -> Value:
    """Replace NumPy's scalars and arrays, also within dicts, lists, tuples and sets.

    A value that holds none is returned itself, and not as a copy.

    >>> import numpy as np
    >>> without_numpy({"crashes": {np.int64(2): np.int8(3)}, "losses": np.linspace(0, 1, 3)})
    {'crashes': {2: 3}, 'losses': [0.0, 0.5, 1.0]}
    """
    converted: Value = _converted(value, _MAX_DEPTH) if "numpy" in sys.modules else value
    return converted


def convert_fields(options: object) -> None:
    """Apply `without_numpy` to each field of a dataclass that is being made, even a frozen one."""
    if "numpy" in sys.modules:
        for name, value in vars(options).items():
            if type(value) not in _SCALARS:
                object.__setattr__(options, name, without_numpy(value))


def _converted(value: Any, depth: int) -> Any:
    if type(value) in _SCALARS or not depth:
        return value
    numpy = sys.modules["numpy"]
    if isinstance(value, numpy.floating):  # `tolist` would leave a long double as it is
        return float(value)
    if isinstance(value, numpy.generic | numpy.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        before = [list(value), list(value.values())]
        after = _converted(before, depth)
        return value if after is before else dict(zip(*after, strict=True))
    if type(value) in (list, tuple, set, frozenset) and not _SCALARS.issuperset(map(type, value)):
        items = [_converted(item, depth - 1) for item in value]
        is_same = all(new is old for new, old in zip(items, value, strict=True))
        return value if is_same else type(value)(items)
    return value
