"""Choosing a crash, or late starts, for each run of a search."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from random import Random

from radioactors.networks import generators
from radioactors.networks.enumeration import is_connected, reordered
from radioactors.runs.spec import RunSpec
from radioactors.searches.config import SearchConfig
from radioactors.searches.ledger import Ledger
from radioactors.searches.runner import Runner
from radioactors.searches.stages.stage import Stage
from radioactors.support.errors import InputError

ADVERSARIES = {"crash": "crashes", "wake": "wake"}
"""Each with the option that it chooses."""
_PILOT_SIZES = (2, 3, 4, 7, 16, 40, 100)
_MOST_WITH_EVERY_CHOICE = 4
_LAST_ROUND_OF_EVERY_CHOICE = 30
_CRASHES_DRAWN = 5  # so many nodes are looked at, to find one that the survivors can do without


class MeasureDurations(Stage):
    """Finds how long an undisturbed run takes on some paths, for the adversary to aim by."""

    name = "timing undisturbed runs"

    def run(self, config: SearchConfig, ledger: Ledger, runner: Runner) -> bool:
        named = set(config.space.named)
        sizes = [size for size in _PILOT_SIZES if {*map(str, range(size))} >= named]
        paths = [config.base.on(generators.path(size).neighbors) for size in sizes]
        # A channel that needs positions, say, cannot run on these. The adversary then guesses.
        with suppress(InputError):
            findings = runner.run_in_isolation(paths, "rounds") if paths else []
            for size, finding in zip(sizes, findings, strict=True):
                if finding.value is not None:
                    ledger.durations[size] = int(finding.value)
        return True


def is_allowed(spec: RunSpec, config: SearchConfig) -> bool:
    """Whether the search's adversary, if it has one, could have chosen this run's faults."""
    return config.adversary is None or Adversary(config.adversary, {}).allows(spec)


class Adversary:
    """Adds a crash, or late starts, to runs."""

    def __init__(self, kind: str, durations: Mapping[int, int]) -> None:
        """`durations` has the rounds of an undisturbed run on some sizes, to aim the faults by."""
        self._crashes = kind == "crash"
        self._durations = durations

    @property
    def coverage(self) -> str:
        every, some = ("crash", "one") if self._crashes else ("late start", "some")
        last = min(self._last_round(_MOST_WITH_EVERY_CHOICE), _LAST_ROUND_OF_EVERY_CHOICE)
        return (
            f"up to {_MOST_WITH_EVERY_CHOICE} nodes, every single {every} while the run lasts, to "
            f"round {last} at most; on larger networks, {some} at random in each run"
        )

    def attack(self, specs: Iterable[RunSpec], rng: Random) -> Iterator[RunSpec]:
        """On a tiny network every single fault is tried, and on a larger one a random choice."""
        for spec in specs:
            size = len(spec.names)
            last = self._last_round(len(spec.names))
            if size <= _MOST_WITH_EVERY_CHOICE:
                rounds = range(1, min(last, _LAST_ROUND_OF_EVERY_CHOICE) + 1)
                faults = (self._with_fault(spec, v, r) for v in range(size) for r in rounds)
                yield from [spec, *filter(None, faults)]
            elif self._crashes:
                nodes = rng.sample(range(size), _CRASHES_DRAWN)
                faults = (self._with_fault(spec, node, _draw(last, rng)) for node in nodes)
                yield next(filter(None, faults), spec)
            else:
                late = rng.sample(list(spec.names), rng.choice([1, 2, rng.randint(1, size)]))
                yield spec.changed(wake={node: 1 + _draw(last, rng) for node in late})

    def allows(self, spec: RunSpec) -> bool:
        """A crash must spare the root and the sources, and leave the survivors connected."""
        crashes = spec.options.get("crashes")
        options = spec.options
        if not (self._crashes and crashes):
            return True
        spared = options.get("sources") or ([options["root"]] if "root" in options else [])
        if not spared or not {*map(str, spared)}.isdisjoint(map(str, crashes)):
            return False
        survivors = [node for node, name in enumerate(spec.names) if name not in crashes]
        return bool(survivors) and is_connected(reordered(spec.neighbors, survivors))

    def _with_fault(self, spec: RunSpec, node: int, round: int) -> RunSpec | None:
        """The run with this one fault, or `None` if the adversary may not choose it."""
        if not self._crashes:
            return spec.changed(wake={spec.names[node]: round + 1})
        # The task's default root could be any node, so one is named in order to be spared.
        if "root" not in spec.options and "sources" not in spec.options:
            spec = spec.changed(root=spec.names[0])
        crashed = spec.changed(crashes={spec.names[node]: round})
        return crashed if self.allows(crashed) else None

    def _last_round(self, size: int) -> int:
        known = [rounds for nodes, rounds in sorted(self._durations.items()) if nodes >= size]
        return max(2, known[0] if known else 4 * size)


def _draw(last: int, rng: Random) -> int:
    """Half the time any round is as likely, and otherwise the early ones are favoured."""
    return rng.randint(1, last) if rng.random() < 0.5 else round(last ** rng.random())
