"""Labels for FastSD."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from radioactors.algorithms.nodes.executor import STAGE
from radioactors.algorithms.nodes.fast_sd import FAST, FastLabel, StripeLabel
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.executor import plan_broadcast
from radioactors.algorithms.oracles.general_sd import general_labels
from radioactors.algorithms.oracles.stripes import (
    plan_stripes,
    stripe_tops,
)
from radioactors.model.labels import number
from radioactors.networks.graph import Layers, Network


def fast_sd(network: Network, choices: Choices) -> list[str]:
    """Return labels of 13 bits where there are stripes.

    Otherwise they have at most 13 + 2·bit_length(x) bits.
    """
    layers = network.layers([choices.root])
    if stripe_tops(layers, len(network).bit_length()):
        return stripe_labels(network, layers, choices)
    return FAST.pack_all(map(FastLabel, general_labels(network, choices)))


def stripe_labels(network: Network, layers: Layers, choices: Choices) -> list[str]:
    neighbors = network.neighbors
    lg = len(network).bit_length()
    paths: list[list[int]] = []
    reach: set[int] = set()
    super_green: set[int] = set()
    for stripe in plan_stripes(neighbors, layers, lg):
        paths += stripe.paths
        reach |= stripe.reach
        super_green.update(stripe.layers[-1])
    cover = {path[0] for path in paths}

    # Stripes lie lg layers apart and cannot disturb each other, so one plan serves them all.
    within_reach = [
        tuple(filter(reach.__contains__, nearby)) if node in reach else ()
        for node, nearby in enumerate(neighbors)
    ]
    phase_2 = plan_broadcast(within_reach, sorted(cover), choices)
    stage_2 = plan_broadcast(neighbors, sorted(super_green), choices)

    on_path = {node for path in paths for node in path}
    size_ones = _spelling(len(network), paths, lg)
    # Each stage informs a node, so there are fewer than n, and their number fits in lg bits.
    stages_ones = _spelling(phase_2.rounds // STAGE, paths, lg)
    nodes = range(len(network))
    marks = (reach, super_green, cover, on_path, size_ones, stages_ones)
    columns: list[Iterable[Any]] = [map(marked.__contains__, nodes) for marked in marks]
    columns += [map(phase_2.label, nodes), map(stage_2.label, nodes)]
    # Few labels differ, so each is packed once.
    pack = cache(lambda *fields: FAST.pack(FastLabel(StripeLabel(*fields))))
    return list(map(pack, *columns))


def _spelling(value: int, paths: list[list[int]], length: int) -> set[int]:
    """Return the nodes that hold a 1 when each path spells `value` from the bottom up."""
    ones = [place for place, bit in enumerate(reversed(number(value, length))) if bit == "1"]
    return {path[place] for path in paths for place in ones}
