"""Slotted ALOHA, played until its first success: the node that gets through is the leader.

A slot succeeds with probability n·p·(1 − p)ⁿ⁻¹, which is greatest, near 1/e, at p = 1/n.
"""

from typing import Any

import radioactors as ra
from radioactors.algorithms.classics.slots import ALONE, contend, on_a_clique, slots


def oracle(graph: Any, *, p: float | None = None) -> dict[Any, str]:
    """Label the nodes. Without a `p`, the label holds n."""
    if p is not None and not (isinstance(p, int | float) and 0 < p < 1):
        raise ra.InputError(f"p is a probability between 0 and 1, not {p!r}")
    size = f"{len(graph):b}" if p is None else ""
    return {name: label or size for name, label in on_a_clique(graph).items()}


async def aloha(radio: ra.Radio, label: str, *, p: float | None = None) -> bool:
    if label == ALONE:
        return True
    while True:
        sends = radio.random.random() < (p or 1 / int(label, 2))
        slot = await contend(radio, "me" if sends else None)
        if slot.message is not None:
            return sends


ALOHA = ra.Algorithm(
    "aloha",
    "leader",
    oracle,
    aloha,
    summary="classic: slotted ALOHA, on a clique",
    collision_detection=True,
    metrics=slots,
)
