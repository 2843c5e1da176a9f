"""What each node did and was told in a run."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from radioactors.audits.fingerprints import Fingerprints, brief
from radioactors.medium.observers import Observer, Turn
from radioactors.medium.requests import LISTEN, Fail, Listen, Receive, Reply, Sleep, Stop, Transmit
from radioactors.model.outputs import Topology

BREAKS_A_RULE = b"rule"


class Action(NamedTuple):
    key: bytes
    """Equal for equal actions."""
    text: str


def action_of(request: object, fingerprints: Fingerprints) -> Action:
    match request:
        case Transmit(message):
            return Action(b"transmit" + fingerprints.of(message), f"transmits {brief(message)}")
        case Listen():
            return Action(b"listen", "listens")
        case Receive(until):
            deadline = "" if until is None else f" until round {until}"
            return Action(f"receive {until}".encode(), f"waits for a message{deadline}")
        case Sleep(until):
            return Action(f"sleep {until}".encode(), f"sleeps until round {until}")
        case Stop(output):
            return Action(b"stop" + fingerprints.of(_meaning(output)), f"outputs {brief(output)}")
        case Fail(cause, error) if error:
            return Action(f"raise {type(error).__name__}".encode(), cause)
        case Fail(cause):
            return Action(BREAKS_A_RULE, cause)
    return Action(BREAKS_A_RULE, "awaits something other than its radio")


def _meaning(output: Any) -> object:
    """What a checker would see. A map's `edges` is code, which could look anywhere for them."""
    if type(output) is Topology or not (hasattr(output, "position") and hasattr(output, "edges")):
        return output
    try:
        return output.position, {frozenset(edge) for edge in output.edges()}
    except Exception as error:
        return type(error).__name__


@dataclass
class Transcript:
    """``replies[k]`` answers ``actions[k]``, which was taken in ``rounds[k]``."""

    rounds: list[int] = field(default_factory=list)
    actions: list[Action] = field(default_factory=list)
    replies: list[Reply] = field(default_factory=list)


class Transcriber(Observer):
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
            transcript.actions.append(action_of(turn.requests.get(node, LISTEN), self.fingerprints))
