"""What all commands share: groups of options, errors as messages, and the exit status."""

import functools
import inspect
import json
import os
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import typer

from radioactors.display import printable
from radioactors.errors import EmulationError, InputError, NetworkWarning

CORRECT, WRONG, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def command(function: Callable[..., bool]) -> Callable[..., None]:
    """Make a Typer command of a function that returns whether all was correct.

    A parameter annotated with a NamedTuple stands for all the options that are its fields.
    """
    parameters = inspect.signature(function).parameters.values()
    groups = {p.name: p.annotation for p in parameters if hasattr(p.annotation, "_fields")}

    @functools.wraps(function)
    def wrapper(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(*(values.pop(field) for field in group._fields))
        with _errors_as_messages():
            correct = function(**values)
            sys.stdout.flush()
        raise typer.Exit(CORRECT if correct else WRONG)

    flat = [p for p in parameters if p.name not in groups]
    for group in groups.values():
        flat += inspect.signature(group).parameters.values()
    wrapper.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return wrapper


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2))


def complain(kind: str, message: object) -> None:
    print(f"{kind}: {printable(str(message))}", file=sys.stderr)


@contextmanager
def _errors_as_messages() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", NetworkWarning)
            warnings.showwarning = lambda message, *_: complain("warning", message)
            yield
    except (InputError, EmulationError) as error:
        if error.__cause__:  # the user's own code raised it
            for line in "".join(traceback.format_exception(error.__cause__)).splitlines():
                print(printable(line), file=sys.stderr)
        complain("error", error)
        raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else WRONG) from None
    except KeyboardInterrupt as interrupt:
        complain("interrupted", str(interrupt) or "by Ctrl-C")
        raise typer.Exit(INTERRUPTED) from None
    except BrokenPipeError:  # as in `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise typer.Exit(CORRECT) from None
