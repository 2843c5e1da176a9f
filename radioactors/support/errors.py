"""The errors and warnings that reach users."""

import re
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from traceback import walk_tb
from typing import Any, NoReturn

# The classics are written as a user would write them, and refuse networks in the same way.
_LIBRARY = re.compile(r"radioactors\.(?!algorithms\.classics)")


class InputError(ValueError):
    """A network, algorithm, option or file cannot be used. The message says what to change."""

    _is_refusal = False


class UserCodeError(InputError):
    """A user's function went wrong."""


class AmbiguityError(InputError):
    """There are several where one is needed, and nothing says which is meant."""


class MachineError(InputError):
    """The machine or the cluster could not do the work. This says nothing about a user's code."""


class EmulationError(RuntimeError):
    """A run could not go on. The message names the node, the round and the cause.

    If the node raised an exception, that exception is the ``__cause__``.
    """

    def __init__(self, message: str, node: Hashable = None, round: int = 0) -> None:
        super().__init__(message)
        self.node = node
        self.round = round
        self.result: Any = None
        """The run as far as it got: a `Result`, or from `emulate` an `Emulation`."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process gets the error without its result, which holds the user's code."""
        return type(self), (str(self), self.node, self.round)


class NetworkWarning(UserWarning):
    """A network was changed on the way in, for example by dropping its self-loops."""


def is_refusal(error: InputError) -> bool:
    """Whether an oracle or a channel raised the error on purpose, to refuse a network."""
    return error._is_refusal  # noqa: SLF001


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a mistyped name, with a suggestion or the list to choose from."""
    choices = list(known)
    if close := get_close_matches(str(name).lower(), choices, n=1):
        return InputError(f"unknown {kind} {name!r}; did you mean {close[0]!r}?")
    more = ", ..." if len(choices) > 24 else ""
    return InputError(f"unknown {kind} {name!r}; choose from {', '.join(choices[:24])}{more}")


def require_integer(name: str, value: object, minimum: int) -> None:
    """Refuse an option that is not a whole number of at least `minimum`."""
    if not isinstance(value, int) or isinstance(value, bool) or value < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {value!r}")


def without_own_frame(error: BaseException) -> BaseException:
    """`error`, with a traceback that starts in the user's code and not where it was caught."""
    return error.with_traceback(error.__traceback__ and error.__traceback__.tb_next)


def blame(culprit: str, error: BaseException, may_refuse: bool = False) -> NoReturn:
    """Raise an error that says whose code went wrong.

    An `InputError` that the culprit raises itself is deliberate, and passes unchanged. One that
    the library raises, because the culprit misused it, is a bug in that code like any other.
    """
    if isinstance(error, UserCodeError | MemoryError):
        raise error
    if isinstance(error, InputError):
        modules = (
            str(frame.f_globals.get("__name__")) for frame, _ in walk_tb(error.__traceback__)
        )
        is_own = [not _LIBRARY.match(module) for module in modules]
        error._is_refusal = may_refuse and is_own[-1]  # noqa: SLF001
        if is_own[-1] or not any(is_own):
            raise error
    complaint = f"{culprit} raised {type(error).__name__}: {error}"
    raise UserCodeError(complaint) from without_own_frame(error)


@contextmanager
def blamed_on(culprit: str, may_refuse: bool = False) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        blame(culprit, without_own_frame(error), may_refuse)
