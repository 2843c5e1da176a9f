"""GeneralSD: size discovery on any network, by one of two methods that the oracle chooses.

If a broadcast takes fewer than log₂ n rounds, the nodes run AuxiliarySD. Otherwise the broadcast
tree is deep enough for its deepest path to hold n, a few bits at each node.

Source: Theorem 2 of the paper.
"""

from collections.abc import Awaitable
from typing import NamedTuple

from radioactors.algorithms.nodes import auxiliary_sd
from radioactors.algorithms.nodes.auxiliary_sd import AuxiliaryLabel
from radioactors.algorithms.nodes.label_message import StoredLabel, recover
from radioactors.model.layouts import Layout
from radioactors.model.radio import Radio


class GeneralLabel(NamedTuple):
    """A node's label in GeneralSD. Its type says which method the oracle has chosen."""

    variant: AuxiliaryLabel | StoredLabel


GENERAL = Layout(GeneralLabel)


def discover_size(radio: Radio, label: GeneralLabel, together: bool = False) -> Awaitable[int]:
    if isinstance(label.variant, AuxiliaryLabel):
        return auxiliary_sd.discover_size(radio, label.variant, together)
    return recover(radio, label.variant, _binary, together)


def _binary(bits: str) -> int:
    return int(bits, 2)


async def general_sd(radio: Radio, bits: str) -> int:
    """Output n, in O(ecc·lg + lg²) rounds."""
    return await discover_size(radio, GENERAL.read(bits))
