"""The one description of a run, which sweeps, searches and marking all use."""

import copy
import os
import shlex
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from radioactors.algorithms.catalog import ALGORITHMS
from radioactors.algorithms.lookup import get_algorithm
from radioactors.medium.channels.channel import Channel
from radioactors.medium.channels.specs import channel_of
from radioactors.medium.observers import Observer
from radioactors.networks.directions import MEASURED
from radioactors.networks.generators import with_neighbors
from radioactors.networks.graph import Adjacency, Graph, Network
from radioactors.networks.specs import spec_of
from radioactors.readers.loading import NetworkSource
from radioactors.readers.node_tables import read_labels
from radioactors.readers.options import ReadOptions
from radioactors.runs import parameters
from radioactors.runs.callbacks import parameters_of
from radioactors.runs.labelings.finding import Hints, execute
from radioactors.runs.options import RunOptions
from radioactors.runs.prepared import read_for
from radioactors.runs.problem import validate_options
from radioactors.runs.record import RunRecord
from radioactors.support.flags import as_flags, changed
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.catalog import TASKS, get_task
from radioactors.tasks.task import Task
from radioactors.workers.payloads import Payload, pack, pack_object
from radioactors.workers.processes import WorkerConfig
from radioactors.workers.user_code import digest_of_bytes

_PLAIN_READING = ReadOptions()
_NO_OPTIONS = RunOptions()


class RunSpec(NamedTuple):
    """A run that can be sent to a worker, changed, executed, and spelled as a command."""

    algorithm: Payload
    network: Payload | Adjacency
    """Bare adjacency lists are a network that a search has made up."""
    options: Mapping[str, Any]
    """Those that differ from their defaults, checked. A user's own object is a `Payload`."""
    reading: ReadOptions = _PLAIN_READING
    runtime: str = "lockstep"

    def changed(self, **options: Any) -> "RunSpec":
        """With these options. `None` takes an option back to its default."""
        return self.on(self.network, **options)

    def on(self, network: Payload | Adjacency, **options: Any) -> "RunSpec":
        """The same, on another network."""
        merged = {name: v for name, v in {**self.options, **options}.items() if v is not None}
        return RunSpec(self.algorithm, network, merged, self.reading, self.runtime)

    @property
    def code(self) -> tuple[Payload, ...]:
        """What a worker loads ahead of the run: the algorithm, and whatever comes from a file."""
        own = (value for value in self.options.values() if isinstance(value, Payload))
        return self.algorithm, *(payload for payload in own if payload.is_source)

    @property
    def has_own_code(self) -> bool:
        return bool(self.algorithm.content) or Payload in map(type, self.options.values())

    @property
    def neighbors(self) -> Adjacency:
        """This and `names` are for the process that made the spec, where a graph is at hand."""
        network = self.network
        return network.open().neighbors if isinstance(network, Payload) else network

    @property
    def names(self) -> Sequence[Hashable]:
        network = self.network
        return network.open().names if isinstance(network, Payload) else range(len(network))

    @property
    def keywords(self) -> dict[str, Any]:
        """The options, as `run` takes them."""
        return {name: v.open() if type(v) is Payload else v for name, v in self.options.items()}

    def algorithm_and_options(self) -> tuple[Algorithm, RunOptions]:
        return get_algorithm(self.algorithm.open()), _NO_OPTIONS.with_choices(self.keywords)

    def opened(self) -> tuple[Algorithm, Network, RunOptions]:
        (algorithm, options) = self.algorithm_and_options()
        network = self.network
        source = network.open() if isinstance(network, Payload) else with_neighbors(network)
        # A file was read when it was packed, so only a spec is still to be read.
        reading = self.reading if isinstance(source, str) else None
        return algorithm, read_for(algorithm, source, options, reading).network, options

    def execute(self, observers: Sequence[Observer] = (), hints: Hints | None = None) -> RunRecord:
        """Make the run. One that a node cuts short gives its record too."""
        return execute(*self.opened(), self.runtime, None, observers, hints)

    @property
    def network_spec(self) -> str | None:
        """What names the network on the command line, if anything does."""
        return self.network.argument if isinstance(self.network, Payload) else spec_of(self.network)

    def flags(self) -> list[str] | None:
        """The options as flags, or `None` if some have no flag."""
        own = {k: v.argument for k, v in self.options.items() if isinstance(v, Payload)}
        spelled = {name: None if argument is None else [argument] for name, argument in own.items()}
        if params := self.options.get("params"):
            defaults = parameters_of(get_algorithm(self.algorithm.open()))
            spelled["params"] = parameters.spell(params, defaults)
        return as_flags(RunOptions, self.options, **spelled)

    def command(self, verb: str = "run", *more: object) -> str | None:
        """The shell line for it, or `None` if something in it exists only in memory."""
        names = (self.algorithm.argument, self.network_spec)
        flags = self.flags()
        if flags is None or None in names:
            return None
        arguments = [f"./{name}" if name.startswith("-") else name for name in filter(None, names)]
        is_read = isinstance(self.network, Payload)
        reading = (is_read and as_flags(ReadOptions, changed(self.reading))) or ()
        return shlex.join(["radioactors", verb, *arguments, *flags, *reading, *map(str, more)])


