"""Replaying one node alone. This runs in a clean process, where there is no medium or graph."""

import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple

from radioactors.algorithms.nodes.repeating import configured
from radioactors.audits import briefings
from radioactors.audits.fingerprints import Fingerprints
from radioactors.audits.surveillance import Watch, skew_clocks
from radioactors.audits.transcripts import Action, action_of
from radioactors.medium.replay import replay_node
from radioactors.model.radio import NodeProgram
from radioactors.workers.payloads import Payload


class Replay(NamedTuple):
    actions: list[Action]
    offence: tuple[int, str, str] | None
    """The first thing that the node did and may not do: the round, the check, and what it was."""
    files_loaded: set[str]


_loaded: tuple[NodeProgram, Watch]


def load(program: Payload) -> None:
    """The watch begins before the program is imported, so that it sees what the import reads."""
    global _loaded
    skew_clocks()
    watch = Watch()
    _loaded = program.open(), watch
    warnings.simplefilter("ignore")


def replay(packed: bytes) -> Replay:
    program, watch = _loaded
    actions = []
    offence = None
    for round, action in act_alone(program, packed, watch.begin):
        actions.append(action)
        if not offence and (found := watch.first_offence()):
            offence = (round, *found)
    return Replay(actions, offence, watch.files_loaded)


def act_alone(
    program: NodeProgram, packed: bytes, on_start: Callable[[], None] = lambda: None
) -> Iterator[tuple[int, Action]]:
    """What the program does, and in which round, when it is told what one node was told."""
    fingerprints = Fingerprints()
    briefing = briefings.unpack(packed, fingerprints)
    on_start()
    program = configured(program, briefing.params, briefing.repetition)
    for step in replay_node(program, briefing.start, briefing.replies):
        yield step.round, action_of(step.request, step.round, step.frequency, fingerprints)
