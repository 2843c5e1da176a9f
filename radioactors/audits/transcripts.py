"""What each node did and was told in a run."""

from dataclasses import dataclass, field

from radioactors.audits.actions import Action, action_of
from radioactors.audits.fingerprints import Fingerprints
from radioactors.medium.observer import Observer, Turn
from radioactors.medium.requests import LISTEN, Reply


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
        self._fingerprints = fingerprints

    def on_turn(self, turn: Turn) -> None:
        for node, reply in zip(turn.nodes, turn.replies, strict=True):
            transcript = self.transcripts[node]
            if transcript.actions:
                transcript.replies.append(reply)
            transcript.rounds.append(turn.round)
            transcript.actions.append(
                action_of(turn.requests.get(node, LISTEN), self._fingerprints)
            )
