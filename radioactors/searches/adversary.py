"""Choosing a crash, or late starts, for each trial of a search."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from random import Random

from radioactors.networks.enumeration import is_connected, reordered
from radioactors.searches.trials import Trial

ADVERSARIES = ("crash", "wake")
_MOST_WITH_EVERY_CHOICE = 4
_LAST_ROUND_OF_EVERY_CHOICE = 30
_CRASHES_DRAWN = 5  # so many nodes are looked at, to find one that the survivors can do without


class Adversary:
    """Adds a crash, or late starts, to trials. `kind` says which."""

    def __init__(
        self, kind: str, sources: Collection[Hashable], durations: Mapping[int, int]
    ) -> None:
        """`durations` has the rounds of an undisturbed run on some sizes, to aim the faults by."""
        self.kind, self._durations = kind, durations
        self._sources = {str(source) for source in sources}

    @property
    def coverage(self) -> str:
        every, some = ("crash", "one") if self.kind == "crash" else ("late start", "some")
        last = min(self._last_round(_MOST_WITH_EVERY_CHOICE), _LAST_ROUND_OF_EVERY_CHOICE)
        return (
            f"up to {_MOST_WITH_EVERY_CHOICE} nodes, every single {every} while the run lasts, to "
            f"round {last} at most; on larger networks, {some} at random in each run"
        )

    def attack(self, trials: Iterable[Trial], coins: Random) -> Iterator[Trial]:
        """On a tiny network every single fault is tried, and on a larger one a random choice."""
        for trial in trials:
            size, last = len(trial.neighbors), self._last_round(len(trial.neighbors))
            if size <= _MOST_WITH_EVERY_CHOICE:
                rounds = range(1, min(last, _LAST_ROUND_OF_EVERY_CHOICE) + 1)
                faults = (self.with_fault(trial, v, r) for v in range(size) for r in rounds)
                yield from [trial, *filter(None, faults)]
            elif self.kind == "crash":
                nodes = coins.sample(range(size), _CRASHES_DRAWN)
                faults = (self.with_fault(trial, node, _draw(last, coins)) for node in nodes)
                yield next(filter(None, faults), trial)
            else:
                late = coins.sample(list(trial.names), coins.choice([1, 2, coins.randint(1, size)]))
                yield trial._replace(wake={node: 1 + _draw(last, coins) for node in late})

    def with_fault(self, trial: Trial, node: int, round: int) -> Trial | None:
        """The trial with this one fault, or `None` if the adversary may not choose it."""
        if self.kind == "wake":
            return trial._replace(wake={trial.names[node]: round + 1})
        # The task's default root could be any node, so it is named in order to be spared.
        root = trial.names[0] if trial.root is None and not self._sources else trial.root
        crashed = trial._replace(root=root, crashes={trial.names[node]: round})
        return crashed if self.allows(crashed) else None

    def allows(self, trial: Trial) -> bool:
        """A crash must spare the root and the sources, and leave the survivors connected."""
        if not trial.crashes:
            return True
        spared = self._sources | {str(trial.root)}
        if (trial.root is None and not self._sources) or not spared.isdisjoint(
            map(str, trial.crashes)
        ):
            return False
        survivors = [node for node, name in enumerate(trial.names) if name not in trial.crashes]
        return bool(survivors) and is_connected(reordered(trial.neighbors, survivors))

    def _last_round(self, size: int) -> int:
        known = [rounds for nodes, rounds in sorted(self._durations.items()) if nodes >= size]
        return max(2, known[0] if known else 4 * size)


def _draw(last: int, coins: Random) -> int:
    """Half the time any round is as likely, and otherwise the early ones are favoured."""
    return coins.randint(1, last) if coins.random() < 0.5 else round(last ** coins.random())