def spec_from(
    given: str | Algorithm, algorithm: Algorithm, keywords: Mapping[str, Any], reading: ReadOptions
) -> RunSpec:
    """A spec that has no network yet, from what a user gave. Bad options are refused."""
    checked = RunOptions.of(keywords)
    params = validate_options(algorithm, checked)[1]
    options = changed(checked)
    if "params" in options:  # as they were read, if they were typed
        options["params"] = {name: params[name] for name in options["params"]}
    if isinstance(checked.labels, str | os.PathLike):
        options["labels"] = read_labels(checked.labels)
    if checked.sources is not None:
        options["sources"] = list(checked.sources)
    if isinstance(checked.channel, Channel):
        options["channel"] = pack_channel(keywords["channel"], checked.channel)
    if checked.task is not None:
        options["task"] = pack_task(keywords["task"], get_task(checked.task))
    if limits := options.pop("limits", None):
        reading = replace(reading, limits=limits)
    return RunSpec(pack_algorithm(given, algorithm), [], options, reading)


def pack_algorithm(given: str | Algorithm, algorithm: Algorithm | None) -> Payload:
    """`algorithm` is `None` for a file that does not load. Its runs will say why."""
    if algorithm and ALGORITHMS.get(algorithm.name) is algorithm:
        return Payload(algorithm.name, algorithm.name)
    return pack(algorithm.name if algorithm else str(given), given, algorithm, get_algorithm)


def pack_task(given: str | Task, task: Task) -> Payload | str:
    return str(given) if given in list(TASKS) else pack(task.name, given, task, get_task)


def pack_channel(given: str | Channel, channel: Channel) -> Payload:
    if isinstance(given, Channel):  # without the graph and the coins that its last run left on it
        given = copy.copy(given)
        for attribute in ("graph", "random"):
            vars(given).pop(attribute, None)
    return pack(str(channel), given, channel, channel_of)


def pack_network(source: NetworkSource, graph: Graph) -> Payload:
    """A graph that was given, or was read from the file `source`."""
    if not isinstance(source, str | os.PathLike):
        # A copy holds none of the views that NetworkX caches on a graph as it is used.
        return pack_object(graph.name or "graph", None, graph.copy())
    # A file is identified by the nodes and edges that were read from it, in every release. But
    # release 0.1.0 kept no qualities, and of some positions less or nothing.
    nodes = list(graph.nodes(data=True))
    edges = list(graph.edges(data=True))
    plain = [(u, v, {k: x for k, x in data.items() if k not in MEASURED}) for u, v, data in edges]
    variants: list[Any] = [(nodes, edges), (nodes, plain)]
    if any(data for _, data in nodes):
        flat = [(v, {k: x[:2] for k, x in data.items()}) for v, data in nodes]
        variants += [(flat, plain), ([(node, {}) for node, _ in nodes], plain)]
    digest, *earlier = dict.fromkeys(digest_of_bytes(ascii(each).encode()) for each in variants)
    path = str(os.fspath(source))
    payload = pack_object(path, None if path == "-" else path, graph, digest)
    return replace(payload, earlier_digests=tuple(earlier))


def worker_config_for(specs: Iterable[RunSpec], *modules: str) -> WorkerConfig:
    """What the workers import once, and not in every fork. That may include NumPy and SciPy."""
    specs = list(specs)
    arrays = []
    # This process has imported the user's code, so it has NumPy if that code needs it.
    if "numpy" in sys.modules and any(spec.has_own_code for spec in specs):
        arrays = ["numpy"]
    if any(
        (isinstance(spec.network, Payload) and spec.network.name.startswith("geometric"))
        or str(spec.options.get("channel")).startswith("sinr")
        for spec in specs
    ):
        arrays = ["scipy.spatial"]
    return WorkerConfig((*modules, *arrays))
