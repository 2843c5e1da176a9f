"""Every node outputs a message, which the sources had or the labels held."""

from collections.abc import Mapping, Sequence
from typing import Any

from radioactors.model.messages import Message
from radioactors.networks.graph import Graph
from radioactors.tasks.comparing import instead, same
from radioactors.tasks.task import Task


def check(graph: Graph, outputs: Mapping[Any, Any], message: Message) -> dict[Any, str]:
    return {
        node: instead(output, message)
        for node, output in outputs.items()
        if not same(output, message)
    }


def at_sources(graph: Graph, sources: Sequence[Any], message: Message) -> dict[Any, Message]:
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
