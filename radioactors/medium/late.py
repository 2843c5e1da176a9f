"""A node that starts late. Its radio counts rounds from its own first, and the medium from 1."""

from collections.abc import Coroutine
from typing import Any

from radioactors.medium.requests import Receive, Sleep


class LateStarter:
    """Stands between the medium and a node's coroutine, and translates the rounds."""

    def __init__(self, coroutine: Coroutine[Any, Any, object], first_round: int) -> None:
        self._coroutine, self._delay = coroutine, first_round - 1
        self._is_awake = self._is_waiting = False

    def send(self, reply: Any) -> object:
        if not self._is_awake:
            self._is_awake = True
            return Sleep(self._delay + 1)
        if self._is_waiting and reply:
            next_round, signal = reply
            reply = next_round - self._delay, signal
        request = self._coroutine.send(reply)
        self._is_waiting = isinstance(request, Receive)
        if isinstance(request, Receive | Sleep) and request.until is not None:
            return type(request)(request.until + self._delay)
        return request
