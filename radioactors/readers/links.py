"""From the links that a file lists to those that the network has, each with its quality."""

import math
from collections.abc import Iterator
from itertools import compress
from typing import Any

from networkx.utils import UnionFind

from radioactors.readers.builder import Builder
from radioactors.readers.headings import RATIO, quality_kind
from radioactors.readers.qualities import UNNAMED, Arc, Qualities
from radioactors.support.errors import InputError

_NO_QUALITIES = Qualities("", {}, {}, "")


class Links:
    def __init__(self, builder: Builder) -> None:
        options = builder.options
        self._builder = builder
        self._listed = dict.fromkeys(builder.arcs, False) if options.undirected else builder.arcs
        self.qualities = builder.measurements.settle() or _NO_QUALITIES
        self.about: dict[str, Any] = {}
        """For the graph's own attributes."""
        self.arcs: dict[Arc, None] = dict.fromkeys(self._with_reverses())
        self._tell_of_repeats()
        if self.qualities.values:
            builder.notes.append(self.qualities.remark)
            self._drop_zeros()
            self._describe()
        if options.min_quality is not None:
            self._drop_below(options.min_quality)
        if options.both_directions:
            self.arcs = {arc: None for arc in self.arcs if arc[::-1] in self.arcs}

    def values(self, arc: Arc) -> dict[str, float]:
        """A link that goes both ways, and was measured in one, is as good in the other."""
        _, values, ratios, _ = self.qualities
        measured = arc if arc in values or arc in self._builder.arcs else (arc[1], arc[0])
        known = {"quality": values.get(measured), "prr": ratios.get(measured)}
        return {name: value for name, value in known.items() if value is not None}

    def one_way_count(self) -> int:
        """Of the links that the file itself calls directed."""
        one_way = compress(self._listed, self._listed.values())
        return sum(arc in self.arcs and arc[::-1] not in self.arcs for arc in one_way)

    def pairs(self) -> Iterator[Arc]:
        """The links without the reverses that the file only implies."""
        return (arc for arc in self._listed if arc in self.arcs or arc[::-1] in self.arcs)

    def _with_reverses(self) -> Iterator[Arc]:
        for (start, end), directed in self._listed.items():
            yield start, end
            if directed is False:
                yield end, start

    def _tell_of_repeats(self) -> None:
        builder, listed = self._builder, self._builder.arcs
        if self.qualities.values:
            builder.notes += [f"averaged {builder.repeats} repeated row(s)"] * bool(builder.repeats)
            changes = {"dropped {} self-loop(s)": builder.loops * (not self._lists_all_pairs())}
        else:
            twice = 0 if builder.mirrored else sum(arc[::-1] in listed for arc in listed) // 2
            changes = {
                "dropped {} self-loop(s)": builder.loops,
                "dropped {} parallel edge(s)": builder.repeats,
                "merged {} link(s) listed in both directions": twice,
            }
        builder.warnings += [change.format(count) for change, count in changes.items() if count]

    def _lists_all_pairs(self) -> bool:
        size, listed = len(self._builder.numbers), len(self._builder.arcs)
        in_one_order = size > 4 and bool(self.qualities.ratios) and 2 * listed == size * (size - 1)
        return (size > 2 and listed >= 0.9 * size * (size - 1)) or in_one_order

    def _drop_zeros(self) -> None:
        """In a table of measurements, a pair that heard nothing has a row like any other."""
        builder, (column, values, ratios, _) = self._builder, self.qualities
        zeros = [arc for arc, value in (ratios or values).items() if value == 0]
        if not zeros or not builder.zero_may_be_no_link:
            return
        mirrored = 2 * sum(arc[::-1] in values for arc in values) > len(values)
        is_ratio = builder.measurements.chosen or not column.startswith(UNNAMED) or mirrored
        if (ratios and is_ratio) or self._lists_all_pairs():
            silent = set(zeros)
            self.arcs = {
                arc: None
                for arc in self.arcs
                if (arc if arc in values else arc[::-1]) not in silent
            }
            what = "the delivery ratio" if ratios else column
            builder.warnings.append(f"took {len(zeros)} pair(s) for no link, as {what} is 0")
        elif ratios and quality_kind(column) != RATIO:
            builder.warnings.append(
                f"kept {len(zeros)} link(s) whose {column} is 0; if that means no link, "
                f"pass --quality {column.removeprefix(UNNAMED)}"
            )

    def _quality(self, arc: Arc) -> float:
        return self.values(arc).get("quality", -math.inf)

    def _describe(self) -> None:
        """The range of the qualities, and the weakest link of the best spanning tree."""
        pick = min if self._builder.options.both_directions else max
        best = {arc: self._quality(arc) for arc in self.arcs}
        strength = {arc: pick(q, best.get(arc[::-1], -math.inf)) for arc, q in best.items()}
        if known := [quality for quality in best.values() if quality > -math.inf]:
            self.about = {
                "quality": self.qualities.column,
                "min_quality": min(known),
                "max_quality": max(known),
            }
        joined: UnionFind[int] = UnionFind()
        components = len(self._builder.numbers)
        for start, end in sorted(strength, key=strength.__getitem__, reverse=True):
            if strength[start, end] > -math.inf and joined[start] != joined[end]:
                joined.union(start, end)
                if (components := components - 1) == 1:
                    self.about["connecting_quality"] = strength[start, end]
                    return

    def _drop_below(self, least: float) -> None:
        if not self.qualities.values:
            raise InputError(
                "--min-quality needs a quality on the links, and none was found; "
                "name its column with --quality"
            )
        if unknown := sum(self._quality(arc) == -math.inf for arc in self.arcs):
            self._builder.warnings.append(f"dropped {unknown} link(s) that have no quality")
        self.arcs = {arc: None for arc in self.arcs if self._quality(arc) >= least}
