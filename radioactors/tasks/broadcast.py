"""Every node outputs a message, which the sources had or the labels held."""

from collections.abc import Mapping, Sequence
from typing import Any

from radioactors.model.messages import Message
from radioactors.networks.graph import GraphLike, takes_network
from radioactors.tasks.comparing import instead, same
from radioactors.tasks.task import Task


@takes_network
def check(graph: GraphLike, outputs: Mapping[Any, Any], message: Message) -> dict[Any, str]:
    return {
        node: instead(output, message)
        for node, output in outputs.items()
        if not same(output, message)
    }


@takes_network
def at_sources(graph: GraphLike, sources: Sequence[Any], message: Message) -> dict[Any, Message]:
    return dict.fromkeys(sources, message)


BROADCAST = Task(
    "broadcast", check, goal="every node has the message", inputs=at_sources, takes_inputs=False
)
STORED_MESSAGE = Task(
    "stored-message",
    check,
    goal="every node has the message that the labels hold",
    takes_inputs=False,
)
