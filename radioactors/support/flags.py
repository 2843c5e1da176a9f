"""Options that are declared once, as the fields of a dataclass, each with its flag.

The command line, the help in Python, and the command that repeats a sweep's row all come from here.
"""

import inspect
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import Field, field, fields
from functools import cache
from typing import Any, NamedTuple, TypeVar

from radioactors.support.errors import InputError, unknown
from radioactors.support.numpy_values import without_numpy

Function = TypeVar("Function", bound=Callable[..., Any])


class Flag(NamedTuple):
    """How an option is written on the command line."""

    name: str
    metavar: str = ""
    kind: Any = str
    """What the command line hands over: `str`, `int`, `float`, `bool` or ``list[str]``."""
    parse: Callable[[Any], object] = lambda given: given
    spell: Callable[[Any], Iterable[object] | None] = lambda value: [value]
    """The words for a value, each to follow the flag. `None` if it cannot be written."""
    help: str = ""
    """In place of the option's own, if that does not fit the command line."""


def option(default: Any, help: str, flag: Flag | None = None, **traits: object) -> Any:
    """Declare an option. Its `traits` say what kind it is, and `names_with` finds it by them."""
    return field(default=default, metadata={"help": help, "flag": flag, **traits})


def names_with(options: Any, trait: str, *values: object) -> tuple[str, ...]:
    """The options that have one of these values for a trait or, given no value, a true one."""
    traits = {each.name: each.metadata[trait] for each in fields(options)}
    return tuple(name for name, value in traits.items() if (value in values if values else value))


@cache
def _declared(kind: Any) -> Mapping[str, Field[Any]]:
    """The fields by name. They are cached, since a sweep asks several times for each row."""
    return {each.name: each for each in fields(kind)}


def flagged(options: Any) -> Iterator[tuple[Field[Any], Flag]]:
    return ((each, each.metadata["flag"]) for each in fields(options) if each.metadata["flag"])


def changed(options: Any) -> dict[str, Any]:
    """The fields that differ from their defaults, so that adding a field changes no old key."""
    return {
        name: value
        for name, each in _declared(options.__class__).items()
        if (value := getattr(options, name)) != each.default and value != {}
    }


def as_flags(
    kind: type, options: Mapping[str, Any], **spelled: list[str] | None
) -> list[str] | None:
    """The flags that give these options of the class `kind`, or `None` if some have none.

    `spelled` has the words for those options that the caller had to spell itself.
    """
    words = []
    for name, declared in _declared(kind).items():
        if name not in options:
            continue
        flag = declared.metadata["flag"]
        values = spelled[name] if name in spelled else flag and flag.spell(options[name])
        if values is None:
            return None
        for word in values:
            on, _, off = flag.name.partition("/")
            words += [on if word else off] if flag.kind is bool else [on, str(word)]
    return words


def pairs_flag(name: str, metavar: str, separator: str, help: str) -> Flag:
    """A flag that may be repeated, such as ``--crash 7@3``, for a dict of whole numbers."""

    def parse(words: list[str]) -> dict[str, int]:
        pairs = [word.rpartition(separator) for word in words]
        for word, (key, _, number) in zip(words, pairs, strict=True):
            if not key or not number.isdecimal():
                raise InputError(f"cannot read {word!r}; write {name} {metavar}")
        return {key: int(number) for key, _, number in pairs}

    def spell(values: Mapping[object, int]) -> list[str]:
        return [f"{key}{separator}{number}" for key, number in values.items()]

    return Flag(name, metavar, list[str], parse, spell, help)


def whole_numbers(flag: str, text: str) -> list[int]:
    """Read numbers and ranges, such as ``1,5,10-20``."""
    numbers: list[int] = []
    for word in filter(None, text.split(",")):
        match = re.fullmatch(r"(\d{1,15})(?:-(\d{1,15}))?", word.strip())
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= 10**6:
            raise InputError(f"{flag} takes numbers and ranges, such as 1,5,10-20, not {word!r}")
        numbers += span
    return numbers


def known_keywords(
    options: Any, keywords: Mapping[str, Any], leaving_out: Collection[str] = ()
) -> Mapping[str, Any]:
    declared = _declared(options)
    for keyword in keywords:
        if keyword not in declared or keyword in leaving_out:
            raise unknown("option", keyword, (name for name in declared if name not in leaving_out))
    return keywords


def listed(name: str, given: Any) -> list[Any]:
    """One value, or several. A graph is one value, although its nodes can be gone through."""
    given = without_numpy(given)
    is_one = isinstance(given, str | bytes) or hasattr(given, "is_directed")
    several = given if isinstance(given, Iterable) and not is_one else [given]
    values = list(map(without_numpy, several))
    if not values and name != "sizes":
        raise InputError(f"the list of {name} is empty")
    return values


def takes(options: Any, leaving_out: Collection[str] = ()) -> Callable[[Function], Function]:
    """Show what a function's ``**options`` stands for: in its signature, and at ``{options}``."""

    def document(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        shown = {
            each.name: each.metadata["help"]
            for each in fields(options)
            if each.name not in leaving_out
        }
        more = [inspect.signature(options).parameters[name] for name in shown]
        function.__signature__ = signature.replace(parameters=own + more)  # type: ignore[attr-defined]
        lines = ["Keyword Args:", *(f"    {name}: {text}" for name, text in shown.items())]
        function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace(
            "{options}", "\n".join(lines)
        )
        return function

    return document
