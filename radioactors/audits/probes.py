"""Probes that show whether a program draws on data that an earlier run has left in it.

A replay starts from the program as it was before the audit. In a notebook, or in a file that makes
a run when it is imported, that program may already hold the answer. Two probes expose this:

1. The algorithm runs on a second network, and those nodes are replayed too. Data that was left
   behind cannot be right for both networks.
2. If it solves no second network, each variable that the node program refers to is emptied in turn.
   Should that change what a node does, and a run then put it right, the variable is a hidden
   channel.

Each probe is made in a fork of a clean process, so the user's own data is never touched.
"""

import math
import os
import pickle
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from types import CodeType, FunctionType, SimpleNamespace
from typing import Any, NamedTuple

import networkx as nx

from radioactors.audits.comparisons import first_difference
from radioactors.audits.fingerprints import Fingerprints
from radioactors.audits.replay_pool import RecordedNode, recorded_node
from radioactors.audits.replay_worker import act_alone
from radioactors.audits.report import Difference
from radioactors.audits.transcripts import Transcriber
from radioactors.networks import generators
from radioactors.networks.graph import Graph, Network, as_graph
from radioactors.runs.options import Role, RunOptions, options_with
from radioactors.runs.prepared import run_once
from radioactors.runs.results import Result
from radioactors.tasks.algorithm import Algorithm
from radioactors.workers.payloads import Payload
from radioactors.workers.pool import Batch, Pool
from radioactors.workers.processes import WorkerConfig
from radioactors.workers.server import WorkerFailure
from radioactors.workers.user_code import copy_of, is_users, parts_of

_NODES_IN_A_PROBE = 16  # a leak shows at most nodes, so a few are enough


def evenly_spaced(nodes: Sequence[int]) -> Sequence[int]:
    """Return as many of the nodes as a probe needs, taken at equal steps."""
    return nodes[:: math.ceil(len(nodes) / _NODES_IN_A_PROBE)]


class Rerun(NamedTuple):
    """A run that a probe made: its network's size, whether it was correct, and some nodes."""

    size: int
    ok: bool
    nodes: list[RecordedNode]


class ProbePool(Pool):
    """Runs the probes of one audit. Create it before the audited run, which may change data."""

    def __init__(self, algorithm: Payload, network: Network, options: RunOptions) -> None:
        self._target = Payload.of_call(_load, algorithm, copy_of((network.graph(), options)))
        super().__init__(WorkerConfig((__name__,), dict(os.environ)), workers=1)

    def same_run(self, nodes: Sequence[int], timeout: float) -> Rerun | None:
        """The audited run again, in a process that orders its sets as the replays do."""
        return self._try(timeout, _ProbeTarget.run_again, nodes)  # type: ignore[no-any-return]

    def second_run(self, audited: Result, timeout: float) -> Rerun | None:
        """A run on the first of several other networks that the algorithm solves, or accepts."""
        # An algorithm that is stuck on another network must not keep the audit waiting.
        most_rounds = 10 * audited.rounds + 1000
        accepted = None
        for other in _OTHER_NETWORKS:
            run: Rerun | None = self._try(timeout, _ProbeTarget.run_on, other, most_rounds)
            if run and run.ok:
                return run
            accepted = accepted or run
        return accepted

    def hidden_channels(
        self, audited: Result, nodes: Sequence[RecordedNode], timeout: float
    ) -> Iterator[tuple[str, Difference]]:
        """Each variable that carries data to the nodes, with the finding at its first reader."""
        for place, name in enumerate(self._try(timeout, _ProbeTarget.variable_names, nodes) or ()):
            for keeps_shape in (False, True):
                arguments = (place, keeps_shape, nodes, audited.rounds)
                if finding := self._try(timeout, _ProbeTarget.probe_variable, *arguments):
                    yield name, finding
                    break

    def _try(self, timeout: float, method: Callable[..., object], *arguments: object) -> Any:
        """Make one probe. Returns `None` if it raises, hangs or dies, as it well may."""
        work = partial(_call_on_target, self._target, method)
        ((_, answer),) = self.outcomes([Batch((self._target,), work, [arguments], timeout, True)])
        return None if isinstance(answer, WorkerFailure) else pickle.loads(answer)


# The rest runs in the clean process.


def _load(algorithm: Payload, run: bytes) -> "_ProbeTarget":
    warnings.simplefilter("ignore")
    return _ProbeTarget(algorithm.open(), *pickle.loads(run))


def _call_on_target(
    target: Payload, method: Callable[..., object], arguments: Sequence[Any]
) -> bytes:
    return copy_of(method(target.open(), *arguments))


class _Variable(NamedTuple):
    """A variable that the node program refers to, with a function that assigns to it."""

    name: str
    value: Any
    assign: Callable[[object], None]


