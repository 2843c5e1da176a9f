"""Labels for GeneralSD."""

from collections.abc import Iterator

from radioactors.algorithms.nodes.general_sd import GENERAL, GeneralLabel
from radioactors.algorithms.oracles.auxiliary_sd import auxiliary_labels
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.executor import plan_broadcast
from radioactors.algorithms.oracles.label_message import stored_labels
from radioactors.networks.graph import Network


def general_labels(network: Network, choices: Choices) -> Iterator[GeneralLabel]:
    plan = plan_broadcast(network.neighbors, [choices.root], choices)
    if 2**plan.rounds < len(network):
        return map(GeneralLabel, auxiliary_labels(network, choices.root, plan))
    return map(GeneralLabel, stored_labels(f"{len(network):b}", plan))


def general_sd(network: Network, choices: Choices) -> list[str]:
    """Return labels of at most 12 + 2·bit_length(x) bits."""
    return GENERAL.pack_all(general_labels(network, choices))
