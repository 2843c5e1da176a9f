"""What each node did and was told in a run."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from radioactors.audits.fingerprints import Fingerprints, brief
from radioactors.medium.observers import Observer, Turn
from radioactors.medium.requests import (
    ENDS_A_NODE,
    LISTEN,
    Fail,
    Reply,
    Request,
    describe,
)
from radioactors.model.outputs import Topology

BREAKS_A_RULE = b"rule"


class Action(NamedTuple):
    """One request of a node, in a form that can be compared across processes and printed."""

    key: bytes
    """Equal for equal actions."""
    text: str


def action_of(request: object, round: int, frequency: int, fingerprints: Fingerprints) -> Action:
    """A request as an `Action`.

    Its key leaves out the round, since nodes that started at different times may be twins.
    """
    words, value = describe(request, round)
    kind = type(request).__name__.encode()
    if isinstance(value, BaseException) and isinstance(request, Fail):
        return Action(kind + type(value).__name__.encode(), words)
    if isinstance(request, Fail) or not isinstance(request, Request):
        return Action(BREAKS_A_RULE, words)
    if words in ("transmits", "outputs"):
        words = f"{words} {brief(value)}"
    if frequency and not isinstance(request, ENDS_A_NODE):
        kind = kind + b" %d " % frequency
        words = f"{words} on frequency {frequency}"
    return Action(kind + fingerprints.of(_meaning(value)), words)


def _meaning(output: Any) -> object:
    """The output as a checker would see it.

    A map's `edges` is a method, which could take its answer from anywhere, so it is called here.
    """
    if type(output) is Topology or not (hasattr(output, "position") and hasattr(output, "edges")):
        return output
    try:
        return output.position, {frozenset(edge) for edge in output.edges()}
    except Exception as error:
        return type(error).__name__


@dataclass
class Transcript:
    """What one node did and was told in a run.

    ``replies[k]`` answers ``actions[k]``, which was taken in ``rounds[k]``.
    """

    rounds: list[int] = field(default_factory=list)
    actions: list[Action] = field(default_factory=list)
    replies: list[Reply] = field(default_factory=list)


class Transcriber(Observer):
    """An observer that writes a `Transcript` for each node."""

    wants_details = False

    def __init__(self, node_count: int, fingerprints: Fingerprints) -> None:
        self.transcripts = [Transcript() for _ in range(node_count)]
        self.fingerprints = fingerprints

    def on_turn(self, turn: Turn) -> None:
        for node, reply in zip(turn.nodes, turn.replies, strict=True):
            transcript = self.transcripts[node]
            if transcript.actions:
                transcript.replies.append(reply)
            transcript.rounds.append(turn.round)
            transcript.actions.append(
                action_of(
                    turn.requests.get(node, LISTEN),
                    turn.round,
                    turn.tuned[node] if turn.tuned else 0,
                    self.fingerprints,
                )
            )
