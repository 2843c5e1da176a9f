"""How close the runs of a search came to breaking each claim, so that a loose constant shows."""

from collections.abc import Iterable
from typing import Any

from radioactors.claims.claims import Comparison
from radioactors.orders import Order
from radioactors.support.display import counted, shorten


def closest_of(comparisons: Iterable[Comparison]) -> tuple[Comparison, ...]:
    """For each claim, the first of these that came closest to breaking it."""
    closest: dict[str, Comparison] = {}
    for comparison in comparisons:
        if _is_closer(comparison, closest.get(comparison.claim)):
            closest[comparison.claim] = comparison
    return tuple(closest.values())


def _is_closer(new: Comparison, old: Comparison | None) -> bool:
    if old is None:
        return True
    closeness, before = new.closeness, old.closeness
    return closeness is not None and (before is None or closeness > before)


class Closeness:
    def __init__(self) -> None:
        self._closest: dict[str, Comparison] = {}
        self._orders: dict[str, Order] = {}

    def __contains__(self, claim: str) -> bool:
        """Whether the claim was judged in any run."""
        return claim in self._closest

    def add(self, order: Order, comparisons: Iterable[Comparison]) -> None:
        for comparison in comparisons:
            if _is_closer(comparison, self._closest.get(claim := comparison.claim)):
                self._closest[claim], self._orders[claim] = comparison, order

    def entries(self) -> list[dict[str, Any]]:
        entries = []
        for claim, comparison in self._closest.items():
            order, closeness = self._orders[claim], comparison.closeness
            size, root = len(order.names), order.options.get("root")
            where = f"{counted(size, 'node')}, {shorten(order.spec or 'a given graph', 50)}"
            where += "" if root is None else f" from root {root}"
            how = "holds" if closeness is None else f"came to {closeness:.0%} of its bound"
            text = f"{claim} {how}: {comparison.sides} on {where}"
            place = {"closeness": closeness, "network": order.spec, "nodes": size, "text": text}
            entries.append(comparison.to_dict() | place)
        return entries
