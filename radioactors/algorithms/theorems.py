"""The built-in algorithms' bounds on rounds. docs/algorithms.md derives them."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from radioactors.networks.graph import GraphLike, Network, takes_network
from radioactors.tasks.algorithm import Bound


class Dimensions(NamedTuple):
    """The quantities in the theorems."""

    n: int
    max_degree: int
    ecc: int

    @property
    def lg(self) -> int:
        return self.n.bit_length()

    @property
    def x(self) -> int:
        return self.max_degree.bit_length()


@takes_network
@dataclass(frozen=True)
class Theorem:
    """A built-in algorithm's `bound`. It is withheld under faults and on other channels."""

    formula: str
    rounds: Callable[[Dimensions], int]
    basis: str = "proved"
    least_nodes: int = 2
    with_decay: "Theorem | None" = None
    """What holds instead if Executor's oracle is Decay."""

    def __call__(
        self, graph: GraphLike, sources: Sequence[Hashable], oracle: str | None, undisturbed: bool
    ) -> Bound | None:
        theorem = self.with_decay if oracle == "decay" and self.with_decay else self
        if not undisturbed or len(graph) < theorem.least_nodes:
            return None
        network = Network.of(graph)
        depth = network.layers(map(network.find, sources)).depth
        rounds = theorem.rounds(Dimensions(len(network), network.max_degree, depth))
        return Bound(rounds, theorem.formula, theorem.basis)


def _broadcasts(factor: str, times: Callable[[Dimensions], int]) -> Theorem:
    """The bound for an algorithm that takes as long as so many of Executor's broadcasts.

    With the Decay oracle it is proved. With the greedy one it is much lower, but only measured.
    """
    proved = Theorem(
        f"{factor}(21·ecc·lg + 114·lg²)" if factor else "21·ecc·lg + 114·lg²",
        lambda d: times(d) * (21 * d.ecc * d.lg + 114 * d.lg**2),
    )
    return Theorem(
        f"{factor}(ecc·lg + lg²)" if factor else "ecc·lg + lg²",
        lambda d: times(d) * (d.ecc * d.lg + d.lg**2),
        "measured",
        with_decay=proved,
    )


def _log_squared(proved_factor: int) -> Theorem:
    proved = Theorem(f"{proved_factor}·lg²", lambda d: proved_factor * d.lg**2)
    return Theorem("3·lg²", lambda d: 3 * d.lg**2, "measured", least_nodes=16, with_decay=proved)


ONE_BROADCAST = _broadcasts("", lambda _: 1)
THREE_BROADCASTS = _broadcasts("3·", lambda _: 3)
FIVE_BROADCASTS = _broadcasts("5·", lambda _: 5)
SLOTTED_BROADCAST = _broadcasts("(x + 5)·", lambda d: d.x + 5)
STRIPES = _log_squared(675)
SPINES = _log_squared(180)
ONE_WAVE = Theorem("ecc·Δ", lambda d: d.ecc * d.max_degree)
TWO_WAVES = Theorem("2·ecc·Δ + ecc", lambda d: d.ecc * (2 * d.max_degree + 1))
THREE_WAVES = Theorem("3·ecc·Δ + ecc", lambda d: d.ecc * (3 * d.max_degree + 1))
TOPOLOGY = Theorem(
    "5·(ecc·Δ + min(n, Δ²))", lambda d: 5 * (d.ecc * d.max_degree + min(d.n, d.max_degree**2))
)
AT_ONCE = Theorem("0", lambda _: 0, least_nodes=1)
TURNS = Theorem("(ecc + 1)·n", lambda d: (d.ecc + 1) * d.n)
PHASES = Theorem(
    "2x·(ecc + 1)·(lg + 21)",
    lambda d: 2 * d.x * (d.ecc + 1) * (d.lg + 21),
    "proved for all but one run in a million",
)
STAGES = Theorem("3·n", lambda d: 3 * d.n)
