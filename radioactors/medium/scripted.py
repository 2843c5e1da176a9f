"""One node, with no network: it hears what a test has written down for it."""

from collections.abc import Mapping
from contextlib import closing
from functools import partial
from typing import Any

from radioactors.medium.hosts import FOREIGN_AWAIT, Hosts
from radioactors.medium.radio import NodeRadio, take_notes
from radioactors.medium.requests import Fail, Listen, Receive, Reply, Sleep, Stop, Transmit
from radioactors.model.messages import Message, MessageError, MessageMeter
from radioactors.model.radio import Collision
from radioactors.support.errors import EmulationError


class ScriptedRadio:
    """For unit tests of a node program, or of any async function that takes a radio.

    `script` says what is on the air in each round; all other rounds are silent. As in a run, the
    node hears it only if it listens then.

    >>> async def relay(radio, label):
    ...     message = await radio.receive()
    ...     await radio.sleep(radio.round + int(label, 2))
    ...     await radio.transmit(message)
    ...     return message
    >>> radio = ScriptedRadio({4: "hi"})
    >>> radio.run(relay, "10"), radio.transmissions, radio.rounds
    ('hi', {7: 'hi'}, 7)
    """

    def __init__(
        self,
        script: Mapping[int, Message | Collision] | None = None,
        *,
        input: Message | None = None,
        seed: int = 0,
        max_rounds: int = 1_000_000,
    ) -> None:
        self._script, self._input, self._seed = dict(script or {}), input, seed
        self._max_rounds = max_rounds
        self.transmissions: dict[int, Message] = {}
        """What the node sent in the last `run`, by round."""
        self.notes: list[tuple[int, str, dict[str, object]]] = []
        """Its notes, each with its round, text and fields."""
        self.rounds = 0
        """The round in which it stopped."""

    def run(self, node: Any, /, *arguments: Any, **params: Any) -> Any:
        """What ``node(radio, *arguments, **params)`` returns. The label is empty unless given.

        Raises an `EmulationError` if it raises, breaks a rule, or outwaits the script.
        """
        radio = NodeRadio(self._input, self._seed, keep_notes=True)
        self.transmissions, self.notes, reply = {}, [], None
        program = partial(_with_arguments, node, arguments or ("",), params)
        with closing(Hosts(program, [radio], [""], wake={})) as hosts:
            while True:
                request = hosts.resume(0, reply)
                self.notes += [(radio.round, *note) for note in take_notes(radio)]
                self.rounds = radio.round - 1
                if isinstance(request, Stop):
                    return request.output
                answer = self._answer(request, radio.round)
                if isinstance(answer, Fail):
                    message = f"round {radio.round}: the node {answer.cause}{hosts.location(0)}"
                    raise EmulationError(message, round=radio.round) from answer.error
                reply = answer

    def _answer(self, request: object, round: int) -> Reply | Fail:
        if round > self._max_rounds and not isinstance(request, Fail):
            return Fail(f"has not stopped at the round limit of {self._max_rounds}")
        match request:
            case Transmit(message):
                return self._send(message, round)
            case Listen():
                return self._script.get(round)
            case Receive(until):
                due = min((at for at in self._script if at >= round), default=None)
                if due is not None and (until is None or due < until):
                    return due + 1, self._script[due]
                return None if until else Fail("waits forever: the script has nothing more")
            case Sleep():
                return None
        return request if isinstance(request, Fail) else Fail(FOREIGN_AWAIT)

    def _send(self, message: Message, round: int) -> Fail | None:
        try:
            MessageMeter().bits(message)
        except MessageError as error:
            return Fail(f"sent an illegal message: {error}")
        self.transmissions[round] = message
        return None


def _with_arguments(
    node: Any, arguments: tuple[Any, ...], params: dict[str, Any], radio: Any, _label: str
) -> Any:
    return node(radio, *arguments, **params)
