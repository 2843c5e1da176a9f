"""Keeping the cyclic garbage collector out of the way while millions of objects are made."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_LEAST_THRESHOLD = 5_000_000
_OBJECTS_PER_NODE = 12  # a radio, a few nested coroutines, and what they hold


@contextmanager
def rare_garbage_collection(nodes: int = 0) -> Iterator[None]:
    """Make the cyclic collector run seldom: it would scan all live nodes again and again.

    It stays on, so a node program that makes cyclic garbage cannot exhaust the memory.
    """
    before, threshold = gc.get_threshold(), max(_LEAST_THRESHOLD, _OBJECTS_PER_NODE * nodes)
    if not 0 < before[0] < threshold:
        yield
        return
    gc.set_threshold(threshold)
    try:
        yield
    finally:
        gc.set_threshold(*before)
