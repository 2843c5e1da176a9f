"""GeneralSD: AuxiliarySD where a broadcast is very short, else n stored along its deepest path.

Source: Theorem 2 of the paper.
"""

from typing import NamedTuple, Self

from radioactors.model.labels import LabelReader, flags
from radioactors.model.radio import Radio
from radioactors.nodes import auxiliary_sd
from radioactors.nodes.auxiliary_sd import AuxiliaryLabel
from radioactors.nodes.label_message import StoredLabel, recover


class GeneralLabel(NamedTuple):
    variant: AuxiliaryLabel | StoredLabel

    def pack(self) -> str:
        return flags(isinstance(self.variant, AuxiliaryLabel)) + self.variant.pack()

    @classmethod
    def read(cls, reader: LabelReader) -> Self:
        return cls(AuxiliaryLabel.read(reader) if reader.flag() else StoredLabel.read(reader))


async def discover_size(radio: Radio, label: GeneralLabel) -> int:
    if isinstance(label.variant, AuxiliaryLabel):
        return await auxiliary_sd.discover_size(radio, label.variant)
    return int(await recover(radio, label.variant), 2)


async def general_sd(radio: Radio, bits: str) -> int:
    """Output n, in O(ecc·lg + lg²) rounds."""
    return await discover_size(radio, GeneralLabel.read(LabelReader(bits)))
