"""What all commands share: groups of options, errors as messages, and the exit status."""

import functools
import inspect
import json
import sys
import traceback
import warnings
from collections import Counter
from collections.abc import Callable
from typing import Any, get_args

import typer
from typer.core import TyperCommand

from radioactors.cli.flags import HEADINGS, Group
from radioactors.cli.memory import OUT_OF_MEMORY, is_out_of_memory
from radioactors.support.display import printable
from radioactors.support.errors import EmulationError, InputError, NetworkWarning

CORRECT = 0
WRONG = 1
BAD_INPUT = 2
INTERRUPTED = 130


class Command(TyperCommand):
    """A command that warns of repeated options, and groups the options in its help."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Warn of each option that takes one value and is repeated, since only the last counts."""
        values, _, occurrences = self.make_parser(ctx).parse_args(list(args))
        for parameter, times in Counter(occurrences).items():
            if times > 1 and not (parameter.multiple or getattr(parameter, "is_flag", False)):
                last = values[str(parameter.name)]
                print_diagnostic(
                    "warning",
                    f"{parameter.opts[0]} takes one value but is given {times} times; "
                    f"only the last, {last!r}, is used",
                )
        return super().parse_args(ctx, args)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Use headings. Typer does so only when it draws with Rich, which is slow to load."""
        sections: dict[str, list[tuple[str, str]]] = {heading: [] for heading in HEADINGS}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                usual = "Arguments" if parameter.param_type_name == "argument" else "Options"
                heading = getattr(parameter, "rich_help_panel", None)
                sections[heading if heading in HEADINGS else usual].append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


def command(function: Callable[..., bool]) -> Callable[..., None]:
    """Make a Typer command of a function that returns whether all was correct.

    A parameter that is annotated with a `Group` stands for all the group's flags.
    """
    parameters = inspect.signature(function).parameters.values()
    groups = {p.name: g for p in parameters for g in get_args(p.annotation) if isinstance(g, Group)}

    @functools.wraps(function)
    def wrapper(**values: Any) -> None:
        def work() -> bool:
            keywords = {name: group.take(values) for name, group in groups.items()}
            return function(**values, **keywords)

        raise typer.Exit(_status_of(work))

    flat = [p for p in parameters if p.name not in groups]
    flat += [parameter for group in groups.values() for parameter in group.parameters()]
    wrapper.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return wrapper


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2))


def print_diagnostic(kind: str, message: object) -> None:
    """Print a line such as "warning: ..." to standard error."""
    print(f"{kind}: {printable(str(message))}", file=sys.stderr)


def _status_of(work: Callable[[], bool]) -> int:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", NetworkWarning)
            warnings.showwarning = lambda message, *_: print_diagnostic("warning", message)
            return CORRECT if work() else WRONG
    except KeyboardInterrupt as interrupt:
        print_diagnostic("interrupted", str(interrupt) or "by Ctrl-C")
        return INTERRUPTED
    except Exception as error:
        if isinstance(error, InputError | EmulationError) and not is_out_of_memory(error):
            _explain(error)
            return BAD_INPUT if isinstance(error, InputError) else WRONG
        if not is_out_of_memory(error):
            raise
    print_diagnostic("error", OUT_OF_MEMORY)  # only now has the traceback let go of the memory
    return BAD_INPUT


def _explain(error: Exception) -> None:
    if error.__cause__:  # the user's own code raised it
        for line in "".join(traceback.format_exception(error.__cause__)).splitlines():
            print(printable(line), file=sys.stderr)
    print_diagnostic("error", error)
    for note in getattr(error, "__notes__", ()):  # such as a pointer to the fault in a formula
        for line in note.splitlines():
            print(printable(line), file=sys.stderr)
