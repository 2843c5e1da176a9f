"""Which runs a search may make: every small network, varied larger ones, and what it draws."""

from collections.abc import Iterator, Sequence
from itertools import chain, count, pairwise, product
from random import Random

from radioactors.networks import enumeration, shapes
from radioactors.networks.graph import Adjacency, adjacency
from radioactors.runs.options import NODE_OPTIONS
from radioactors.runs.spec import RunSpec
from radioactors.support.display import counted
from radioactors.support.errors import InputError
from radioactors.tasks.random_inputs import (
    MOST_WITH_ALL_INPUTS,
    InputOption,
    all_two_valued_inputs,
    random_inputs,
    random_two_valued_inputs,
)

USUALLY_EXHAUSTED = 7  # 8 nodes take fifteen times as long, and 9 take thirty times that
MOST_EXHAUSTED = 9
MOST_IN_EVERY_ORDER = 5  # 728 numbered graphs have 5 nodes, and 26,704 have 6
MOST_WITH_FAULTS_IN_EVERY_ORDER = 4
DEFAULT_NODES = 100
DEFAULT_RUNS = 3000
# About how many runs exhaust each size: usually, and when labels are looked for.
_RUNS_BY_SIZE = (0, 2, 3, 16, 190, 4368, 519, 5159, 83_606, 2_372_093)
_ROOTED_NETWORKS_BY_SIZE = (0, 1, 1, 3, 11, 58, 407, 4306, 72_489, 2_111_013)
_MOST_SYMMETRY_NODES = 12  # on a larger graph, finding the symmetries can cost more than the runs
_MOST_PLACED = 2  # trying three nodes in every place would take over 100,000 runs


def fresh_seed(rng: Random) -> int:
    return rng.randrange(10**9)


