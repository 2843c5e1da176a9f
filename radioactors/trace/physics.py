"""What each listener must get on a built-in channel, worked out from a trace's header.

This is `verify`'s own account of the channels. It shares no code with the medium's.
"""

import math
from collections.abc import Callable, Collection, Iterable
from itertools import islice
from typing import TypeAlias

from radioactors.trace.reader import TraceFile

NOTHING = ("nothing",)
COLLISION = ("collision",)
_TOLERANCE = 1e-7  # a margin this small may fall either way by rounding

Fate: TypeAlias = tuple[str, ...]
"""`NOTHING`, `COLLISION`, or ``("message", sender)``."""

Physics: TypeAlias = Callable[[Collection[str]], dict[str, set[Fate]]]
"""From the transmitters to the fates that each node may have. One that is missing gets nothing."""


def physics_of(trace: TraceFile) -> Physics | None:
    """Return the rule of the trace's channel, or `None` if that is a user's own."""
    kind = trace.run.channel.kind or "radio"
    if kind == "sinr":
        return _Sinr(trace)
    if kind not in ("radio", "beep", "directed", "measured"):
        return None
    audience = trace.audiences()

    def along_links(transmitters: Collection[str]) -> dict[str, set[Fate]]:
        senders: dict[str, list[str]] = {}
        is_settled_by_three = trace.run.clique and not trace.run.links and kind != "beep"
        for sender in islice(transmitters, 3 if is_settled_by_three else None):
            for node in audience(sender):
                if len(senders.setdefault(node, [])) < 2 or kind == "beep":
                    senders[node].append(sender)
        return {
            node: {COLLISION} if own[1:] and kind != "beep" else {("message", u) for u in own}
            for node, own in senders.items()
        }

    return along_links


class _Sinr:
    """The SINR channel, which works out what each listener may get from the transmitters."""

    def __init__(self, trace: TraceFile) -> None:
        channel = trace.run.channel
        settings = channel.settings or {}
        self._alpha = settings.get("alpha", 1)
        self._beta = settings.get("beta", 1)
        self._range = settings.get("range", 1)
        given = channel.points or trace.run.positions
        width = max(map(len, given.values()), default=2)
        self._points = {name: [*at, *[0] * (width - len(at))] for name, at in given.items()}

    def __call__(self, transmitters: Collection[str]) -> dict[str, set[Fate]]:
        located = [name for name in transmitters if name in self._points]
        return {node: set(self._fates(at, located)) for node, at in self._points.items()}

    def _fates(self, point: list[float], transmitters: list[str]) -> Iterable[Fate]:
        by_distance = sorted((math.dist(point, self._points[name]), name) for name in transmitters)
        (nearest, sender), *others = by_distance or [(math.inf, "")]
        if nearest > self._range * (1 - _TOLERANCE):
            yield NOTHING
        if nearest > self._range * (1 + _TOLERANCE):
            return
        # The inequality, divided by the signal: 1 ≥ beta·(N + Σ d^-alpha)·nearest^alpha.
        noise = (nearest / self._range) ** self._alpha
        interference = (
            (nearest / distance) ** self._alpha if distance else 2 for distance, _ in others
        )
        inverse_margin = noise + self._beta * math.fsum(interference)
        if inverse_margin <= 1 + _TOLERANCE:
            yield "message", sender
        if inverse_margin >= 1 - _TOLERANCE and others:
            yield COLLISION
