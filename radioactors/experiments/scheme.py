"""A built-in oracle, with the options that it takes and the bound that its theorem gives."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

from radioactors.experiments.options import RunOptions
from radioactors.networks.connectivity import disconnected, simple_graph
from radioactors.networks.graph import Graph, Layers, Network
from radioactors.oracles.choices import Choices
from radioactors.support.errors import InputError
from radioactors.tasks.task import TASKS


class Dimensions(NamedTuple):
    """The quantities in the theorems."""

    n: int
    max_degree: int
    ecc: int

    @property
    def lg(self) -> int:
        return self.n.bit_length()

    @property
    def x(self) -> int:
        return self.max_degree.bit_length()


class Bound(NamedTuple):
    formula: str
    rounds: Callable[[Dimensions], int | None]


@dataclass(frozen=True)
class Scheme:
    """Called with a graph, it is the `label` of an `Algorithm`."""

    task: str
    numbered: Callable[[Network, Choices], list[str]]
    bound: Bound
    label_bits: str
    uses_executor: bool = False
    many_sources: bool = False

    def choices(self, network: Network, options: RunOptions) -> Choices:
        if options.oracle is not None and not self.uses_executor:
            raise InputError("only the algorithms that use Executor have a choice of oracle")
        choices = options.choices(network, TASKS[self.task])
        if len(choices.sources) > 1 and not self.many_sources:
            raise InputError("this algorithm has one source; m-broadcast takes several")
        return choices

    def __call__(self, graph: Graph, **options: Any) -> dict[Hashable, str]:
        """Each node's label. The options are `run`'s root, sources, message, oracle and seed."""
        graph = simple_graph(graph)
        network = Network.of(graph)
        choices = self.choices(network, RunOptions.of(options))
        connected_layers(graph, network, choices)
        return dict(zip(network.names, self.numbered(network, choices), strict=True))


def connected_layers(graph: Graph, network: Network, choices: Choices) -> Layers:
    """The layers round the sources. Refuses a disconnected network."""
    layers = Layers.around([choices.root], network.neighbors)
    if -1 in layers.distance:
        raise disconnected(graph)
    return Layers.around(choices.sources, network.neighbors) if choices.sources[1:] else layers
