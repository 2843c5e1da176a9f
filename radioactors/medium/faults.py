"""Which receptions are lost, and which rounds are jammed.

Each answer is a hash of a key and the round (SplitMix64), and not a draw from a stream. So it
depends neither on the order in which listeners are visited nor on what else was heard.
"""

from radioactors.medium.channels.channel import JAMMED, Arrivals, delivery_of
from radioactors.medium.setup import Setup, draw_seeds

_MASK = 2**64 - 1


class RandomFaults:
    """Decides which receptions are lost and which rounds are jammed, from the seed or a list."""

    def __init__(self, setup: Setup) -> None:
        self._loss = setup.conditions.loss
        self._jam = setup.conditions.jam
        self._delivery = delivery_of(setup.conditions.channel, setup)
        self._jam_keys = (
            draw_seeds("jam", setup.seed, setup.conditions.frequencies) if self._jam else ()
        )
        self._keys: list[int] = []
        if self._loss or self._delivery:
            keys = draw_seeds("loss", setup.seed, len(setup.ranks))
            self._keys = [keys[rank] for rank in setup.ranks]
        self._jammed = setup.conditions.jammed
        self.jams = self._jam > 0 or bool(self._jammed)
        self.loses = bool(self._keys)

    def is_jammed(self, round: int, frequency: int) -> bool:
        if round in self._jammed:
            return True
        return self._jam > 0 and _happens(self._jam_keys[frequency], round, self._jam)

    def lose(self, round: int, arrivals: Arrivals) -> Arrivals:
        """Take the receptions that are lost out of `arrivals`, and return them."""
        lost = {
            node: sender
            for node, sender in arrivals.items()
            if sender != JAMMED and _happens(self._keys[node], round, self._risk(sender, node))
        }
        for node in lost:
            del arrivals[node]
        return lost

    def _risk(self, sender: int, listener: int) -> float:
        if self._delivery is None:
            return self._loss
        return 1 - (1 - self._loss) * self._delivery(sender, listener)


def _happens(key: int, round: int, probability: float) -> bool:
    """Whether an event of this probability happens. The constants are those of SplitMix64."""
    mixed = (key + round * 0x9E3779B97F4A7C15) & _MASK
    mixed = ((mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9) & _MASK
    mixed = ((mixed ^ mixed >> 27) * 0x94D049BB133111EB) & _MASK
    return mixed ^ mixed >> 31 < probability * 2**64
