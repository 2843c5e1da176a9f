"""From a sweep's lists to its runs. Everything is checked and packed once, before any run."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

import networkx as nx

from radioactors.algorithms.lookup import get_algorithm
from radioactors.medium.channels.channel import Channel, told_apart
from radioactors.medium.channels.specs import channel_of
from radioactors.networks import specs
from radioactors.networks.graph import as_graph
from radioactors.readers.loading import NetworkSource, is_spec, load
from radioactors.readers.options import ReadOptions
from radioactors.runs import parameters
from radioactors.runs.node_tables import read_labels
from radioactors.runs.options import RunOptions
from radioactors.runs.problem import Functions, channel_for
from radioactors.support.errors import InputError, require_integer, unknown
from radioactors.sweeps.jobs import Job, Site
from radioactors.sweeps.parcels import (
    Parcel,
    pack_algorithm,
    pack_channel,
    pack_network_file,
    pack_object,
)
from radioactors.tasks.algorithm import Algorithm

AXES = ("channel", "repeat", "jam", "loss", "seed")
"""The options of a run that may be lists. The last varies the fastest."""


def listed(name: str, given: Any) -> list[Any]:
    """One value, or several."""
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes | nx.Graph)
    # NumPy's numbers, as from `logspace`, become Python's.
    values = [v.item() if hasattr(v, "item") else v for v in (given if several else [given])]
    if not values and name != "sizes":
        raise InputError(f"the list of {name} is empty")
    return values


def plan_jobs(
    algorithms: Sequence[str | Algorithm],
    networks: Sequence[NetworkSource],
    sizes: Sequence[int],
    options: Mapping[str, Any],
    reading: ReadOptions,
    runtime: str,
) -> list[Job]:
    """A run that is asked for twice is planned once."""
    for size in sizes:
        require_integer("a size", size, minimum=1)
    axes = {name: listed(f"values of {name}", options[name]) for name in AXES if name in options}
    common = _common_options({name: value for name, value in options.items() if name not in axes})
    channels, chosen = axes.pop("channel", [None]), list(map(get_algorithm, algorithms))
    variants = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    _require_known_params(chosen, common.params or {})

    @cache
    def sites(directed: bool) -> list[Site]:
        found = [site for each in networks for site in _sites(each, sizes, reading, directed)]
        if sizes and all(site.size is None for site in found):
            raise InputError("sizes need a bare family, such as `grid` and not `grid:5x5`")
        return found

    jobs: dict[str, Job] = {}
    for given, algorithm in zip(algorithms, chosen, strict=True):
        parcel, settings = pack_algorithm(given, algorithm), []
        defaults = Functions(algorithm).parameters
        packed_channels = _channels(algorithm, common, channels)
        for (params, set_params), (directed, packed) in product(
            _params(algorithm, common), packed_channels
        ):
            base = replace(common, params=set_params, channel=packed.argument)
            settings += [(directed, packed, replace(base, **each), params) for each in variants]
        for place in range(len(sites(settings[0][0]))):
            for directed, *rest in settings:
                job = Job(parcel, sites(directed)[place], *rest, defaults, reading, runtime)  # type: ignore[call-arg,arg-type]
                jobs.setdefault(job.key, job)
    return list(jobs.values())


def _common_options(keywords: Mapping[str, Any]) -> RunOptions:
    options = RunOptions.of(keywords)
    if isinstance(options.labels, str | os.PathLike):
        options = replace(options, labels=read_labels(options.labels))
    return replace(options, sources=options.sources and sorted(options.sources, key=str))


def _require_known_params(algorithms: Sequence[Algorithm], given: Iterable[str]) -> None:
    """A parameter applies to those of the algorithms that have it."""
    known = {name: None for algorithm in algorithms for name in Functions(algorithm).parameters}
    for name in given:
        if not known:
            parameters.settle(algorithms[0].name, {}, {name: None})
        if name not in known:
            raise unknown("parameter", name, known)


def _params(
    algorithm: Algorithm, options: RunOptions
) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """Each combination: all the values, and those of them that are not the defaults."""
    declared = Functions(algorithm).parameters
    lists = {
        name: parameters.alternatives(given)
        if isinstance(given, parameters.Typed)
        else listed(f"values of {name}", given)
        for name, given in (options.params or {}).items()
        if name in declared
    }
    for values in product(*lists.values()):
        params = parameters.settle(algorithm.name, declared, dict(zip(lists, values, strict=True)))
        differing = [name for name in sorted(lists) if repr([params[name]]) != repr(declared[name])]
        yield params, {name: params[name] for name in differing}


def _channels(
    algorithm: Algorithm, options: RunOptions, given: list[Any]
) -> list[tuple[bool, Parcel]]:
    packed = [_channel(algorithm, replace(options, channel=channel)) for channel in given]
    names = told_apart((each.name, each.digest, each.settings) for _, each in packed if each.digest)
    return [
        (directed, each._replace(name=names.get(each.digest, each.name)))
        for directed, each in packed
    ]


def _channel(algorithm: Algorithm, options: RunOptions) -> tuple[bool, Parcel]:
    """Whether it keeps directions, and its parcel. The algorithm's own goes without saying."""
    channel = channel_for(algorithm, options)
    if isinstance(options.channel, Channel):
        return channel.directed, pack_channel(channel)
    is_usual = str(channel) == str(channel_of(algorithm.channel))
    spec = (
        str(channel)
        if str(channel_of(str(channel), algorithm.channel)) == str(channel)
        else options.channel
    )
    return channel.directed, Parcel(
        str(channel), None if is_usual else spec, settings=channel._settings
    )


def _sites(
    network: NetworkSource, sizes: Sequence[int], reading: ReadOptions, directed: bool
) -> list[Site]:
    if isinstance(network, str) and is_spec(network):
        if not specs.lacks_size(network):
            return [Site(Parcel(network, network), network, None, specs.is_random(network))]
        if not sizes:
            raise InputError(f"{network} has no size; give one in the spec, or pass sizes")
        sized = {size: specs.with_size(network, size) for size in sizes}
        return [
            Site(Parcel(spec, spec), network, size, specs.is_random(spec))
            for size, spec in sized.items()
        ]
    graph = as_graph(load(network, reading, 0, directed, wants_graph=True).graph)
    if isinstance(network, str | os.PathLike):
        parcel = pack_network_file(os.fspath(network), graph)
    else:  # a copy holds none of the views that NetworkX caches on a graph as it is used
        parcel = pack_object(graph.name or "graph", None, graph.copy())
    return [Site(parcel, parcel.name, None)]
