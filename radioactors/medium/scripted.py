"""One node, with no network: it hears what a test has written down for it.

The node runs in the real medium, so that the same rules hold. For each frequency, two extra
sender nodes beside it play the script: one transmits each message, and both transmit to
make a collision.
"""

from collections.abc import Mapping
from typing import Any

from radioactors.medium.channels.links import RadioChannel
from radioactors.medium.emulation import play
from radioactors.medium.observers import Air, Observer, Turn
from radioactors.medium.setup import Conditions, Setup
from radioactors.medium.termination import NOBODY_WILL_TRANSMIT
from radioactors.model.messages import Message
from radioactors.model.radio import COLLISION, Collision, Radio
from radioactors.support.errors import EmulationError, InputError, require_integer
from radioactors.support.numpy_values import without_numpy

_NODE = 0  # the senders have the other numbers


class ScriptedRadio:
    """For unit tests of a node program, or of any async function that takes a radio.

    Args:
        script: What is on the air in each round. All other rounds are silent. As in a run, the node
            hears something only if it listens then. A key is a round, for frequency 0, or a pair
            ``(round, frequency)``.
        input: The node's ``radio.input``.
        seed: For ``radio.random``.
        max_rounds: The last round to allow.
        frequencies: As in a run.
        dormant: Whether the node starts only with the script's first message on frequency 0.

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
        script: Mapping[Any, Message | Collision] | None = None,
        *,
        input: Message | None = None,
        seed: int = 0,
        max_rounds: int = 1_000_000,
        frequencies: int = 1,
        dormant: bool = False,
    ) -> None:
        self._script = {
            at if isinstance(at, tuple) else (at, 0): signal
            for at, signal in without_numpy(script or {}).items()
            if signal is not None
        }
        frequencies = without_numpy(frequencies)
        require_integer(
            "frequencies", frequencies, 1 + max((f for _, f in self._script), default=0)
        )
        self._frequencies = frequencies
        self._dormant = dormant
        self._input = without_numpy(input)
        self._seed = without_numpy(seed)
        self._max_rounds = without_numpy(max_rounds)
        self.transmissions: dict[int, Message] = {}
        """What the node sent in the last `run`, by round."""
        self.sent_on: dict[int, int] = {}
        """The frequency of each of those transmissions, by round."""
        self.notes: list[tuple[int, str, dict[str, object]]] = []
        """Its notes, each with its round, text and fields."""
        self.rounds = 0
        """The round in which it stopped."""

    def run(self, node: Any, /, *arguments: Any, **params: Any) -> Any:
        """What ``node(radio, *arguments, **params)`` returns. The label is empty unless given.

        Raises an `EmulationError` if the node raises, breaks a rule, or outwaits the script.
        """

        def program(radio: Radio, role: str) -> Any:
            if role:  # only the extra senders have a label
                return self._send_script(radio, int(role))
            return node(radio, *arguments or [""], **params)

        self.transmissions = {}
        self.sent_on = {}
        self.notes = []
        outcome = play(self._setup(program), "lockstep", [_Reporter(self)])
        self.rounds = outcome.last_rounds[_NODE]
        if _NODE in outcome.outputs:
            return outcome.outputs[_NODE]
        for number, failure in outcome.failures.items():
            if number != _NODE:
                raise InputError(f"the script {failure.cause}")
            message = f"round {self.rounds + 1}: the node {failure.cause}"
            raise EmulationError(message, round=self.rounds + 1) from failure.error
        if outcome.never_woken:
            raise EmulationError(
                "the node was never woken: the script has no message on frequency 0"
            )
        cause = outcome.stuck_because.replace(
            NOBODY_WILL_TRANSMIT, "waits forever: the script has nothing more"
        )
        raise EmulationError(f"round {self.rounds + 1}: the node {cause}", round=self.rounds + 1)

    def _setup(self, program: Any) -> Setup:
        senders = range(1, 1 + 2 * self._frequencies)
        nodes = range(1 + len(senders))
        return Setup(
            names=nodes,
            neighbors=[senders, *([_NODE] for _ in senders)],
            graph=list,
            graph_nodes=nodes,
            ranks=nodes,
            program=program,
            labels=["", *map(str, range(len(senders)))],
            inputs={} if self._input is None else {_NODE: self._input},
            seed=self._seed,
            coin_seeds=[self._seed] * len(nodes),
            conditions=Conditions(
                RadioChannel(),
                collision_detection=True,
                frequencies=self._frequencies,
                dormant=self._dormant,
                wake=dict.fromkeys(senders if self._dormant else (), 1),
            ),
            max_rounds=self._max_rounds,
            tolerant=True,
        )

    async def _send_script(self, radio: Radio, role: int) -> None:
        own_frequency, is_second = divmod(role, 2)
        radio.tune(own_frequency)
        for (round, frequency), signal in sorted(self._script.items()):
            is_needed = frequency == own_frequency and (signal is COLLISION or not is_second)
            if is_needed and round >= radio.round:
                await radio.sleep(round)
                await radio.transmit(True if signal is COLLISION else signal)


class _Reporter(Observer):
    """Copies the node's transmissions and notes to its `ScriptedRadio`."""

    def __init__(self, radio: ScriptedRadio) -> None:
        self._radio = radio
        self._frequency = 0

    def on_turn(self, turn: Turn) -> None:
        self._frequency = turn.tuned[_NODE] if turn.tuned else 0
        self._radio.notes += [(turn.round, *note) for note in turn.notes.get(_NODE, ())]

    def on_air(self, air: Air) -> None:
        if _NODE in air.messages:
            self._radio.transmissions[air.round] = air.messages[_NODE]
            self._radio.sent_on[air.round] = self._frequency
