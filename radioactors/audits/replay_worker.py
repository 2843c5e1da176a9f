"""Replaying one node alone. This runs in a clean process, where there is no medium or graph."""

import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple

from radioactors.algorithms.nodes.repeating import configured
from radioactors.audits import replay_inputs
from radioactors.audits.fingerprints import Fingerprints
from radioactors.audits.monitor import Monitor, skew_clocks
from radioactors.audits.transcripts import Action, action_of
from radioactors.medium.replay import replay_node
from radioactors.model.radio import NodeProgram
from radioactors.workers.payloads import Payload


class Replay(NamedTuple):
    """What one node did when it was replayed alone."""

    actions: list[Action]
    violation: tuple[int, str, str] | None
    """The first thing that the node did and may not do: the round, the check, and what it was."""
    files_loaded: set[str]


_loaded: tuple[NodeProgram, Monitor]


def load(program: Payload) -> None:
    """Load the program. The monitor starts first, so that it sees what the import reads."""
    global _loaded
    skew_clocks()
    monitor = Monitor()
    _loaded = program.open(), monitor
    warnings.simplefilter("ignore")


def replay(packed: bytes) -> Replay:
    program, monitor = _loaded
    actions = []
    violation = None
    for round, action in act_alone(program, packed, monitor.begin):
        actions.append(action)
        if violation is None:
            found = monitor.first_violation()
            violation = (round, *found) if found else None
    return Replay(actions, violation, monitor.files_loaded)


def act_alone(
    program: NodeProgram, packed: bytes, on_start: Callable[[], None] = lambda: None
) -> Iterator[tuple[int, Action]]:
    """What the program does, and in which round, when it is told what one node was told."""
    fingerprints = Fingerprints()
    replay_input = replay_inputs.unpack(packed, fingerprints)
    on_start()
    program = configured(program, replay_input.params, replay_input.repetition)
    for step in replay_node(program, replay_input.start, replay_input.replies):
        yield step.round, action_of(step.request, step.round, step.frequency, fingerprints)
