"""An algorithm's parameters: the keyword-only arguments of its oracle and its node program.

They are common knowledge. So their values are immutable, or nodes could talk through them.
"""

import ast
import csv
import math
from collections.abc import Iterable, Mapping
from inspect import Parameter
from numbers import Number
from typing import Any

from radioactors.support.errors import InputError, unknown
from radioactors.support.numpy_values import without_numpy

FOR_ORACLES = ("root", "sources", "message", "seed", "oracle", "root_is_chosen")
"""An oracle's argument with one of these names is given the run's value, and is no parameter."""

_WORDS = {"true": True, "false": False, "none": None}


class Typed(str):
    """A value as it was typed on the command line. The parameter's default says how to read it."""

    __slots__ = ()


class Exact(Typed):
    """A value that was typed after ``:=``. It is read as Python would, whatever the default is."""

    __slots__ = ()


def declared(
    oracle: Mapping[str, Parameter], node: Mapping[str, Parameter]
) -> dict[str, list[Any]]:
    """Each parameter with its defaults. The oracle and the node program may each give it one."""
    parameters: dict[str, list[Any]] = {}
    for arguments, reserved in ((oracle, FOR_ORACLES), (node, ())):
        for name, argument in arguments.items():
            if argument.kind is Parameter.KEYWORD_ONLY and name not in reserved:
                defaults = parameters.setdefault(name, [])
                is_new = not (
                    defaults and is_plain(argument.default) and defaults == [argument.default]
                )
                if argument.default is not Parameter.empty and is_new:
                    defaults.append(argument.default)
    return parameters


def settle(
    owner: str, parameters: Mapping[str, list[Any]], given: Mapping[str, Any]
) -> dict[str, Any]:
    """The parameters' values in this run: those that were given, or else the defaults.

    A parameter is left out if its default is not plain data, or if it has two different defaults.
    Each function then just uses its own.
    """
    for name in given:
        if not parameters:
            raise InputError(
                f"{owner} has no parameters, so not {name!r}; a parameter is a keyword-only "
                f"argument, as in `async def node(radio, label, *, {name}=...)`"
            )
        if name not in parameters:
            raise unknown(f"parameter of {owner}:", name, parameters)
    values = {}
    for name, defaults in parameters.items():
        if name in given:
            values[name] = _value(name, given[name], defaults)
        elif not defaults:
            raise InputError(
                f"{owner} needs a value for its parameter {name}; write --param {name}=VALUE, "
                f"or in Python params={{{name!r}: ...}}"
            )
        elif len(defaults) == 1 and is_plain(defaults[0]):
            values[name] = defaults[0]
    return values


def is_plain(value: object) -> bool:
    if isinstance(value, tuple):
        return all(map(is_plain, value))
    return value is None or isinstance(value, Number | str | bytes)


def _value(name: str, value: Any, defaults: list[Any]) -> Any:
    if isinstance(value, Typed):
        value = _read(name, str(value), defaults[0] if defaults and type(value) is Typed else None)
    value = without_numpy(value)
    if not is_plain(value):
        raise InputError(
            f"the parameter {name} cannot be a {type(value).__name__}: all nodes share it, so it "
            "must be a number, text, bytes, None or a tuple of these (a sweep takes a list)"
        )
    return value


def _read(name: str, text: str, default: object) -> object:
    if isinstance(default, str) and not (text[:1] == text[-1:] and text[:1] in ("'", '"')):
        return text
    try:
        return _WORDS[text.lower()] if text.lower() in _WORDS else ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError):
        pass
    try:
        return float(text)  # such as inf, or 007
    except ValueError:
        if isinstance(default, Number):
            kind = "true or false" if isinstance(default, bool) else "a number"
            raise InputError(f"the parameter {name} is {kind}, not {text!r}") from None
        return text


def parse(words: Iterable[str]) -> dict[str, Typed]:
    values = {}
    for word in words:
        name, equals, text = word.partition("=")
        if not name.strip() or not equals:
            raise InputError(f"cannot read {word!r}; write --param NAME=VALUE")
        kind, name = (Exact, name[:-1]) if name.endswith(":") else (Typed, name)
        if name.strip() in values:
            raise InputError(f"--param {name} is given twice; a sweep takes {name}=A,B")
        values[name.strip()] = kind(text)
    return values


def alternatives(text: Typed) -> list[Typed]:
    """Split a sweep's list of values at its commas, except within brackets or double quotes.

    >>> alternatives(Typed('0.1,(1,2),"a,b"'))
    ['0.1', '(1,2)', 'a,b']
    """
    values: list[str] = []
    for part in next(csv.reader([text], skipinitialspace=True)) or [""]:
        if values and values[-1].count("(") > values[-1].count(")"):
            values[-1] += f",{part}"
        else:
            values.append(part)
    return list(map(type(text), values))


def spell(values: Mapping[str, Any], defaults: Mapping[str, list[Any]]) -> list[str] | None:
    """The words for ``--param``, or `None` if some value would not read back as it is.

    >>> spell({"pad": 10, "mode": "10"}, defaults={"pad": ["auto"], "mode": ["auto"]})
    ['pad:=10', 'mode=10']
    """
    words = []
    for name, value in values.items():
        spellings = (f"{name}={value}", f"{name}={value!r}", f"{name}:={value!r}")
        fitting = [word for word in spellings if _reads_as(word, value, defaults[name])]
        if not fitting:
            return None
        words.append(fitting[0])
    return words


def _reads_as(word: str, value: object, defaults: list[Any]) -> bool:
    ((name, text),) = parse([word]).items()
    try:
        return word.isprintable() and repr(_value(name, text, defaults)) == repr(value)
    except InputError:
        return False


def shown(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {value!r}" for name, value in values.items())


def as_json(values: Mapping[str, Any]) -> dict[str, Any]:
    """A value that JSON cannot hold, such as a fraction or infinity, becomes its `repr`."""

    def plain(value: Any) -> Any:
        if isinstance(value, tuple):
            return list(map(plain, value))
        fits = value is None or isinstance(value, int | str)
        return value if fits or (isinstance(value, float) and math.isfinite(value)) else repr(value)

    return {name: plain(value) for name, value in values.items()}
