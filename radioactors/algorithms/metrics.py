"""The figures that the built-in algorithms report."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from radioactors.networks.graph import Graph


def informed(
    graph: Graph,
    outputs: Mapping[Any, Any],
    sources: Sequence[Hashable],
    receptions: Iterable[tuple[int, Hashable, Any]],
) -> dict[str, int | None]:
    """The round in which the last node first heard the message, or `None` if one never did.

    That is not always its first reception, since it may overhear feedback before.
    """
    waiting, last_round = set(graph).difference(sources), 0
    for round, node, message in receptions:
        if node in waiting and hasattr(message, "value"):
            waiting.remove(node)
            last_round = round
    return {"informed_round": None if waiting else last_round}
