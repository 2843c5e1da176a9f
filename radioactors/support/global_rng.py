"""Noticing that a run drew from a global generator, which its seed does not control."""

import random
import sys
from typing import Any

_UNDRAWN = 623  # the least position in its state that NumPy's generator has before any draw


class GlobalRngWatch:
    """Remembers the state of Python's and NumPy's global generators."""

    def __init__(self) -> None:
        self._python = random.getstate()
        self._numpy = _numpy_state()

    def used_generator(self) -> str:
        """The name of one that has been used since, or "" if neither has."""
        if random.getstate() != self._python:
            return "random"
        if (now := _numpy_state()) is None:
            return ""
        has_drawn = now[0] < _UNDRAWN if self._numpy is None else now != self._numpy
        return "numpy.random" if has_drawn else ""


def global_rng_remark(generator: str) -> str:
    return (
        f"The algorithm drew from the global `{generator}`, which the run's seed does not control. "
        "Let a node draw from `radio.random`, and an oracle from `random.Random(seed)`."
    )


def _numpy_state() -> tuple[int, int] | None:
    module: Any = sys.modules.get("numpy.random")
    if not hasattr(module, "get_state"):
        return None
    state = module.get_state(legacy=False)["state"]
    return (state["pos"], int(state["key"][1])) if "pos" in state else None
