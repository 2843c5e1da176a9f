"""The node coroutines of one run, and the reading of what they yield, return or raise."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from difflib import get_close_matches
from inspect import CO_COROUTINE
from pathlib import Path
from traceback import walk_tb
from types import CoroutineType, FrameType, SimpleNamespace
from typing import Any

from radioactors.medium.radio import NodeRadio, RadioMisuseError, forgotten_await
from radioactors.medium.requests import LISTEN, Fail, Reply, Request, Requests, Stop
from radioactors.model.radio import NodeProgram
from radioactors.support.errors import InputError, without_own_frame

FOREIGN_AWAIT = (
    "awaited something other than its radio; a node may await only radio.transmit, "
    "radio.listen, radio.receive, radio.sleep, and functions built from them"
)


class NodeCoroutines:
    """Holds one suspended coroutine for each node. Runtimes only resume them."""

    def __init__(
        self,
        program: NodeProgram,
        radios: Sequence[NodeRadio],
        labels: Iterable[str],
    ) -> None:
        self.radios = radios
        self.dropped_calls: dict[int, str] = {}
        """For each node that called an async function and never awaited it, the error message."""
        self._coroutines: list[CoroutineType[Any, Any, object]] = []
        try:
            for radio, label in zip(radios, labels, strict=True):
                self._coroutines.append(_start(program, radio, label))
        except BaseException:
            self.close()
            raise
        self.resumable: list[Any] = list(self._coroutines)

    def resume(self, node: int, reply: Reply) -> Request:
        """Run `node` up to its next request. This never raises."""
        try:
            request: Request = self.resumable[node].send(reply)
        except BaseException as ending:
            return self.ended(node, ending)
        return request

    def resume_all(self, nodes: Sequence[int], replies: Sequence[Reply]) -> Requests:
        """Do what `resume` does for each node in turn, without the cost of a call for each."""
        resumable = self.resumable
        requests = {}
        for node, reply in zip(nodes, replies, strict=True):
            try:
                if (request := resumable[node].send(reply)) is not LISTEN:
                    requests[node] = request
            except BaseException as ending:
                requests[node] = self.ended(node, ending)
        return requests

    def halt(self) -> None:
        """From now on, resume nobody."""
        halted = SimpleNamespace(send=lambda _: Fail("was halted"))
        self.resumable[:] = [halted] * len(self.resumable)

    def running(self) -> int | None:
        """The node whose code is executing at this instant, if any."""
        for node, coroutine in enumerate(self._coroutines):
            if coroutine.cr_running:
                return node
        return None

    def location(self, node: int) -> str:
        """The file and line at which `node` is suspended, as a remark to put in a message."""
        innermost: Any = None
        awaited: Any = self._coroutines[node]
        while (frame := getattr(awaited, "cr_frame", None)) and not _is_event_loop(frame):
            if not _is_radio(frame.f_locals.get("self")):
                innermost = frame
            awaited = awaited.cr_await
        return _at(innermost, innermost.f_lineno) if innermost else ""

    def close(self) -> None:
        for coroutine in self._coroutines:
            # The run has its result or its error; a node's clean-up code must not replace it.
            if coroutine.cr_frame:
                with suppress(Exception):
                    coroutine.close()

    def ended(self, node: int, ending: BaseException) -> Request:
        """Turn the exception with which the node's coroutine ended into a `Stop` or a `Fail`."""
        if not isinstance(ending, StopIteration):
            if isinstance(ending, KeyboardInterrupt | MemoryError):
                self.halt()
                return Fail("was running when the run was interrupted", ending)
            return _failure(ending)
        output = ending.value
        if cause := forgotten_await(self.radios[node]):
            return Fail(cause)
        if type(output) is CoroutineType:
            output.close()
            return Fail(f"forgot an await; write `return await {output.__name__}(...)`")
        return Stop(output)


def _start(program: NodeProgram, radio: NodeRadio, label: str) -> "CoroutineType[Any, Any, object]":
    expected = "a node program is an `async def node(radio, label)`"
    try:
        coroutine = program(radio, label)  # type: ignore[arg-type]  # see radio.py
    except Exception as error:
        raise InputError(f"{expected}, but calling this one raised {error!r}") from error
    if type(coroutine) is not CoroutineType:
        raise InputError(f"{expected}, but calling this one gave a {type(coroutine).__name__}")
    return coroutine


def _failure(error: BaseException) -> Fail:
    error = without_own_frame(error)
    if isinstance(error, RadioMisuseError):
        return Fail(str(error), error)
    if isinstance(error, AttributeError) and error.name and _is_radio(error.obj):
        return Fail(advice_on(error.name), error)
    if isinstance(error, TypeError) and "NoneType" in str(error) and "await" in str(error):
        advice = "radio.tune and radio.note take no round, so call them without `await`"
        return Fail(f"raised TypeError: {error}{_where(error)}; {advice}", error)
    if any(_is_event_loop(frame) for frame, _ in walk_tb(error.__traceback__)):
        return Fail(FOREIGN_AWAIT, error)
    return Fail(f"raised {type(error).__name__}: {error}{_where(error)}", error)


def _where(error: BaseException) -> str:
    """The line of the node's own code that led to the error, even if a library raised it."""
    frames = list(walk_tb(error.__traceback__))
    own_files = [f.f_code.co_filename for f, _ in frames if f.f_code.co_flags & CO_COROUTINE]
    places = [(frame, line) for frame, line in frames if frame.f_code.co_filename in own_files]
    return _at(*places[-1]) if places else ""


def _at(frame: FrameType, line: int) -> str:
    return f" (at {Path(frame.f_code.co_filename).name}, line {line})"


def _is_event_loop(frame: Any) -> bool:
    return str(frame.f_globals.get("__name__")).partition(".")[0] in ("asyncio", "trio")


def _is_radio(value: object) -> bool:
    return all(hasattr(type(value), member) for member in ("transmit", "listen", "receive"))


_MEMBERS = ("round", "input", "random", "transmit", "listen", "receive", "sleep", "tune", "note")
_ADVICE = {
    "id name node node_id uid index identifier address label": (
        "a node has no name; let the oracle write one into its label, or draw one with "
        "`radio.random.getrandbits(64)`"
    ),
    "neighbors neighbours degree links edges graph network": (
        "a node does not know its neighbours; learn of them with `await radio.listen()`, or let "
        "the oracle put what is needed into the label"
    ),
    "n size nodes": "a node does not know n; put it into the label, or declare a parameter `*, n`",
    "send broadcast emit send_to beep write": (
        "write `await radio.transmit(message)`, which goes to all neighbours"
    ),
    "recv read hear get": "write `await radio.listen()`, or `await radio.receive()` to wait",
    "channel frequency set_channel set_frequency": "write `radio.tune(f)`, with no await",
    "wait idle": "write `await radio.sleep(radio.round + k)`",
    "time now clock": "write `radio.round`",
    "params parameters": "declare a parameter as in `async def node(radio, label, *, p=0.5)`",
}


def advice_on(member: str) -> str:
    """Return the error message for a node that used a member that no radio has."""
    for names, advice in _ADVICE.items():
        if member in names.split():
            return f"there is no radio.{member}: {advice}"
    if close := get_close_matches(member, _MEMBERS, n=1):
        return f"there is no radio.{member}; did you mean radio.{close[0]}?"
    return f"there is no radio.{member}; a radio has {', '.join(_MEMBERS)}"
