"""How close the runs of a search came to breaking each claim, so that a loose constant shows."""

from collections.abc import Iterable
from typing import Any

from radioactors.claims.claims import Comparison
from radioactors.runs.spec import RunSpec
from radioactors.support.display import counted, shorten


def closest_of(comparisons: Iterable[Comparison]) -> tuple[Comparison, ...]:
    """For each claim, the first of these that came closest to breaking it."""
    closest: dict[str, Comparison] = {}
    for comparison in comparisons:
        if is_closer(comparison, closest.get(comparison.claim)):
            closest[comparison.claim] = comparison
    return tuple(closest.values())


def is_closer(new: Comparison, old: Comparison | None) -> bool:
    if old is None:
        return True
    closeness, before = new.closeness, old.closeness
    return closeness is not None and (before is None or closeness > before)


class Closeness:
    """Most claims are tight on one or two nodes, so the largest sizes are reported on as well."""

    def __init__(self) -> None:
        self._closest: dict[str, dict[int, tuple[Comparison, RunSpec]]] = {}  # by claim and size

    def __contains__(self, claim: str) -> bool:
        """Whether the claim was judged in any run."""
        return claim in self._closest

    def add(self, order: RunSpec, comparisons: Iterable[Comparison]) -> None:
        for comparison in comparisons:
            by_size, size = self._closest.setdefault(comparison.claim, {}), len(order.names)
            if size not in by_size or is_closer(comparison, by_size[size][0]):
                by_size[size] = comparison, order

    def entries(self) -> list[dict[str, Any]]:
        return list(map(_entry, self._closest.values()))


def _entry(by_size: dict[int, tuple[Comparison, RunSpec]]) -> dict[str, Any]:
    def closest_from(least: int) -> tuple[Comparison, RunSpec]:
        runs = (run for size, run in sorted(by_size.items()) if size >= least)
        return max(runs, key=lambda run: run[0].closeness or 0)

    (comparison, order), large = closest_from(0), max(by_size) // 2 + 1
    size, root, closeness = len(order.names), order.options.get("root"), comparison.closeness
    where = f"{counted(size, 'node')}, {shorten(order.spec or 'a given graph', 50)}"
    where += "" if root is None else f" from root {root}"
    how = "holds" if closeness is None else f"came to {closeness:.0%} of its bound"
    text = f"{comparison.claim} {how}: {comparison.sides} on {where}"
    if (on_large := closest_from(large)[0].closeness) is not None and on_large != closeness:
        text += f"; from {large:,} nodes up, to {on_large:.0%}"
    place = {"closeness": closeness, "network": order.spec, "nodes": size, "text": text}
    return comparison.to_dict() | place
