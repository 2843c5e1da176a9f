"""The command line: arguments and printing. Each command imports what it needs when it runs."""

import sys

from radioactors.cli.app import app
from radioactors.cli.memory import stop_short_of_the_limit
from radioactors.cli.plumbing import BAD_INPUT, complain
from radioactors.cli.streams import PatientStream


def main() -> None:
    sys.stdout, sys.stderr = output, _ = PatientStream(sys.stdout), PatientStream(sys.stderr)
    stop_short_of_the_limit(BAD_INPUT)
    try:
        app(prog_name="radioactors")
    finally:
        output.flush()
        if output.error:
            complain("error", f"cannot write to standard output: {output.error.strerror}")
            sys.exit(BAD_INPUT)
