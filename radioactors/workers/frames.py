"""The frames on a pipe: each is its data, one byte for its kind, and an end marker.

A length in front would be more usual. But a writer may be killed in the middle of a frame, and
another process then goes on writing to the same pipe. With a mark at the end, the torn bytes just
become part of that next frame, whose kind is still its last byte.
"""

import os
import time
from collections.abc import Iterator
from enum import IntEnum

_END = bytes.fromhex("f5c1a07e93d84b26ff1e7a5cb0d3e968")  # random, so that no frame holds it
# Waking a client for each answer of a tiny run would cost a tenth of it, so read several at once.
_COALESCE_SECONDS = 0.003


class Kind(IntEnum):
    """The type of a frame."""

    JOB = 0
    """This is the only kind that a client sends."""
    START = 1
    """A job has been unpacked, and its clock starts. The frame holds its process's id."""
    ANSWER = 2
    HEARTBEAT = 3
    """A long item has finished another run, so its clock starts again."""
    DONE = 4
    """The job has answered all that it will."""
    IDLE = 5
    """The code is loaded, or the runner is gone. The frame holds the runner's ending."""
    LOAD_ERROR = 6
    """The code did not load. The frame says why."""
    GONE = 7
    """The server has ended, and the frame holds its ending. The template sends this."""


def ending(exit_code: int) -> bytes:
    """Encode how a process ended: the number of the signal that killed it, or else 0.

    It is one byte, so that it can be read from the end of a frame that has torn bytes in front.
    """
    return bytes([max(0, -exit_code)])


def send(pipe: int, kind: Kind, data: bytes = b"") -> None:
    unsent = memoryview(b"%b%c%b" % (data, kind, _END))
    while unsent:
        unsent = unsent[os.write(pipe, unsent) :]


def received(pipe: int) -> Iterator[tuple[int, bytes]]:
    """Yield the kind and the data of each frame, until the other end closes the pipe."""
    unread = bytearray()
    while chunk := os.read(pipe, 2**16):
        unread += chunk
        if _END in unread[-len(chunk) - len(_END) :]:
            *frames, unread = unread.split(_END)
            yield from ((frame[-1], bytes(frame[:-1])) for frame in frames)
            if frames[-1][-1] == Kind.ANSWER and not unread:
                time.sleep(_COALESCE_SECONDS)
