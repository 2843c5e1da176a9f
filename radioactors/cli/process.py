"""Running a command as a process of its own: its standard streams and its limit on memory."""

import errno
import os
import sys
from typing import Any, TextIO

from radioactors.cli.app import app
from radioactors.cli.common import BAD_INPUT, print_diagnostic
from radioactors.cli.memory import stop_short_of_the_limit
from radioactors.support.display import for_terminal
from radioactors.support.files import occupy_closed_streams


def run_command() -> None:
    occupy_closed_streams()
    output = ErrorDeferringStream(sys.stdout)
    sys.stdout = output
    sys.stderr = ErrorDeferringStream(sys.stderr)
    stop_short_of_the_limit(BAD_INPUT)
    try:
        app(prog_name="radioactors")
    finally:
        output.flush()
        if output.error:
            print_diagnostic("error", f"cannot write to standard output: {output.error.strerror}")
            sys.exit(BAD_INPUT)


class ErrorDeferringStream:
    """A stream that stores its first write error instead of raising it.

    From then on it discards what it is given, so the command can finish and save its files.
    """

    def __init__(self, stream: TextIO | None) -> None:
        self.error: OSError | None = None
        self._stream = stream or open(os.devnull, "w")  # noqa: SIM115 - None after `>&-`
        if hasattr(self._stream, "reconfigure"):  # a node's name may not fit the code page
            self._stream.reconfigure(errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            return self._stream.write(for_terminal(text))
        except OSError as error:
            self._give_up(error)
            return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._give_up(error)

    def _give_up(self, error: OSError) -> None:
        # A reader that has seen enough, as `head` has, is no error. Windows calls that EINVAL.
        closed_pipe = isinstance(error, BrokenPipeError) or (
            sys.platform == "win32" and error.errno == errno.EINVAL
        )
        self.error = self.error or (None if closed_pipe else error)
        os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
