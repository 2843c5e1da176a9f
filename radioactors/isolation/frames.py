"""Byte strings over a pipe. Reads are unbuffered, so a process takes in only its own frames."""

import os

_HEADER = 8


def send(pipe: int, data: bytes) -> None:
    unsent = memoryview(len(data).to_bytes(_HEADER) + data)
    while unsent:
        unsent = unsent[os.write(pipe, unsent) :]


def receive(pipe: int) -> bytes:
    """Raises `EOFError` if the other end has gone."""
    return _read(pipe, int.from_bytes(_read(pipe, _HEADER)))


def _read(pipe: int, count: int) -> bytes:
    data = bytearray()
    while len(data) < count:
        if not (chunk := os.read(pipe, min(count - len(data), 2**20))):
            raise EOFError
        data += chunk
    return bytes(data)
