"""Keeping the cyclic garbage collector out of the way while millions of objects are made."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_GC_THRESHOLD = 5_000_000


@contextmanager
def rare_garbage_collection() -> Iterator[None]:
    """Make the cyclic collector run seldom: it would scan all live nodes again and again.

    It stays on, so a node program that makes cyclic garbage cannot exhaust the memory.
    """
    before = gc.get_threshold()
    if not 0 < before[0] < _GC_THRESHOLD:
        yield
        return
    gc.set_threshold(_GC_THRESHOLD)
    try:
        yield
    finally:
        gc.set_threshold(*before)
