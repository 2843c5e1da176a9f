"""Looking for labels on a large network, by changing those near the earliest fault.

What happens near the root decides what happens further out, and seldom the other way round. So a
change is kept if it moves the first fault outwards, even if it makes more faults behind it.
"""

from collections.abc import Iterator, Sequence
from random import Random

from radioactors.runs.labelings.attempts import Attempts, FailedAttempt
from radioactors.runs.labelings.proof import Box

_UNIFORM_STARTS = 4
_TRIES_ON_A_PLATEAU = 30  # after so many that gain nothing, a change for the worse is kept
_MOST_REPEATS = 200  # on a tiny network, all labelings nearby have soon been tried

Badness = tuple[float, ...]


class LocalSearch:
    """A hill climb over labelings, which proves nothing if it finds none."""

    def __init__(self, attempts: Attempts, box: Box) -> None:
        problem = attempts.problem
        self._attempts = attempts
        self._box = box
        self._neighbors = problem.network.neighbors
        self._rng = Random(f"labels {problem.options.seed}")
        layers = problem.network.layers(problem.sources).members
        self._distance = {node: place for place, layer in enumerate(layers) for node in layer}
        self._tried: set[int] = set()

    def badness(self, failed: FailedAttempt) -> Badness:
        """Less is better: first by how far out the faults lie, and then by the claims."""
        if (record := failed.record) is None:
            return (2,)
        if record.faults:
            distances = sorted(map(self._distance.__getitem__, record.faults))
            return 1, *(-distance for distance in distances)
        broken = record.broken_claims
        return 0, len(broken), sum(abs((each.left or 0) - (each.right or 0)) for each in broken)

    def steps(self) -> Iterator[FailedAttempt | Sequence[str]]:
        """Yield each failed attempt, and then a labeling that works, if one is found."""
        starts = self._starts()
        best = None
        stale = 0
        repeats = 0
        least: Badness = ()  # the badness of `best`
        while repeats < _MOST_REPEATS:
            labels = next(starts, None) or self._changed(best)
            # The keys are numbers, since the hash of a string differs from process to process.
            key = hash(tuple(int(f"1{label}", 2) for label in labels))
            if key in self._tried:
                repeats += 1
                continue
            self._tried.add(key)
            failed = self._attempts.try_labels(labels)
            repeats = 0
            yield failed or labels
            if failed is None:
                return
            badness = self.badness(failed)
            if best is None or badness < least or stale >= _TRIES_ON_A_PLATEAU:
                best = failed
                least = badness
                stale = 0
            else:  # an equally bad labeling is taken too, so that the search can cross a plateau
                best = failed if badness == least else best
                stale = stale + 1

    def _starts(self) -> Iterator[list[str]]:
        for place in range(_UNIFORM_STARTS):
            yield [allowed[place % len(allowed)] for allowed in self._box]
        yield list(map(self._rng.choice, self._box))

    def _changed(self, failed: FailedAttempt | None) -> list[str]:
        rng = self._rng
        if failed is None:
            return list(map(rng.choice, self._box))
        labels = list(failed.labels)
        fault = self._a_fault(failed)
        for _ in range(rng.choice([1, 1, 2, 3])):
            node = fault
            for _ in range(rng.choice([0, 1, 1, 1, 2, 2, 3])):
                node = rng.choice(self._neighbors[node] or [node])
            others = [label for label in self._box[node] if label != failed.labels[node]]
            labels[node] = rng.choice(others or self._box[node])
        return labels

    def _a_fault(self, failed: FailedAttempt) -> int:
        """Mostly an earliest one. But a check may blame all nodes, and a claim blames none."""
        faults = list(failed.record.faults) if failed.record else []
        if len(faults) in (0, len(self._box)) or self._rng.random() < 0.1:
            return self._rng.choice(faults or range(len(self._box)))
        nearest = min(map(self._distance.__getitem__, faults))
        return self._rng.choice([node for node in faults if self._distance[node] == nearest])
