"""Labels for FastTopRec: a timetable of its waves, written as delays."""

from heapq import heapify, heappop, heappush

from radioactors.networks.graph import Adjacency, Layers, Network
from radioactors.nodes.fast_toprec import FAST_TOPREC, DelayLabel, FastTopRecLabel
from radioactors.oracles.bfs import BfsPlan, plan_bfs
from radioactors.oracles.choices import Choices
from radioactors.oracles.domination import disjoint_transmitters, still_open
from radioactors.oracles.timetable import Timetable
from radioactors.oracles.toprec import toprec_labels

_SWEEPS = 5


def fast_toprec(network: Network, choices: Choices) -> list[str]:
    """At most 5x + 7 bits, or 7x + 5 where TopRec is the faster and is used instead."""
    root = choices.root if choices.root_is_chosen else central_node(network)
    waves = Waves(network.neighbors, root)

    depth, degree = network.layers([choices.root]).depth, network.max_degree
    before_last_stage = 3 * depth * degree + depth
    if waves.rounds > before_last_stage + degree + 1:  # TopRec needs at least Δ + 1 colours
        plan = plan_bfs(network, choices.root)
        labels = toprec_labels(network, plan)
        colors = 1 + max(label.color for label in labels)
        if waves.rounds > before_last_stage + colors + _broadcast_rounds(plan, degree):
            return FAST_TOPREC.pack_all(map(FastTopRecLabel, labels))
    return FAST_TOPREC.pack_all(FastTopRecLabel(waves.label(node)) for node in range(len(network)))


def _broadcast_rounds(plan: BfsPlan, degree: int) -> int:
    last_slot = max(plan.broadcast_slot[plan.parent[node]] for node in plan.layers.members[-1])
    return (plan.layers.depth - 1) * degree + last_slot + 1


def central_node(network: Network) -> int:
    """A node of small eccentricity, from a few searches: the nearest to the far nodes found."""
    farthest = [0] * len(network)
    candidate, depths = network.hub, {}
    for _ in range(_SWEEPS):
        layers = Layers.around([candidate], network.neighbors)
        depths[candidate] = layers.depth
        from_rim = Layers.around(layers.members[-1][:1], network.neighbors)
        farthest = list(map(max, farthest, from_rim.distance))
        candidate = farthest.index(min(farthest))
        if candidate in depths:
            break
    return min(depths, key=depths.__getitem__)


class Waves:
    """The rounds in which each node is named, announces its name, and reports."""

    def __init__(self, neighbors: Adjacency, root: int) -> None:
        size = len(neighbors)
        self._neighbors, self._root, self._timetable = neighbors, root, Timetable(neighbors)
        self._parent, self._rank, self._children = [-1] * size, [0] * size, [0] * size
        self._named, self._announces = [-1] * size, [0] * size
        self._spread_names()
        self._ready = [round + 1 for round in self._named]  # the first round that it could report
        self._reports = [0] * size
        self._gather_reports()
        # When the root is ready, all else is quiet, and the map spreads just as the names did.
        self.rounds = self._ready[root] - 1 + max(self._named)

    def label(self, node: int) -> DelayLabel:
        is_root, children = node == self._root, self._children[node]
        return DelayLabel(
            root=is_root,
            rank=self._rank[node],
            children=children,
            relay_delay=self._announces[node] - self._named[node] - 1 if children else 0,
            report_delay=0 if is_root else self._reports[node] - self._ready[node],
        )

    def _spread_names(self) -> None:
        """Each node announces once, to all its unnamed neighbours. Long branches go first.

        A node that must wait loses one of those neighbours to another, so it waits under Δ rounds.
        """
        neighbors, named, height = self._neighbors, self._named, self._heights()
        named[self._root] = round = 0
        waiting = still_open([(self._root, neighbors[self._root])], named)
        while waiting:
            round += 1
            urgency = {node: (max(height[v] for v in to), len(to)) for node, to in waiting.items()}
            preference = sorted(waiting, key=urgency.__getitem__, reverse=True)
            newly_named = []
            for node, children in disjoint_transmitters(waiting, preference).items():
                self._timetable.book(node, children, round)
                self._announces[node], self._children[node] = round, len(children)
                for rank, child in enumerate(children):
                    named[child], self._parent[child], self._rank[child] = round, node, rank
                    newly_named.append((child, neighbors[child]))
            waiting = still_open([*waiting.items(), *newly_named], named)

    def _heights(self) -> list[int]:
        """How many more layers can be reached from each node by going down."""
        layers = Layers.around([self._root], self._neighbors)
        distance, height = layers.distance, [0] * len(self._neighbors)
        for layer in reversed(layers.members):
            for node in layer:
                below = (height[v] for v in self._neighbors[node] if distance[v] > distance[node])
                height[node] = 1 + max(below, default=-1)
        return height

    def _gather_reports(self) -> None:
        """Each report is heard by all neighbours that may not have reported yet.

        Only the two transmissions of each node within distance two can be in its way, so it waits
        at most 2·(Δ² + 1) rounds.
        """
        ready, reports, awaited = self._ready, self._reports, list(self._children)
        queue = [(ready[v], -self._named[v], v) for v, count in enumerate(awaited) if not count]
        heapify(queue)
        while (node := heappop(queue)[-1]) != self._root:
            listeners = [v for v in self._neighbors[node] if not 0 < reports[v] < ready[node]]
            reports[node] = self._timetable.earliest(node, listeners, ready[node])
            self._timetable.book(node, listeners, reports[node])
            parent = self._parent[node]
            ready[parent] = max(ready[parent], reports[node] + 1)
            awaited[parent] -= 1
            if not awaited[parent]:
                heappush(queue, (ready[parent], -self._named[parent], parent))
