"""Keeping the cyclic garbage collector out of the way while millions of objects are made."""

import gc

_LEAST_THRESHOLD = 5_000_000  # allocations between collections; Python's own is 700
_OBJECTS_PER_NODE = 12  # a radio, a few nested coroutines, and what they hold


class rare_garbage_collection:  # noqa: N801 - it is used like a function, in a `with`
    """Make the cyclic collector run seldom, since it would scan all live nodes again and again.

    It stays on, so a node program that makes cyclic garbage cannot exhaust the memory.
    """

    def __init__(self, nodes: int = 0) -> None:
        self._threshold = max(_LEAST_THRESHOLD, _OBJECTS_PER_NODE * nodes)

    def __enter__(self) -> None:
        self._before = gc.get_threshold()
        if 0 < self._before[0] < self._threshold:
            gc.set_threshold(self._threshold)

    def __exit__(self, *_: object) -> None:
        gc.set_threshold(*self._before)
