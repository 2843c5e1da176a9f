"""Replaying one node alone. This runs in a clean process, where there is no medium or graph."""

import os
import pickle
import sys
import warnings
from collections.abc import Callable, Iterator
from types import FrameType
from typing import NamedTuple

from radioactors.audits import cases
from radioactors.audits.fingerprints import Fingerprints
from radioactors.audits.leftovers import Leftovers, empty
from radioactors.audits.programs import Copied, Imported
from radioactors.audits.surveillance import Watch, skew_clocks
from radioactors.audits.transcripts import Action, action_of
from radioactors.medium.hosts import Hosts
from radioactors.medium.radio import NodeRadio
from radioactors.medium.requests import Fail, Stop
from radioactors.model.radio import NodeProgram
from radioactors.nodes.repeating import configured


class Replay(NamedTuple):
    actions: list[Action]
    offence: tuple[int, str] | None
    """The first use of a file, socket or process, with its round."""
    files_loaded: set[str]
    emptied: frozenset[str]


class LeftoversError(Exception):
    pass


def load(order: tuple[Imported | Copied, Leftovers]) -> Callable[[bytes], Iterator[bytes]]:
    skew_clocks()
    watch = Watch()
    program, emptied = _clean_program(*order)
    warnings.simplefilter("ignore")  # showing one would open a source file

    def replay(job: bytes) -> Iterator[bytes]:
        fingerprints = Fingerprints()
        case = cases.unpack(job, fingerprints)
        radio = NodeRadio(case.input, case.coin_seed, keep_notes=False)
        actions, offence = [], None
        watch.node_is_running = True
        wake = {0: case.first_round} if case.first_round > 1 else {}
        hosts = Hosts(configured(program, case.params, case.repeat), [radio], [case.label], wake)
        for reply in [None, *case.replies]:
            request = hosts.resume(0, reply)
            actions.append(action_of(request, fingerprints))
            if watch.offences and not offence:
                offence = (radio.round + case.first_round - 1, watch.offences[0])
            if isinstance(request, Stop | Fail):
                break
        yield pickle.dumps(Replay(actions, offence, watch.files_loaded, emptied))

    return replay


def _clean_program(
    source: Imported | Copied, leftovers: Leftovers
) -> tuple[NodeProgram, frozenset[str]]:
    """The program, without what any run has left in it, and the names of what was emptied."""
    has_run, environment = isinstance(source, Copied), dict(os.environ)

    def notice_a_run(frame: FrameType, *_: object) -> None:
        nonlocal has_run
        has_run = (
            has_run or (frame.f_code.co_name, frame.f_code.co_firstlineno) in leftovers.writers
        )

    sys.settrace(notice_a_run if leftovers.writers else None)
    try:
        program = source.load()
    finally:
        sys.settrace(None)
    if has_run:
        os.environ.clear()
        os.environ.update(environment)
    if has_run and leftovers.doubtful:
        raise LeftoversError(
            f"the oracle and the node program share {', '.join(sorted(leftovers.doubtful))}, and "
            "as the oracle takes no other network, the audit cannot tell whether it writes there; "
            "make it a tuple, or audit a file that runs nothing when it is imported"
        )
    names = leftovers.graphs | (leftovers.changed if has_run else frozenset())
    if names or has_run:
        empty(program, names)
    return program, names
