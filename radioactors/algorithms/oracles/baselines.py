"""Labels for the baselines."""

from radioactors.algorithms.nodes.baselines import (
    DECAY,
    SIZE,
    TURN,
    TWO_BIT,
    DecayLabel,
    SizeLabel,
    TurnLabel,
    TwoBitLabel,
)
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.executor import play_forward
from radioactors.networks.graph import Network

SAFETY_PHASES = 20


def n_in_label(network: Network, choices: Choices) -> list[str]:
    """Label every node with n itself, in lg bits."""
    return [SIZE.pack(SizeLabel(len(network)))] * len(network)


def round_robin(network: Network, choices: Choices) -> list[str]:
    """Label each node with its number and n, in 2·lg bits."""
    return [TURN.pack(TurnLabel(node, len(network))) for node in range(len(network))]


def decay_broadcast(network: Network, choices: Choices) -> list[str]:
    """Label for phases of 2x rounds, each of which reaches a node with probability at least 1/2.

    So after lg + 20 phases, some node is missed with probability at most 2⁻²⁰.
    """
    phase_length = 2 * max(1, network.max_degree.bit_length())
    phases = len(network).bit_length() + SAFETY_PHASES
    return [DECAY.pack(DecayLabel(phase_length, phases))] * len(network)


def two_bit_broadcast(network: Network, choices: Choices) -> list[str]:
    """Label by Executor's plan, with nobody transmitting in a stage's third round.

    It needs no budget: every stage informs a node, so there are fewer than n stages.
    """
    plan = play_forward(network.neighbors, choices.sources, lambda _: (), lambda _: True)
    assert plan is not None
    return TWO_BIT.pack_all(
        TwoBitLabel(v in plan.join, v in plan.stay) for v in range(len(network))
    )
