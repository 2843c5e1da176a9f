"""Replaying one node alone. This runs in a clean process, where there is no medium or graph."""

import pickle
import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple

from radioactors.audits import cases
from radioactors.audits.fingerprints import Fingerprints
from radioactors.audits.programs import Copied, Imported
from radioactors.audits.surveillance import Watch, skew_clocks
from radioactors.audits.transcripts import Action, action_of
from radioactors.medium.hosts import Hosts
from radioactors.medium.radio import NodeRadio, frequency_of
from radioactors.medium.requests import ENDS_A_NODE
from radioactors.model.radio import NodeProgram
from radioactors.nodes.repeating import configured


class Replay(NamedTuple):
    actions: list[Action]
    offence: tuple[int, str, str] | None
    """The first thing that the node did and may not do: the round, the check, and what it was."""
    files_loaded: set[str]


def load(source: Imported | Copied) -> Callable[[bytes], Iterator[bytes]]:
    skew_clocks()
    watch = Watch()
    program = source.load()
    warnings.simplefilter("ignore")

    def replay(job: bytes) -> Iterator[bytes]:
        actions, offence = [], None
        for round, action in act_alone(program, job, watch.begin):
            actions.append(action)
            if not offence and (found := watch.first_offence()):
                offence = (round, *found)
        yield pickle.dumps(Replay(actions, offence, watch.files_loaded))

    return replay


def act_alone(
    program: NodeProgram, packed_case: bytes, on_start: Callable[[], None] = lambda: None
) -> Iterator[tuple[int, Action]]:
    """What the program does, and in which round, when it is told what one node was told."""
    fingerprints = Fingerprints()
    case = cases.unpack(packed_case, fingerprints)
    radio = NodeRadio(case.input, case.coin_seed, keep_notes=False, frequencies=case.frequencies)
    radio.round = case.first_local_round
    delay = case.first_round - radio.round
    on_start()
    hosts = Hosts(configured(program, case.params, case.repetition), [radio], [case.label])
    for reply in [None, *case.replies]:
        request = hosts.resume(0, reply)
        yield (
            radio.round + delay,
            action_of(request, radio.round + delay, frequency_of(radio), fingerprints),
        )
        if isinstance(request, ENDS_A_NODE):
            break
