"""What reaches each node in a round, given who transmits on which frequency, and the jamming."""

from collections.abc import Collection, Sequence

from radioactors.medium.channels.channel import JAMMED, Arrivals, connect
from radioactors.medium.faults import RandomFaults
from radioactors.medium.roster import Roster
from radioactors.medium.setup import Setup


class Spectrum:
    """Applies the channel's rule to each frequency separately, and adds the jamming."""

    def __init__(self, setup: Setup, roster: Roster, faults: RandomFaults) -> None:
        self._channel = setup.conditions.channel
        self._frequencies = setup.conditions.frequencies
        self._rule = connect(self._channel, setup)
        self._roster = roster
        self._faults = faults
        self._on_frequency: dict[int, Arrivals | None] = {}  # of this round; `None` if it is jammed
        self.is_ever_noisy = faults.jams or self._channel.every_round
        """Whether anything can arrive in a round in which nobody transmits."""

    def in_round(self, round: int) -> tuple[Arrivals, Sequence[int]]:
        """What arrives at each node, and the frequencies that are jammed."""
        roster = self._roster
        if self._frequencies == 1 and not self.is_ever_noisy:
            return self._rule(round, roster.messages), ()
        if self._frequencies == 1:
            arrivals = self._on(0, round, roster.messages)
            if arrivals is None:
                return dict.fromkeys(roster.awake(), JAMMED), [0]
            return arrivals, ()
        tuned = roster.tuned
        in_use = {tuned[node] for node in roster.awake()} if self._faults.jams else set()
        transmitters: dict[int, list[int]] = {
            frequency: []
            for frequency in (range(self._frequencies) if self._channel.every_round else in_use)
        }
        for node in roster.messages:
            transmitters.setdefault(tuned[node], []).append(node)
        self._on_frequency = {}
        for frequency, nodes in sorted(transmitters.items()):
            self._channel.current_frequency = frequency
            self._on_frequency[frequency] = self._on(frequency, round, nodes)
        jammed = [frequency for frequency, own in self._on_frequency.items() if own is None]
        arrivals = {
            node: sender
            for frequency, own in self._on_frequency.items()
            for node, sender in (own or {}).items()
            if tuned[node] == frequency
        }
        if jammed:
            arrivals |= {
                node: JAMMED for node in roster.awake() if self._on_frequency[tuned[node]] is None
            }
        return arrivals, jammed

    def after_tuning(self, round: int, nodes: Collection[int]) -> tuple[Arrivals, Sequence[int]]:
        """`in_round` for a few nodes that have changed their frequency since it was called."""
        tuned = self._roster.tuned
        arrivals = {}
        jammed = [tuned[node] for node in nodes if self._faults.is_jammed(round, tuned[node])]
        for node in nodes:
            on_air = self._on_frequency.get(tuned[node]) or {}
            if tuned[node] in jammed or node in on_air:
                arrivals[node] = on_air.get(node, JAMMED)
        return arrivals, jammed

    def _on(self, frequency: int, round: int, transmitters: Collection[int]) -> Arrivals | None:
        is_jammed = self._faults.jams and self._faults.is_jammed(round, frequency)
        if self._channel.every_round or (transmitters and not is_jammed):
            arrivals = self._rule(round, transmitters)
            return None if is_jammed else arrivals
        return None if is_jammed else {}
