"""Where every reader puts what it finds."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import chain, compress, count
from operator import ne

from radioactors.networks.limits import enforce
from radioactors.readers.headings import position_columns
from radioactors.readers.numbers import to_number
from radioactors.readers.options import ReadOptions
from radioactors.readers.qualities import Arc, Measurements


class Builder:
    """Collects nodes, links and positions in the order in which they occur, each once."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.limits = options.limits
        self.directed: bool | None = None
        """What the file says of the links that it lists next. A table says nothing."""
        self.mirrored = False
        """Whether the format normally lists each link in both directions."""
        self.zero_may_be_no_link = False
        """A table may list pairs that were tried and heard nothing. Other formats list links."""
        self.range = options.range
        """If there is one, it makes the links."""
        self.needs_range = False
        self.geographic = False
        """Whether positions are longitude and latitude."""
        self.facts: dict[str, str] = {}
        """How the input was read, for `radioactors network`."""
        self.warnings: list[str] = []
        """What was dropped, changed, or decided on weak evidence."""
        self.notes: list[str] = []
        """What was inferred on strong evidence. Only the commands tell of it."""
        self.numbers: dict[Hashable, int] = {}
        self.arcs: dict[Arc, bool | None] = {}
        """Each with what `directed` was when it was listed."""
        self.positions: dict[int, tuple[float, ...]] = {}
        self.measurements = Measurements(None if options.quality is None else str(options.quality))
        self.repeats = 0
        self.loops = 0

    def node(self, name: Hashable) -> int:
        number = self.numbers.get(name)
        if number is None:
            number = len(self.numbers)
            self.numbers[name] = number
            if number == self.limits.nodes:
                enforce(self.limits, nodes=number + 1)
        return number

    def link(
        self,
        source: Hashable,
        target: Hashable,
        values: Mapping[str, object] | None = None,
        times: int = 1,
    ) -> None:
        """Record a link that is listed `times` times, with whatever else its record holds."""
        arc = (self.node(source), self.node(target))
        directed = self.directed
        if arc[0] == arc[1]:
            self.loops += times
            return
        if values and self.measurements.add(arc, values, times):
            directed = False
        self.repeats += times - (arc not in self.arcs)
        if self.arcs.get(arc) is not False:
            self.arcs[arc] = directed
        if len(self.arcs) > self.limits.edges:
            enforce(self.limits, edges=len(self.arcs))

    def link_all(
        self, sources: Sequence[str], targets: Sequence[str], values: Mapping[str, Sequence[str]]
    ) -> None:
        """Call `link` for each row of these columns. Nothing may have been recorded before."""
        names = dict.fromkeys(chain.from_iterable(zip(sources, targets, strict=True)))
        enforce(self.limits, nodes=len(names))
        self.numbers = dict(zip(names, count()))
        number_of = self.numbers.__getitem__
        is_link = list(map(ne, sources, targets))
        rows = zip(map(number_of, sources), map(number_of, targets), strict=True)
        arcs = list(compress(rows, is_link))
        self.arcs = dict.fromkeys(arcs, self.directed)
        enforce(self.limits, edges=len(self.arcs))
        self.loops = len(sources) - len(arcs)
        self.repeats = len(arcs) - len(self.arcs)
        for key, cells in values.items():
            self.measurements.add_column(key, arcs, list(compress(cells, is_link)))

    def rename(self, new_name: Callable[[str], str]) -> None:
        """Rename all the nodes, unless that would merge two of them."""
        renamed: dict[Hashable, int] = {new_name(str(v)): k for v, k in self.numbers.items()}
        if len(renamed) == len(self.numbers):
            self.numbers = renamed

    def place(self, name: Hashable, coordinates: Sequence[object]) -> bool:
        """Record a position. One that is not two or three numbers is passed over."""
        position = tuple(map(to_number, coordinates[:3]))
        if position[2:] and math.isnan(position[2]):
            position = position[:2]
        if is_position := len(position) >= 2 and all(abs(value) < 1e100 for value in position):
            self.positions[self.node(name)] = position
        return is_position

    def place_by(self, name: Hashable, attributes: Mapping[str, object]) -> bool:
        """Record a position, if the attributes hold one under any of the usual names."""
        cells = list(attributes.values())
        if columns := position_columns(list(attributes)):
            position = [cells[axis] for axis in columns.axes]
            placed = self.place(name, position[::-1] if columns.geographic else position)
            self.geographic |= placed and columns.geographic
            return placed
        lists = (v for k, v in attributes.items() if k.lower() in ("pos", "position", "coords"))
        listed = next(lists, None)
        return isinstance(listed, list) and self.place(name, listed)


def names_for(labels: Mapping[str, str | None], builder: Builder) -> dict[str, str]:
    """Return each id's name: its label if all nodes have different ones, and
    otherwise the id itself.
    """
    distinct = {label for label in labels.values() if label}
    if len(distinct) == len(labels):
        return {key: label or key for key, label in labels.items()}
    if distinct:
        builder.facts["names"] = "the ids, since some labels are missing or repeated"
    return {key: key for key in labels}
