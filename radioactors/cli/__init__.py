"""The command line: arguments and printing. Each command imports what it needs when it runs."""

import sys


def main() -> None:
    try:
        # The import takes most of the start-up, so it is here, where Ctrl-C is caught.
        from radioactors.cli.process import run_command

        run_command()
    except (KeyboardInterrupt, RuntimeError) as error:
        # Python 3.11 wraps an exception that strikes while a class is being made.
        if not isinstance(error.__cause__ or error, KeyboardInterrupt):
            raise
        print("interrupted: by Ctrl-C", file=sys.stderr)
        sys.exit(130)
