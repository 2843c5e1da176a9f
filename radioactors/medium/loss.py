"""Which receptions a lossy channel drops."""

_MASK = 2**64 - 1


def is_lost(loss_seed: int, round: int, probability: float) -> bool:
    """Whether the listener with this seed loses what arrives in `round`.

    The answer is a hash (SplitMix64) and not a draw from a stream, so it depends neither on the
    order in which listeners are visited nor on what else was heard.
    """
    mixed = (loss_seed + round * 0x9E3779B97F4A7C15) & _MASK
    mixed = ((mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9) & _MASK
    mixed = ((mixed ^ mixed >> 27) * 0x94D049BB133111EB) & _MASK
    return mixed ^ mixed >> 31 < probability * 2**64
