"""Running one node alone, with no medium, on the replies that it got in a run.

A node is a function of its label, its input, its coins and what it is told. An audit relies on that
to find leaks, and the search for labels to see which labels would have changed nothing.
"""

from collections.abc import Generator, Iterable
from typing import NamedTuple

from radioactors.medium.coroutines import NodeCoroutines
from radioactors.medium.radio import NodeRadio, frequency_of, used_coins
from radioactors.medium.requests import ENDS_A_NODE, Reply, Request
from radioactors.medium.setup import Outcome, Setup
from radioactors.model.messages import Message
from radioactors.model.radio import NodeProgram


class NodeStart(NamedTuple):
    """All that a node is given before it hears anything."""

    label: str
    input: Message | None
    coin_seed: int
    frequencies: int
    first_round: int
    """In the medium's count, which the node never learns. It only dates the node's steps."""
    first_local_round: int
    """The first value of ``radio.round``."""

    @staticmethod
    def of(setup: Setup, node: int, outcome: Outcome | None = None) -> "NodeStart":
        """How this node starts. The `outcome` tells when a message woke it, if it was dormant."""
        woken_in = outcome.woken.get(node) if outcome else None
        return NodeStart(
            setup.labels[node],
            setup.inputs.get(node),
            setup.coin_seeds[node],
            setup.conditions.frequencies,
            woken_in or setup.conditions.wake.get(node, 1),
            setup.first_local_round(woken_in or 1),
        )


class Step(NamedTuple):
    """What a node asks for when it is resumed."""

    round: int
    """In the medium's count."""
    request: Request
    frequency: int
    has_used_coins: bool = False


def replay_node(
    program: NodeProgram, start: NodeStart, replies: Iterable[Reply]
) -> Generator[Step, None, None]:
    """Yield the node's first step, and then its step after each reply, until it ends."""
    radio = NodeRadio(start.input, start.coin_seed, keep_notes=False, frequencies=start.frequencies)
    radio.round = start.first_local_round
    delay = start.first_round - start.first_local_round
    coroutines = NodeCoroutines(program, [radio], [start.label])
    try:
        for reply in [None, *replies]:
            request = coroutines.resume(0, reply)
            yield Step(radio.round + delay, request, frequency_of(radio), used_coins(radio))
            if isinstance(request, ENDS_A_NODE):
                return
    finally:
        coroutines.close()
