"""Size discovery: every node outputs n."""

from collections.abc import Hashable, Mapping
from numbers import Integral
from operator import index
from typing import Any

from radioactors.networks.graph import GraphLike, Network, takes_network
from radioactors.tasks.comparing import instead
from radioactors.tasks.task import Task


@takes_network
def check(graph: GraphLike, outputs: Mapping[Any, Any]) -> dict[Any, str]:
    size = len(graph)
    return {
        node: instead(output, size) for node, output in outputs.items() if _as_int(output) != size
    }


def _as_int(output: object) -> int | None:
    """Return the output as a plain int, or `None` if it is no whole number.

    A subclass of int is converted too, since its `==` could claim to equal anything.
    """
    if type(output) is int:  # This is the usual case, and much quicker to test than `Integral`.
        return output
    if isinstance(output, bool) or not isinstance(output, Integral):
        return None
    return index(output)


@takes_network
def hub(graph: GraphLike) -> Hashable:
    network = Network.of(graph)
    return network.names[network.hub]


SIZE = Task("size", check, goal="every node answers {n}", takes_inputs=False, root=hub)