class SearchSpace:
    """What the user has fixed in the runs of a search, and what the search is free to choose."""

    def __init__(
        self, base: RunSpec, drawn_option: InputOption, has_equal_inputs: bool = False
    ) -> None:
        self.has_equal_inputs = has_equal_inputs
        """Whether inputs of just two values are tried, besides those that all differ."""
        self.base = base
        self.drawn_option = drawn_option
        options = base.options
        self.finds_labels = "find_labels" in options
        self.roots_vary = "root" not in options and "sources" not in options
        named = [options["root"]] if "root" in options else []
        for option in NODE_OPTIONS:
            named += options.get(option, ()) if option != "root" else ()
        self.named = list(dict.fromkeys(map(str, named)))
        """The nodes that the user's options name. Each must be in every network that is tried."""
        self.tries_every_place = len(self.named) + self.roots_vary <= _MOST_PLACED

    @property
    def pinned(self) -> list[int]:
        """The named nodes as numbers, for the networks that the search makes up itself."""
        for name in self.named:
            if not name.isdecimal():
                raise InputError(
                    f"the search numbers its networks' nodes from 0, so none is called {name!r}; "
                    "name a network that has this node"
                )
        return list(map(int, self.named))

    def with_inputs(self, spec: RunSpec, rng: Random) -> RunSpec:
        """The run with a message or inputs that no algorithm can foresee."""
        if self.has_equal_inputs and rng.random() < 0.5:
            return spec.changed(inputs=random_two_valued_inputs(spec.names, rng))
        return self._with_different_inputs(spec, rng)

    def with_each_input(self, spec: RunSpec, rng: Random) -> list[RunSpec]:
        """The run with inputs that all differ and, if it is tiny, with all of two values."""
        specs = [self._with_different_inputs(spec, rng)]
        if self.tries_all_inputs(spec):
            specs += [spec.changed(inputs=inputs) for inputs in all_two_valued_inputs(spec.names)]
        return specs

    def tries_all_inputs(self, spec: RunSpec) -> bool:
        return self.has_equal_inputs and len(spec.names) <= MOST_WITH_ALL_INPUTS

    def _with_different_inputs(self, spec: RunSpec, rng: Random) -> RunSpec:
        if self.drawn_option is None:
            return spec
        return spec.changed(**random_inputs(self.drawn_option, spec.names, rng))

    def sizes_to_exhaust(self, most_nodes: int, exhaust: int) -> range:
        most = MOST_EXHAUSTED if self.tries_every_place else MOST_IN_EVERY_ORDER
        return range(1 + max(self.pinned, default=0), min(most_nodes, most, exhaust) + 1)

    def runs_to_exhaust(self, size: int) -> int:
        """This is only an estimate, which serves to tell how much time is left."""
        return (_ROOTED_NETWORKS_BY_SIZE if self.finds_labels else _RUNS_BY_SIZE)[size]

    def coverage(self, size: int, in_every_order: bool) -> str:
        """What it means that this size and the smaller ones have been exhausted."""
        words = f"every connected network of up to {counted(size, 'node')}"
        if self.roots_vary:
            words += ", from every root"
        if self.named:
            words += f", with node {' and node '.join(self.named)} in every place"
        if in_every_order and not self.finds_labels:
            words += f"; up to {min(size, MOST_IN_EVERY_ORDER)}, in every order"
        return words

    def every_network(self, size: int) -> Iterator[RunSpec]:
        """Each connected network of this size, from the default root and each that differs."""
        if self.finds_labels:  # there is no oracle that could break ties by the nodes' order
            yield from self.distinct_networks(size)
            return
        if size > MOST_IN_EVERY_ORDER:
            for neighbors in enumeration.connected_graphs(size):
                yield from self.every_rooting(neighbors)
            return
        for neighbors in enumeration.in_every_order(size):
            yield self.base.on(neighbors)
            for root in range(size) if self.roots_vary else ():
                yield self.base.on(neighbors, root=root)

    def distinct_networks(self, size: int) -> Iterator[RunSpec]:
        """Each connected network of this size just once for each root that differs."""
        for neighbors in enumeration.connected_graphs(size):
            specs = self.every_rooting(neighbors)
            yield from (each for each in specs if not self.roots_vary or "root" in each.options)

    def networks_for_faults(self, size: int, root_matters: bool) -> Iterator[RunSpec]:
        """The networks of this size on which an adversary is to try every choice."""
        if size <= MOST_WITH_FAULTS_IN_EVERY_ORDER:
            specs = self.every_network(size)
        elif root_matters:
            return self.distinct_networks(size)
        else:
            specs = chain.from_iterable(map(self.every_rooting, enumeration.connected_graphs(size)))
        keeps_roots = root_matters or not self.roots_vary
        return (spec for spec in specs if keeps_roots or "root" not in spec.options)

    def networks_to_count(self, most_nodes: int, rng: Random) -> Iterator[RunSpec]:
        """Larger networks without end, in the order in which they deserve the runs of a count.

        Stars come first, since nowhere do more nodes contend for one listener, and paths, on which
        the most steps can go wrong. After them the sizes are mixed, so that wherever the work runs
        out, all sizes have had their turn.
        """
        least = max([USUALLY_EXHAUSTED, *self.pinned]) + 1
        sizes = [most_nodes // part for part in (8, 4, 2, 1) if most_nodes // part >= least]
        for size in sizes:
            yield self._rooted(adjacency(size, shapes.hubs(size, 1)), 1)
            yield self._rooted(adjacency(size, pairwise(range(size))), 0)
        for hubs, size in product((1, 2), sizes):
            yield self._rooted(adjacency(size, shapes.hubs(size, hubs)), 0)
        for shape in count() if sizes else ():
            # Small sizes are favoured: under 1/n, twice the nodes need twice the runs as well.
            size = round(least * (most_nodes / least) ** rng.random() ** 2)
            spec = self.shuffled(shapes.edges_of(shape, size, rng), rng)
            if spec and len(spec.names) >= least:
                yield spec

    def every_rooting(self, neighbors: Adjacency) -> Iterator[RunSpec]:
        """With the named nodes in every place, and the root too, as far as symmetry tells apart."""
        pinned = self.pinned
        places = _placements(neighbors, len(pinned)) if self.tries_every_place else [pinned]
        for placed in places:
            own = _moved(neighbors, placed, pinned)
            yield self.base.on(own)
            for root in [*pinned, *_distinct(own, pinned)] if self.roots_vary else ():
                yield self.base.on(own, root=root)

    def varied_networks(self, runs: int, most_nodes: int, rng: Random) -> Iterator[RunSpec]:
        """Random networks of many shapes, small ones first, each with a fresh seed."""
        least = min(MOST_IN_EVERY_ORDER + 1, max(1, most_nodes - 1))
        least = max(least, 1 + max(self.pinned, default=0))
        for place in range(runs if least <= most_nodes else 0):
            # Sizes grow geometrically, since bugs that need 20 nodes are commoner than at 90.
            size = round(least * (most_nodes / least) ** ((place + 1) / runs))
            if spec := self.shuffled(shapes.edges_of(place, size, rng), rng):
                yield spec

    def hard_networks(self, most_nodes: int, rng: Random) -> Iterator[RunSpec]:
        """The members of the paper's hard families, smallest first, each from its source."""
        for edges in shapes.hard_families(most_nodes, rng):
            size = 1 + max(map(max, edges))
            if size > max(self.pinned, default=0):
                yield self._rooted(adjacency(size, edges), 0)

    def extreme_networks(self, size: int, rng: Random) -> Iterator[RunSpec]:
        """A star and a path, which have the greatest degree and the greatest distances."""
        for edges in (shapes.hubs(size, 1), list(pairwise(range(size)))):
            if spec := self.shuffled(edges, rng):
                yield spec

    def shuffled(self, edges: shapes.Edges, rng: Random) -> RunSpec | None:
        """A run on this shape, with its nodes in a random order, unless it lacks a named node."""
        size = 1 + max(map(max, edges), default=0)
        pinned = self.pinned
        if size <= max(pinned, default=0):
            return None
        number = rng.sample(range(size), size)
        neighbors = adjacency(size, ((number[u], number[v]) for u, v in edges if u != v))
        # Node 0 of a shape is its hardest root: the end of a path, or a hard graph's source.
        root = rng.choice([None, number[0], number[0], number[-1], rng.randrange(size)])
        return self._rooted(neighbors, root).changed(seed=fresh_seed(rng))

    def _rooted(self, neighbors: Adjacency, root: int | None) -> RunSpec:
        """If the user has named the root, that name goes to this node."""
        if self.roots_vary:
            return self.base.on(neighbors, root=root)
        return self.base.on(
            neighbors if root is None else _moved(neighbors, [root], self.pinned[:1])
        )


def _distinct(neighbors: Adjacency, apart: Sequence[int]) -> list[int]:
    if len(neighbors) <= _MOST_SYMMETRY_NODES:
        return enumeration.distinct_roots(neighbors, apart)
    return [node for node in range(len(neighbors)) if node not in apart]


def _placements(neighbors: Adjacency, length: int) -> list[list[int]]:
    """The lists of so many different nodes, leaving out those that a symmetry makes of another."""
    if not length:
        return [[]]
    shorter = _placements(neighbors, length - 1)
    return [[*placed, node] for placed in shorter for node in _distinct(neighbors, placed)]


def _moved(neighbors: Adjacency, nodes: Sequence[int], numbers: Sequence[int]) -> Adjacency:
    """The same graph, numbered such that these nodes have these numbers."""
    if not nodes:
        return neighbors
    others = (node for node in range(len(neighbors)) if node not in nodes)
    at = dict(zip(numbers, nodes, strict=True))
    spec = [at[k] if k in at else next(others) for k in range(len(neighbors))]
    return enumeration.reordered(neighbors, spec)
