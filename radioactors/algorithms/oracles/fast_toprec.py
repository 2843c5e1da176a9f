"""Labels for FastTopRec. The oracle schedules the three waves, and writes down the delays."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from radioactors.algorithms.nodes.fast_toprec import FAST_TOPREC, DelayLabel, FastTopRecLabel
from radioactors.algorithms.oracles.bfs import BfsPlan, plan_bfs
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.schedules import play_forward, urgencies, without_collisions
from radioactors.algorithms.oracles.timetable import Reports, Timetable, plan_reports
from radioactors.algorithms.oracles.toprec import toprec_labels
from radioactors.algorithms.oracles.trees import children_of
from radioactors.networks.graph import Layers, Network

_SWEEPS = 5  # the most candidates for the starting node; each costs two breadth-first searches


def fast_toprec(network: Network, choices: Choices) -> list[str]:
    """Return labels of at most 4x + 8 bits, or of 7x + 5 where TopRec is faster and
    is used instead.
    """
    waves = Waves(network, starting_node(network, choices))
    return FAST_TOPREC.pack_all(faster_labels(network, choices, waves)[0])


def faster_labels(
    network: Network, choices: Choices, waves: "Waves"
) -> tuple[list[FastTopRecLabel], int]:
    """Return the labels of the waves or those of TopRec, whichever take fewer
    rounds, and the rounds.
    """
    if waves.rounds > least_toprec_rounds(network, choices):
        plan = plan_bfs(network, choices.root)
        degree = network.max_degree
        labels = toprec_labels(network, plan)
        colors = 1 + max(label.color for label in labels)
        rounds = plan.layers.depth * (3 * degree + 1) + colors + _broadcast_rounds(plan, degree)
        if waves.rounds > rounds:
            return list(map(FastTopRecLabel, labels)), rounds
    return list(map(FastTopRecLabel, waves.labels())), waves.rounds


def least_toprec_rounds(network: Network, choices: Choices) -> int:
    """Return a lower bound on TopRec's rounds, which often saves planning it.

    TopRec crosses the layers three times in phases of Δ rounds, and once at a round a layer for the
    acknowledgement. It also spends a round on each colour, and there are at least Δ + 1.
    """
    depth = network.layers([choices.root]).depth
    degree = network.max_degree
    return depth * (3 * degree + 1) + degree + 1


def _broadcast_rounds(plan: BfsPlan, degree: int) -> int:
    last_slot = max(plan.broadcast_slot[plan.parent[node]] for node in plan.layers.members[-1])
    return (plan.layers.depth - 1) * degree + last_slot + 1


def starting_node(network: Network, choices: Choices) -> int:
    """Return the user's root, or else a node near the centre of the network.

    Finding the exact centre would take a search from every node. Instead, each candidate yields a
    node that is farthest from it, and the next candidate is the node nearest to all of those.
    """
    if choices.root_is_chosen:
        return choices.root
    farthest = [0] * len(network)
    candidate = network.hub
    depths = {}
    rims = set()
    for _ in range(_SWEEPS):
        layers = network.layers([candidate])
        depths[candidate] = layers.depth
        rim = layers.members[-1][0]
        if rim not in rims:
            rims.add(rim)
            farthest = list(map(max, farthest, Layers.around([rim], network.neighbors).distance))
        candidate = farthest.index(min(farthest))
        if candidate in depths:
            break
    return min(depths, key=depths.__getitem__)


class Waves:
    """The rounds in which each node is named, announces its name, and reports."""

    def __init__(self, network: Network, root: int) -> None:
        self._neighbors = network.neighbors
        self._root = root
        fill = without_collisions(urgencies(network.neighbors, network.layers([root])))
        self.names = play_forward(network.neighbors, [root], fill)
        self._children = children_of(self.names.parent)

    @cached_property
    def rounds(self) -> int:
        """The run's rounds. Once the root has all reports, the map spreads as the names did."""
        return self._reports.ready[self._root] - 1 + self.names.rounds

    def least_rounds(self) -> int:
        """Return a quick lower bound on `rounds`: a node hears its children one at a time."""
        ready = [round + 1 for round in self.names.informed]
        for node in sorted(range(len(ready)), key=ready.__getitem__, reverse=True):
            for round in sorted(map(ready.__getitem__, self._children[node])):
                ready[node] = max(ready[node], round) + 1
        return ready[self._root] - 1 + self.names.rounds

    def labels(self) -> list[DelayLabel]:
        reports = self._reports
        names = self.names
        labels = []
        twins: Counter[object] = Counter()
        for node, parent in enumerate(names.parent):
            last = node in reports.last
            delays = (names.delay(node), reports.delay(node))
            labels.append(DelayLabel(parent < 0, last, twins[parent, last, delays], *delays))
            twins[parent, last, delays] += 1
        return labels

    @cached_property
    def _reports(self) -> Reports:
        """Schedule the reports, so that each is heard by all neighbours that may yet report.

        Only the two transmissions of each node within distance two can be in its way, so it waits
        at most 2·(Δ² + 1) rounds.
        """
        neighbors = self._neighbors
        timetable = Timetable(self._neighbors)
        for node, children in enumerate(self._children):
            if children:
                timetable.book(node, children, self.names.transmits[node])

        def send(node: int, ready: Sequence[int], sent: Sequence[int]) -> int:
            listeners = [v for v in neighbors[node] if not 0 < sent[v] < ready[node]]
            round = timetable.earliest(node, listeners, ready[node])
            timetable.book(node, listeners, round)
            return round

        return plan_reports(self.names, [round + 1 for round in self.names.informed], send)
