"""The runs of a sweep: algorithms × networks × sizes × losses × seeds."""

import os
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from radioactors.experiments.options import RunOptions
from radioactors.lab.parcels import Parcel, digest_of, pack_algorithm, pack_graph
from radioactors.networks import specs
from radioactors.networks.limits import Limits
from radioactors.networks.loading import NetworkSource, is_spec, load
from radioactors.networks.options import ReadOptions
from radioactors.support.errors import InputError, require_integer
from radioactors.tasks.algorithm import Algorithm


class Site(NamedTuple):
    """One network of a sweep."""

    parcel: Parcel
    family: str
    """As it was given, before any size was put in."""
    size: int | None


@dataclass(frozen=True)
class Job:
    algorithm: Parcel
    site: Site
    options: RunOptions
    reading: ReadOptions
    runtime: str

    @cached_property
    def key(self) -> str:
        """The same for the same run, whenever and wherever the sweep is started."""
        network = self.site.parcel
        identity = (self.algorithm.name, self.algorithm.digest, network.name, network.digest)
        return digest_of(ascii((identity, self.runtime, _changed(self.options))).encode())

    def flags(self) -> list[str] | None:
        """The options of the run as flags, or `None` if some have no flag."""
        options = _changed(self.options)
        if "inputs" in options or not isinstance(options.get("message", ""), str):
            return None
        crashes = [f"{node}@{round}" for node, round in options.pop("crashes", {}).items()]
        options |= {"source": options.pop("sources", []), "crash": crashes}
        return list(_as_flags(options))

    def command(self) -> str | None:
        """One command that repeats the run, if its algorithm and network have names there."""
        algorithm, network, flags = self.algorithm.argument, self.site.parcel.argument, self.flags()
        if algorithm is None or network is None or flags is None:
            return None
        reading = _changed(self.reading)
        limits = [f"{name}={n}" for name, n in _changed(reading.pop("limits", Limits())).items()]
        if columns := reading.get("columns"):
            reading["columns"] = ",".join(map(str, columns))
        arguments = [f"./{name}" if name.startswith("-") else name for name in (algorithm, network)]
        flags += _as_flags(reading | {"limit": limits, "runtime": self.runtime})
        return shlex.join(["radioactors", "run", *arguments, *flags])


def _changed(options: RunOptions | ReadOptions | Limits) -> dict[str, Any]:
    """The fields that differ from their defaults. A field added later leaves old keys valid."""
    return {
        field.name: value
        for field in fields(options)
        if (value := getattr(options, field.name)) != field.default and value != {}
    }


def _as_flags(options: Mapping[str, Any]) -> Iterator[str]:
    for name, values in options.items():
        flag = name.replace("_", "-")
        for value in values if name in ("source", "crash", "limit") else [values]:
            if isinstance(value, bool):
                yield f"--{flag}" if value else f"--no-{flag}"
            else:
                yield from (f"--{flag}", str(value))


def plan_jobs(
    algorithms: Sequence[str | Algorithm],
    networks: Sequence[NetworkSource],
    sizes: Sequence[int],
    variants: Sequence[RunOptions],
    reading: ReadOptions,
    runtime: str,
) -> list[Job]:
    """Check and pack everything once. A run that is asked for twice is planned once."""
    for size in sizes:
        require_integer("a size", size, minimum=1)
    parcels = list(map(pack_algorithm, algorithms))
    sites = [site for network in networks for site in _sites(network, sizes, reading)]
    if sizes and all(site.size is None for site in sites):
        raise InputError("sizes need a bare family, such as `grid` and not `grid:5x5`")
    variants = [
        replace(options, sources=sorted(options.sources, key=str)) if options.sources else options
        for options in variants
    ]
    jobs = (Job(*parts, reading, runtime) for parts in product(parcels, sites, variants))
    return list({job.key: job for job in jobs}.values())


def _sites(network: NetworkSource, sizes: Sequence[int], reading: ReadOptions) -> list[Site]:
    if isinstance(network, str) and is_spec(network):
        if not specs.lacks_size(network):
            return [Site(Parcel(network, network), network, None)]
        if not sizes:
            raise InputError(f"{network} has no size; give one in the spec, or pass sizes")
        sized = {size: specs.with_size(network, size) for size in sizes}
        return [Site(Parcel(spec, spec), network, size) for size, spec in sized.items()]
    graph = load(network, reading, seed=0).graph
    path = os.fspath(network) if isinstance(network, str | os.PathLike) else None
    name = path or graph.name or "graph"
    return [Site(pack_graph(name, None if path == "-" else path, graph), name, None)]