class _ProbeTarget(NamedTuple):
    """The algorithm to probe, with the network and the options of the audited run."""

    algorithm: Algorithm
    graph: Graph
    options: RunOptions

    def run_on(self, other: Callable[[Graph], Graph], most_rounds: int) -> Rerun:
        graph = other(self.graph)
        given = self.options
        # The other options may name nodes, or disturb the run so that its being right says nothing.
        kept = {name: getattr(given, name) for name in options_with(Role.ALGORITHM, Role.CHANNEL)}
        options = RunOptions(**kept, max_rounds=most_rounds)
        return self._record(graph, options, evenly_spaced(range(len(graph))))

    def run_again(self, nodes: Sequence[int]) -> Rerun:
        return self._record(self.graph, self.options, nodes)

    def _record(self, graph: Graph, options: RunOptions, nodes: Sequence[int]) -> Rerun:
        transcriber = Transcriber(len(graph), Fingerprints())
        network = Network.of(graph)
        record = run_once(self.algorithm, network, options, observers=[transcriber], tolerant=True)
        return Rerun(
            len(graph), record.verdict.ok, [recorded_node(record, transcriber, v) for v in nodes]
        )

    def variable_names(self, nodes: Sequence[RecordedNode]) -> list[str]:
        """The variables to try emptying. There are none if this copy cannot repeat the run."""
        names = [variable.name for variable in _variables(self.algorithm.node)]
        return [] if self._difference(nodes, "") else names

    def probe_variable(
        self, place: int, keeps_shape: bool, nodes: Sequence[RecordedNode], rounds: int
    ) -> Difference | None:
        """Empty the variable at `place`, and return a finding if it is a hidden channel."""
        variable = list(_variables(self.algorithm.node))[place]
        name, value, _ = variable
        is_the_network = isinstance(value, nx.Graph) and len(value) == len(self.graph)
        is_the_network = is_the_network and value.size() == self.graph.size()
        why = "holds the network" if is_the_network else "a run writes to"
        _empty(variable, keeps_shape)
        finding = self._difference(nodes, f"with `{name}` emptied, which {why},")
        if finding is None or is_the_network:
            return finding
        if not self._difference(nodes, ""):
            return None  # the nodes fill it themselves, as they would a cache
        options = replace(self.options, max_rounds=rounds)
        run_once(self.algorithm, Network.of(self.graph), options, tolerant=True)
        return None if self._difference(nodes, "") else finding

    def _difference(self, nodes: Sequence[RecordedNode], setting: str) -> Difference | None:
        for name, replay_input, transcript in nodes:
            actions = [action for _, action in act_alone(self.algorithm.node, replay_input)]
            if difference := first_difference(transcript, actions, setting):
                return Difference("replay", name, *difference)
        return None


def _variables(program: object) -> Iterator[_Variable]:
    """The globals, attributes and enclosing variables that the program's own code mentions."""
    parts = parts_of(program)
    mentioned = {name for part in parts if isinstance(part, CodeType) for name in part.co_names}
    found: dict[tuple[int, str], _Variable] = {}
    for part in parts:
        if isinstance(part, FunctionType) and is_users(part):
            for name in sorted(mentioned & part.__globals__.keys()):
                assign = partial(part.__globals__.__setitem__, name)
                found[id(part.__globals__), name] = _Variable(name, part.__globals__[name], assign)
            for name, cell in zip(part.__code__.co_freevars, part.__closure__ or (), strict=True):
                assign = partial(setattr, cell, "cell_contents")
                found[id(cell), name] = _Variable(name, cell.cell_contents, assign)
        if is_users(part) or is_users(type(part)) or isinstance(part, SimpleNamespace):
            owner = getattr(part, "__name__", type(part).__name__)
            for name in sorted(mentioned & getattr(part, "__dict__", {}).keys()):
                assign = partial(setattr, part, name)
                found[id(part), name] = _Variable(f"{owner}.{name}", vars(part)[name], assign)
    return (each for each in found.values() if isinstance(each.value, _VALUES + _CONTAINERS))


_VALUES = (int, float, str, bytes, tuple, frozenset)
_CONTAINERS = (list, dict, set, deque, nx.Graph)


def _empty(variable: _Variable, keeps_shape: bool) -> None:
    """Clear the innermost containers or, for code that expects their keys, blank their items."""
    value = variable.value
    if isinstance(value, _VALUES):
        variable.assign(_blank(value))
        return
    items = value.values() if isinstance(value, dict) else value
    for container in [item for item in items if isinstance(item, _CONTAINERS)] or [value]:
        if keeps_shape and isinstance(container, dict | list):
            for key in list(container) if isinstance(container, dict) else range(len(container)):
                container[key] = _blank(container[key])
        else:
            container.clear()


def _blank(value: Any) -> object:
    """A number becomes 0, or 1 if it was 0, and text or a tuple becomes empty."""
    if isinstance(value, int | float):
        return type(value)(not value)
    return type(value)() if type(value) in _VALUES else value


def _with_a_twin(graph: Graph) -> Graph:
    """The graph with a twin of its last node added, so that a clique, say, stays a clique."""
    last = list(graph)[-1]
    twin = len(graph) if len(graph) not in graph else f"{last} again"
    graph.add_node(twin, **graph.nodes[last])
    graph.add_edges_from([(twin, other, data) for other, data in graph[last].items()])
    graph.add_edge(last, twin)
    return graph


def _longer_path(graph: Graph) -> Graph:
    return as_graph(generators.path(len(graph) + 1))


_OTHER_NETWORKS = (_with_a_twin, _longer_path)
