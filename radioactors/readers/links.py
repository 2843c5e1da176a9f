"""From the links that a file lists to those that the network has, each with its quality."""

import math
from collections.abc import Iterator, Mapping
from itertools import compress, starmap
from operator import gt, itemgetter
from typing import Any

from radioactors.networks.connectivity import describe_changes
from radioactors.readers.builder import Builder
from radioactors.readers.headings import RATIO, quality_kind
from radioactors.readers.qualities import UNNAMED, Arc, Qualities
from radioactors.support.display import counted
from radioactors.support.errors import InputError

_NO_QUALITIES = Qualities("", {}, {}, "")

_reverse = itemgetter(1, 0)


class Links:
    """The links of a file, after the user's options have dropped some, with their qualities."""

    def __init__(self, builder: Builder) -> None:
        options = builder.options
        self._builder = builder
        self._listed = dict.fromkeys(builder.arcs, False) if options.undirected else builder.arcs
        self.qualities = builder.measurements.choose() or _NO_QUALITIES
        self.about: dict[str, Any] = {}
        """For the graph's own attributes."""
        has_reverses = False in self._listed.values()
        self.arcs: Mapping[Arc, object] = (
            dict.fromkeys(self._with_reverses()) if has_reverses else self._listed
        )
        self._all_arcs = self.arcs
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
        """Return a link's quality.

        A two-way link that was measured one way counts as equal both ways.
        """
        _, values, ratios, _ = self.qualities
        measured = arc if arc in values or arc in self._builder.arcs else (arc[1], arc[0])
        known = {"quality": values[measured]} if measured in values else {}
        if measured in ratios:
            known["prr"] = ratios[measured]
        return known

    def one_way_count(self) -> int:
        """Return how many of the links that the file calls directed have no reverse."""
        one_way = compress(self._listed, self._listed.values())
        return sum(arc in self.arcs and arc[::-1] not in self.arcs for arc in one_way)

    def pairs(self) -> Iterator[Arc]:
        """Yield the links without the reverses that the file only implies."""
        if self.arcs is self._all_arcs:  # none has been dropped
            return iter(self._listed)
        return (arc for arc in self._listed if arc in self.arcs or arc[::-1] in self.arcs)

    def _with_reverses(self) -> Iterator[Arc]:
        for (start, end), directed in self._listed.items():
            yield start, end
            if directed is False:
                yield end, start

    def _tell_of_repeats(self) -> None:
        builder = self._builder
        listed = self._builder.arcs
        if self.qualities.values:
            if builder.repeats:
                builder.notes.append(f"averaged {counted(builder.repeats, 'repeated row')}")
            changes = describe_changes(0 if self._lists_all_pairs() else builder.loops)
        else:
            # Of a link's two directions, exactly one goes from a later node to an earlier one.
            backward = () if builder.mirrored else compress(listed, starmap(gt, listed))
            twice = sum(map(listed.__contains__, map(_reverse, backward)))
            changes = describe_changes(builder.loops, builder.repeats, twice)
        builder.warnings += changes

    def _lists_all_pairs(self) -> bool:
        size = len(self._builder.numbers)
        listed = len(self._builder.arcs)
        in_one_order = size > 4 and bool(self.qualities.ratios) and 2 * listed == size * (size - 1)
        return (size > 2 and listed >= 0.9 * size * (size - 1)) or in_one_order

    def _drop_zeros(self) -> None:
        """Drop the links of quality 0. Measurements often list pairs that heard nothing."""
        builder = self._builder
        (column, values, ratios, _) = self.qualities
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
            builder.warnings.append(
                f"took {counted(len(zeros), 'pair')} for no link, as {what} is 0"
            )
        elif ratios and quality_kind(column) != RATIO:
            builder.warnings.append(
                f"kept {counted(len(zeros), 'link')} whose {column} is 0; if that means no link, "
                f"pass --quality {column.removeprefix(UNNAMED)}"
            )

    def _quality(self, arc: Arc) -> float:
        return self.values(arc).get("quality", -math.inf)

    def _describe(self) -> None:
        """Note the range of the qualities, and the highest threshold that keeps all connected."""
        values = self.qualities.values
        strength = {arc: values[arc] if arc in values else self._quality(arc) for arc in self.arcs}
        if known := [quality for quality in strength.values() if quality > -math.inf]:
            self.about = {
                "quality": self.qualities.column,
                "min_quality": min(known),
                "max_quality": max(known),
            }
        if self._builder.options.both_directions:
            strength = {a: min(q, strength.get(a[::-1], -math.inf)) for a, q in strength.items()}
        # Kruskal's algorithm, in which each node points towards the leader of its component.
        leader = list(range(len(self._builder.numbers)))
        components = len(leader)
        for arc in sorted(strength, key=strength.__getitem__, reverse=True):
            one, other = arc
            while leader[one] != one:
                leader[one] = leader[leader[one]]
                one = leader[one]
            while leader[other] != other:
                leader[other] = leader[leader[other]]
                other = leader[other]
            if one != other and strength[arc] > -math.inf:
                leader[one] = other
                components = components - 1
                if components == 1:
                    self.about["connecting_quality"] = strength[arc]
                    return

    def _drop_below(self, least: float) -> None:
        if not self.qualities.values:
            raise InputError(
                "--min-quality needs a quality on the links, and none was found; "
                "name its column with --quality"
            )
        if unknown := sum(self._quality(arc) == -math.inf for arc in self.arcs):
            self._builder.warnings.append(f"dropped {counted(unknown, 'link')} with no quality")
        self.arcs = {arc: None for arc in self.arcs if self._quality(arc) >= least}
