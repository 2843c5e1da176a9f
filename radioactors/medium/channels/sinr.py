"""The physical model: a message is heard if its signal outweighs the noise and all the others."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from radioactors.medium.channels.channel import Channel
from radioactors.model.radio import COLLISION
from radioactors.support.errors import InputError
from radioactors.support.positions import points_of

_ROUNDING = 1e-9  # so that a lone transmitter reaches a node that is exactly in range on paper
_CELLS = 2**20  # the most distances that are held at once


class SinrChannel(Channel):
    """A listener hears u if d(u)^-alpha ≥ beta·(N + Σ d(w)^-alpha), with N = range^-alpha / beta.

    In units of the range that is p(u) − beta·Σ p(w) ≥ 1, where p = d^-alpha. As beta ≥ 1, only
    the nearest transmitter can pass. If it is in range and does not, there is a collision.
    """

    def __init__(self, alpha: float = 3, beta: float = 2, range: float | None = None) -> None:
        if beta < 1:
            raise InputError(f"beta must be at least 1, not {beta:g}: a radio hears one message")
        self.alpha = alpha
        self.beta = beta
        self._given_range = range
        self.range = range or 1.0

    def __str__(self) -> str:
        values = {"alpha": self.alpha, "beta": self.beta, "range": self._given_range}
        given = (f"{key}={value!r}".removesuffix(".0") for key, value in values.items() if value)
        return f"sinr:{','.join(given)}"

    def start(self) -> None:
        import numpy as np

        self._names = list(self.graph)
        self._numbers = {name: node for node, name in enumerate(self._names)}
        points = np.array(points_of(self.graph, needed_by="the channel sinr"))
        if self._given_range is None:
            ends = np.array([[self._numbers[v] for v in edge] for edge in self.graph.edges], int)
            starts, stops = ends.reshape(-1, 2).T
            lengths = np.linalg.norm(points[starts] - points[stops], axis=1)
            self.range = float(lengths.max(initial=0)) or 1.0
        self._points = points

    def hear(self, round: int, transmitters: Sequence[Any]) -> Mapping[Any, Hashable]:
        import numpy as np
        from scipy.spatial.distance import cdist

        sources = self._points[[self._numbers[name] for name in transmitters]]
        outcomes = [*transmitters, COLLISION]
        heard = {}
        step = max(1, _CELLS // len(transmitters))
        for first in range(0, len(self._points), step):
            squares = cdist(sources, self._points[first : first + step], "sqeuclidean")
            farthest = self.range**2 * (1 - _ROUNDING) ** (-2 / self.alpha)
            in_range = np.flatnonzero(squares.min(axis=0) <= farthest)
            with np.errstate(all="ignore"):  # nodes may lie on top of each other
                powers = (squares[:, in_range] / self.range**2) ** (-self.alpha / 2)
                nearest = powers.argmax(axis=0)
                columns = np.arange(len(in_range))
                signal = powers[nearest, columns]
                powers[nearest, columns] = 0
                clear = signal - self.beta * powers.sum(axis=0) >= 1 - _ROUNDING
            senders = np.where(clear, nearest, -1).tolist()
            for node, sender in zip((first + in_range).tolist(), senders, strict=True):
                heard[self._names[node]] = outcomes[sender]
        return heard
