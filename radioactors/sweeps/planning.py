"""Expanding a sweep's lists into jobs. Everything is checked and packed once, before any run."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from radioactors.algorithms.lookup import get_algorithm
from radioactors.medium.channels.channel import Channel, settings_of, told_apart
from radioactors.medium.channels.specs import channel_of
from radioactors.networks import specs
from radioactors.networks.graph import as_graph
from radioactors.readers.collections import Collection, as_collection
from radioactors.readers.loading import NetworkSource, is_spec, load
from radioactors.readers.node_tables import read_labels
from radioactors.readers.options import ReadOptions
from radioactors.runs import parameters
from radioactors.runs.callbacks import Callbacks, parameters_of
from radioactors.runs.measures import named_settings
from radioactors.runs.options import SWEEP_AXES, RunOptions
from radioactors.runs.problem import channel_for, validate_claims
from radioactors.runs.spec import RunSpec, pack_algorithm, pack_channel, pack_network, pack_task
from radioactors.support.errors import InputError, require_integer, unknown
from radioactors.support.flags import changed, listed
from radioactors.support.user_files import source_file
from radioactors.sweeps.jobs import Job, SweepNetwork
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.catalog import get_task
from radioactors.workers.payloads import Payload

_OPTION_NAMES = {each.name for each in fields(RunOptions)}


class _Channel(NamedTuple):
    """One channel of a sweep: the option that selects it, and what the rows say of it."""

    option: str | Payload | None
    name: str
    settings: Mapping[str, Any]
    is_directed: bool


def plan_jobs(
    algorithms: Sequence[str | Algorithm],
    networks: Sequence[NetworkSource],
    sizes: Sequence[int],
    options: Mapping[str, Any],
    reading: ReadOptions,
    runtime: str,
    cases: Sequence[Mapping[str, Any]] = ({},),
) -> list[Job]:
    """The sweep's runs, in the order of its rows. A run that is asked for twice comes once."""
    for size in sizes:
        require_integer("a size", size, minimum=1)
    loaded = [_load(given, is_alone=len(algorithms) == 1) for given in algorithms]
    chosen = [algorithm for algorithm in loaded if algorithm is not None]
    variants = [_variant(options, case, chosen) for case in cases]
    sources = [each for network in networks for each in _expanded(network, sizes, reading)]
    if sizes and all(size is None for *_, size in sources):
        raise InputError("sizes need a bare family, such as `grid` and not `grid:5x5`")

    @cache
    def packed_networks(directed: bool) -> list[SweepNetwork]:
        return [_sweep_network(*source, reading, directed) for source in sources]

    jobs: dict[str, Job] = {}
    first_files: dict[str | None, str] = {}
    for given, algorithm in zip(algorithms, loaded, strict=True):
        payload = pack_algorithm(given, algorithm)
        # Two students may hand in the same text, and each must get rows of their own.
        file = os.path.realpath(source_file(given) or "")
        copy_in = "" if first_files.setdefault(payload.digest, file) == file else str(given)
        settings = [each for variant in variants for each in _settings(algorithm, *variant)]
        names = told_apart(
            (each.name, each.option.digest, each.settings)
            for *_, each in settings
            if isinstance(each.option, Payload)
        )
        for place, (own_options, params, channel) in product(range(len(sources)), settings):
            network = packed_networks(channel.is_directed)[place]
            spec = RunSpec(payload, network.payload, own_options, reading, runtime)
            name = names.get(getattr(channel.option, "digest", None), channel.name)
            job = Job(spec, network, params, name, channel.settings, copy_in)
            jobs.setdefault(job.key, job)
    return list(jobs.values())


def _load(given: str | Algorithm, is_alone: bool) -> Algorithm | None:
    """The algorithm, or `None` if it is one of several files and does not import.

    The sweep then goes on, and each of that file's runs records the error.
    """
    try:
        return get_algorithm(given)
    except InputError:
        file = source_file(given)
        if is_alone or file is None or not file.is_file():
            raise
        return None


