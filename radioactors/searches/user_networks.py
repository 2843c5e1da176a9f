"""The networks, families and collections to which the user has confined a search."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from random import Random

from radioactors.networks import enumeration, specs
from radioactors.networks.graph import Adjacency, Network, as_graph
from radioactors.readers.collections import Collection, as_collection
from radioactors.readers.loading import NetworkSource, is_spec, load
from radioactors.runs.spec import RunSpec, pack_network
from radioactors.searches.space import (
    DEFAULT_NODES,
    DEFAULT_RUNS,
    USUALLY_EXHAUSTED,
    SearchSpace,
    fresh_seed,
)
from radioactors.support.display import networks_of
from radioactors.support.errors import InputError
from radioactors.tasks.algorithm import no_labels
from radioactors.workers.payloads import Payload

_RUNS_ON_ONE_NETWORK = 200
_LARGEST_IN_A_COLLECTION = {"connected": USUALLY_EXHAUSTED, "trees": 12}  # if no size is given


class UserNetworks:
    """The networks that the user named. It also notes how they were read, and what was left out."""

    def __init__(
        self,
        sources: Sequence[NetworkSource],
        space: SearchSpace,
        most_nodes: int | None,
        directed: bool,
    ) -> None:
        self._space = space
        self._most_nodes = most_nodes
        self._directed = directed
        self._reading = space.base.reading
        self._collections: list[Collection] = []
        self._singles: list[NetworkSource] = []
        self._read: dict[tuple[str, str], Counter[int]] = {}  # the sizes, by name and format
        self.family_members: list[str] = []
        """The specs of the bare families, smallest first."""
        self.left_out: Counter[str] = Counter()
        """How many networks were not tried, for each reason."""
        self.shuffled_members = 0
        """How many members of a family were also tried with their nodes in a random order."""
        self.names = list(map(_name, sources))
        families: list[str] = []
        for source in sources:
            if isinstance(source, str) and is_spec(source) and specs.lacks_size(source):
                families.append(source)
            else:
                self._add(source)
        for size in range(1, (most_nodes or DEFAULT_NODES) + 1):
            for family in families:
                if size <= (most_nodes or _LARGEST_IN_A_COLLECTION.get(family.lower(), size)):
                    self._add_member(specs.with_size(family, size))
        if families and not self.family_members and not self._collections:  # then say why
            largest = specs.with_size(families[0], most_nodes or DEFAULT_NODES)
            specs.generate(largest, 0, self._reading.limits)

    @property
    def read(self) -> list[str]:
        """How each file or pipe was read: its format, and how many networks of what sizes."""
        return [
            f"{name} as {format}: {networks_of(list(sizes.elements()))}"
            for (name, format), sizes in self._read.items()
        ]

    @property
    def is_a_sample(self) -> bool:
        """Whether the search picks among the networks, as it does in a family or a random spec."""
        return bool(self.family_members) or any(map(_is_random, self._singles))

    @property
    def has_collections(self) -> bool:
        """Those may be too large to remember, and a pipe can be read only once."""
        return bool(self._collections)

    def runs_on_each(self, runs: int | None) -> int:
        share = -(-(DEFAULT_RUNS if runs is None else runs) // max(1, len(self._sources)))
        return max(1, share if runs is not None else min(share, _RUNS_ON_ONE_NETWORK))

    def total_runs(self, runs: int | None) -> int:
        """On the single networks and the families' members together."""
        return self.runs_on_each(runs) * len(self._sources)

    def expected_runs(self, runs_on_each: int) -> int | None:
        """How many runs there will be, if they are all on one network and so cost the same."""
        return runs_on_each if len(self._sources) == 1 and not self._collections else None

    @property
    def _sources(self) -> list[NetworkSource]:
        return [*self.family_members, *self._singles]

    def run_specs(self, runs_on_each: int, rng: Random) -> Iterator[RunSpec]:
        for collection in self._collections:
            for neighbors in collection:
                if collection.format:
                    self._note(collection.name, collection.format, len(neighbors))
                if member := self._usable(neighbors):
                    yield from self._space.every_rooting(member)
        for source in self._sources:
            yield from self.run_specs_on(source, runs_on_each, rng)
        for name in self.family_members:
            if shuffled := self._shuffled(name, rng):
                self.shuffled_members += 1
                yield shuffled

    def _shuffled(self, member: str, rng: Random) -> RunSpec | None:
        """A run on this member of a family, with its nodes numbered at random.

        A family numbers its nodes in one way, on which an oracle must not rely. There is no such
        run if the order could change nothing, or if it would lose something, such as positions.
        """
        algorithm, options = self._space.base.algorithm_and_options()
        has_an_oracle = options.asks_the_oracle and algorithm.label is not no_labels
        if not has_an_oracle or self._directed or self._space.named or _is_random(member):
            return None
        network = load(member, self._reading, 0, False)[0]
        if Network.of(network).is_clique:
            return None
        graph = as_graph(network)
        if any(attributes for _, attributes in graph.nodes(data=True)):
            return None
        return self._space.shuffled(list(graph.edges), rng)

    def run_specs_on(self, source: NetworkSource, count: int, rng: Random) -> Iterator[RunSpec]:
        """The plain run, and then runs with fresh seeds that take the roots in turn."""
        is_random = _is_random(source)
        spec = self._spec_on(source, self._space.base.options.get("seed", 0))
        if source in self.family_members and not {*map(str, spec.names)} >= {*self._space.named}:
            self.left_out["without a node that the options name"] += 1
        elif self._is_small_enough(len(spec.names)):
            roots = rng.sample(list(spec.names), len(spec.names))
            yield spec
            for place in range(1, count):
                seed = fresh_seed(rng)
                spec = self._spec_on(source, seed) if is_random else spec.changed(seed=seed)
                root = {"root": roots[place % len(roots)]} if self._space.roots_vary else {}
                yield spec.changed(**root)

    def _spec_on(self, source: NetworkSource, seed: int) -> RunSpec:
        graph, facts = load(source, self._reading, seed, self._directed)
        if isinstance(source, str) and is_spec(source):
            payload = Payload(source, source)
        else:
            payload = pack_network(source, as_graph(graph))
            if isinstance(source, str | os.PathLike):
                self._note(_name(source), facts["format"], len(graph))
        return self._space.base.on(replace(payload, original=Network.of(graph)), seed=seed or None)

    def _usable(self, neighbors: Adjacency) -> Adjacency | None:
        if not enumeration.is_connected(neighbors):
            if not self._reading.largest_component:
                self.left_out["disconnected; --largest-component keeps a part of each"] += 1
                return None
            neighbors = enumeration.largest_component(neighbors)
        if len(neighbors) <= max(self._space.pinned, default=0):
            self.left_out["without a node that the options name"] += 1
            return None
        return neighbors if self._is_small_enough(len(neighbors)) else None

    def _is_small_enough(self, size: int) -> bool:
        if self._most_nodes and size > self._most_nodes:
            self.left_out[f"larger than --nodes {self._most_nodes}"] += 1
            return False
        return True

    def _note(self, name: str, format: str, size: int) -> None:
        self._read.setdefault((name, format), Counter())[size] += 1

    def _add(self, source: NetworkSource) -> None:
        found = as_collection(source, self._reading)
        if isinstance(found, Collection):
            self._collections.append(found)
        else:
            self._singles.append(found)

    def _add_member(self, text: str) -> None:
        if text.lower().startswith(tuple(specs.COLLECTIONS)):
            self._add(text)
        elif text not in self.family_members:
            with suppress(InputError):  # a family may have no member of this size
                size = len(specs.generate(text, 0, self._reading.limits))
                if size <= (self._most_nodes or DEFAULT_NODES):
                    self.family_members.append(text)


def _is_random(source: NetworkSource) -> bool:
    return isinstance(source, str) and is_spec(source) and specs.is_random(source)


def _name(source: NetworkSource) -> str:
    if not isinstance(source, str | os.PathLike):
        return "a graph"
    return "standard input" if source == "-" else os.fspath(source)
