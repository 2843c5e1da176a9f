"""One run of a sweep: what identifies it, and the command that repeats it."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from typing import Any, NamedTuple

from radioactors.isolation.user_code import digest_of_bytes
from radioactors.readers.options import ReadOptions
from radioactors.runs import parameters
from radioactors.runs.options import RunOptions
from radioactors.support.flags import as_flags, changed
from radioactors.isolation.parcels import Parcel


class Site(NamedTuple):
    """One network of a sweep."""

    parcel: Parcel
    family: str
    """As it was given, before any size was put in."""
    size: int | None
    is_random: bool = False
    """Whether each seed gives another network."""


@dataclass(frozen=True)
class Job:
    """One run of a sweep, with all that a worker needs for it."""

    algorithm: Parcel
    site: Site
    channel: Parcel
    task: Parcel
    options: RunOptions
    """Without the parameters that are at their defaults, and without a user's own channel or
    task."""
    params: Mapping[str, Any]
    defaults: Mapping[str, list[Any]]
    """Those of the parameters, which decide how the command line reads their values."""
    reading: ReadOptions
    runtime: str
    copy_in: str = ""
    """The algorithm's file, if an earlier file of the sweep has the very same content."""

    @cached_property
    def key(self) -> str:
        """A digest that identifies the run, whenever and wherever the sweep is started."""
        return self._key(self.algorithm.digest, self.site.parcel.digest)

    def key_among(self, keys: Mapping[str, object]) -> str:
        """The key under which a file has this run, which may be the one that 0.1.0 gave it."""
        parcels = (self.algorithm, self.site.parcel)
        if self.key in keys or self.options.channel or self.channel.digest:
            return self.key
        digests = product(*((parcel.digest, *parcel.released_digests) for parcel in parcels))
        released = (self._key(*pair) for pair in islice(digests, 1, None))
        return next((key for key in released if key in keys), self.key)

    @property
    def parcels(self) -> tuple[bytes, ...]:
        return tuple(
            each.content for each in (self.algorithm, self.site.parcel, self.channel, self.task)
        )

    def flags(self) -> list[str] | None:
        """The options of the run as flags, or `None` if some have no flag."""
        params = parameters.spell(self.options.params or {}, self.defaults)
        flags = as_flags(self.options, params=params)
        for flag, own in (("--channel", self.channel), ("--task", self.task)):
            if own.content and flags is not None:
                flags = None if own.argument is None else [*flags, flag, own.argument]
        return flags

    def command(self, flags: list[str] | None) -> str | None:
        """One command that repeats the run, if its algorithm and network have names there."""
        algorithm, network = self.algorithm.argument, self.site.parcel.argument
        if algorithm is None or network is None or flags is None:
            return None
        arguments = [f"./{name}" if name.startswith("-") else name for name in (algorithm, network)]
        more = [
            *(as_flags(self.reading) or ()),
            *(["--runtime", self.runtime] if self.runtime else ()),
        ]
        return shlex.join(["radioactors", "run", *arguments, *flags, *more])

    def _key(self, algorithm_digest: str | None, network_digest: str | None) -> str:
        identity = (self.algorithm.name, algorithm_digest, self.site.parcel.name, network_digest)
        own = {"channel": self.channel.digest, "task": self.task.digest, "copy_in": self.copy_in}
        options = changed(self.options) | {name: digest for name, digest in own.items() if digest}
        return digest_of_bytes(ascii((identity, self.runtime, options)).encode())
