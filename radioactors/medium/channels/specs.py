"""Channels by name, such as ``beep`` or ``sinr:alpha=4,range=30``."""

import inspect
import math
from ast import literal_eval
from functools import cache
from pathlib import Path
from typing import Any

from radioactors.medium.channels.channel import Channel
from radioactors.medium.channels.links import (
    BeepChannel,
    DirectedChannel,
    MeasuredChannel,
    RadioChannel,
)
from radioactors.medium.channels.sinr import SinrChannel
from radioactors.support.errors import InputError, blame, unknown
from radioactors.support.user_files import object_in_file, split_reference

CHANNELS: dict[str, type[Channel]] = {
    "radio": RadioChannel,
    "beep": BeepChannel,
    "directed": DirectedChannel,
    "measured": MeasuredChannel,
    "sinr": SinrChannel,
}
SUMMARIES = {
    "radio[:sender=true]": "a listener hears its only transmitting neighbour",
    "beep[:sender=true]": "True, if any neighbour transmits",
    "directed": "as radio, along one-way links",
    "measured": "as directed, and each link delivers with its `prr`",
    "sinr[:alpha=3,beta=2,range=R]": "the signal that outweighs the noise and all others",
}
_WORDS = {"true": True, "false": False}
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def channel_of(given: object, default: object = None) -> Channel:
    """The channel that `given` names, or else `default`, or else ``radio``.

    If both are specs, `given` inherits each setting of `default` that it accepts and leaves unset.

    >>> print(channel_of("beep", default="beep:sender=true"), channel_of("sinr:beta=1.5"))
    beep:sender=true sinr:alpha=3,beta=1.5
    """
    if given is None:
        return RadioChannel() if default is None else channel_of(default)
    if isinstance(given, Channel):
        return given
    if not isinstance(given, str):
        advice = f"; write {given.__name__}()" if isinstance(given, type) else ""
        raise InputError(f"a channel is a spec or an ra.Channel, not {given!r}{advice}")
    if reference := split_reference(given):
        return _from_file(*reference)
    name, settings = _parse(given)
    if isinstance(default, str) and not split_reference(default):
        known = _defaults(name)
        settings = {key: v for key, v in _parse(default)[1].items() if key in known} | settings
    return CHANNELS[name](**settings)


def has_sender_detection(channel: Channel, asked_for: object) -> bool:
    """Whether transmitters are told of collisions in this run.

    An algorithm whose own channel has that keeps it on any other, unless told ``sender=false``.
    """
    has_the_setting = isinstance(channel, RadioChannel | BeepChannel)
    is_inherited = not has_the_setting and channel_of(asked_for).sender_detection
    return bool(channel.sender_detection or is_inherited)


def is_built_in(channel: Channel) -> bool:
    """Whether a trace or a row can name it by its spec alone."""
    return type(channel) in CHANNELS.values()


def _from_file(path: Path, wanted: str) -> Channel:
    """The channel ``file.py:OBJECT``. A class may have settings: ``file.py:Fading:p=0.1``."""
    name, _, words = wanted.partition(":")
    found = object_in_file(path, name, Channel, or_class=True)
    if isinstance(found, Channel):
        if words:
            raise InputError(f"{path}:{name} is already made; to give settings, name its class")
        return found
    settings = {}
    for word in filter(None, words.split(",")):
        key, _, text = (part.strip() for part in word.partition("="))
        try:
            settings[key] = _WORDS[text.lower()] if text.lower() in _WORDS else literal_eval(text)
        except (ValueError, SyntaxError):
            settings[key] = text
    try:
        channel: Channel = found(**settings)
    except Exception as error:
        blame(f"making the channel {path}:{found.__name__}[:NAME=VALUE,...]", error)
    return channel


def _parse(spec: str) -> tuple[str, dict[str, Any]]:
    name, _, rest = spec.strip().lower().partition(":")
    if name not in CHANNELS:
        raise unknown("channel", name, CHANNELS)
    settings: dict[str, Any] = {}
    for word in filter(None, rest.split(",")):
        key, _, text = (part.strip() for part in word.partition("="))
        known = _defaults(name)
        if not known:
            raise InputError(f"the channel {name} has no settings, so not {word!r}")
        if key not in known:
            raise unknown(f"setting of the channel {name}:", key, known)
        if key in settings:
            raise InputError(f"{spec}: {key} is given twice")
        settings[key] = _value(key, text, is_truth=known[key] is False)
    return name, settings


@cache
def _defaults(name: str) -> dict[str, Any]:
    """The settings that a kind of channel takes."""
    _, *arguments = inspect.signature(CHANNELS[name].__init__).parameters.values()
    return {
        argument.name: argument.default
        for argument in arguments
        if argument.kind in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY)
    }


def _value(key: str, text: str, is_truth: bool) -> float:
    if is_truth:
        if text not in _TRUTHS:
            raise InputError(f"write {key}=true or {key}=false, not {key}={text}")
        return _TRUTHS[text]
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 1e-100 < value < 1e100:
        raise InputError(f"{key} must be a positive number, not {text!r}")
    return value
