"""Size discovery: every node outputs n."""

from collections.abc import Hashable, Mapping
from numbers import Integral
from typing import Any

from radioactors.networks.graph import GraphLike, Network, takes_network
from radioactors.tasks.comparing import instead
from radioactors.tasks.task import Task


@takes_network
def check(graph: GraphLike, outputs: Mapping[Any, Any]) -> dict[Any, str]:
    size = len(graph)
    return {
        node: instead(output, size)
        for node, output in outputs.items()
        if not (type(output) is int or _is_whole(output)) or output != size
    }


def _is_whole(output: object) -> bool:
    return isinstance(output, Integral) and not isinstance(output, bool)


@takes_network
def hub(graph: GraphLike) -> Hashable:
    network = Network.of(graph)
    return network.names[network.hub]


SIZE = Task("size", check, goal="every node answers {n}", takes_inputs=False, root=hub)