def _variant(
    options: Mapping[str, Any], case: Mapping[str, Any], algorithms: Sequence[Algorithm]
) -> tuple[dict[str, Any], dict[str, list[Any]]]:
    """The options that one case gives all its runs, and the lists of those that vary."""
    known = {name: None for algorithm in algorithms for name in parameters_of(algorithm)}
    own = {name: value for name, value in case.items() if name in _OPTION_NAMES - {"params"}}
    params = {name: value for name, value in case.items() if name not in _OPTION_NAMES}
    params |= case.get("params") or {}
    for name in params.keys() - known.keys():
        raise unknown("option or parameter of a case:", name, [*known, *sorted(_OPTION_NAMES)])
    for name in [
        *own.keys() & options.keys(),
        *params.keys() & (options.get("params") or {}).keys(),
    ]:
        raise InputError(f"{name} is given both in a case and for the whole sweep")
    axes = {
        name: listed(f"values of {name}", options[name]) for name in SWEEP_AXES if name in options
    }
    axes |= {name: [own[name]] for name in SWEEP_AXES if name in own}
    common = {name: value for name, value in {**options, **own}.items() if name not in axes}
    checked = RunOptions.of(common)  # to refuse bad ones now
    if checked.task is not None:
        common["task"] = pack_task(common["task"], get_task(checked.task))
    common["params"] = {**(common.get("params") or {}), **{name: [v] for name, v in params.items()}}
    for name in common["params"] if algorithms else ():
        # A parameter applies to those of the algorithms that have it.
        if not known:
            parameters.settle(algorithms[0].name, {}, {name: None})
        if name not in known:
            raise unknown("parameter", name, known)
    if isinstance(common.get("labels"), str | os.PathLike):
        common["labels"] = read_labels(common["labels"])
    if common.get("sources"):
        common["sources"] = list(common["sources"])
    if "claims" in common:
        common["claims"] = checked.claims
    return common, {name: axes[name] for name in SWEEP_AXES if name in axes}


def _settings(
    algorithm: Algorithm | None, common: dict[str, Any], axes: dict[str, list[Any]]
) -> Iterator[tuple[dict[str, Any], dict[str, Any], _Channel]]:
    """Each combination: the options of its spec, all its parameters, and its channel."""
    options = RunOptions.of(common | {"task": None})
    channels = [_channel(algorithm, options, given) for given in axes.get("channel", [None])]
    others = {name: values for name, values in axes.items() if name != "channel"}
    defaults = parameters_of(algorithm) if algorithm else {}
    all_params = _params(algorithm.name if algorithm else "", defaults, options)
    for (params, differing), channel in product(all_params, channels):
        if algorithm:
            task = common.get("task")
            callbacks = Callbacks.of(algorithm, task.open() if isinstance(task, Payload) else task)
            validate_claims(callbacks, options, named_settings(params, channel.settings))
        for values in product(*others.values()):
            checked = replace(options, params=differing, **dict(zip(others, values, strict=True)))
            packed = {"channel": channel.option, "task": common.get("task")}
            yield changed(checked.with_choices(packed)), params, channel


def _params(
    owner: str, defaults: Mapping[str, list[Any]], options: RunOptions
) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """Each combination: all the values, and those of them that are not the defaults."""
    lists = {
        name: parameters.alternatives(given)
        if isinstance(given, parameters.Typed)
        else listed(f"values of {name}", given)
        for name, given in (options.params or {}).items()
        if name in defaults
    }
    for values in product(*lists.values()):
        params = parameters.settle(owner, defaults, dict(zip(lists, values, strict=True)))
        differing = [name for name in sorted(lists) if repr([params[name]]) != repr(defaults[name])]
        yield params, {name: params[name] for name in differing}


def _channel(
    algorithm: Algorithm | None, options: RunOptions, given: str | Channel | None
) -> _Channel:
    options = replace(options, channel=given)
    usual = algorithm.channel if algorithm else None
    channel = channel_for(algorithm, options) if algorithm else channel_of(options.channel)
    name = str(channel)
    option: str | Payload | None
    if given is not None and isinstance(options.channel, Channel):
        option = pack_channel(given, channel)
    elif name == str(channel_of(usual)):
        option = None
    else:  # its full name, unless the algorithm's settings would fill in for one that is left out
        option = name if str(channel_of(name, usual)) == name else str(given)
    return _Channel(option, name, settings_of(channel), channel.directed)


def _expanded(
    network: NetworkSource, sizes: Sequence[int], reading: ReadOptions
) -> Iterator[tuple[NetworkSource, str | None, int | None]]:
    """Each single network that was meant, with its family and its size if it has them."""
    sized: list[tuple[NetworkSource, int | None]] = [(network, None)]
    family = None
    if isinstance(network, str) and is_spec(network) and specs.lacks_size(network):
        if not sizes:
            raise InputError(f"{network} has no size; give one in the spec, or pass sizes")
        family = network
        sized = [(specs.with_size(network, size), size) for size in sizes]
    for source, size in sized:
        found = as_collection(source, reading)
        if isinstance(found, Collection):
            yield from ((specs.spec_of(member), family or found.name, size) for member in found)
        else:
            yield found, family, size


def _sweep_network(
    network: NetworkSource,
    family: str | None,
    size: int | None,
    reading: ReadOptions,
    directed: bool,
) -> SweepNetwork:
    if isinstance(network, str) and is_spec(network):
        return SweepNetwork(
            Payload(network, network), family or network, size, specs.is_random(network)
        )
    graph = as_graph(load(network, reading, 0, directed, wants_graph=True).graph)
    payload = pack_network(network, graph)
    return SweepNetwork(payload, payload.name, None)
