"""A node's request, in a form that can be sent between processes and compared."""

from typing import Any, NamedTuple

from radioactors.audits.fingerprints import Fingerprints, brief
from radioactors.medium.requests import Fail, Listen, Receive, Sleep, Stop, Transmit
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
