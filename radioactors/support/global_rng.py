"""Noticing that a run drew from a generator which its seed does not control."""

import os
import random
import sys
from types import FrameType
from typing import Any, Self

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


class CallWatch:
    """Watches the calls that a user's code makes within a ``with``. That is slow, so use it once.

    It sees most uses of a generator, the system's entropy or a clock, but not those that compiled
    code makes. So `has_seen_chance` being false is evidence of determinism, and no proof.
    """

    def __init__(self) -> None:
        self.calls = 0
        """This measures the code's work, and is the same on every machine."""
        self.has_seen_chance = False

    def __enter__(self) -> Self:
        self._earlier = sys.getprofile()
        sys.setprofile(self._on_event)
        return self

    def __exit__(self, *_: object) -> None:
        sys.setprofile(self._earlier)

    def _on_event(self, frame: FrameType, event: str, function: Any) -> None:
        if event not in ("call", "c_call") or _is_made_by_the_library(frame):
            return
        self.calls += 1
        if event == "c_call":
            is_a_draw = isinstance(getattr(function, "__self__", None), random.Random)
            is_a_clock = function.__module__ == "time" or function.__name__ == "now"
            self.has_seen_chance |= is_a_draw or is_a_clock or function is os.urandom
        else:  # NumPy's generators are compiled, so look for one among the function's variables.
            names = frame.f_code.co_names
            values = [*map(frame.f_globals.get, names), *frame.f_locals.values()]
            modules = (str(type(value).__module__) for value in values)
            self.has_seen_chance |= any(name.startswith("numpy.random") for name in modules)


def _is_made_by_the_library(frame: FrameType) -> bool:
    """The library seeds generators too, so a call inside `random` is put down to its caller."""
    while frame.f_globals.get("__name__") == "random" and frame.f_back:
        frame = frame.f_back
    return str(frame.f_globals.get("__name__")).startswith("radioactors.")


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
