"""FastSD: size discovery in O(lg²) rounds, however deep the network is.

A stripe is a band of lg consecutive BFS layers. Stripes alternate with bands that are left idle, so
all stripes can work at once. The nodes of a stripe's bottom layer are called super-green, and its
cover is a set of nodes in its top layer from which they can all be reached by going down.

In Phase 1, paths through the stripe spell n to the cover, one bit from each node. In Phase 2 the
cover broadcasts n to the super-green nodes. In Stage 2 these broadcast it to everybody. A network
too shallow for a stripe runs GeneralSD.

Source: Section 3.2 of the paper.
"""

from typing import NamedTuple

from radioactors.algorithms.nodes import general_sd
from radioactors.algorithms.nodes.executor import STAGE, BroadcastLabel, broadcast
from radioactors.algorithms.nodes.general_sd import GeneralLabel
from radioactors.algorithms.nodes.hearing import hear
from radioactors.model.layouts import Layout
from radioactors.model.radio import Radio


class StripeLabel(NamedTuple):
    """A node's label when FastSD divides the network into stripes."""

    reach: bool
    """In a stripe, and reachable from its cover by going down."""
    super_green: bool
    cover: bool
    on_path: bool
    size_bit: bool
    stages_bit: bool
    """A bit of the number of stages in the slowest stripe's Phase 2."""
    phase_2: BroadcastLabel
    stage_2: BroadcastLabel


class FastLabel(NamedTuple):
    """A node's label in FastSD: one for stripes, or else GeneralSD's."""

    variant: StripeLabel | GeneralLabel


FAST = Layout(FastLabel)


class Spelling(NamedTuple):
    """The two numbers that a path spells from the bottom up, highest bit first."""

    procedure: str
    size: int
    stages: int


class Findings(NamedTuple):
    """What a stripe finds out: the number of nodes, and the number of stages in Phase 2."""

    size: int
    stages: int


async def spell_to_cover(radio: Radio, label: StripeLabel) -> Findings | None:
    """Phase 1: add this node's bits and relay once. Only the cover returns the result."""
    size = 0
    stages = 0
    if not label.super_green:
        _, size, stages = await hear(radio, Spelling, "phase-1")
    size = 2 * size + label.size_bit
    stages = 2 * stages + label.stages_bit
    if label.cover:
        return Findings(size, stages)
    await radio.transmit(Spelling("phase-1", size, stages))
    return None


async def fast_sd(radio: Radio, bits: str) -> int:
    """Output n, in O(lg²) rounds."""
    label = FAST.read(bits).variant
    if isinstance(label, GeneralLabel):
        return await general_sd.discover_size(radio, label)

    findings = await spell_to_cover(radio, label) if label.on_path else None
    size = None
    if label.reach:
        informed = await broadcast(radio, label.phase_2, "phase-2", findings)
        if label.super_green:
            size, stages = informed.value
            # All the sources of Stage 2 must start in one round, so wait for the slowest stripe.
            await radio.sleep(informed.start + STAGE * stages)
    return int((await broadcast(radio, label.stage_2, "stage-2", size)).value)
