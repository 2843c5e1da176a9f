"""The command line: arguments and printing. Each command imports what it needs when it runs."""

import sys

from radioactors.cli.app import app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):  # a Δ must not end a run on a narrow code page
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="radioactors")
