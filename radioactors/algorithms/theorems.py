"""What is claimed of the built-in algorithms, each written once. docs/algorithms.md derives it.

A run's summary, its `bound`, ``radioactors list``, a search and the manual's table all come from
these texts. Where two algorithms share a theorem, it has a name here.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from radioactors.claims.claims import Theorem, read_claim
from radioactors.networks.graph import GraphLike, Network, takes_network
from radioactors.networks.measures import MEASURES
from radioactors.tasks.algorithm import Algorithm, Bound, subject_of


def bits(formula: str, basis: str = "proved") -> Theorem:
    # On a single node x and ecc are 0, so these formulas are stated only from two nodes up.
    return Theorem(f"label_bits <= {formula}", basis, least_nodes=2)


def rounds(formula: str, basis: str = "proved") -> tuple[Theorem]:
    return (Theorem(f"rounds <= {formula}", basis, least_nodes=2),)


def mean_rounds(formula: str, basis: str = "proved") -> Theorem:
    return Theorem(f"mean(rounds) <= {formula}", basis)


def _broadcasts(factor: str) -> tuple[Theorem, Theorem]:
    """Return the rounds of an algorithm that takes as long as so many of Executor's broadcasts.

    With the Decay oracle that is proved. With the greedy one it is much lower, but only measured.
    """

    def times(formula: str) -> str:
        return f"rounds <= {factor}*({formula})" if factor else f"rounds <= {formula}"

    return (
        Theorem(times("ecc*lg + lg**2"), "measured", least_nodes=2, oracle="greedy"),
        Theorem(times("21*ecc*lg + 114*lg**2"), least_nodes=2, oracle="decay"),
    )


def _log_squared(proved_factor: int) -> tuple[Theorem, Theorem]:
    return (
        Theorem("rounds <= 3*lg**2", "measured", least_nodes=16, oracle="greedy"),
        Theorem(f"rounds <= {proved_factor}*lg**2", least_nodes=2, oracle="decay"),
    )


ONE_BROADCAST = _broadcasts("")
THREE_BROADCASTS = _broadcasts("3")
FIVE_BROADCASTS = _broadcasts("5")
SLOTTED_BROADCAST = _broadcasts("(x + 5)")
STRIPES = _log_squared(675)
SPINES = _log_squared(180)
TOPOLOGY = rounds("5*(ecc*max_degree + min(n, max_degree**2))")
AT_ONCE = (Theorem("rounds <= 0"),)
NEVER_WRONG = Theorem("failure <= 0")
NO_LABELS = bits("0")


def stating(algorithm: Algorithm, *theorems: Theorem) -> Algorithm:
    """Return the algorithm with these theorems as its claims, and those on rounds
    as its `bound` too.
    """
    on_rounds = tuple(each for each in theorems if read_claim(each).subject == "rounds")
    claims = [theorem.about(subject_of(algorithm)) for theorem in theorems]
    return replace(algorithm, claims=claims, bound=_BoundOf(on_rounds) if on_rounds else None)


def theorems_of(algorithm: Algorithm) -> list[Theorem]:
    return [claim for claim in algorithm.claims if isinstance(claim, Theorem)]


def stated(algorithm: Algorithm, measure: str, if_measured: str = "") -> str:
    """Return the algorithm's bound on this measure with its default oracle, or ""
    if it states none.
    """
    for theorem in theorems_of(algorithm):
        if read_claim(theorem).subject == measure:
            return typeset(theorem) + if_measured * (theorem.basis == "measured")
    return ""


@cache
def typeset(theorem: str) -> str:
    """Return the right side, as the manual would write it.

    >>> typeset(TOPOLOGY[0])
    '5·(ecc·Δ + min(n, Δ²))'
    """
    formula = read_claim(theorem).right.text
    for plain, pretty in (("**2", "²"), ("**", "^"), ("*", "·"), ("max_degree", "Δ")):
        formula = formula.replace(plain, pretty)
    return formula


@takes_network
@dataclass(frozen=True)
class _BoundOf:
    """A built-in algorithm's `bound`. It is withheld under faults and on other channels."""

    theorems: tuple[Theorem, ...]

    def __call__(
        self, graph: GraphLike, sources: Sequence[Hashable], oracle: str | None, undisturbed: bool
    ) -> Bound | None:
        for theorem in self.theorems:
            if undisturbed and theorem.covers(len(graph), oracle):
                network = Network.of(graph)
                numbers = list(map(network.find, sources))
                return _bound(theorem, network, numbers)
        return None


def _bound(theorem: Theorem, network: Network, sources: Sequence[int]) -> Bound:
    most = read_claim(theorem).right.value(lambda name: MEASURES[name](network, sources))
    return Bound(most, typeset(theorem), theorem.basis)
