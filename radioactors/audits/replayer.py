"""Replaying one node alone. This runs in a clean process, where there is no medium or graph."""

import pickle
import warnings
from collections.abc import Callable
from typing import NamedTuple

from radioactors.audits import cases
from radioactors.audits.actions import Action, action_of
from radioactors.audits.fingerprints import Fingerprints
from radioactors.audits.programs import Copied, Imported
from radioactors.audits.surveillance import Watch, skew_clocks
from radioactors.medium.hosts import Hosts
from radioactors.medium.radio import NodeRadio
from radioactors.medium.requests import Fail, Stop


class Replay(NamedTuple):
    actions: list[Action]
    offence: tuple[int, str] | None
    """The first use of a file, socket or process, with its round."""
    files_loaded: set[str]


def load(source: Imported | Copied) -> Callable[[bytes], bytes]:
    skew_clocks()
    watch = Watch()
    program = source.load()
    warnings.simplefilter("ignore")  # showing one would open a source file

    def replay(job: bytes) -> bytes:
        fingerprints = Fingerprints()
        case = cases.unpack(job, fingerprints)
        radio = NodeRadio(case.input, case.coin_seed, keep_notes=False)
        actions, offence = [], None
        watch.node_is_running = True
        hosts = Hosts(program, [radio], [case.label])
        for reply in [None, *case.replies]:
            request = hosts.resume(0, reply)
            actions.append(action_of(request, fingerprints))
            if watch.offences and not offence:
                offence = (radio.round, watch.offences[0])
            if isinstance(request, Stop | Fail):
                break
        return pickle.dumps(Replay(actions, offence, watch.files_loaded))

    return replay
